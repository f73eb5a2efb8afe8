"""Works out again the costs of a plan that adds over its clients."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from netcenter._base.wording import counted
from netcenter._verify.case import TOLERANCE, Case, RejectedError
from netcenter._verify.metric import Spot


def check_sums(case: Case, spots: Sequence[Spot]) -> str:
    plan, clients = case.plan, np.flatnonzero(case.demand)
    failure, demand = list(map(float, plan.failure)), case.demand[clients].astype(float)
    distance = np.array([case.plain.distances([spot])[clients] for spot in spots])
    assert case.question.unit_cost is not None
    cost = case.question.unit_cost(distance, plan.within)
    all_fail = math.prod(failure)
    _check_scenarios(case, cost * demand, 1 - all_fail)

    total = float(demand @ _expected(cost, failure))
    if case.question.if_all_fail is None:
        expected_cost = total / (1 - all_fail)
    else:
        total = expected_cost = total + all_fail * case.question.if_all_fail * demand.sum()
    objective = len(spots) if case.question.counts_facilities else total
    case.agree("The plan's objective", plan.objective, "its sites give", objective)
    case.agree("The plan's expected cost", plan.expected_cost, "its sites give", expected_cost)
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


def _expected(cost: Any, failure: Sequence[float]) -> Any:
    """For each client. From its dearest facility to its cheapest, each serves it if it works."""
    order, paid = np.argsort(-cost, axis=0), np.zeros(cost.shape[1])
    for own, down in zip(
        np.take_along_axis(cost, order, axis=0), np.array(failure)[order], strict=True
    ):
        paid = (1 - down) * own + down * np.where(down > 0, paid, 0)
    return paid


def _check_scenarios(case: Case, cost: Any, something_works: float) -> None:
    plan = case.plan
    chances = case.chances(1 if plan.leaves_scenarios_out else None)
    if sorted(scenario.working for scenario in plan.scenarios) != sorted(chances):
        raise RejectedError("The plan's scenarios are not those of its failure probabilities.")
    for each in plan.scenarios:
        name = f"With facilities {[i + 1 for i in each.working]} working, the plan's"
        paid = cost[list(each.working)].min(axis=0).sum()
        case.agree(f"{name} cost", each.cost, "its sites give", paid)
        chance = float(chances[each.working]) / something_works
        case.agree(f"{name} probability", each.probability, "should be", chance)
