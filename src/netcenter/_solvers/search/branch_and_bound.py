"""The best sites for a set of clients: depth-first search over tuples of boxes, in batches."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from netcenter._base.numbers import INFINITY, Array, Number
from netcenter._distance.point import Point
from netcenter._solvers.problem import Problem
from netcenter._solvers.search.along_edges import best_on_edges
from netcenter._solvers.search.boxes import Boxes
from netcenter._solvers.search.separation import Separation

_BATCH_WORK = 2**17
"""Scenarios x clients x tuples: enough to hide NumPy's overhead, and still in the cache."""

_FIRST_FEW = 32


class Batch(NamedTuple):
    """Tuples of boxes, one column each."""

    levels: tuple[int, ...]
    boxes: Array
    bounds: Array

    def take(self, which: Array | slice) -> "Batch":
        return Batch(self.levels, self.boxes[:, which], self.bounds[which])


class Found(NamedTuple):
    """New sites, and their objective for the clients at hand."""

    value: Number
    sites: list[Point]


class Search:
    """Looks for new sites whose objective is under `limit`, which may be lowered as it goes.

    `in_order` takes the tuples as they lie, so that each batch needs the clients of the last.
    Otherwise the most promising come first.
    """

    def __init__(
        self,
        problem: Problem,
        boxes: Boxes,
        limit: Number,
        *,
        in_order: bool = False,
        separation: Separation | None = None,
    ) -> None:
        self.problem, self.boxes, self.limit, self.in_order = problem, boxes, limit, in_order
        self.work, self.separation = 0, separation
        self.has_plan = False
        """Whether the caller has a plan already, though the limit may still be infinite."""
        top = len(boxes.eccentricity) - 1
        self._stack = self._batches((top,) * problem.new, np.zeros((problem.new, 1), np.int64))

    @property
    def worthwhile(self) -> Number:
        return self.limit * (1 - self.problem.negligible)

    @property
    def bound(self) -> Number:
        """No sites that are still to come have a lower objective than this."""
        return min([self.worthwhile, *(batch.bounds.min() for batch in self._stack)])

    def _is_out_of_time(self) -> bool:
        return self.problem.clock_for(self.has_plan or self.limit < INFINITY).expired()

    def best(self, *, first_only: bool = False) -> Found | None:
        """The best sites under the limit, or the first that turn up."""
        found = None
        for chosen in self.leaves():
            # The first few often lower the limit so far that the rest need no closer look.
            for part in slice(_FIRST_FEW), slice(_FIRST_FEW, None):
                some = chosen.take(part)
                some = some.take(some.bounds < self.worthwhile)
                if len(some.bounds) and (better := self.best_among(some)):
                    found, self.limit = better, better.value
            if found and first_only:
                break
        return found

    def leaves(self) -> Iterator[Batch]:
        """Tuples of single sites that may beat the limit. A batch counts as open until the next."""
        while self._stack and not self._is_out_of_time():
            alive = self._stack[-1].bounds < self.worthwhile
            batch, more = self._stack[-1].take(alive), []
            if alive.any() and any(batch.levels):
                more = self._batches(*self._split(batch))
            elif alive.any():
                yield batch
                if self._is_out_of_time():
                    return
            self._stack[-1:] = more

    def best_among(self, chosen: Batch) -> Found | None:
        """At vertices the bound is the objective. On edges that is still to be found."""
        u, v, length = self.boxes.sites
        if length is None:
            column = chosen.bounds.argmin()
            return Found(chosen.bounds[column], [Point.at(x) for x in u[chosen.boxes[:, column]]])
        best = best_on_edges(
            self.problem, self.boxes.objective, self.boxes.tents(chosen.boxes), self.limit
        )
        if best is None:
            return None
        ends = zip(chosen.boxes[:, best.column], best.offsets, strict=True)
        return Found(best.value, [Point(int(u[e]), int(v[e]), x, length[e] - x) for e, x in ends])

    def _split(self, batch: Batch) -> tuple[tuple[int, ...], Array]:
        """Halve the largest box of each tuple. Facilities that fail alike are kept in order."""
        i = batch.levels.index(max(batch.levels))
        levels = (*batch.levels[:i], batch.levels[i] - 1, *batch.levels[i + 1 :])
        boxes = batch.boxes.repeat(2, axis=1)
        boxes[i] *= 2
        boxes[i, 1::2] += 1
        keep = boxes[i] < len(self.boxes.eccentricity[levels[i]])
        failure = self.problem.new_failure
        for other, chance in enumerate(failure):
            if other != i and chance == failure[i]:
                a, b = sorted((i, other))
                keep &= boxes[a] << levels[a] < (boxes[b] + 1) << levels[b]
            if other != i and self.problem.distinct and levels[i] == levels[other] == 0:
                keep &= boxes[i] != boxes[other]
        return levels, boxes[:, keep]

    def _batches(self, levels: tuple[int, ...], boxes: Array) -> list[Batch]:
        """The tuples that may beat the limit. The batch that is to be taken first comes last."""
        self.work += boxes.shape[1]
        if self.separation is not None:
            boxes = self.separation.may_allow(levels, boxes)
        boxes, bounds = self.boxes.bounded(levels, boxes, self.worthwhile)
        order = np.arange(len(bounds)) if self.in_order else bounds.argsort(kind="stable")
        objective = self.boxes.objective
        work = len(objective.terms) * len(self.boxes.blocks[0].rows.clients)
        size = max(64, _BATCH_WORK // work)
        if objective.outages is not None:
            size = min(size, max(4, 8 * _BATCH_WORK // len(objective.outages.chances)))
        parts = [order[start : start + size] for start in range(0, len(order), size)]
        return [Batch(levels, boxes[:, part], bounds[part]) for part in reversed(parts)]
