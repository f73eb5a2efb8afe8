"""The files that a command is asked to write."""

from collections.abc import Sequence
from pathlib import Path

from netcenter._api.network import Network
from netcenter._api.plan import public_plan
from netcenter._ask.assignment import assignment
from netcenter._base import progress
from netcenter._base.errors import require
from netcenter._cli.options import Writing
from netcenter._model.network import NetworkRecord
from netcenter._model.plan import PlanRecord
from netcenter._write.documents import plans_to_document, write_json
from netcenter._write.geopackage import check_replaceable
from netcenter._write.maps import map_crs, write_map
from netcenter._write.saving import check_path
from netcenter._write.tables import site_table, stacked, write_table

_SUFFIXES = {
    "output": (".json", ".csv", ".geojson", ".gpkg"),
    "assignment": (".csv", ".parquet"),
    "plot": (".png", ".svg", ".pdf"),
    "report": (".html", ".htm"),
}
_MAPS = ".geojson", ".gpkg"


def check_outputs(writing: Writing, *inputs: str | None) -> None:
    """Refuse, before anything is read, what could not be written afterwards."""
    taken = [Path(path) for path in inputs if path]
    for name, suffixes in _SUFFIXES.items():
        if path := getattr(writing, name):
            check_path(path, f"--{name}", suffixes, taken)
            if path.suffix.lower() == ".gpkg":
                check_replaceable(path)
            taken.append(path)
    if writing.plot or writing.report:
        require("plot", "matplotlib", "plotly", "jinja2")


def output_crs(writing: Writing, network: NetworkRecord) -> str | None:
    """That of a map, if one is asked for. It too is checked before solving."""
    if writing.output is None or writing.output.suffix.lower() not in _MAPS:
        return None
    return map_crs(writing.output, network)


def write_outputs(
    writing: Writing, plans: Sequence[PlanRecord], by_piece: bool, crs: str | None
) -> None:
    progress.status("Writing")
    if output := writing.output:
        if output.suffix.lower() == ".json":
            write_json(output, plans_to_document(plans, by_piece))
        elif output.suffix.lower() == ".csv":
            write_table(output, stacked(site_table, plans, by_piece))
        else:
            write_map(output, stacked(site_table, plans, by_piece), crs)
    if writing.assignment:
        write_table(writing.assignment, stacked(assignment, plans, by_piece))
    if writing.plot or writing.report:
        from netcenter import draw
        from netcenter.draw._canvas import save_figure

        network, plan = Network(plans[0].network), public_plan(plans[0])
        if writing.plot:
            save_figure(writing.plot, lambda ax: draw.plot_plan(network, plan, ax=ax))
        if writing.report:
            draw.write_report(network, plan, writing.report)
