"""Builds a plan. This happens once, when all that it holds is known."""

from dataclasses import replace
from functools import cache, partial
from typing import Any

from netcenter._ask import request
from netcenter._ask.objectives.objective import Evaluation, Objective
from netcenter._ask.sites import site_at
from netcenter._distance.facilities import Facilities
from netcenter._model.network import NetworkRecord
from netcenter._model.plan import Background, PlanRecord


def build_plan(
    objective: Objective, evaluation: Evaluation, background: Background, **proven: Any
) -> PlanRecord:
    """Assemble the record of a plan from its objective, its evaluation and its background.

    `proven` has the fields that a solver's plan adds. Without them, the sites count as given.
    """
    assert background.network is not None
    facilities = evaluation.facilities
    given: dict[str, Any] = {
        "lower_bound": None,
        "optimal": False,
        "witness": (),
        "method": "evaluate",
    }
    return PlanRecord(
        sites=tuple(map(cache(partial(site_at, background.network)), facilities.points)),
        failure=tuple(facilities.failure),
        expected_cost=evaluation.expected_cost,
        objective=evaluation.objective,
        scenarios=evaluation.scenarios,
        question=objective.name,
        survive=objective.survive,
        within=objective.within,
        share=objective.share,
        background=background,
        **given | proven,
    )


def on_network(plan: PlanRecord, network: NetworkRecord) -> PlanRecord:
    """Put the sites of a plan that was saved, or made for another copy, on this network."""
    if plan.background.network is network and plan.background.facilities is not None:
        return plan
    points = request.points(network, plan.sites, "Site")
    background = replace(
        plan.background,
        network=network,
        details=None,
        units=Background.of(network).units,
        facilities=Facilities(network.space, points, plan.failure),
    )
    return replace(plan, background=background)
