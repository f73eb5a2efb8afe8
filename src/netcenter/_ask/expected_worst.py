"""Evaluates the worst demand x distance, in expectation over every failure scenario."""

import math
from collections.abc import Sequence

from netcenter._base.numbers import Array, Number
from netcenter._distance.facilities import Facilities
from netcenter._distance.scenario_costs import worst_served
from netcenter._solvers.outages import Outages, expected
from netcenter._solvers.scenarios import MOST_LISTED, scenarios

_MOST_WORK = 2 * 10**8
"""The most client costs that may be computed to evaluate the closure of each facility in turn."""


def expected_worst(facilities: Facilities) -> Number:
    """Return the sum, over all scenarios, of the probability times the worst cost."""
    if len(facilities.risky) <= MOST_LISTED or facilities.space.kind == "served-edges":
        workings, chances = zip(*scenarios(facilities.failure), strict=True)
        outcomes = worst_served(facilities, workings)
        return sum(chance * cost for chance, (_, cost) in zip(chances, outcomes, strict=True))
    outages, costs = _all_scenarios(facilities, *facilities.merged())
    total: Number = expected(outages.chances, costs)[0]
    return total


def worst_after_closing(facilities: Facilities) -> Sequence[Number] | None:
    """Return the expected worst cost without each facility, given that another one works.

    Return None if that would take too long.
    """
    space = facilities.space
    risky, safe = facilities.risky, facilities.safe
    all_numbers = tuple(range(len(facilities)))
    is_served = space.kind == "served-edges"
    if not (risky or is_served):
        others = [all_numbers[:i] + all_numbers[i + 1 :] for i in all_numbers]
        return [cost for _, cost in worst_served(facilities, others)]
    if is_served:  # Each scenario takes a Dijkstra run, which costs ten passes over the clients.
        if (1 + len(safe)) * 2 ** len(risky) * 10 * len(space) > _MOST_WORK:
            return None
        remaining = (facilities.only(all_numbers[:i] + all_numbers[i + 1 :]) for i in all_numbers)
        return [expected_worst(each) / (1 - math.prod(each.failure)) for each in remaining]
    if len(safe) * len(risky) * (len(space) + 2 ** len(risky)) > _MOST_WORK:
        return None

    # To close a facility that may fail is to keep only the scenarios in which it is down.
    outages, costs = _all_scenarios(facilities, *facilities.merged())
    cost_without = {}
    for position, number in enumerate(risky):
        is_down = ~outages.works(position)
        chances = outages.chances[is_down] / facilities.failure[number]
        cost_without[number] = expected(chances, costs[is_down])[0] / chances.sum()
    never_failing = facilities.only(safe)
    for position, number in enumerate(safe):
        numbers = list(risky)
        distances = facilities.from_each(risky)
        if len(safe) > 1:
            numbers.append(number)
            distances.append(never_failing.without(position))
        outages, costs = _all_scenarios(facilities, numbers, distances)
        cost_without[number] = expected(outages.chances, costs)[0] / outages.chances.sum()
    return [cost_without[number] for number in all_numbers]


def _all_scenarios(
    facilities: Facilities, numbers: Sequence[int], distances: Sequence[Array]
) -> tuple[Outages, Array]:
    """Return the scenarios of the facilities with these numbers, and the worst cost in each."""
    outages = Outages([facilities.failure[i] for i in numbers])
    costs = [facilities.space.costs(distance)[:, None] for distance in distances]
    return outages, outages.worst_costs(costs)
