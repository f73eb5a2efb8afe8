"""A randomized greedy heuristic for a first cover.

It takes a few tens of Dijkstra runs, however many sites it needs, and proves no bound.
"""

from collections.abc import Container, Sequence
from functools import cached_property

import numpy as np

from netcenter._base.numbers import Array, Number
from netcenter._distance.point import Point
from netcenter._distance.served import ServedGraph
from netcenter._solvers.problem import Problem

_GROWTH = 0.2
"""Each round adds this share of the sites so far. More saves Dijkstra runs, but wastes sites."""

_MOST_ONE_BY_ONE = 4
"""Up to this many clients get a Dijkstra run each. More share one run from all allowed sites."""

_HURRIED_GROWTH = 3
"""The growth that takes over in overtime. It finishes sooner, with more sites."""

_OVERTIME = 0.2
"""Seconds after the time limit at which the hurried growth takes over."""


def cheap_cover(problem: Problem, radius: Number, most_missed: float = 0) -> list[Point] | None:
    """Return new sites that leave at most `most_missed` demand beyond `radius`.

    Sites are opened next to random unserved clients. With `problem.survive`, a client needs that
    many more facilities within the radius. Return None if the allowed sites cannot do it.
    """
    rng = np.random.default_rng(0)
    coverage = _Coverage(problem, radius)
    sites: dict[int, None] = {}
    coverage.add(problem.existing)
    unserved = coverage.unserved()
    served_by_each = 1.0
    while len(unserved) and coverage.missed(unserved) > most_missed:
        count = _GROWTH * min(len(sites), len(unserved))
        if problem.clock.overtime(_OVERTIME).expired():
            count = min(_HURRIED_GROWTH * len(sites), len(unserved) / served_by_each)
        some = rng.choice(unserved, min(1 + int(count), len(unserved)), replace=False)
        new = [
            site for site in dict.fromkeys(coverage.sites_near(some, sites)) if site not in sites
        ]
        if not new:  # These clients have all the sites near them that there are.
            return None
        sites.update(dict.fromkeys(new))
        coverage.add(list(map(Point.at, new)))
        left = coverage.unserved()
        served_by_each = max((len(unserved) - len(left)) / len(some), 1)
        unserved = left
    return list(map(Point.at, sites))


class _Coverage:
    """Each client's distance to its nearest few open sites: as many as it needs."""

    def __init__(self, problem: Problem, radius: Number) -> None:
        space = self.space = problem.space
        self.radius = radius
        self.needed = problem.survive + 1
        self.allowed = np.arange(space.site_count) if problem.allowed is None else problem.allowed
        self.distance = np.full((self.needed, len(space)), np.inf, space.demand.dtype)

    def add(self, sites: Sequence[Point]) -> None:
        """Open these sites, and update each client's nearest distances."""
        if sites and self.needed == 1:
            self.distance = np.minimum(self.distance, self.space.distances(sites))
        elif sites:
            found = self.space.nearest_few(sites, self.needed, self.radius).distance
            self.distance = np.sort(np.vstack([self.distance, found]), axis=0)[: self.needed]

    def unserved(self) -> Array:
        """Return the clients that are short of a site. Where edges are served, those are edges.

        An edge is judged as if each of its ends lost its own nearest facilities, which is no
        better than any real failure.
        """
        if isinstance(self.space, ServedGraph):
            return np.flatnonzero(self.space.costs(self.distance[-1]) > self.radius)
        return np.flatnonzero((self.distance[-1] > self.radius) & (self.space.demand > 0))

    def missed(self, unserved: Array) -> Number:
        """Return the total demand of the `unserved` clients, or their number if they are edges."""
        if isinstance(self.space, ServedGraph):
            return len(unserved)
        missed: Number = self.space.demand[unserved].sum()
        return missed

    def sites_near(self, clients: Array, taken: Container[int]) -> list[int]:
        """Return allowed sites that would help some of these clients, if there are any.

        A client's own vertex takes no Dijkstra run. Otherwise each gets as many sites as it needs.
        """
        if isinstance(self.space, ServedGraph) and len(self.space.served[0]):
            clients = np.append(self.space.served[0][clients], self.space.served[1][clients])
        if len(self.allowed) == 0:
            return []
        can_host = np.isin(clients, self.allowed) & (self.space.kind != "costs")
        own = [site for site in clients[can_host].tolist() if site not in taken]
        if 2 * len(own) >= len(clients):
            return own
        if len(clients) <= _MOST_ONE_BY_ONE:
            distances = (row[self.allowed] for row in self.space.to_clients(clients.tolist()))
            last = min(self.needed, len(self.allowed)) - 1
            return [
                int(v)
                for row in distances
                for v in self.allowed[row.argpartition(last)[: last + 1]]
            ]
        nearest: list[int] = self._nearest_allowed[:, clients].ravel().tolist()
        return nearest

    @cached_property
    def _nearest_allowed(self) -> Array:
        """Return each client's nearest allowed sites, as many as it needs, by rank and client."""
        points = list(map(Point.at, self.allowed))
        sites: Array = self.allowed[self.space.nearest_few(points, self.needed).facility]
        return sites
