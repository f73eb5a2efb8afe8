"""The exact optimum with each new site on an edge of its own, for many tuples of edges at once.

The offsets range over a box, which is cut into simplices. In each, fix every scenario's worst
client to be the one at the middle. That never raises the objective, and makes it concave, so its
least value at a corner bounds the simplex from below. If the true value at that corner is higher,
some scenario has another worst client there: cut along the plane on which the two pay the same.
There are finitely many such planes, so this ends.
"""

from functools import reduce
from itertools import combinations, compress, permutations, product
from typing import NamedTuple, Self

import numpy as np

from netcenter._base.numbers import INFINITY, Array, Number
from netcenter._solvers.outages import expected
from netcenter._solvers.problem import Problem
from netcenter._solvers.search.objective import Objective
from netcenter._solvers.search.tents import Tents

_BATCH_WORK = 2**17
_FEW_CLIENTS = 24
_SIEVES = 1, 3
"""Most tuples are ruled out by a few clients, and most of the rest by a few more."""


class Best(NamedTuple):
    value: Number
    column: int
    offsets: Array


class Cells(NamedTuple):
    """Convex parts of the boxes. `corners` is by corner, facility and cell."""

    column: Array
    corners: Array

    def take(self, which: Array | slice) -> "Cells":
        return Cells(self.column[which], self.corners[..., which])


def best_on_edges(
    problem: Problem, objective: Objective, tents: Tents, limit: Number
) -> Best | None:
    """The least objective and where it is, if that is under `limit`."""
    columns = np.arange(tents.length.shape[1])
    for parts in _SIEVES if objective.outages is None else ():
        if len(tents.demand) > max(_FEW_CLIENTS, 2 * (parts + 1) ** problem.new):
            sieve = _Cutting(
                problem, objective, _likeliest(objective, tents, parts), limit, is_sieve=True
            )
            passed = np.flatnonzero(sieve.run().passed)
            if len(passed) == 0:
                return None
            tents, columns = _relevant(objective, tents.columns(passed)), columns[passed]
    best = _Cutting(problem, objective, tents, limit).run().best
    return None if best is None else best._replace(column=columns[best.column])


def _likeliest(objective: Objective, tents: Tents, parts: int) -> Tents:
    """With few clients in each column: the worst served where the edges are cut into `parts`."""
    stops = [tents.at(tents.length * i / parts) for i in range(parts + 1)]
    found = []
    for term in objective.terms:
        fixed = [tents.fixed[i] for i in term.fixed]
        for corner in product(stops, repeat=len(term.new)):
            own = [costs[i] for costs, i in zip(corner, term.new, strict=True)]
            found.append(reduce(np.minimum, fixed + own).argmax(axis=0))
    return tents.picked(np.array(found)) if len(found) < len(tents.demand) else tents


def _simplices(count: int) -> Array:
    """Those of a unit cube: one for each order in which to step along the axes."""
    return np.array(
        [np.tri(count + 1, count, -1, int)[:, order] for order in permutations(range(count))]
    )


def _scaled(shapes: Array, length: Array, columns: Array) -> Cells:
    """Each of some parts of a unit cube, in the box of each of the `columns`."""
    corners = np.concatenate([shape[:, :, None] * length[:, columns] for shape in shapes], axis=2)
    return Cells(np.tile(columns, len(shapes)), corners)


def _relevant(objective: Objective, tents: Tents) -> Tents:
    """With fewer clients: in each column, at least those that can be the worst in some scenario."""
    floors, peaks = [*tents.fixed, *tents.floors()], [*tents.fixed, *tents.peaks()]
    matters = np.zeros(tents.demand.shape, bool)
    for term in objective.terms:
        working = [*term.fixed, *(objective.fixed_count + i for i in term.new)]
        low, high = (reduce(np.minimum, [each[i] for i in working]) for each in (floors, peaks))
        matters |= np.maximum(low, high) >= low.max(axis=0)
    return tents.picked((~matters).argsort(axis=0, kind="stable")[: matters.sum(axis=0).max()])


class _Cutting:
    """Finds the `best` under the limit. A sieve only marks the columns that have any."""

    def __init__(
        self,
        problem: Problem,
        objective: Objective,
        tents: Tents,
        limit: Number,
        *,
        is_sieve: bool = False,
    ) -> None:
        self.clock, self.is_sieve = problem.clock, is_sieve
        self.passed = np.zeros(tents.length.shape[1], bool)
        self.tents, self.limit, self.share = tents, limit, 1 - problem.negligible
        self.best: Best | None = None
        self.outages, facilities = objective.outages, range(objective.fixed_count + problem.new)
        if self.outages is None:
            self.chances = objective.chances
            sets = [
                (*term.fixed, *(objective.fixed_count + i for i in term.new))
                for term in objective.terms
            ]
            self.works = np.array([[i in working for working in sets] for i in facilities])
        else:
            self.chances = self.outages.chances
            self.works = np.array([self.outages.works(i) for i in facilities])
        self.fixed_count = objective.fixed_count

    def run(self) -> Self:
        count, length = len(self.tents.length), self.tents.length
        cube = np.array([list(product((0, 1), repeat=count))])
        whole = _scaled(cube, length, np.arange(len(self.passed)))
        alive = [self.promising(part)[0].column for part in self.in_batches(whole)]
        stack = self.in_batches(_scaled(_simplices(count), length, np.concatenate(alive)))
        while stack and not self.clock.expired():
            stack += self.in_batches(self.refined(stack.pop()))
        return self

    def in_batches(self, cells: Cells) -> list[Cells]:
        size = max(1, _BATCH_WORK // (len(self.chances) + len(self.tents.demand)))
        return [cells.take(slice(i, i + size)) for i in range(0, len(cells.column), size)]

    def promising(self, cells: Cells) -> tuple[Cells, Array, Array, Array]:
        """The cells whose bound is under the limit, and what gave each bound.

        That is its corner, and for each scenario a client and what it pays at that corner.
        """
        tents = self.tents.columns(cells.column)
        clients, _ = self._worst(tents, cells.corners.sum(axis=0) / len(cells.corners))
        own = tents._replace(fixed=tents.fixed[:0]).picked(clients)
        cap = self._nearest(tents.fixed, clients, 0)
        each = np.array(
            [
                np.minimum(cap, self._nearest(own.at(x), None, self.fixed_count))
                for x in cells.corners
            ]
        )
        bounds = np.array([expected(self.chances, paid) for paid in each])
        alive = np.flatnonzero(bounds.min(axis=0) < self.limit * self.share)
        low = bounds.argmin(axis=0)[alive]
        return cells.take(alive), low, clients[:, alive], each[low, :, alive].T

    def refined(self, cells: Cells) -> Cells:
        """The parts of those cells that may still hold better sites."""
        cells, low, guess, hoped = self.promising(cells)
        if len(low) == 0:
            return cells
        each = np.arange(len(low))
        tents, corner = self.tents.columns(cells.column), cells.corners[low, :, each].T
        truth, paid = self._worst(tents, corner)
        values = expected(self.chances, paid)
        if self.is_sieve:
            self.passed[cells.column[values < self.limit * self.share]] = True
        elif values[i := values.argmin()] < self.limit * self.share:
            self.limit, self.best = values[i], Best(values[i], cells.column[i], corner[:, i])

        scenario = (self.chances[:, None] * (paid - hoped)).argmax(axis=0)
        lines = self._lines(tents, guess[scenario, each], scenario, cells.corners)
        rivals = self._lines(tents, truth[scenario, each], scenario, cells.corners)
        line = lines[lines[:, low, each].argmin(axis=0), :, each]
        rival = rivals[rivals.sum(axis=1).argmin(axis=0), :, each]
        side = (rival - line).T
        # If the plane misses the cell, then only rounding keeps its bound under the limit.
        is_open = (side > 0).any(axis=0) & (side < 0).any(axis=0)
        is_open &= ~self.passed[cells.column]
        is_open &= expected(self.chances, hoped) < self.limit * self.share
        return _cut(cells.take(is_open), side[:, is_open])

    def _worst(self, tents: Tents, offsets: Array) -> tuple[Array, Array]:
        """By scenario and cell, the worst-served client and its cost."""
        costs = [*tents.fixed, *tents.at(offsets)]
        if self.outages is not None:
            return self.outages.worst_clients(costs)
        paid = np.array([reduce(np.minimum, compress(costs, up)) for up in self.works.T])
        return paid.argmax(axis=1), paid.max(axis=1)

    def _nearest(self, costs: Array, clients: Array | None, first: int) -> Array:
        """By scenario and cell, the least of these facilities' `costs`, of those that work.

        The facilities are numbered from `first`. `clients` picks each scenario's row.
        """
        least = np.array(INFINITY)
        for cost, works in zip(costs, self.works[first:], strict=False):
            own = cost if clients is None else np.take_along_axis(cost, clients, 0)
            least = np.where(works[:, None], np.minimum(least, own), least)
        return least

    def _lines(self, tents: Tents, client: Array, scenario: Array, corners: Array) -> Array:
        """By line, corner and cell: the lines whose least is one client's cost in one scenario."""
        own = tents.picked(client[None])
        step = own.demand * corners.swapaxes(0, 1)
        level = np.broadcast_to(own.fixed, (len(own.fixed), *step.shape[1:]))
        works = self.works[:, scenario]
        works = np.concatenate([works, works[self.fixed_count :]])
        lines = np.concatenate([level, own.rising + step, own.falling - step])
        return np.where(works[:, None], lines, INFINITY)


def _cut(cells: Cells, side: Array) -> Cells:
    """Simplices that each lie on one side of a plane.

    `side` is a linear function at each corner. Where the plane passes within rounding of a corner,
    one part is the whole simplex again. That part is left out, or the cutting would never end.
    """
    is_smaller = np.zeros(len(cells.column), bool)
    for a, b in combinations(range(len(side)), 2):
        crossing = np.flatnonzero(np.sign(side[a]) * np.sign(side[b]) < 0)
        twins, twin_side = cells.take(crossing), side[:, crossing]
        share = twin_side[a] / (twin_side[a] - twin_side[b])
        point = twins.corners[a] + share * (twins.corners[b] - twins.corners[a])
        twin_is_smaller = is_smaller[crossing] | (point != twins.corners[b]).any(axis=0)
        is_smaller[crossing] |= (point != twins.corners[a]).any(axis=0)
        is_smaller = np.append(is_smaller, twin_is_smaller)
        cells.corners[a][:, crossing] = twins.corners[b] = point
        side[a, crossing] = twin_side[b] = 0
        cells = Cells(*(np.concatenate(pair, axis=-1) for pair in zip(cells, twins, strict=True)))
        side = np.concatenate([side, twin_side], axis=1)
    return cells.take(is_smaller)
