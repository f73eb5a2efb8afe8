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
    """Return the distribution of the demand's distance to its nearest working facility."""
    request.require_vertex_demand(plan.network.space)
    return plan.facilities.distribution


def average_distance(plan: PlanRecord) -> float:
    """Return the plan's expected demand-weighted average distance.

    A saved value is used if there is one, as a plan that was saved as JSON has no network.
    """
    details = plan.background.details
    saved = details.performance.plan.average_distance if details and details.performance else None
    return distribution_of(plan).average() if saved is None else saved


def performance_of(plan: PlanRecord) -> Performance:
    """Compute a plan's cost, distances and coverage, and the same for some variants of it.

    The variants are the existing facilities alone and, for given sites, the closure of each one.
    """
    objective = objective_of(plan)
    facilities = plan.facilities
    radius = plan.radius
    space = facilities.space
    existing_alone = None
    if 0 < plan.existing < len(facilities):
        existing = facilities.only(range(plan.existing))
        cost = objective.evaluate(plan.network, existing).expected_cost
        existing_alone = _figures(cost, existing, radius)
    closing_each: tuple[Figures, ...] = ()
    without_each = closing_each
    if plan.is_given and len(facilities) > 1:
        closing_each = without_each = _figures_after_closing(objective, facilities, radius)
        if facilities.risky:
            without_each = _figures_after_closing(objective, facilities.never_failing(), radius)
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
    """Return `cost` with the average and 90th-percentile distance, and the share `within`.

    Where demand lies along the edges, only the cost is known.
    """
    if facilities.space.kind == "served-edges":
        return Figures(_as_float(cost))
    distribution = facilities.distribution
    share = None if within is None else distribution.share_within(within)
    return Figures(_as_float(cost), distribution.average(), distribution.quantile(0.9), share)


def _figures_after_closing(
    objective: Objective, facilities: Facilities, radius: Number | None
) -> tuple[Figures, ...]:
    """Return the figures without each facility in turn, or none if they would take too long."""
    space = facilities.space
    count = len(facilities)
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
    """Return a function from the clients' distances to their demand that is beyond `radius`."""
    return lambda distance: space.demand * is_beyond(distance, radius)


def _total_demand(space: Space) -> float:
    """Return the total demand as a divisor: 1 if there is none."""
    return float(space.demand.sum()) or 1


def _as_float(value: Number) -> float:
    """Convert a number to a float, or to infinity if it is a Fraction too large for one."""
    found = number(value, False)
    return INFINITY if found is None else float(found)
