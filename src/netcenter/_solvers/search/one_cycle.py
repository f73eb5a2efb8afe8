"""Boxes for a network with one cycle, where every vertex is a client.

On a ring nearly every vertex decides some pair of sites, so a working set grows into a full
distance matrix. But here a box's floors for all vertices take only two sweeps of a tree, so they
are worked out when needed, in linear memory.
"""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from netcenter._base.numbers import INFINITY, Array
from netcenter._distance.graph import Graph
from netcenter._solvers.problem import Problem
from netcenter._solvers.search.boxes import Boxes, Sites, pyramid

_REMEMBERED = 512
"""Floors kept for reuse. The search returns often to the boxes that it has just seen."""


class SweptBoxes(Boxes):
    def __init__(self, problem: Problem, sites: Sites) -> None:
        space, self.sites = problem.space, sites
        cut = space.edge_on_cycle()
        rest = np.delete(np.arange(len(space.length)), cut)
        opened = Graph.of(space.source[rest], space.target[rest], space.length[rest], space.demand)
        assert opened.tree is not None
        self._tree, self._position = opened.tree, opened.position
        self._cut = (
            *self._position[[space.source[cut], space.target[cut]]].tolist(),
            space.length[cut],
        )
        self._ends = self._position[np.column_stack([sites.u, sites.v])]
        self._floor = lru_cache(_REMEMBERED)(self._box_floor)
        self._cost = lru_cache(_REMEMBERED)(lambda vertex: self._sweep([vertex]))

        self._clients = np.flatnonzero(self._tree.demand)
        self.demand = self._tree.demand[self._clients]
        self.existing = [
            space.distances([x])[self._tree.name[self._clients]] * self.demand
            for x in problem.existing
        ]
        worst = [
            0 if problem.expired() else self._floor(0, site).max() for site in range(len(sites.u))
        ]
        self.eccentricity = pyramid(np.array(worst, float))

    def costs(self, vertices: Array) -> Array:
        return np.array([self._cost(v) for v in self._position[vertices].tolist()]).T

    def floors(self, level: int, boxes: Array) -> Array:
        return (
            np.array([self._floor(level, box) for box in boxes.tolist()])
            .reshape(-1, len(self.demand))
            .T
        )

    def _box_floor(self, level: int, box: int) -> Array:
        return self._sweep(self._ends[box << level : (box + 1) << level])

    def _sweep(self, sources: Array | Sequence[int]) -> Array:
        """A shortest path crosses the cut edge at most once."""
        distance = self._tree.filled(INFINITY)
        distance[sources] = 0
        self._tree.spread(distance)
        a, b, length = self._cut
        near, far = (a, b) if distance[a] < distance[b] else (b, a)
        if distance[near] + length < distance[far]:
            distance[far] = distance[near] + length
            self._tree.spread(distance)
        cost: Array = distance.take(self._clients) * self.demand
        return cost
