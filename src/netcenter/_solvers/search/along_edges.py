"""Exact offsets for new sites on given edges, for many tuples of edges at once.

The method is branch and bound over simplices. The offsets range over a box, which is cut into
simplices. In each, fix every scenario's worst client to be the one at the centroid. That never
raises the objective, and makes it concave, so its least value at a corner bounds the simplex from
below. If the true value at that corner is higher, some scenario has another worst client there: cut
along the plane on which the two clients' costs are equal. There are finitely many such planes, so
this ends.
"""

from functools import reduce
from itertools import combinations, compress, permutations, product
from typing import NamedTuple, Self

import numpy as np

from netcenter._base.numbers import INFINITY, Array, Number
from netcenter._solvers.outages import expected
from netcenter._solvers.problem import Problem
from netcenter._solvers.search.partial_objective import ScenarioObjective
from netcenter._solvers.search.tents import Tents

_BATCH_WORK = 2**17
"""(Scenarios + clients) x cells in a batch. More hides NumPy's overhead, but misses the cache."""

_FEW_CLIENTS = 24
"""With at most this many clients, a sieve would take more work than it saves."""

_SIEVES = 1, 3
"""The parts into which each sieve divides an edge, to pick its clients.

Most tuples are ruled out by a few clients, and most of the rest by a few more.
"""


class EdgeOptimum(NamedTuple):
    """The least objective, the column of its tuple of edges, and the offset along each edge."""

    value: Number
    column: int
    offsets: Array


class Cells(NamedTuple):
    """Convex regions of the boxes of offsets.

    `column` gives each cell's tuple of edges. `corners` is indexed by corner, facility and cell.
    """

    column: Array
    corners: Array

    def take(self, which: Array | slice) -> "Cells":
        return Cells(self.column[which], self.corners[..., which])


def best_on_edges(
    problem: Problem, objective: ScenarioObjective, tents: Tents, limit: Number
) -> EdgeOptimum | None:
    """Return the best offsets over the edge tuples in `tents`, or None if none beats `limit`."""
    columns = np.arange(tents.length.shape[1])
    for parts in _SIEVES if objective.outages is None else ():
        if len(tents.demand) > max(_FEW_CLIENTS, 2 * (parts + 1) ** problem.new):
            sieve = _SimplexSubdivision(
                problem,
                objective,
                _with_likely_worst_clients(objective, tents, parts),
                limit,
                is_sieve=True,
            )
            passed = np.flatnonzero(sieve.run().passed)
            if len(passed) == 0:
                return None
            tents = _with_relevant_clients(objective, tents.columns(passed))
            columns = columns[passed]
    best = _SimplexSubdivision(problem, objective, tents, limit).run().best
    return None if best is None else best._replace(column=columns[best.column])


def _with_likely_worst_clients(objective: ScenarioObjective, tents: Tents, parts: int) -> Tents:
    """Return the tents with only the clients that are likely to be the worst in each column.

    Those are the worst served at the grid points that divide each edge into `parts` equal parts.
    """
    stops = [tents.at(tents.length * i / parts) for i in range(parts + 1)]
    found = []
    for term in objective.terms:
        fixed = [tents.fixed[i] for i in term.fixed]
        for corner in product(stops, repeat=len(term.new)):
            own = [costs[i] for costs, i in zip(corner, term.new, strict=True)]
            found.append(reduce(np.minimum, fixed + own).argmax(axis=0))
    return tents.with_clients(np.array(found)) if len(found) < len(tents.demand) else tents


def _simplices(count: int) -> Array:
    """Return the corners of simplices that partition the unit cube of `count` dimensions.

    There is one simplex for each order in which to step along the axes.
    """
    return np.array(
        [np.tri(count + 1, count, -1, int)[:, order] for order in permutations(range(count))]
    )


def _scaled_cells(shapes: Array, length: Array, columns: Array) -> Cells:
    """Return cells made by scaling `shapes` of the unit cube to the edge lengths of each column."""
    corners = np.concatenate([shape[:, :, None] * length[:, columns] for shape in shapes], axis=2)
    return Cells(np.tile(columns, len(shapes)), corners)


def _with_relevant_clients(objective: ScenarioObjective, tents: Tents) -> Tents:
    """Drop clients from the tents, keeping in each column all that can be a scenario's worst."""
    least_costs = [*tents.fixed, *tents.least_costs()]
    peaks = [*tents.fixed, *tents.peaks()]
    matters = np.zeros(tents.demand.shape, bool)
    for term in objective.terms:
        working = [*term.fixed, *(objective.fixed_count + i for i in term.new)]
        low, high = (
            reduce(np.minimum, [each[i] for i in working]) for each in (least_costs, peaks)
        )
        matters |= np.maximum(low, high) >= low.max(axis=0)
    return tents.with_clients(
        (~matters).argsort(axis=0, kind="stable")[: matters.sum(axis=0).max()]
    )


class _SimplexSubdivision:
    """Branch and bound over the offsets, which leaves the optimum under the limit in `best`.

    As a sieve, it only marks in `passed` the columns that have some offsets under the limit.
    """

    def __init__(
        self,
        problem: Problem,
        objective: ScenarioObjective,
        tents: Tents,
        limit: Number,
        *,
        is_sieve: bool = False,
    ) -> None:
        self.clock = problem.clock
        self.is_sieve = is_sieve
        self.passed = np.zeros(tents.length.shape[1], bool)
        self.tents = tents
        self.limit = limit
        self.share = 1 - problem.negligible
        self.best: EdgeOptimum | None = None
        self.outages = objective.outages
        facilities = range(objective.fixed_count + problem.new)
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
        """Subdivide cells until all are pruned or the time is up, and return this object."""
        count = len(self.tents.length)
        length = self.tents.length
        cube = np.array([list(product((0, 1), repeat=count))])
        whole = _scaled_cells(cube, length, np.arange(len(self.passed)))
        alive = [self.promising(part)[0].column for part in self.in_batches(whole)]
        stack = self.in_batches(_scaled_cells(_simplices(count), length, np.concatenate(alive)))
        while stack and not self.clock.expired():
            stack += self.in_batches(self.refined(stack.pop()))
        return self

    def in_batches(self, cells: Cells) -> list[Cells]:
        """Split the cells into batches that are small enough to stay in the cache."""
        size = max(1, _BATCH_WORK // (len(self.chances) + len(self.tents.demand)))
        return [cells.take(slice(i, i + size)) for i in range(0, len(cells.column), size)]

    def promising(self, cells: Cells) -> tuple[Cells, Array, Array, Array]:
        """Return the cells whose lower bound is under the limit, and what gave each bound.

        The other three results are the corner that attains the bound, the client taken as the worst
        in each scenario, and that client's cost at that corner.
        """
        tents = self.tents.columns(cells.column)
        clients, _ = self._worst(tents, cells.corners.sum(axis=0) / len(cells.corners))
        own = tents._replace(fixed=tents.fixed[:0]).with_clients(clients)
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
        """Bound and cut the cells, and return the parts that may still hold better sites.

        The true objective at each cell's lowest corner updates `best`, or `passed` in a sieve.
        """
        cells, low, assumed, estimated = self.promising(cells)
        if len(low) == 0:
            return cells
        each = np.arange(len(low))
        tents = self.tents.columns(cells.column)
        corner = cells.corners[low, :, each].T
        actual, paid = self._worst(tents, corner)
        values = expected(self.chances, paid)
        if self.is_sieve:
            self.passed[cells.column[values < self.limit * self.share]] = True
        elif values[i := values.argmin()] < self.limit * self.share:
            self.limit = values[i]
            self.best = EdgeOptimum(values[i], cells.column[i], corner[:, i])

        scenario = (self.chances[:, None] * (paid - estimated)).argmax(axis=0)
        lines = self._lines(tents, assumed[scenario, each], scenario, cells.corners)
        rivals = self._lines(tents, actual[scenario, each], scenario, cells.corners)
        line = lines[lines[:, low, each].argmin(axis=0), :, each]
        rival = rivals[rivals.sum(axis=1).argmin(axis=0), :, each]
        side = (rival - line).T
        # If the plane misses the cell, then only rounding keeps its bound under the limit.
        is_open = (side > 0).any(axis=0) & (side < 0).any(axis=0)
        is_open &= ~self.passed[cells.column]
        is_open &= expected(self.chances, estimated) < self.limit * self.share
        return _cut(cells.take(is_open), side[:, is_open])

    def _worst(self, tents: Tents, offsets: Array) -> tuple[Array, Array]:
        """Return the worst-served client at these offsets and its cost, by scenario and cell."""
        costs = [*tents.fixed, *tents.at(offsets)]
        if self.outages is not None:
            return self.outages.worst_clients(costs)
        paid = np.array([reduce(np.minimum, compress(costs, up)) for up in self.works.T])
        return paid.argmax(axis=1), paid.max(axis=1)

    def _nearest(self, costs: Array, clients: Array | None, first: int) -> Array:
        """Return the least of the working facilities' `costs`, by scenario and cell.

        The facilities are numbered from `first`. `clients`, if given, picks each scenario's row.
        """
        least = np.array(INFINITY)
        for cost, works in zip(costs, self.works[first:], strict=False):
            own = cost if clients is None else np.take_along_axis(cost, clients, 0)
            least = np.where(works[:, None], np.minimum(least, own), least)
        return least

    def _lines(self, tents: Tents, client: Array, scenario: Array, corners: Array) -> Array:
        """Return the linear functions whose minimum is one client's cost in one scenario.

        The result holds their values, indexed by function, corner and cell.
        """
        own = tents.with_clients(client[None])
        step = own.demand * corners.swapaxes(0, 1)
        level = np.broadcast_to(own.fixed, (len(own.fixed), *step.shape[1:]))
        works = self.works[:, scenario]
        works = np.concatenate([works, works[self.fixed_count :]])
        lines = np.concatenate([level, own.rising + step, own.falling - step])
        return np.where(works[:, None], lines, INFINITY)


def _cut(cells: Cells, side: Array) -> Cells:
    """Split the simplices into smaller ones that each lie on one side of a plane.

    `side` holds, at each corner, the value of a linear function that is zero on the plane. Where
    the plane passes within rounding of a corner, one part is the whole simplex again. That part is
    left out, or the cutting would never end.
    """
    is_smaller = np.zeros(len(cells.column), bool)
    for a, b in combinations(range(len(side)), 2):
        crossing = np.flatnonzero(np.sign(side[a]) * np.sign(side[b]) < 0)
        twins = cells.take(crossing)
        twin_side = side[:, crossing]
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
