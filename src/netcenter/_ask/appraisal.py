"""Works out a plan's average and shares, and what it gains or would lose by some facilities."""

from collections.abc import Iterator, Sequence
from functools import partial

from netcenter._ask import request
from netcenter._ask.pricing import (
    price,
    price_sum,
    price_surviving,
    sum_over_clients,
    summands,
    with_demand_alike,
)
from netcenter._base.checks import number
from netcenter._base.numbers import INFINITY, Array, Number
from netcenter._distance.distribution import Distribution
from netcenter._distance.facilities import Facilities
from netcenter._distance.point import Point
from netcenter._distance.scenario_costs import totals
from netcenter._distance.space import Space
from netcenter._model.figures import Appraisal, Figures
from netcenter._model.plan import PlanRecord

_MOST_CLOSED = 5 * 10**7
"""Facilities x clients, beyond which closing each in turn would take felt time."""


def distribution_of(plan: PlanRecord) -> Distribution:
    request.require_places(plan.network.space)
    return plan.facilities.distribution


def average_distance(plan: PlanRecord) -> float:
    """A plan that was saved as JSON may still know it."""
    details = plan.background.details
    saved = details.appraisal.plan.average_distance if details and details.appraisal else None
    return distribution_of(plan).average() if saved is None else saved


def appraise(plan: PlanRecord, facilities: Facilities) -> Appraisal:
    space, kept, yardstick = facilities.space, plan.existing, plan.background.yardstick
    within = plan.near_enough
    before = None
    without: tuple[Figures, ...] = ()
    shares: tuple[float, ...] = ()
    if 0 < kept < len(facilities):
        existing = facilities.only(range(kept))
        before = _figures(_cost_of_existing(plan, existing.points), existing, within)
    is_quick = len(facilities) <= 2 or len(facilities) * len(space) <= _MOST_CLOSED
    if plan.lower_bound is None and len(facilities) > 1 and is_quick:
        without = tuple(_without_each(facilities, within))
    if yardstick is not None:
        workings = [scenario.working for scenario in plan.scenarios]
        missed = totals(facilities, workings, partial(summands, space, yardstick))
        shares = tuple(1 - each / (float(space.demand.sum()) or 1) for each in missed)
    own = _figures(plan.expected_cost, facilities, within)
    return Appraisal(None if within is None else float(within), own, before, without, shares)


def _figures(cost: Number, facilities: Facilities, within: Number | None) -> Figures:
    if facilities.space.kind == "served-edges":
        return Figures(_as_float(cost))
    distribution = facilities.distribution
    share = None if within is None else distribution.share_within(within)
    return Figures(_as_float(cost), distribution.average(), distribution.quantile(0.9), share)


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
    return 1 - sum_over_clients(space, distance, within) / (float(space.demand.sum()) or 1)


def _as_float(value: Number) -> float:
    """A Fraction may be beyond the range of floats."""
    found = number(value, False)
    return INFINITY if found is None else float(found)
