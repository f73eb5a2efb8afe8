"""Recomputes the costs of a plan whose objective is a worst case."""

import math
from collections.abc import Sequence
from fractions import Fraction
from itertools import combinations, pairwise
from typing import Any

import numpy as np

from netcenter._base.notices import notice
from netcenter._base.wording import counted
from netcenter._model.plan import Scenario
from netcenter._verify.case import TOLERANCE, PlanOnNetwork, RejectedError
from netcenter._verify.graph_witness import TooLargeError
from netcenter._verify.metric import Location

_MOST_SCENARIOS = 5000
"""The most sets of failures that are tried one by one, before the check is skipped."""

_MOST_WORK = 4 * 10**9
"""Array entries that a check may visit before it is skipped."""


def check_worst_costs(case: PlanOnNetwork, locations: Sequence[Location]) -> str:
    """Check a worst-case or cover plan's objective and scenarios, and return a line for the user.

    Raise `RejectedError` if they differ from what facilities at `locations` give.
    """
    plan = case.plan
    chances = case.scenario_probabilities(1 if plan.leaves_scenarios_out else None)
    total = 1 - math.prod((Fraction(x) for x in plan.failure), start=Fraction(1))
    expected = sorted(chances)
    if plan.survive:
        left = set(plan.scenarios[-1].working if plan.scenarios else ()) & set(
            range(len(locations))
        )
        chances[tuple(sorted(left))] = Fraction(0)
        expected = sorted(chances) if len(left) == len(locations) - plan.survive > 0 else [()]
    if sorted(scenario.working for scenario in plan.scenarios) != expected:
        raise RejectedError("The plan's scenarios are not those of its failure probabilities.")
    objective: Any = 0
    for each in plan.scenarios:
        objective += chances[each.working] * _check_scenario(case, locations, each)
        name = f"With facilities {[i + 1 for i in each.working]} working, the plan's probability"
        case.require_equal(name, each.probability, "should be", chances[each.working] / total)
    summary = (
        f"Worked out the costs again in {counted(len(plan.scenarios), 'scenario')}: all agree."
    )
    try:
        if plan.survive:
            objective = _worst_cost_after_losses(case, locations)
            case.require_equal(
                "The cost of the plan's worst failure",
                plan.scenarios[-1].cost,
                "its sites give",
                objective,
            )
        elif plan.leaves_scenarios_out:
            objective = _objective_over_all_scenarios(case, locations)
    except TooLargeError:
        skipped = (
            "The scenarios that the plan does not list were not checked, as there are too many."
        )
        notice(skipped)
        return f"{summary} {skipped}"
    slack = TOLERANCE if plan.leaves_scenarios_out else 0
    if not case.question.covers_everyone:
        case.require_equal(
            "The plan's objective", plan.objective, "its sites give", objective, slack
        )
    case.require_equal(
        "The plan's expected cost", plan.expected_cost, "its sites give", objective / total, slack
    )
    if plan.within is not None:
        case.require_equal(
            "The plan's objective", plan.objective, "its number of facilities is", len(locations)
        )
        if objective > plan.within * (1 + case.tolerance):
            raise RejectedError(
                f"Some demand is {float(objective):.12g} away, which is beyond "
                f"{float(plan.within):.12g}."
            )
    return summary


def _check_scenario(case: PlanOnNetwork, locations: Sequence[Location], scenario: Scenario) -> Any:
    """Check a scenario's cost and worst-served client, and return the recomputed cost."""
    name = f"With facilities {[i + 1 for i in scenario.working]} working, the plan's cost"
    working = [locations[i] for i in scenario.working]
    distance = case.metric.distances(working)
    worst = _worst_cost(case, distance, working)
    case.require_equal(name, scenario.cost, "its sites give", worst)
    client_costs = [
        _cost_at(case, distance, working, x)
        for x in case.clients([scenario.worst], "worst-served vertex")
    ]
    nearest = min(client_costs, key=lambda cost: abs(cost - scenario.cost))
    case.require_equal(name, scenario.cost, f"its worst vertex {scenario.worst!r} bears", nearest)
    return worst


def _cost_at(
    case: PlanOnNetwork, distance: Any, sites: Sequence[Location], client: Location
) -> Any:
    """Return one client's cost, given each vertex's `distance` to the nearest of `sites`."""
    if not case.serves_edges:
        return case.costs(distance)[next(iter(client))]
    paths = [distance[end] + offset for end, offset in client.items()]
    for site in sites:
        if (
            len(site) == 2
            and site.keys() == client.keys()
            and case.is_close(sum(site.values()), sum(client.values()))
        ):
            paths += [abs(site[end] - client[end]) for end in site]
    return min(paths)


def _worst_cost(case: PlanOnNetwork, distance: Any, sites: Sequence[Location]) -> Any:
    """Return the greatest cost of any client, given each vertex's `distance` to the `sites`.

    Where edges are served, the worst point of a segment with no site inside is equally far through
    either end.
    """
    source, target, length = case.all_edges
    if not case.serves_edges or len(source) == 0:
        return case.costs(distance).max()
    worst = (distance[source] + distance[target] + length) / 2
    for ends in {frozenset(site) for site in sites if len(site) == 2}:
        edge = int((np.isin(source, list(ends)) & np.isin(target, list(ends))).argmax())
        u, v = int(source[edge]), int(target[edge])
        stops = sorted(site[u] for site in sites if site.keys() == ends)
        outer = (distance[u] + stops[0]) / 2, (distance[v] + length[edge] - stops[-1]) / 2
        worst[edge] = max(*outer, *((b - a) / 2 for a, b in pairwise(stops)))
    return worst.max()


def _worst_cost_after_losses(case: PlanOnNetwork, locations: Sequence[Location]) -> Any:
    """Return the worst cost over all ways to lose `plan.survive` of the facilities."""
    lost = case.plan.survive
    if len(locations) * len(case.space) > _MOST_WORK / 50:
        raise TooLargeError
    each = np.array([case.metric.distances([location]) for location in locations])
    if not case.serves_edges:
        return case.costs(np.sort(each, axis=0)[lost]).max()
    if math.comb(len(locations), lost) > _MOST_SCENARIOS:
        raise TooLargeError
    failures = combinations(range(len(locations)), lost)
    return max(
        _worst_cost(case, np.delete(each, down, axis=0).min(axis=0), []) for down in failures
    )


def _objective_over_all_scenarios(case: PlanOnNetwork, locations: Sequence[Location]) -> float:
    """Return the sum of probability x worst cost over every scenario, listed in the plan or not.

    For each undominated client in turn, its costs in all scenarios come from doubling a list once
    for each facility that may fail.
    """
    failure = [float(x) for x in case.plan.failure]
    if case.serves_edges:
        if 2 ** sum(map(bool, failure)) > _MOST_SCENARIOS:
            raise TooLargeError
        each = np.array([case.float_metric.distances([location]) for location in locations])
        return sum(
            float(chance)
            * float(_worst_cost(case, each[list(up)].min(axis=0), [locations[i] for i in up]))
            for up, chance in case.scenario_probabilities().items()
        )
    safe = [location for location, x in zip(locations, failure, strict=True) if not x]
    groups = [[location] for location, x in zip(locations, failure, strict=True) if x] + (
        [safe] if safe else []
    )
    costs = np.array([case.costs(case.float_metric.distances(group)) for group in groups], float).T
    chances = np.ones(1)
    for chance in filter(None, failure):
        chances = np.append(chances * (1 - chance), chances * chance)
    worst = np.zeros(len(chances))
    work = 0
    while len(costs):
        row = costs[np.minimum(costs, 1e300 / len(groups)).sum(axis=1).argmax()]
        paid = np.array([row[-1] if safe else np.inf])
        for cost in row[: len(row) - bool(safe)]:
            paid = np.append(np.minimum(paid, cost), paid)
        worst = np.maximum(worst, paid)
        costs = costs[(costs > row).any(axis=1)]
        if (work := work + len(paid) + costs.size) > _MOST_WORK:
            raise TooLargeError
    return float(chances @ worst if safe else chances[:-1] @ worst[:-1])
