"""The worst demand x distance, on average over every set of failures."""

import math
from collections.abc import Sequence

from netcenter._base.numbers import Array, Number
from netcenter._distance.facilities import Facilities
from netcenter._distance.scenario_costs import worst_served
from netcenter._solvers.outages import Outages, expected
from netcenter._solvers.scenarios import MOST_LISTED, scenarios

_MOST_WORK = 2 * 10**8
"""Costs that closing each facility in turn may take to work out."""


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
    """Return the expected worst cost without each facility, given that another one works."""
    space, risky, safe = facilities.space, facilities.risky, facilities.safe
    everyone = tuple(range(len(facilities)))
    is_served = space.kind == "served-edges"
    if not (risky or is_served):
        others = [everyone[:i] + everyone[i + 1 :] for i in everyone]
        return [cost for _, cost in worst_served(facilities, others)]
    if is_served:  # Each scenario takes a search, which weighs as much as ten passes.
        if (1 + len(safe)) * 2 ** len(risky) * 10 * len(space) > _MOST_WORK:
            return None
        left = (facilities.only(everyone[:i] + everyone[i + 1 :]) for i in everyone)
        return [expected_worst(each) / (1 - math.prod(each.failure)) for each in left]
    if len(safe) * len(risky) * (len(space) + 2 ** len(risky)) > _MOST_WORK:
        return None

    # To close a facility that may fail is to keep only the scenarios in which it is down.
    outages, costs = _all_scenarios(facilities, *facilities.merged())
    found = {}
    for place, number in enumerate(risky):
        is_down = ~outages.works(place)
        chances = outages.chances[is_down] / facilities.failure[number]
        found[number] = expected(chances, costs[is_down])[0] / chances.sum()
    never_failing = facilities.only(safe)
    for place, number in enumerate(safe):
        numbers, distances = list(risky), facilities.from_each(risky)
        if len(safe) > 1:
            numbers.append(number)
            distances.append(never_failing.without(place))
        outages, costs = _all_scenarios(facilities, numbers, distances)
        found[number] = expected(outages.chances, costs)[0] / outages.chances.sum()
    return [found[number] for number in everyone]


def _all_scenarios(
    facilities: Facilities, numbers: Sequence[int], distances: Sequence[Array]
) -> tuple[Outages, Array]:
    """Return the scenarios of the facilities with these numbers, and the worst cost in each."""
    outages = Outages([facilities.failure[i] for i in numbers])
    costs = [facilities.space.costs(distance)[:, None] for distance in distances]
    return outages, outages.worst_costs(costs)
