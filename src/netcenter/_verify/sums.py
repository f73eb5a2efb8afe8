"""Recomputes the costs of a plan whose objective is a sum over its clients."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from netcenter._base.wording import counted
from netcenter._verify.case import TOLERANCE, PlanOnNetwork, RejectedError
from netcenter._verify.metric import Location


def check_sums(case: PlanOnNetwork, locations: Sequence[Location]) -> str:
    """Check a median or coverage plan's objective and scenarios, and return a line for the user.

    Raise `RejectedError` if they differ from what facilities at `locations` give.
    """
    plan = case.plan
    clients = np.flatnonzero(case.demand)
    failure = list(map(float, plan.failure))
    demand = case.demand[clients].astype(float)
    distance = np.array(
        [case.float_metric.distances([location])[clients] for location in locations]
    )
    assert case.question.unit_cost is not None
    cost = case.question.unit_cost(distance, plan.within)
    all_fail = math.prod(failure)
    _check_scenarios(case, cost * demand, 1 - all_fail)

    total = float(demand @ _expected_unit_costs(cost, failure))
    if case.question.if_all_fail is None:
        expected_cost = total / (1 - all_fail)
    else:
        total = expected_cost = total + all_fail * case.question.if_all_fail * demand.sum()
    objective = len(locations) if case.question.counts_facilities else total
    case.require_equal("The plan's objective", plan.objective, "its sites give", objective)
    case.require_equal(
        "The plan's expected cost", plan.expected_cost, "its sites give", expected_cost
    )
    if case.question.counts_facilities and total > demand.sum() * (
        1 - (plan.share or 0) + TOLERANCE
    ):
        raise RejectedError(
            f"The plan reaches {1 - total / demand.sum():.6g} of the demand, and not {plan.share}."
        )
    return (
        f"Worked out the costs again, in all and in {counted(len(plan.scenarios), 'scenario')}: "
        "all agree."
    )


def _expected_unit_costs(cost: Any, failure: Sequence[float]) -> Any:
    """Return each client's expected cost, counting nothing for the case that all facilities fail.

    `cost` is indexed by facility and client. A client uses its cheapest working facility, so the
    recurrence runs from its costliest facility to its cheapest.
    """
    order = np.argsort(-cost, axis=0)
    paid = np.zeros(cost.shape[1])
    for own, down in zip(
        np.take_along_axis(cost, order, axis=0), np.array(failure)[order], strict=True
    ):
        paid = (1 - down) * own + down * np.where(down > 0, paid, 0)
    return paid


def _check_scenarios(case: PlanOnNetwork, cost: Any, something_works: float) -> None:
    """Reject the plan unless it lists the right scenarios, costs and probabilities.

    `cost` is indexed by facility and client. The probabilities are conditional on some facility
    working, which has the probability `something_works`.
    """
    plan = case.plan
    chances = case.scenario_probabilities(1 if plan.leaves_scenarios_out else None)
    if sorted(scenario.working for scenario in plan.scenarios) != sorted(chances):
        raise RejectedError("The plan's scenarios are not those of its failure probabilities.")
    for each in plan.scenarios:
        name = f"With facilities {[i + 1 for i in each.working]} working, the plan's"
        paid = cost[list(each.working)].min(axis=0).sum()
        case.require_equal(f"{name} cost", each.cost, "its sites give", paid)
        chance = float(chances[each.working]) / something_works
        case.require_equal(f"{name} probability", each.probability, "should be", chance)
