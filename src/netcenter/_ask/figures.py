"""Works out a plan's average and shares, and what it gains or would lose by some facilities."""

from netcenter._ask import request
from netcenter._ask.objectives.max_cover import MaxCover
from netcenter._ask.objectives.median import Median
from netcenter._ask.objectives.objective import Objective, objective_of
from netcenter._base.checks import number
from netcenter._base.numbers import INFINITY, Number
from netcenter._distance.distribution import Distribution, is_beyond
from netcenter._distance.facilities import CostOf, Facilities
from netcenter._distance.scenario_costs import totals
from netcenter._distance.space import Space
from netcenter._model.figures import Figures, Performance
from netcenter._model.plan import PlanRecord


def distribution_of(plan: PlanRecord) -> Distribution:
    request.require_places(plan.network.space)
    return plan.facilities.distribution


def average_distance(plan: PlanRecord) -> float:
    """A plan that was saved as JSON may still know it."""
    details = plan.background.details
    saved = details.performance.plan.average_distance if details and details.performance else None
    return distribution_of(plan).average() if saved is None else saved


def performance_of(plan: PlanRecord) -> Performance:
    objective, facilities, radius = objective_of(plan), plan.facilities, plan.radius
    space = facilities.space
    existing_alone = None
    if 0 < plan.existing < len(facilities):
        existing = facilities.only(range(plan.existing))
        cost = objective.evaluate(plan.network, existing).expected_cost
        existing_alone = _figures(cost, existing, radius)
    closing_each: tuple[Figures, ...] = ()
    without_each = closing_each
    if plan.is_given and len(facilities) > 1:
        closing_each = without_each = _after_closing(objective, facilities, radius)
        if facilities.risky:
            without_each = _after_closing(objective, facilities.never_failing(), radius)
    shares: tuple[float, ...] = ()
    if plan.background.radius is not None:
        workings = [scenario.working for scenario in plan.scenarios]
        missed = totals(facilities, workings, _missed_demand(space, plan.background.radius))
        shares = tuple(1 - each / _total_demand(space) for each in missed)
    return Performance(
        None if radius is None else float(radius),
        _figures(plan.expected_cost, facilities, radius),
        existing_alone,
        without_each,
        shares,
        closing_each,
    )


def _figures(cost: Number, facilities: Facilities, within: Number | None) -> Figures:
    if facilities.space.kind == "served-edges":
        return Figures(_as_float(cost))
    distribution = facilities.distribution
    share = None if within is None else distribution.share_within(within)
    return Figures(_as_float(cost), distribution.average(), distribution.quantile(0.9), share)


def _after_closing(
    objective: Objective, facilities: Facilities, radius: Number | None
) -> tuple[Figures, ...]:
    """Return the figures without each facility in turn, or none if they would take too long."""
    space, count = facilities.space, len(facilities)
    if (costs := objective.costs_after_closing(facilities)) is None:
        return ()
    averages: list[float | None] = [None] * count
    shares = averages.copy()
    if space.kind != "served-edges":
        distances = Median().costs_after_closing(facilities)
        averages = [float(each) / _total_demand(space) for each in distances]
    if radius is not None:
        missed = MaxCover(within=radius).costs_after_closing(facilities)
        shares = [1 - float(each) / _total_demand(space) for each in missed]
    return tuple(map(Figures, map(_as_float, costs), averages, [None] * count, shares))


def _missed_demand(space: Space, radius: Number) -> CostOf:
    return lambda distance: space.demand * is_beyond(distance, radius)


def _total_demand(space: Space) -> float:
    return float(space.demand.sum()) or 1


def _as_float(value: Number) -> float:
    """A Fraction may be beyond the range of floats."""
    found = number(value, False)
    return INFINITY if found is None else float(found)
