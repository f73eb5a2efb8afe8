"""Works out a plan's average and shares, and what it gains or would lose by some facilities."""

from collections.abc import Iterator, Sequence

from netcenter._ask import request
from netcenter._ask.fleet import Fleet, Spread
from netcenter._ask.pricing import (
    price,
    price_sum,
    price_surviving,
    sum_over_clients,
    with_demand_alike,
)
from netcenter._base.checks import number
from netcenter._base.numbers import INFINITY, Array, Number
from netcenter._distance.point import Point
from netcenter._distance.space import Space
from netcenter._model.figures import Appraisal, Figures
from netcenter._model.plan import PlanRecord


def spread_of(plan: PlanRecord) -> Spread:
    network = plan.network
    request.require_places(network.space)
    return Fleet(network.space, request.points(network, plan.sites, "Site"), plan.failure).spread()


def average_distance(plan: PlanRecord) -> float:
    """A plan that was saved as JSON may still know it."""
    details = plan.background.details
    saved = details.appraisal.plan.average_distance if details and details.appraisal else None
    return spread_of(plan).average() if saved is None else saved


def appraise(
    plan: PlanRecord, points: Sequence[Point], fleet: Fleet, each: Sequence[Array] | None
) -> Appraisal:
    """`each` has the distances from each facility, unless they would take too long."""
    space, kept, yardstick = fleet.space, plan.existing, plan.background.yardstick
    within = plan.near_enough
    before = None
    without: tuple[Figures, ...] = ()
    shares: tuple[float, ...] = ()
    if 0 < kept < len(points):
        existing = Fleet(space, points[:kept], plan.failure[:kept], each and each[:kept])
        before = _figures(_cost_of_existing(plan, points[:kept]), existing, within)
    if plan.lower_bound is None and len(points) > 1 and each is not None:
        without = tuple(_without_each(space, points, each, within))
    if yardstick is not None:
        shares = tuple(
            _share(space, fleet.distances(scenario.working), yardstick)
            for scenario in plan.scenarios
        )
    own = _figures(plan.expected_cost, fleet, within)
    return Appraisal(None if within is None else float(within), own, before, without, shares)


def _figures(cost: Number, fleet: Fleet, within: Number | None) -> Figures:
    if fleet.space.kind == "served-edges":
        return Figures(_as_float(cost))
    spread = fleet.spread()
    share = None if within is None else spread.share_within(within)
    return Figures(_as_float(cost), spread.average(), spread.holding(0.9), share)


def _cost_of_existing(plan: PlanRecord, points: Sequence[Point]) -> Number:
    network, failure = plan.network, plan.failure[: len(points)]
    if plan.goal.is_sum:
        return price_sum(network, points, failure, plan.within).expected_cost
    if any(failure):
        return price(network, points, failure).expected_cost
    if len(points) <= plan.survive:
        return INFINITY
    network = network if plan.goal.weighs_worst else with_demand_alike(network)
    return price_surviving(network, points, plan.survive).expected_cost


def _without_each(
    space: Space, points: Sequence[Point], each: Sequence[Array], within: Number | None
) -> Iterator[Figures]:
    fleet = Fleet(space, points, [0.5] * len(points), each)
    for lost in range(len(points)):
        working = [i for i in range(len(points)) if i != lost]
        if space.kind == "served-edges":
            yield Figures(_as_float(space.worst([points[i] for i in working])[1]))
            continue
        distance = fleet.distances(working)
        costs = space.costs(distance)
        average = _as_float(costs.sum() / (space.demand.sum() or 1))
        share = None if within is None else _share(space, distance, within)
        yield Figures(_as_float(costs.max()), average, None, share)


def _share(space: Space, distance: Array, within: Number) -> float:
    return 1 - sum_over_clients(space, distance, within) / (float(space.demand.sum()) or 1)


def _as_float(value: Number) -> float:
    """A Fraction may be beyond the range of floats."""
    found = number(value, False)
    return INFINITY if found is None else float(found)
