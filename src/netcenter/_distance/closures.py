"""What a sum over the clients becomes if one facility closes, for every facility at once.

Rank a client's facilities by distance, with costs c(k) and failure probabilities q(k). Its expected
cost from rank k on is V(k) = (1 - q(k)) c(k) + q(k) V(k + 1). Closing the facility of rank k just
puts V(k + 1) in the place of V(k).
"""

import numpy as np

from netcenter._base.numbers import INFINITY, Array
from netcenter._distance.facilities import NEGLECTED, CostOf, Facilities


def sums_after_closing(facilities: Facilities, unit_cost: CostOf, if_all_fail: float) -> Array:
    """Return `Facilities.expected_sum` without each facility in turn. The others fail as before."""
    clients = np.flatnonzero(facilities.space.demand > 0)
    demand = facilities.space.demand[clients].astype(float)
    ranking = facilities.nearest_few(facilities.depth_for(NEGLECTED) + 1)
    facility = ranking.facility[:, clients]
    cost = unit_cost(ranking.distance[:, clients].astype(float))
    down = np.array(facilities.failure, float)[facility]

    is_whole = len(cost) == len(facilities)
    onward = [np.full(len(clients), if_all_fail) if is_whole else cost[-1]]
    for own, chance in zip(cost[::-1], down[::-1], strict=True):
        onward.append((1 - chance) * own + _times(chance, onward[-1]))
    onward.reverse()

    # Infinite costs are counted and not added, since a total could not lose one again.
    today = _finite_and_infinite(demand * onward[0])
    totals = np.repeat(today.sum(axis=1, keepdims=True), len(facilities), axis=1)
    from_nearer = np.zeros(len(clients))
    nearer_down = np.ones(len(clients))
    for rank, (own, chance) in enumerate(zip(cost, down, strict=True)):
        closed = from_nearer + _times(nearer_down, onward[rank + 1])
        changes = _finite_and_infinite(demand * closed) - today
        totals += [np.bincount(facility[rank], change, len(facilities)) for change in changes]
        from_nearer += _times(nearer_down * (1 - chance), own)
        nearer_down *= chance
    finite, infinite = totals
    return np.where(infinite > 0, INFINITY, np.maximum(finite, 0))


def others_work(facilities: Facilities) -> Array:
    """Return, for each facility, the probability that at least one of the others works."""
    down = np.array(facilities.failure, float)
    before = np.append(1, down[:-1].cumprod())
    after = np.append(1, down[:0:-1].cumprod())[::-1]
    chance: Array = 1 - before * after
    return chance


def _times(chance: Array, cost: Array) -> Array:
    """Multiply probabilities by costs, taking 0 times infinity as 0."""
    product: Array = chance * np.where(chance > 0, cost, 0)
    return product


def _finite_and_infinite(costs: Array) -> Array:
    """Return two rows: the costs that are finite, and a 1 for each that is not."""
    is_infinite = np.isinf(costs)
    return np.array([np.where(is_infinite, 0, costs), is_infinite], float)
