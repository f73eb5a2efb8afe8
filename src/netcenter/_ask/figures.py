"""Works out a plan's average and shares, and what it gains or would lose by some facilities."""

from collections.abc import Iterator

from netcenter._ask import request
from netcenter._ask.objectives.objective import objective_of
from netcenter._base.checks import number
from netcenter._base.numbers import INFINITY, Array, Number
from netcenter._distance.distribution import Distribution, is_beyond
from netcenter._distance.facilities import Facilities
from netcenter._distance.scenario_costs import totals
from netcenter._distance.space import Space
from netcenter._model.figures import Figures, Performance
from netcenter._model.plan import PlanRecord

_MOST_CLOSED = 5 * 10**7
"""Facilities x clients, beyond which closing each in turn would take felt time."""


def distribution_of(plan: PlanRecord) -> Distribution:
    request.require_places(plan.network.space)
    return plan.facilities.distribution


def average_distance(plan: PlanRecord) -> float:
    """A plan that was saved as JSON may still know it."""
    details = plan.background.details
    saved = details.performance.plan.average_distance if details and details.performance else None
    return distribution_of(plan).average() if saved is None else saved


def performance_of(plan: PlanRecord, facilities: Facilities) -> Performance:
    space, kept, radius = facilities.space, plan.existing, plan.background.radius
    within = plan.radius
    before = None
    without: tuple[Figures, ...] = ()
    shares: tuple[float, ...] = ()
    if 0 < kept < len(facilities):
        existing = facilities.only(range(kept))
        cost = objective_of(plan).evaluate(plan.network, existing).expected_cost
        before = _figures(cost, existing, within)
    is_quick = len(facilities) <= 2 or len(facilities) * len(space) <= _MOST_CLOSED
    if plan.is_given and len(facilities) > 1 and is_quick:
        without = tuple(_without_each(facilities, within))
    if radius is not None:
        workings = [scenario.working for scenario in plan.scenarios]
        missed = totals(facilities, workings, lambda way: space.demand * is_beyond(way, radius))
        shares = tuple(1 - each / (float(space.demand.sum()) or 1) for each in missed)
    own = _figures(plan.expected_cost, facilities, within)
    return Performance(None if within is None else float(within), own, before, without, shares)


def _figures(cost: Number, facilities: Facilities, within: Number | None) -> Figures:
    if facilities.space.kind == "served-edges":
        return Figures(_as_float(cost))
    distribution = facilities.distribution
    share = None if within is None else distribution.share_within(within)
    return Figures(_as_float(cost), distribution.average(), distribution.quantile(0.9), share)


def _without_each(facilities: Facilities, within: Number | None) -> Iterator[Figures]:
    space, points = facilities.space, facilities.points
    for lost in range(len(points)):
        if space.kind == "served-edges":
            yield Figures(_as_float(space.worst([*points[:lost], *points[lost + 1 :]])[1]))
            continue
        distance = facilities.without(lost)
        costs = space.costs(distance)
        average = _as_float(costs.sum() / (space.demand.sum() or 1))
        share = None if within is None else _share(space, distance, within)
        yield Figures(_as_float(costs.max()), average, None, share)


def _share(space: Space, distance: Array, within: Number) -> float:
    return 1 - float(space.demand @ is_beyond(distance, within)) / (float(space.demand.sum()) or 1)


def _as_float(value: Number) -> float:
    """A Fraction may be beyond the range of floats."""
    found = number(value, False)
    return INFINITY if found is None else float(found)
