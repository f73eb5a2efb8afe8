"""The charts that go with a plan. The figure and the report show the same ones."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, MaxNLocator, PercentFormatter

from netcenter._base.numbers import Array, Number
from netcenter._distance.distribution import Distribution
from netcenter._model.plan import PlanRecord
from netcenter._write.documents import Layout
from netcenter._write.summary import Summary
from netcenter._write.words import scenario_name, visible
from netcenter.draw._canvas import GREY, INK, literal
from netcenter.draw._scene import COLOURS, Scene

MOST_MAPPED = 3
"""With more sites, only one failure gets a map, and a chart shows them all."""

_MOST_BARS = 10


class Chart(NamedTuple):
    title: str
    paint: Callable[[Axes], None]
    has_bars: bool = False
    """Their names need room on the left."""

    def draw(self, ax: Axes) -> None:
        self.paint(ax)
        ax.spines[["top", "right"]].set_visible(False)
        ax.tick_params(labelsize=9, colors=INK)


def charts_of(
    summary: Summary, scene: Scene, plans: Sequence[PlanRecord], layout: Layout
) -> list[Chart]:
    """`plans` are all that the command found, and the summary tells one of them."""
    plan, name, charts = summary.plan, summary.headline_name, []
    if layout == "counts":
        charts.append(Chart(f"{name}, by number of facilities", partial(_counts, summary, plans)))
    if layout == "ranks":
        ranks = [(f"Plan {i + 1}", x.expected_cost, COLOURS[0]) for i, x in enumerate(plans)]
        charts.append(Chart(f"{name} of each plan", partial(_bars, summary, ranks), True))
    if scene.space.kind != "served-edges" and scene.space.demand.any():
        kind = "time" if summary.formatter.units.length == "min" else "distance"
        charts.append(
            Chart(f"Share of the demand within each {kind}", partial(_reach, summary, scene))
        )
    if (len(plan.sites) > MOST_MAPPED or not scene.is_drawn) and len(
        bars := _failures(plan, scene)
    ) > 1:
        title = f"{summary.formatter.figure.name.capitalize()} if one is down"
        charts.append(Chart(title, partial(_bars, summary, bars), True))
    return charts


def worst_served(summary: Summary, scene: Scene) -> Chart:
    """In place of a map, for a table of costs."""
    labels = scene.network.labels
    facility, distance = scene.all_working
    formatter = summary.formatter
    cost = scene.client_costs(distance, formatter.is_weighted)
    bars = [
        (
            f"{_both_ends(visible(labels[v]))} ({facility[v] + 1})",
            cost[v],
            scene.colours[facility[v]],
        )
        for v in np.argsort(-cost, kind="stable")[:_MOST_BARS]
    ]
    measure = "demand x distance" if formatter.is_weighted else "distance"
    shown = formatter.cost if formatter.is_weighted else formatter.distance
    paint = partial(_plain_bars, [(name, size, shown(size), colour) for name, size, colour in bars])
    return Chart(
        f"{summary.objective.standout.capitalize()}s (and their facility), by {measure}",
        paint,
        True,
    )


def _both_ends(label: str) -> str:
    """Long labels in one table often differ only at the end."""
    return label if len(label) <= 16 else f"{label[:8]}…{label[-7:]}"


def _failures(plan: PlanRecord, scene: Scene) -> list[tuple[str, float, str]]:
    """All working, and then the single failures, the costliest first."""
    everyone = set(range(len(plan.sites)))
    costs = {
        (everyone - set(each.working)).pop(): float(each.cost)
        for each in plan.scenarios
        if len(each.working) == len(everyone) - 1
    }
    bars = [(f"{i + 1} down", cost, scene.colours[i]) for i, cost in costs.items()]
    name = scenario_name(sorted(everyone), len(everyone))
    return [(name, float(plan.scenarios[0].cost), GREY), *sorted(bars, key=lambda bar: -bar[1])]


def _bars(summary: Summary, bars: Sequence[tuple[str, Number, str]], ax: Axes) -> None:
    formatter = summary.formatter
    _plain_bars(
        [(name, float(formatter.figure.of_cost(x)), formatter.cost(x), c) for name, x, c in bars],
        ax,
    )


def _plain_bars(bars: Sequence[tuple[str, float, str, str]], ax: Axes) -> None:
    """Each has a name, a size, that size in words, and a colour."""
    names, sizes, told, colours = zip(*bars[: _MOST_BARS + 1], strict=True)
    widths = np.nan_to_num(np.array(sizes, float), posinf=0)
    drawn = ax.barh(range(len(names)), widths, 0.7, color=colours)
    ax.bar_label(drawn, told, padding=3, fontsize=9, color=INK, **literal())
    ax.set_yticks(range(len(names)), names, **literal())
    ax.set(xlim=(0, (widths.max() or 1) * (1.08 + 0.04 * max(map(len, told)))), xticks=[])
    ax.set_ylim(max(len(names), 4) - 0.4, -0.6)
    ax.spines["bottom"].set_visible(False)
    ax.spines["left"].set_visible(False)
    ax.tick_params(length=0)
    if len(bars) > len(names):
        ax.set_xlabel(f"and {len(bars) - len(names):,} more", fontsize=9, loc="left")


def _counts(summary: Summary, plans: Sequence[PlanRecord], ax: Axes) -> None:
    formatter = summary.formatter
    counts, told = (
        [len(x.sites) for x in plans],
        [float(formatter.figure.of_cost(x.expected_cost)) for x in plans],
    )
    ax.plot(counts, told, "o-", color=COLOURS[0], linewidth=2, markersize=5, clip_on=False)
    ax.xaxis.set_major_locator(MaxNLocator(10, integer=True))
    ax.set_xlabel("Facilities", fontsize=9)
    ax.set_ylim(0, None)
    if formatter.figure.unit == "share":
        ax.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    else:
        ax.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,.10g}"))
        ax.set_ylabel(visible(formatter.cost_unit or ""), fontsize=9, **literal())
    ax.grid(axis="y", color="#e5e5e5")


def _reach(summary: Summary, scene: Scene, ax: Axes) -> None:
    plan, kept = summary.plan, summary.plan.existing
    curves = {"After": (plan.facilities.distribution, COLOURS[0], "-")}
    if 0 < kept < len(plan.sites):
        curves["Before"] = plan.facilities.only(range(kept)).distribution, GREY, "--"
    ends = [min(x.quantile(0.995), _longest(x)) for x, _, _ in curves.values()]
    distances = np.linspace(0, 1.05 * max(*ends, scene.within or 0) or 1, 400)
    for label, (distribution, colour, style) in curves.items():
        ax.plot(
            distances,
            _shares(distribution, distances),
            style,
            color=colour,
            linewidth=2,
            label=label,
        )
    if scene.within is not None:
        ax.axvline(scene.within, color=INK, linewidth=1, linestyle=":")
    if len(curves) > 1:
        ax.legend(loc="lower right", frameon=False, fontsize=9)
    unit = summary.formatter.units.length
    ax.set_xlabel(
        f"To the nearest working facility{f', in {visible(unit)}' if unit else ''}",
        fontsize=9,
        **literal(),
    )
    ax.set(xlim=(0, distances[-1]), ylim=(0, 1.02))
    ax.xaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
    ax.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,.10g}"))
    ax.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    ax.grid(axis="y", color="#e5e5e5")


def _longest(distribution: Distribution) -> float:
    return float(distribution.distance.max(where=np.isfinite(distribution.distance), initial=0))


def _shares(distribution: Distribution, distances: Array) -> Array:
    reached = np.bincount(
        distances.searchsorted(distribution.distance), distribution.demand, len(distances)
    )
    shares: Array = reached[: len(distances)].cumsum() / (
        distribution.demand.sum() + distribution.unserved
    )
    return shares
