"""Every pair of sites in turn, for when so many clients matter that boxes rule out too little."""

import numpy as np

from netcenter._base.kernel import Kernel
from netcenter._base.numbers import Array, is_exact
from netcenter._distance.point import Point
from netcenter._solvers.search.bounds import Bounds

FEWEST_CLIENTS = 200
"""The working set must have so many, and an eighth of all, before a scan is worth its searches."""

_MOST_COSTS = 25 * 10**6
_STEP = 128
"""Sites between two looks at the clock."""


def suits_a_scan(bounds: Bounds) -> bool:
    problem, space = bounds.problem, bounds.problem.space
    return (
        problem.allowed is not None
        and problem.p == problem.new == 2
        and (bounds.count, problem.apart, space.kind in ("network", "points")) == (1, 0, True)
        and not is_exact(space.demand)
        and len(problem.allowed) * len(space) <= _MOST_COSTS
        and len(bounds.clients.witness) >= max(FEWEST_CLIENTS, len(problem.allowed) / 8)
    )


def close_by_scan(bounds: Bounds) -> None:
    """Its proof rests on all the clients."""
    problem, space = bounds.problem, bounds.problem.space
    assert problem.allowed is not None
    sites, clients = list(map(Point.at, problem.allowed)), np.flatnonzero(space.demand)
    costs, eccentricity = np.empty((len(sites), len(space))), np.empty(len(sites))
    first, second = map(float, problem.failure)
    chances = np.array([(1 - first) * (1 - second), (1 - first) * second, first * (1 - second)])
    order, gap = clients.copy(), int(problem.distinct)
    for start in range(0, len(sites), _STEP):
        if problem.clock.expired():
            return
        some = slice(start, start + _STEP)
        np.multiply(space.from_each(sites[some]), space.demand, out=costs[some])
        eccentricity[some], stop = costs[some].max(axis=1), min(start + _STEP, len(sites))
        limit = bounds.upper * (1 - problem.negligible)
        a, b = _best_pair(
            costs, eccentricity, order, chances, start, stop, gap, limit, steps=costs.size
        )
        if a >= 0:
            bounds.price([sites[a], sites[b]], ())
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
    """The best under the limit whose later site is from `start` to `stop`; or -1 twice.

    A pair is given up at the first client that rules it out, and that client moves forward.
    """
    both, first_alone, second_alone, best = chances[0], chances[1], chances[2], (-1, -1)
    for a in range(start, stop):
        for b in range(a + 1 - gap):
            forward = first_alone * eccentricity[a] + second_alone * eccentricity[b]
            backward = first_alone * eccentricity[b] + second_alone * eccentricity[a]
            most, worst = (limit - min(forward, backward)) / both, 0.0
            for place in range(len(order)):
                client = order[place]
                worst = max(worst, min(costs[a, client], costs[b, client]))
                if worst >= most:
                    order[place], order[place // 2] = order[place // 2], client
                    break
            else:
                limit = both * worst + min(forward, backward)
                best = (a, b) if forward <= backward else (b, a)
    return best
