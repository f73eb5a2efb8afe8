"""The charts that go with a plan. The figure and the report show the same ones."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, MaxNLocator, PercentFormatter

from netcenter._base.numbers import Array, Number
from netcenter._distance.distribution import Distribution
from netcenter._distance.facilities import first_missing
from netcenter._model.plan import PlanRecord
from netcenter._write.documents import Layout
from netcenter._write.summary import Summary
from netcenter._write.words import escape_controls, percent, scenario_name
from netcenter.draw._canvas import GREY, INK, literal_text
from netcenter.draw._scene import COLOURS, Scene

MOST_MAPPED = 3
"""With more sites, only one failure gets a map, and a chart shows them all."""

_MOST_BARS = 10


class Chart(NamedTuple):
    """A chart that is ready to draw: its title, and a function that plots it on given axes."""

    title: str
    paint: Callable[[Axes], None]
    has_bars: bool = False
    """Whether it is a bar chart, whose names need room on the left."""

    def draw(self, ax: Axes) -> None:
        """Plot the chart on `ax` in the common style. The caller writes the title."""
        self.paint(ax)
        ax.spines[["top", "right"]].set_visible(False)
        ax.tick_params(labelsize=9, colors=INK)


def charts_of(
    summary: Summary, scene: Scene, plans: Sequence[PlanRecord], layout: Layout
) -> list[Chart]:
    """Return the charts that suit a plan: other plans' costs, coverage, and single failures.

    `plans` are all that the command found, `layout` says what sort of list they form, and the
    summary describes one of them.
    """
    plan = summary.plan
    formatter = summary.formatter
    name = summary.headline_name
    charts = []
    if layout == "counts":
        charts.append(
            Chart(f"{name}, by number of facilities", partial(_draw_cost_by_count, summary, plans))
        )
    if layout == "ranks":
        ranks = [(f"Plan {i + 1}", x.expected_cost, COLOURS[0]) for i, x in enumerate(plans)]
        charts.append(Chart(f"{name} of each plan", partial(_draw_cost_bars, summary, ranks), True))
    if scene.space.kind != "served-edges" and scene.space.demand.any():
        measure = summary.formatter.worded("distance")
        charts.append(
            Chart(
                f"Share of the demand within each {measure}",
                partial(_draw_coverage_curve, summary, scene),
            )
        )
    if (len(plan.sites) > MOST_MAPPED or not scene.is_drawn) and len(
        bars := _failure_bars(summary, scene)
    ) > 1:
        measure = formatter.figure_name.capitalize()
        if summary.leading_shares:
            measure = f"Demand within {formatter.limit(plan.radius or 0)}"
        charts.append(Chart(f"{measure} if one is down", partial(_draw_bars, bars), True))
    return charts


def worst_served_chart(summary: Summary, scene: Scene) -> Chart:
    """Return a bar chart of the costliest clients, which replaces the map of a cost table."""
    labels = scene.network.labels
    facility, distance = scene.all_working
    formatter = summary.formatter
    cost = scene.client_costs(distance, formatter.is_weighted)
    measure = formatter.worded("demand x distance" if formatter.is_weighted else "distance")
    shown = formatter.cost if formatter.is_weighted else formatter.distance
    bars = [
        (
            _elide_middle(escape_controls(labels[v])),
            cost[v],
            f"{shown(cost[v])}, {_elide_middle(summary.facility_name(facility[v]))}",
            scene.colours[facility[v]],
        )
        for v in np.argsort(-cost, kind="stable")[:_MOST_BARS]
    ]
    places = f"{summary.objective.worst_client_term.capitalize()}s"
    return Chart(f"{places} by {measure}, and their facility", partial(_draw_bars, bars), True)


def _elide_middle(label: str) -> str:
    """Shorten a long label in the middle, since those of one table often differ only at the end."""
    return label if len(label) <= 20 else f"{label[:11]}…{label[-8:]}"


def _failure_bars(summary: Summary, scene: Scene) -> list[tuple[str, float, str, str]]:
    """Return a name, length, text and colour for each bar of the chart of failures.

    The scenario with all working comes first, and then the single failures, the worst first.
    """
    plan = summary.plan
    formatter = summary.formatter

    def bar(number: int, name: str, colour: str) -> tuple[str, float, str, str]:
        """Return the bar for the plan's scenario with this number."""
        if shares := summary.leading_shares:
            return name, shares[number], percent(shares[number]), colour
        cost = plan.scenarios[number].cost
        return name, float(formatter.shown_cost(cost)), formatter.cost(cost), colour

    bars = [bar(0, scenario_name(plan.scenarios[0].working, summary.names), GREY)]
    for number in summary.worst_first():
        if len(working := plan.scenarios[number].working) == len(plan.sites) - 1:
            down = first_missing(working)
            name = _elide_middle(summary.facility_name(down))
            bars.append(bar(number, name, scene.colours[down]))
    return bars


def _draw_cost_bars(summary: Summary, bars: Sequence[tuple[str, Number, str]], ax: Axes) -> None:
    """Draw horizontal bars, each given as a name, a cost and a colour, in the plan's units."""
    formatter = summary.formatter
    _draw_bars(
        [(name, float(formatter.figure.of_cost(x)), formatter.cost(x), c) for name, x, c in bars],
        ax,
    )


def _draw_bars(bars: Sequence[tuple[str, float, str, str]], ax: Axes) -> None:
    """Draw horizontal bars, each given as a name, a length, a text for its end, and a colour.

    Only the first few are drawn, and a caption counts the rest.
    """
    names, sizes, texts, colours = zip(*bars[: _MOST_BARS + 1], strict=True)
    widths = np.nan_to_num(np.array(sizes, float), posinf=0)
    drawn = ax.barh(range(len(names)), widths, 0.7, color=colours)
    ax.bar_label(drawn, texts, padding=3, fontsize=9, color=INK, **literal_text())
    ax.set_yticks(range(len(names)), names, **literal_text())
    ax.set(xlim=(0, (widths.max() or 1) * (1.08 + (max(map(len, texts)) / 17) ** 2)), xticks=[])
    ax.set_ylim(max(len(names), 4) - 0.4, -0.6)
    ax.spines["bottom"].set_visible(False)
    ax.spines["left"].set_visible(False)
    ax.tick_params(length=0)
    if len(bars) > len(names):
        ax.set_xlabel(f"and {len(bars) - len(names):,} more", fontsize=9, loc="left")


def _draw_cost_by_count(summary: Summary, plans: Sequence[PlanRecord], ax: Axes) -> None:
    """Plot the expected cost of each plan against its number of facilities."""
    formatter = summary.formatter
    counts = [len(x.sites) for x in plans]
    costs = [float(formatter.shown_cost(x.expected_cost)) for x in plans]
    ax.plot(counts, costs, "o-", color=COLOURS[0], linewidth=2, markersize=5, clip_on=False)
    ax.xaxis.set_major_locator(MaxNLocator(10, integer=True))
    ax.set_xlabel("Facilities", fontsize=9)
    ax.set_ylim(0, None)
    if formatter.figure.unit == "share":
        ax.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    else:
        ax.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,.10g}"))
        ax.set_ylabel(escape_controls(formatter.cost_unit or ""), fontsize=9, **literal_text())
    ax.grid(axis="y", color="#e5e5e5")


def _draw_coverage_curve(summary: Summary, scene: Scene, ax: Axes) -> None:
    """Plot the share of demand within each distance of the nearest working facility.

    If the plan adds to existing facilities, a second curve shows those alone.
    """
    plan = summary.plan
    existing = plan.existing
    curves = {"After": (plan.facilities.distribution, COLOURS[0], "-")}
    if 0 < existing < len(plan.sites):
        curves["Before"] = plan.facilities.only(range(existing)).distribution, GREY, "--"
    ends = [min(x.quantile(0.995), _longest_finite(x)) for x, _, _ in curves.values()]
    distances = np.linspace(0, 1.05 * max(*ends, scene.within or 0) or 1, 400)
    factor = float(summary.formatter.factor)
    for label, (distribution, colour, style) in curves.items():
        ax.plot(
            distances * factor,
            _cumulative_shares(distribution, distances),
            style,
            color=colour,
            linewidth=2,
            label=label,
        )
    if scene.within is not None:
        ax.axvline(scene.within * factor, color=INK, linewidth=1, linestyle=":")
    if len(curves) > 1:
        ax.legend(loc="lower right", frameon=False, fontsize=9)
    unit = summary.formatter.length_unit
    ax.set_xlabel(
        f"To the nearest working facility{f', in {escape_controls(unit)}' if unit else ''}",
        fontsize=9,
        **literal_text(),
    )
    ax.set(xlim=(0, distances[-1] * factor), ylim=(0, 1.02))
    ax.xaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
    ax.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,.10g}"))
    ax.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    ax.grid(axis="y", color="#e5e5e5")


def _longest_finite(distribution: Distribution) -> float:
    """Return the greatest finite distance in the distribution, or 0 if it has none."""
    return float(distribution.distance.max(where=np.isfinite(distribution.distance), initial=0))


def _cumulative_shares(distribution: Distribution, distances: Array) -> Array:
    """Return the share of all demand, unserved included, within each of the sorted `distances`."""
    reached = np.bincount(
        distances.searchsorted(distribution.distance), distribution.demand, len(distances)
    )
    shares: Array = reached[: len(distances)].cumsum() / (
        distribution.demand.sum() + distribution.unserved
    )
    return shares
