"""Moves one new facility at a time, until no move keeps the objective and shortens the average.

A worst case is set by a few clients, so most facilities have room to move. A few clients also rule
out nearly every site, so only the sites that are left take a shortest-path run each.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache, partial
from itertools import cycle

import numpy as np

from netcenter._base import progress
from netcenter._base.numbers import INFINITY, NEGLIGIBLE, Array, Number, is_exact
from netcenter._distance.point import Point, vertices_under
from netcenter._distance.space import FEW_DISTANCES
from netcenter._solvers.problem import Problem
from netcenter._solvers.search.separation import far_from
from netcenter._solvers.solution import Solution
from netcenter._solvers.ties.evaluators import SLACK, ByExpectedWorst, ByRadius, Move, MoveEvaluator
from netcenter._solvers.ties.nearest import DistanceCache, Nearest, Others

MOST_EXHAUSTIVE = 5000
"""Vertices, up to which the moves go on until none is left."""

_VISITS_EACH, _MOST_VISITS = 10**6, 2 * 10**7
"""Beyond that size, the vertex visits allowed for each new facility, and in all."""

_FRACTIONS = 20
"""With Fractions, the sizes above are so many times smaller."""

_GRACE = 0.5
"""Seconds for which the moves may go on after a time limit, if they can start at once."""

_BLOCK = 64
"""Sites whose distances are found at once. More is quicker, but the clock is read less often."""


def with_ties_broken(
    problem: Problem,
    solution: Solution,
    *,
    demand: Array | None = None,
    limit: Number | None = None,
    evaluator: Callable[[Move], MoveEvaluator] | None = None,
) -> Solution:
    """Move the new facilities to shorten the average distance without worsening the objective.

    The average is weighted by `demand`, or else by that of the problem.

    Given a `limit`, the evaluator's value may rise to that. Otherwise it is the objective: it may
    not rise, and a move that lowers it comes first.
    """
    space = problem.space
    kept = len(problem.existing)
    new = list(solution.sites[kept:])
    allowance = _allowance(problem, len(new))
    if not (new and allowance and space.demand.any()) or space.kind == "served-edges":
        return solution
    is_quick = len(new) * len(space) <= FEW_DISTANCES
    clock = problem.clock.overtime(_GRACE if is_quick else 0)
    own = replace(problem.with_new(len(new)), clock=clock)
    evaluator = evaluator or (ByExpectedWorst if any(own.failure) else ByRadius)
    with own.clock.catching_ctrl_c():
        if not own.clock.expired():
            progress.status("Shortening the average distance")
            moves = _Moves(own, new, space.demand if demand is None else demand, allowance)
            moves.run(evaluator, limit, solution.lower_bound if limit is None else INFINITY)
    if own.clock.was_interrupted:
        problem.clock.interrupt()
    return replace(solution, sites=[*problem.existing, *new])


def _allowance(problem: Problem, new: int) -> float:
    """Return how many shortest-path runs may be made, or 0 if they would be too few to help."""
    space = problem.space
    size = max(len(space), space.site_count) * (_FRACTIONS if is_exact(space.demand) else 1)
    if new > space.site_count:
        return 0
    if size <= MOST_EXHAUSTIVE:
        return math.inf
    runs = min(_VISITS_EACH * new, _MOST_VISITS) // size
    given = len(problem.existing) if any(problem.failure) or problem.survive else 0
    return runs if runs >= 16 + 4 * (new + given) else 0


class _Moves:
    """A local search that changes the list of new `sites` in place."""

    def __init__(
        self, problem: Problem, sites: list[Point], demand: Array, allowance: float
    ) -> None:
        self.problem = problem
        self.sites = sites
        self.allowance = allowance
        self.cache = DistanceCache(problem.space)
        self.demand = demand[self.cache.clients]
        self.nearest = Nearest(problem, sites, self.cache)
        allowed = problem.space.site_count if problem.allowed is None else problem.allowed
        self.vertices = np.random.default_rng(0).permutation(allowed)
        """Shuffled, so that the first few are a sample of them all."""
        self.far_from = cache(partial(far_from, problem))
        self.rounding = NEGLIGIBLE if problem.negligible else 0

    @property
    def is_over(self) -> bool:
        return self.cache.made >= self.allowance or self.problem.clock.expired()

    def run(
        self, evaluator_of: Callable[[Move], MoveEvaluator], limit: Number | None, lower: Number
    ) -> None:
        """Move each facility in turn, until none can improve or the budget is spent.

        While the objective is above the bound `lower`, a move that lowers it comes first.
        """
        settled = 0
        for facility in cycle(range(len(self.sites))):
            if settled == len(self.sites) or self.is_over:
                return
            others = self.nearest.without(facility)
            here = self.sites[facility]
            evaluator = evaluator_of(Move(self.problem, self.sites, facility, others, self.cache))
            value = evaluator.evaluate(here)
            vertices = self._permitted(facility)
            site = None
            limit = value * (1 + self.rounding) if limit is None else limit
            if (better := value * (1 - 2 * SLACK)) > lower:
                site = self._first_within(evaluator, vertices, better)
            if site is not None:
                limit = None
                settled = 0
            else:
                site = self._shortest_within(evaluator, vertices, limit, facility, others)
                settled = settled + 1 if site is None else 1
            if site is not None:
                self.sites[facility] = site
                self.nearest.move(facility, self.cache.from_each([site])[0])

    def _others(self, facility: int) -> list[Point]:
        return self.sites[:facility] + self.sites[facility + 1 :]

    def _taken(self, facility: int) -> list[int]:
        """Return the vertices that are closed to this facility because another is there."""
        if self.problem.may_share:
            return []
        return vertices_under([*self.problem.existing, *self._others(facility)])

    def _permitted(self, facility: int) -> Array:
        """Return the vertices to which this facility may move, in shuffled order."""
        is_open = np.ones(self.problem.space.site_count, bool)
        here = self.sites[facility]
        is_open[self._taken(facility) + [here.u] * here.is_vertex] = False
        for other in self._others(facility) if self.problem.apart else ():
            is_open &= self.far_from(other)
        vertices: Array = self.vertices[is_open[self.vertices]]
        return vertices

    def _first_within(
        self, evaluator: MoveEvaluator, vertices: Array, limit: Number
    ) -> Point | None:
        """Return the first vertex at which the objective is within `limit`, or None."""
        while len(vertices) and not self.is_over:
            if len(vertices := evaluator.narrowed(vertices, limit)):
                if evaluator.evaluate(site := Point.at(vertices[0])) <= limit:
                    return site
                vertices = vertices[1:]
        return None

    def _shortest_within(
        self,
        evaluator: MoveEvaluator,
        vertices: Array,
        limit: Number,
        facility: int,
        others: Others,
    ) -> Point | None:
        """Return the site within `limit` that most shortens the average distance, or None.

        Looking for any site within the limit first teaches the evaluator to rule out most others.
        """
        if self._first_within(evaluator, vertices, limit) is None:
            return None
        vertices = evaluator.narrowed(vertices, limit)
        if self.allowance < math.inf:
            share = (self.allowance - self.cache.made) / (1 + len(self.sites))
            vertices = vertices[: max(int(share), 1)]
        here = self.sites[facility]
        totals = self._totals(others, [here, *map(Point.at, vertices)])
        must_move = here.is_vertex and here.u in self._taken(facility)
        order = totals[1:].argsort(kind="stable")
        is_shorter = totals[1:][order] < (
            INFINITY if must_move else totals[0] * (1 - self.rounding)
        )
        return self._first_within(evaluator, vertices[order[is_shorter]], limit)

    def _totals(self, others: Others, sites: Sequence[Point]) -> Array:
        """Return the total expected distance for each site; only the first few if time runs out."""
        totals = []
        for start in range(0, len(sites), _BLOCK):
            distances = self.cache.from_each(sites[start : start + _BLOCK])
            totals.append(others.totals(self.demand, distances))
            if self.problem.clock.expired():
                break
        return np.concatenate(totals)
