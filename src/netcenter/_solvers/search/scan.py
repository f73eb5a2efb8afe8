"""The 2-center problem with failures at vertices, solved by enumerating all pairs of sites.

This takes over when so many clients matter that branch and bound prunes too little. Every pair is
tried against all clients, so the best pair's objective is also the lower bound.
"""

import numpy as np

from netcenter._base.kernel import Kernel
from netcenter._base.numbers import Array, is_exact
from netcenter._distance.point import Point
from netcenter._solvers.search.bounds import Bounds

FEWEST_CLIENTS = 200
"""The working set needs this many, and one per 8 sites, before a scan repays its Dijkstra runs."""

_MOST_COSTS = 25 * 10**6
"""The largest matrix of sites x clients that a scan may hold in memory."""

_STEP = 128
"""Sites between two checks of the clock. More batch better, but overrun a time limit more."""


def suits_a_scan(bounds: Bounds) -> bool:
    """Tell whether a scan of all pairs applies to the problem and would beat branch and bound."""
    problem = bounds.problem
    space = bounds.problem.space
    return (
        problem.allowed is not None
        and problem.p == problem.new == 2
        and (bounds.count, problem.apart, space.kind in ("network", "points")) == (1, 0, True)
        and not is_exact(space.demand)
        and len(problem.allowed) * len(space) <= _MOST_COSTS
        and len(bounds.clients.witness) >= max(FEWEST_CLIENTS, len(problem.allowed) / 8)
    )


def close_by_scan(bounds: Bounds) -> None:
    """Close the gap in `bounds` by trying every pair of sites. All clients join the witness."""
    problem = bounds.problem
    space = bounds.problem.space
    assert problem.allowed is not None
    sites = list(map(Point.at, problem.allowed))
    clients = np.flatnonzero(space.demand)
    costs = np.empty((len(sites), len(space)))
    eccentricity = np.empty(len(sites))
    first, second = map(float, problem.failure)
    chances = np.array([(1 - first) * (1 - second), (1 - first) * second, first * (1 - second)])
    order = clients.copy()
    gap = int(problem.distinct)
    for start in range(0, len(sites), _STEP):
        if problem.clock.expired():
            return
        some = slice(start, start + _STEP)
        np.multiply(space.from_each(sites[some]), space.demand, out=costs[some])
        eccentricity[some] = costs[some].max(axis=1)
        stop = min(start + _STEP, len(sites))
        limit = bounds.upper * (1 - problem.negligible)
        a, b = _best_pair(
            costs, eccentricity, order, chances, start, stop, gap, limit, steps=costs.size
        )
        if a >= 0:
            bounds.evaluate_and_keep([sites[a], sites[b]], ())
    bounds.clients.witness.update(dict.fromkeys(clients.tolist()))
    bounds.raise_lower(bounds.upper * (1 - problem.negligible))


@Kernel
def _best_pair(
    costs: Array,
    eccentricity: Array,
    order: Array,
    chances: Array,
    start: int,
    stop: int,
    gap: int,
    limit: float,
) -> tuple[int, int]:
    """Return the best pair of sites under `limit` whose later site is in `range(start, stop)`.

    Return (-1, -1) if there is none. `costs` is indexed by site and client, and `eccentricity`
    holds each site's greatest cost. `chances` holds the probabilities that both facilities work,
    only the first, and only the second. `gap` is 1 if the sites must differ, and otherwise 0.

    `order` lists the clients in the order to try. A pair is dropped at the first client that rules
    it out, and that client moves forward in `order`.
    """
    both = chances[0]
    first_alone = chances[1]
    second_alone = chances[2]
    best = (-1, -1)
    for a in range(start, stop):
        for b in range(a + 1 - gap):
            forward = first_alone * eccentricity[a] + second_alone * eccentricity[b]
            backward = first_alone * eccentricity[b] + second_alone * eccentricity[a]
            worst_limit = (limit - min(forward, backward)) / both
            worst = 0.0
            for position in range(len(order)):
                client = order[position]
                worst = max(worst, min(costs[a, client], costs[b, client]))
                if worst >= worst_limit:
                    order[position], order[position // 2] = order[position // 2], client
                    break
            else:
                limit = both * worst + min(forward, backward)
                best = (a, b) if forward <= backward else (b, a)
    return best
