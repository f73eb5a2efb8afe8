"""Tables of what a plan gains by its new facilities, and would lose by closing one."""

import math
from collections.abc import Callable, Sequence
from itertools import compress

from netcenter._base.numbers import PROVEN
from netcenter._model.figures import Figures
from netcenter._write.account import TextTable
from netcenter._write.summary import Summary
from netcenter._write.words import joined, percent

_MOST_CLOSURES = 12


def figure_cells(summary: Summary, figures: Figures) -> dict[str, str]:
    """Format a cost, distances and a share as table cells keyed by heading, each only once."""
    formatter = summary.formatter
    cost = {}
    distances = {}
    if summary.objective.standard_figure is None:
        cost[summary.headline_name] = formatter.cost(figures.cost)
    if figures.average_distance is not None:
        distances[formatter.worded("Average distance")] = formatter.distance(
            figures.average_distance
        )
    if figures.distance_90 is not None:
        radius = summary.performance.within if summary.performance else None
        distances["90% are within"] = formatter.distance_beside(figures.distance_90, radius)
    share = {}
    if figures.share_within is not None:
        share[summary.within_heading] = percent(figures.share_within)
    return cost | distances | share if summary.is_objective_chosen else share | distances | cost


def before_and_after(summary: Summary) -> list[TextTable]:
    """Build the table that compares the existing facilities alone with the whole plan.

    The list is empty unless the plan has both existing and new facilities.
    """
    plan = summary.plan
    performance = summary.performance
    if performance is None or performance.existing_alone is None:
        return []
    before = figure_cells(summary, performance.existing_alone)
    after = figure_cells(summary, performance.plan)
    what = "facility buys" if len(plan.sites) - plan.existing == 1 else "facilities buy"
    cells = [{"": name, "Before": before[name], "After": after[name]} for name in after]
    return [TextTable.of("effects", f"What the new {what}", cells)]


def closures(summary: Summary) -> list[TextTable]:
    """Build the table of the figures if each facility closed, or return no table if unknown.

    Today's figures come first, and then the worst closure. Of many, only both ends are shown.
    """
    plan = summary.plan
    performance = summary.performance
    formatter = summary.formatter.for_tables()
    if performance is None:
        return []
    # A plan from an earlier release has only `without_each`, which is the same if none fails.
    each = performance.closing_each or (() if summary.may_fail else performance.without_each)
    if not each:
        return []
    today = performance.plan._replace(distance_90=None)
    measure, harm = _leading_measure(summary, today)
    order = sorted(
        range(len(each)),
        key=lambda i: (harm(each[i]), each[i].average_distance or 0, each[i].cost),
        reverse=True,
    )
    names = [name or formatter.place(x) for name, x in zip(summary.names, plan.sites, strict=True)]
    notes = [_verdict([names[i] for i in order], [harm(each[i]) for i in order], measure)]
    if summary.may_fail:
        notes.append("In every row, the facilities that stay open fail as often as they do today.")
    if any(_seems_to_help(closed, today) for closed in each):
        notes.append(
            formatter.worded(
                "Distances leave out the case in which every facility is down, so closing a far "
                "one can seem to shorten them."
            )
        )
    if len(order) > _MOST_CLOSURES:
        notes.append(f"The {len(order) - _MOST_CLOSURES:,} in the middle are not shown.")
        order = order[: _MOST_CLOSURES // 2] + order[-_MOST_CLOSURES // 2 :]
    rows = [("None (today)", today), *((f"{i + 1}: {names[i]}", each[i]) for i in order)]
    cells = [{"Closed": name} | figure_cells(summary, figures) for name, figures in rows]
    return [TextTable.of("effects", "If one facility closed", cells, notes)]


def _leading_measure(summary: Summary, today: Figures) -> tuple[str, Callable[[Figures], float]]:
    """Return the name of the summary's leading figure, and a function that scores a closure by it.

    A higher score is worse.
    """
    if summary.is_objective_chosen or today.average_distance is None:
        return summary.headline_name.lower(), lambda figures: figures.cost
    if today.share_within is None:
        measure = summary.formatter.worded("average distance")
        return measure, lambda figures: figures.average_distance or 0
    radius = summary.within_heading.removeprefix("Within ")
    return f"share within {radius}", lambda figures: 1 - (figures.share_within or 0)


def _verdict(names: Sequence[str], harms: Sequence[float], measure: str) -> str:
    """Return a sentence that names the facilities whose closure would harm most and least.

    `names` and `harms` must be sorted from the most harmful closure to the least.
    """

    def tied_with(harm: float) -> list[str]:
        """Return the names of the facilities whose closure does this much harm, up to rounding."""
        tied = (math.isclose(harm, other, rel_tol=PROVEN, abs_tol=0) for other in harms)
        return list(dict.fromkeys(compress(names, tied)))

    if math.isclose(harms[0], harms[-1], rel_tol=PROVEN):
        return f"By the {measure}, each would be missed as much as any other."
    most, least = tied_with(harms[0]), tied_with(harms[-1])
    matter = "matters" if len(most) == 1 else "matter"
    return (
        f"By the {measure}, {_abridged_names(most)} {matter} most, and "
        f"{_abridged_names(least)} would be missed least."
    )


def _abridged_names(names: Sequence[str]) -> str:
    """Join one or two names, or give the first and the number of the others."""
    return joined(names) if len(names) <= 2 else f"{names[0]} and {len(names) - 1:,} others"


def _seems_to_help(closed: Figures, today: Figures) -> bool:
    """Tell whether a closure lowers the average distance or the cost, compared with today."""
    pairs = [(closed.average_distance or 0, today.average_distance or 0), (closed.cost, today.cost)]
    return any(after < before * (1 - PROVEN) for after, before in pairs)
