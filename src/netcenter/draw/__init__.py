"""Figures and the HTML report. They need the `plot` extra."""

from netcenter._base.errors import require as _require

_require("plot", "matplotlib", "plotly", "jinja2")

from netcenter.draw._plan import plot_plan  # noqa: E402
from netcenter.draw._report import write_report  # noqa: E402
from netcenter.draw._two_facility_charts import plot_envelopes, plot_tradeoff  # noqa: E402

__all__ = ["plot_envelopes", "plot_plan", "plot_tradeoff", "write_report"]
