"""The best sites for a set of clients: depth-first search over tuples of boxes, in batches."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations
from typing import NamedTuple

import numpy as np

from netcenter._base import progress
from netcenter._base.numbers import Array, Number
from netcenter._distance.point import Point
from netcenter._solvers.problem import Problem
from netcenter._solvers.scenarios import scenarios
from netcenter._solvers.search.boxes import Boxes
from netcenter._solvers.search.edge_pairs import Tents, best_on_edges
from netcenter._solvers.search.objective import Objective

BATCH_ENTRIES = 2**15
"""Clients x tuples in one batch: enough to hide NumPy's overhead, and still in the cache."""


class Batch(NamedTuple):
    """Tuples of boxes, one column each, in order of their bounds."""

    levels: tuple[int, ...]
    boxes: Array
    bounds: Array


@dataclass
class Search:
    """Looks for new sites whose objective is under `limit`, and lowers `limit` as it finds them."""

    problem: Problem
    boxes: Boxes
    limit: Number
    found: list[Point] | None = None
    bound: Number = 0
    """Once it has run, no sites have a lower objective than this."""
    work: int = 0

    def run(self, *, first_only: bool = False, announce: bool = False) -> "Search":
        problem, top = self.problem, len(self.boxes.eccentricity) - 1
        self.objective = Objective(problem, self.boxes.existing)
        stack = list(self._bounded((top,) * problem.new, np.zeros((problem.new, 1), np.int64)))
        while stack and not problem.expired() and not (first_only and self.found):
            levels, boxes, bounds = stack.pop()
            boxes = boxes[:, bounds < self._worthwhile]
            if boxes.size and any(levels):
                stack += self._bounded(*self._split(levels, boxes))
            elif boxes.size:
                self._settle(boxes, bounds[0])
                if announce:
                    progress.gap(self.limit, min([self.limit, *(b.bounds[0] for b in stack)]))
        self.bound = min([self.limit, *(batch.bounds[0] for batch in stack)])
        return self

    @property
    def _worthwhile(self) -> Number:
        return self.limit * (1 - self.problem.negligible)

    def _split(self, levels: tuple[int, ...], boxes: Array) -> tuple[tuple[int, ...], Array]:
        """Halve the largest box of each tuple. Facilities that fail alike are kept in order."""
        i = levels.index(max(levels))
        levels = (*levels[:i], levels[i] - 1, *levels[i + 1 :])
        boxes = boxes.repeat(2, axis=1)
        boxes[i] *= 2
        boxes[i, 1::2] += 1
        keep = boxes[i] < len(self.boxes.eccentricity[levels[i]])
        failure = self.problem.failure[len(self.problem.existing) :]
        for a, b in combinations(range(len(levels)), 2):
            if i in (a, b) and failure[a] == failure[b]:
                keep &= boxes[a] << levels[a] < (boxes[b] + 1) << levels[b]
        return levels, boxes[:, keep]

    def _bounded(self, levels: tuple[int, ...], boxes: Array) -> Iterator[Batch]:
        """The tuples that may beat `limit`, the most promising batch last."""
        self.work += boxes.shape[1]
        each = list(zip(levels, boxes, strict=True))
        bounds = self.objective(
            [self.boxes.floors(level, box) for level, box in each],
            [self.boxes.eccentricity[level][box] for level, box in each],
        )
        alive = np.flatnonzero(bounds < self._worthwhile)
        alive = alive[bounds[alive].argsort(kind="stable")]
        size = max(32, BATCH_ENTRIES // len(self.boxes.demand))
        for start in reversed(range(0, len(alive), size)):
            some = alive[start : start + size]
            yield Batch(levels, boxes[:, some], bounds[some])

    def _settle(self, chosen: Array, least: Number) -> None:
        """Single sites: at vertices the bound is the objective, and on edges it is to be found."""
        u, v, length = self.boxes.sites
        if length is None:
            self.limit, self.found = least, [Point.at(vertex) for vertex in u[chosen[:, 0]]]
            return
        demand = self.boxes.demand[:, None]
        sides = [
            Tents(demand, self.boxes.costs(u[e]), self.boxes.costs(v[e]), length[e]) for e in chosen
        ]
        chance = dict(scenarios(self.problem.failure))
        weights = [chance.get(working, 0) for working in ((0, 1), (0,), (1,))]
        if self.problem.p == 1:
            weights = [0, 0, chance[0,]]
        if len(sides) == 1:  # The first facility exists, or there is none: an edge of length 0.
            fixed = self.boxes.existing[0][:, None] if self.boxes.existing else 0 * demand
            cost = np.broadcast_to(fixed, sides[0].start.shape)
            sides.insert(0, Tents(demand, cost, cost, 0 * sides[0].length))
        if best := best_on_edges(sides, weights, self.limit, self.problem.negligible):
            self.limit, column, offsets = best
            ends = zip(chosen[:, column], offsets[-len(chosen) :], strict=True)
            self.found = [Point(int(u[e]), int(v[e]), x, length[e] - x) for e, x in ends]
