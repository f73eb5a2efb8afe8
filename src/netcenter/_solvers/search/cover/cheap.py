"""A first cover in a few tens of searches, however many sites it needs."""

import numpy as np

from netcenter._base.numbers import Number
from netcenter._distance.point import Point
from netcenter._solvers.problem import Problem

_GROWTH = 5
"""Each round adds one site for so many that there are."""


def cheap_cover(problem: Problem, within: Number) -> list[Point] | None:
    """New sites next to some of the unserved, until none is left. None if that will not do."""
    space, rng = problem.space, np.random.default_rng(0)
    if problem.survive or space.kind == "served-edges":
        return None
    allowed = np.arange(space.site_count) if problem.allowed is None else problem.allowed
    can_host = np.isin(np.arange(len(space)), allowed) & (space.kind != "costs")
    unserved, sites = np.flatnonzero(space.demand), dict[Point, None]()
    new = list(problem.existing)
    while True:
        if new:
            unserved = unserved[space.costs(space.distances(new))[unserved] > within]
        if len(unserved) == 0:
            return list(sites)
        count = min(1 + len(sites) // _GROWTH, 1 + len(unserved) // _GROWTH)
        some = rng.choice(unserved, count, replace=False)
        chosen, others = some[can_host[some]].tolist(), some[~can_host[some]].tolist()
        if others and len(sites) > 4 * _GROWTH and problem.clock.expired():  # Each takes a search.
            chosen = allowed.tolist()
        else:
            chosen += [allowed[row[allowed].argmin()] for row in space.to_clients(others)]
        if not (new := [site for site in map(Point.at, chosen) if site not in sites]):
            return None
        sites.update(dict.fromkeys(new))
