"""Works out a plan's costs again."""

import math
from collections.abc import Sequence
from fractions import Fraction
from itertools import combinations, pairwise
from typing import Any

import numpy as np

from netcenter._base.notices import notice
from netcenter._base.wording import counted
from netcenter._model.plan import Scenario
from netcenter._verify.case import TOLERANCE, Case, RejectedError
from netcenter._verify.graph_witness import TooLargeError
from netcenter._verify.metric import Spot

_MOST_CASES = 5000
"""Sets of failures that are tried one by one."""

_MOST_WORK = 4 * 10**9


def check_figures(case: Case, spots: Sequence[Spot]) -> str:
    plan = case.plan
    chances = case.chances(1 if plan.leaves_scenarios_out else None)
    total = 1 - math.prod((Fraction(x) for x in plan.failure), start=Fraction(1))
    expected = sorted(chances)
    if plan.survive:
        left = set(plan.scenarios[-1].working if plan.scenarios else ()) & set(range(len(spots)))
        chances[tuple(sorted(left))] = Fraction(0)
        expected = sorted(chances) if len(left) == len(spots) - plan.survive > 0 else [()]
    if sorted(scenario.working for scenario in plan.scenarios) != expected:
        raise RejectedError("The plan's scenarios are not those of its failure probabilities.")
    objective: Any = 0
    for each in plan.scenarios:
        objective += chances[each.working] * _check_scenario(case, spots, each)
        name = f"With facilities {[i + 1 for i in each.working]} working, the plan's probability"
        case.agree(name, each.probability, "should be", chances[each.working] / total)
    said = f"Worked out the costs again in {counted(len(plan.scenarios), 'scenario')}: all agree."
    try:
        if plan.survive:
            objective = _whichever_fail(case, spots)
            case.agree(
                "The cost of the plan's worst failure",
                plan.scenarios[-1].cost,
                "its sites give",
                objective,
            )
        elif plan.leaves_scenarios_out:
            objective = _over_all_scenarios(case, spots)
    except TooLargeError:
        skipped = (
            "The scenarios that the plan does not list were not checked, as there are too many."
        )
        notice(skipped)
        return f"{said} {skipped}"
    slack = TOLERANCE if plan.leaves_scenarios_out else 0
    if not case.question.covers_everyone:
        case.agree("The plan's objective", plan.objective, "its sites give", objective, slack)
    case.agree(
        "The plan's expected cost", plan.expected_cost, "its sites give", objective / total, slack
    )
    if plan.within is not None:
        case.agree(
            "The plan's objective", plan.objective, "its number of facilities is", len(spots)
        )
        if objective > plan.within * (1 + case.tolerance):
            raise RejectedError(
                f"Some demand is {float(objective):.12g} away, which is beyond "
                f"{float(plan.within):.12g}."
            )
    return said


def _check_scenario(case: Case, spots: Sequence[Spot], scenario: Scenario) -> Any:
    """Returns its true cost."""
    name = f"With facilities {[i + 1 for i in scenario.working]} working, the plan's cost"
    working = [spots[i] for i in scenario.working]
    distance = case.metric.distances(working)
    worst = _worst(case, distance, working)
    case.agree(name, scenario.cost, "its sites give", worst)
    borne = [
        _cost_at(case, distance, working, x)
        for x in case.clients([scenario.worst], "worst-served vertex")
    ]
    nearest = min(borne, key=lambda cost: abs(cost - scenario.cost))
    case.agree(name, scenario.cost, f"its worst vertex {scenario.worst!r} bears", nearest)
    return worst


def _cost_at(case: Case, distance: Any, sites: Sequence[Spot], client: Spot) -> Any:
    if not case.serves_edges:
        return case.costs(distance)[next(iter(client))]
    ways = [distance[end] + way for end, way in client.items()]
    for site in sites:
        if (
            len(site) == 2
            and site.keys() == client.keys()
            and case.is_near(sum(site.values()), sum(client.values()))
        ):
            ways += [abs(site[end] - client[end]) for end in site]
    return min(ways)


def _worst(case: Case, distance: Any, sites: Sequence[Spot]) -> Any:
    """On a stretch of edge with no site inside, the worst point is as far by way of either end."""
    source, target, length = case.served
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


def _whichever_fail(case: Case, spots: Sequence[Spot]) -> Any:
    lost = case.plan.survive
    if len(spots) * len(case.space) > _MOST_WORK / 50:
        raise TooLargeError
    each = np.array([case.metric.distances([spot]) for spot in spots])
    if not case.serves_edges:
        return case.costs(np.sort(each, axis=0)[lost]).max()
    if math.comb(len(spots), lost) > _MOST_CASES:
        raise TooLargeError
    failures = combinations(range(len(spots)), lost)
    return max(_worst(case, np.delete(each, down, axis=0).min(axis=0), []) for down in failures)


def _over_all_scenarios(case: Case, spots: Sequence[Spot]) -> float:
    """For each client in turn, its cost in every scenario, by doubling a list for each facility."""
    failure = [float(x) for x in case.plan.failure]
    if case.serves_edges:
        if 2 ** sum(map(bool, failure)) > _MOST_CASES:
            raise TooLargeError
        each = np.array([case.plain.distances([spot]) for spot in spots])
        return sum(
            float(chance) * float(_worst(case, each[list(up)].min(axis=0), [spots[i] for i in up]))
            for up, chance in case.chances().items()
        )
    safe = [spot for spot, x in zip(spots, failure, strict=True) if not x]
    groups = [[spot] for spot, x in zip(spots, failure, strict=True) if x] + (
        [safe] if safe else []
    )
    costs = np.array([case.costs(case.plain.distances(group)) for group in groups], float).T
    chances = np.ones(1)
    for chance in filter(None, failure):
        chances = np.append(chances * (1 - chance), chances * chance)
    worst, work = np.zeros(len(chances)), 0
    while len(costs):
        row = costs[np.minimum(costs, 1e300 / len(groups)).sum(axis=1).argmax()]
        paid = np.array([row[-1] if safe else np.inf])
        for cost in row[: len(row) - bool(safe)]:
            paid = np.append(np.minimum(paid, cost), paid)
        worst, costs = np.maximum(worst, paid), costs[(costs > row).any(axis=1)]
        if (work := work + len(paid) + costs.size) > _MOST_WORK:
            raise TooLargeError
    return float(chances @ worst if safe else chances[:-1] @ worst[:-1])
