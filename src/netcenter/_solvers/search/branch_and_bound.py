"""Depth-first branch and bound for the best new sites for a given set of clients.

A node is a tuple of k-d tree boxes, one for each new facility, and nodes are handled in batches.
Every plan lies in an open node or in one that could not beat the limit, so the least of the open
nodes' bounds and the limit is a lower bound at any time.
"""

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
"""Leaves of a batch that are solved first. Fewer lower the limit sooner, but by less."""


class Batch(NamedTuple):
    """Tuples of boxes, one a column, with each facility's level and each tuple's lower bound."""

    levels: tuple[int, ...]
    boxes: Array
    bounds: Array

    def take(self, which: Array | slice) -> "Batch":
        return Batch(self.levels, self.boxes[:, which], self.bounds[which])


class Incumbent(NamedTuple):
    """New sites, and their objective for the clients at hand."""

    value: Number
    sites: list[Point]


class BranchAndBound:
    """A run of branch and bound for new sites with an objective under `limit`.

    The limit may be lowered during the run. With `in_order`, tuples are visited in k-d tree order,
    so that each batch needs much the same clients as the last. Otherwise the lowest bounds come
    first.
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
        self.problem = problem
        self.boxes = boxes
        self.limit = limit
        self.in_order = in_order
        self.work = 0
        self.separation = separation
        self.has_plan = False
        """Whether the caller has a plan already, though the limit may still be infinite."""
        top = len(boxes.eccentricity) - 1
        self._stack = self._batches((top,) * problem.new, np.zeros((problem.new, 1), np.int64))

    @property
    def cutoff(self) -> Number:
        """Return the limit less a negligible share. A node must be under this to be explored."""
        return self.limit * (1 - self.problem.negligible)

    @property
    def bound(self) -> Number:
        """Return a lower bound on the objective of all sites that are still to be explored."""
        return min([self.cutoff, *(batch.bounds.min() for batch in self._stack)])

    def _is_out_of_time(self) -> bool:
        return self.problem.clock_for(self.has_plan or self.limit < INFINITY).expired()

    def best(self, *, first_only: bool = False) -> Incumbent | None:
        """Return the best sites under the limit, or None if none are found.

        With `first_only`, stop after the first batch of leaves that holds any.
        """
        found = None
        for chosen in self.leaves():
            # The first few often lower the limit so far that the rest need no closer look.
            for part in slice(_FIRST_FEW), slice(_FIRST_FEW, None):
                some = chosen.take(part)
                some = some.take(some.bounds < self.cutoff)
                if len(some.bounds) and (better := self.best_among(some)):
                    found = better
                    self.limit = better.value
            if found and first_only:
                break
        return found

    def leaves(self) -> Iterator[Batch]:
        """Yield batches of tuples of single sites that may beat the limit.

        A batch still counts toward `bound` until the next one is requested.
        """
        while self._stack and not self._is_out_of_time():
            alive = self._stack[-1].bounds < self.cutoff
            batch = self._stack[-1].take(alive)
            more = []
            if alive.any() and any(batch.levels):
                more = self._batches(*self._split(batch))
            elif alive.any():
                yield batch
                if self._is_out_of_time():
                    return
            self._stack[-1:] = more

    def best_among(self, chosen: Batch) -> Incumbent | None:
        """Return the best sites in a batch of leaves; on edges, None if none beats the limit.

        At vertices a leaf's bound is its objective. On edges the offsets must still be optimized.
        """
        u, v, length = self.boxes.sites
        if length is None:
            column = chosen.bounds.argmin()
            return Incumbent(
                chosen.bounds[column], [Point.at(x) for x in u[chosen.boxes[:, column]]]
            )
        best = best_on_edges(
            self.problem, self.boxes.objective, self.boxes.tents(chosen.boxes), self.limit
        )
        if best is None:
            return None
        ends = zip(chosen.boxes[:, best.column], best.offsets, strict=True)
        return Incumbent(
            best.value, [Point(int(u[e]), int(v[e]), x, length[e] - x) for e, x in ends]
        )

    def _split(self, batch: Batch) -> tuple[tuple[int, ...], Array]:
        """Halve the largest box of each tuple, and return the children's levels and boxes.

        To break symmetry, facilities with equal failure probabilities are kept in order.
        """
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
        """Bound the tuples, and return batches of those that may beat the limit.

        The batch to be explored first comes last, as on a stack.
        """
        self.work += boxes.shape[1]
        if self.separation is not None:
            boxes = self.separation.may_allow(levels, boxes)
        boxes, bounds = self.boxes.prune(levels, boxes, self.cutoff)
        order = np.arange(len(bounds)) if self.in_order else bounds.argsort(kind="stable")
        objective = self.boxes.objective
        work = len(objective.terms) * len(self.boxes.blocks[0].rows.clients)
        size = max(64, _BATCH_WORK // work)
        if objective.outages is not None:
            size = min(size, max(4, 8 * _BATCH_WORK // len(objective.outages.chances)))
        parts = [order[start : start + size] for start in range(0, len(order), size)]
        return [Batch(levels, boxes[:, part], bounds[part]) for part in reversed(parts)]
