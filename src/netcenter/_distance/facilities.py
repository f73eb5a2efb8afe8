"""How far each client is from some facilities, whichever of them work."""

import math
import sys
from bisect import bisect_left
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, reduce
from typing import NamedTuple, TypeAlias

import numpy as np

from netcenter._base.numbers import INFINITY, PROVEN, Array, Number
from netcenter._distance.distribution import Distribution
from netcenter._distance.graph import Graph
from netcenter._distance.point import Point
from netcenter._distance.ranking import Ranking
from netcenter._distance.space import FEW_DISTANCES, Client, Space

CostOf: TypeAlias = Callable[[Array], Array]
"""Gives each client's cost from its distance. No cost falls when a distance grows."""

_TINY = sys.float_info.min
"""Stands for a probability that is too small for a float, and still not 0."""

NEGLECTED = 1e-13
"""Among very many facilities, a client's ranking ends once all in it are this unlikely to fail."""

MOST_ONE_BY_ONE = 8
"""So many facilities get a shortest-path run each, however large the network is."""


@dataclass(frozen=True)
class ShortestPaths:
    """A cache of the results of shortest-path runs from sites."""

    distances: dict[frozenset[Point], Array] = field(default_factory=dict)
    """From the nearest of some sites to each client."""
    worst: dict[tuple[Point, ...], tuple[Client, Number]] = field(default_factory=dict)
    """The client that some sites serve worst, and its cost."""
    routes: dict[Point, Callable[[int], list[int]]] = field(default_factory=dict)
    """For a site, the function that gives the path to it from any vertex."""


class Fallbacks(NamedTuple):
    """Each client's facilities in order of distance, with the probability that it uses each.

    Both arrays have a row for each rank, and a column for each client that has demand.
    """

    distance: Array
    chance: Array
    """The probability that this facility works and all nearer ones are down."""
    neglected: float
    """At most this probability belongs to later ranks, which are left out."""


class Facilities:
    """Sites with their failure probabilities, and the cached distances from them.

    A few facilities get a shortest-path run each. Of many, those that never fail share one run, and
    only each client's nearest few are ranked. The arrays that are returned must not be changed.
    """

    def __init__(
        self,
        space: Space,
        points: Sequence[Point],
        failure: Sequence[Number],
        paths: ShortestPaths | None = None,
        rankings: list[Ranking] | None = None,
    ) -> None:
        """Set up the facilities. The cache `paths` may be shared by plans in the same space."""
        self.space = space
        self.points = points
        self.failure = failure
        self.risky = [i for i, chance in enumerate(failure) if chance > 0]
        self.safe = [i for i, chance in enumerate(failure) if chance == 0]
        self.paths = paths or ShortestPaths()
        self._rankings = [] if rankings is None else rankings
        """The deepest ranking so far, if there is one. `unweighted` shares this list."""

    def __len__(self) -> int:
        return len(self.points)

    @cached_property
    def _by_site(self) -> dict[Point, list[int]]:
        """Return the numbers of the facilities at each site."""
        by_site: dict[Point, list[int]] = {}
        for number, point in enumerate(self.points):
            by_site.setdefault(point, []).append(number)
        return by_site

    @cached_property
    def unweighted(self) -> "Facilities":
        """Return these facilities with demand 1 for every client, sharing the cached distances."""
        if np.isin(self.space.demand, (0, 1)).all():
            return self
        space = self.space.unweighted()
        paths = replace(self.paths, worst={})
        return Facilities(space, self.points, self.failure, paths, self._rankings)

    def never_failing(self) -> "Facilities":
        """Return these facilities with failure probability 0, sharing the cached distances."""
        failure = [0 * chance for chance in self.failure]
        return Facilities(self.space, self.points, failure, self.paths, self._rankings)

    def only(self, numbers: Sequence[int]) -> "Facilities":
        """Return the facilities with these numbers, sharing the cached distances."""
        points = [self.points[i] for i in numbers]
        return Facilities(self.space, points, [self.failure[i] for i in numbers], self.paths)

    def from_each(self, numbers: Iterable[int]) -> list[Array]:
        """Return the distances from each of these facilities alone."""
        points = [self.points[i] for i in numbers]
        new = [
            point
            for point in dict.fromkeys(points)
            if frozenset([point]) not in self.paths.distances
        ]
        for point, distance in zip(new, self.space.from_each(new), strict=True):
            self.paths.distances[frozenset([point])] = distance
        return [self.paths.distances[frozenset([point])] for point in points]

    def from_nearest(self, numbers: Sequence[int]) -> Array:
        """Return each client's distance from the nearest of these facilities."""
        distinct = {self.points[i]: i for i in numbers}
        if self.are_cached(numbers):
            return reduce(np.minimum, self.from_each(distinct.values()))
        if (key := frozenset(distinct)) not in self.paths.distances:
            self.paths.distances[key] = self.space.distances(list(distinct))
        return self.paths.distances[key]

    def are_cached(self, numbers: Iterable[int]) -> bool:
        """Tell whether the distances from each of these facilities alone are cached."""
        return all(frozenset([self.points[i]]) in self.paths.distances for i in numbers)

    def _are_cheap_to_compute(self, points: Iterable[Point]) -> bool:
        """Tell whether the distances from each point are cached, or are quick to compute."""
        unknown = sum(frozenset([point]) not in self.paths.distances for point in set(points))
        return unknown * len(self.space) <= FEW_DISTANCES

    def nearest_few(self, depth: int) -> Ranking:
        """Rank the `depth` nearest facilities of each client."""
        depth = min(depth, len(self))
        if not self._rankings or len(self._rankings[0].distance) < depth:
            numbers = np.sort([i for here in self._by_site.values() for i in here[:depth]])
            if len(numbers) <= MOST_ONE_BY_ONE or self._are_cheap_to_compute(self._by_site):
                self._rankings[:] = [Ranking.of(numbers, self.from_each(numbers), depth)]
            else:
                found = self.space.nearest_few([self.points[i] for i in numbers], depth)
                self._rankings[:] = [Ranking(numbers[found.facility], found.distance)]
        return self._rankings[0].first(depth)

    def while_working(self, working: Sequence[int]) -> Array:
        """Return each client's distance in the scenario in which just these facilities work."""
        if len(self) > MOST_ONE_BY_ONE and len(self.risky) > 2 and len(working) >= len(self) - 1:
            return self.without(first_missing(working))
        up = set(working)
        if not up.issuperset(self.safe):
            return self.from_nearest(working)
        return reduce(np.minimum, self._merged([i for i in self.risky if i in up]))

    def without(self, number: int) -> Array:
        """Return each client's distance while all facilities work but for one with this number."""
        facility, distance = self.nearest_few(2)
        left: Array = np.where(facility[0] == number, distance[1], distance[0])
        return left

    def route(self, client: int, number: int) -> list[int]:
        """Return the vertices on a shortest path from a client to a facility, on a graph."""
        assert isinstance(self.space, Graph)
        point = self.points[number]
        if point not in self.paths.routes:
            self.paths.routes[point] = self.space.routes_from(point)
        return self.paths.routes[point](client)

    def merged(self) -> tuple[list[int], list[Array]]:
        """Return the numbers of, and distances from, the facilities that can fail and the rest.

        Those that never fail are merged into one last entry, with the distance from the nearest of
        them.
        """
        return self.risky + self.safe[:1], self._merged(self.risky)

    def _merged(self, risky: Sequence[int]) -> list[Array]:
        """Return the distances from each of `risky`, then from the nearest that never fails."""
        return self.from_each(risky) + ([self.from_nearest(self.safe)] if self.safe else [])

    def out_of_reach(self) -> Array:
        """Mark the clients with demand that no working facility can reach in some scenario."""
        if self.safe:
            farthest = self.from_nearest(self.safe)
        elif len(self) <= MOST_ONE_BY_ONE or self._are_cheap_to_compute(self.points):
            farthest = reduce(np.maximum, self.from_each(self.risky))
        elif self._all_reach_everyone():
            return np.zeros(len(self.space), bool)
        else:  # These distances would take too much memory to keep.
            farthest = reduce(np.maximum, (self.space.distances([x]) for x in self._by_site))
        is_lost: Array = (farthest == INFINITY) & (self.space.demand > 0)
        return is_lost

    def expected_sum(self, unit_cost: CostOf, if_all_fail: float) -> float:
        """Return the expected total of demand times the `unit_cost` of its distance.

        If no facility works, each unit of demand costs `if_all_fail`.
        """
        found = self.distribution
        total = found.expected_sum(unit_cost, if_all_fail)
        if found.neglected:
            dearest = max(unit_cost(found.distance).max(), if_all_fail)
            if found.neglected * dearest > total * PROVEN / 10:
                found = self._distribution(total * PROVEN / 10 / dearest / self.space.demand.sum())
                total = found.expected_sum(unit_cost, if_all_fail)
        return total

    @cached_property
    def distribution(self) -> Distribution:
        """Return the distribution of demand over the distance to its nearest working facility."""
        return self._distribution(NEGLECTED)

    def _distribution(self, neglected: float) -> Distribution:
        """Compute the distance distribution, omitting ranks of total probability `neglected`."""
        demand = self.space.demand[self.space.demand > 0].astype(float)
        distance, chance, neglected = self._one_for_each_site.fallbacks(neglected)
        weight = np.maximum(chance * demand, _TINY)
        return Distribution(
            distance[chance > 0],
            weight[chance > 0],
            self.all_fail * float(demand.sum()),
            neglected * float(demand.sum()),
        )

    @property
    def all_fail(self) -> float:
        """Return the probability that no facility works."""
        return math.prod(map(float, self.failure))

    @cached_property
    def _one_for_each_site(self) -> "Facilities":
        """Return one facility for each site, if there are many; it fails if all those there do."""
        if len(self._by_site) == len(self) or len(self) <= MOST_ONE_BY_ONE:
            return self
        failure = []
        for here in self._by_site.values():
            chances = [float(self.failure[i]) for i in here]
            failure.append(max(math.prod(chances), _TINY) if all(chances) else 0.0)
        return Facilities(self.space, list(self._by_site), failure, self.paths)

    def _all_reach_everyone(self) -> bool:
        """Tell whether all distances are surely finite, so that far facilities cannot matter."""
        if self.space.kind != "one-way":
            return self.space.is_metric
        ends = [*np.flatnonzero(self.space.demand), *(point.u for point in self.points)]
        return len(np.unique(self.space.components[ends])) == 1

    def fallbacks(self, neglected: float = 0) -> Fallbacks:
        """Rank the facilities for each client with demand, with the chance that it uses each.

        Among many, a ranking ends where the chance that all so far are down may be `neglected`.
        """
        clients = np.flatnonzero(self.space.demand > 0)
        depth = self.depth_for(neglected)
        if depth >= len(self.risky) or len(self.risky) <= MOST_ONE_BY_ONE:
            neglected = 0
            numbers, distances = self.merged()
            rows = np.array([each[clients] for each in distances], float)
            facility, distance = Ranking.of(numbers, rows.reshape(len(numbers), len(clients)))
        else:
            facility, distance = (each[:, clients] for each in self.nearest_few(depth))
        down = np.array(self.failure, float)[facility]
        nearer = np.vstack([np.ones(len(clients)), down])[:-1]
        can_be = (nearer > 0).cumprod(axis=0) > 0
        chance = np.maximum(nearer.cumprod(axis=0) * (1 - down), _TINY) * can_be
        return Fallbacks(distance.astype(float, copy=False), chance, neglected)

    def depth_for(self, neglected: float) -> int:
        """Return how many nearest facilities to rank, so that all fail with at most that chance."""
        if not self._all_reach_everyone():  # However unlikely, an infinite distance counts.
            return len(self.risky) + 1
        all_down = np.sort(np.array(self.failure, float))[::-1].cumprod()
        return int(np.count_nonzero(all_down > neglected)) + 1


def first_missing(working: Sequence[int]) -> int:
    """Return the least number that is not in a sorted list of different numbers from 0."""
    return bisect_left(range(len(working)), True, key=lambda index: working[index] != index)
