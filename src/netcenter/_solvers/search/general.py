"""Exact plans on any connected network, by a working set of demand and branch and bound.

The best sites for the working set give a lower bound, since less demand never costs more.
Pricing them on the whole network gives an upper bound, and the vertices to add. When the two
bounds meet, the working set is the plan's witness.
"""

from collections.abc import Sequence
from functools import lru_cache, reduce

import numpy as np

from netcenter._base import progress
from netcenter._base.numbers import INFINITY, Number
from netcenter._distance.point import Point
from netcenter._solvers.problem import Problem
from netcenter._solvers.scenarios import scenarios
from netcenter._solvers.search.boxes import Sites, TabledBoxes, kd_sorted, undominated
from netcenter._solvers.search.branch_and_bound import Search
from netcenter._solvers.search.clients import Clients
from netcenter._solvers.search.one_cycle import SweptBoxes
from netcenter._solvers.search.swaps import improved
from netcenter._solvers.solution import Solution

GAPS = (40, 25, 15, 9, 5, 2, 0)
"""With three or more new sites, the search proves these gaps in turn, in percent."""


class Bounds:
    """The best plan so far, the best lower bound, and the working set behind it."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.scenarios = problem, scenarios(problem.failure)
        self.clients = clients = Clients(problem)
        self.best: list[Point] = []
        self.upper: Number = INFINITY
        self._distances = lru_cache(2 * problem.p)(lambda point: problem.space.distances([point]))
        clients.spread_out(max(problem.p + 1, 4))
        self.lower: Number = sum(
            x * clients.crowding(len(working)) for working, x in self.scenarios
        )
        self.price([Point.at(vertex) for vertex in clients.nearest_sites(problem.new)])

    @property
    def open(self) -> bool:
        return (
            self.lower < self.upper * (1 - self.problem.negligible) and not self.problem.expired()
        )

    def price(self, new: Sequence[Point]) -> bool:
        """Price a plan and add the vertices it serves worst. Returns whether that was news."""
        sites = [*self.problem.existing, *new]
        costs = [self._distances(point) * self.problem.space.demand for point in sites]
        objective, worst = 0, []
        for working, chance in self.scenarios:
            cost = reduce(np.minimum, [costs[i] for i in working])
            objective += chance * cost.max()
            if cost[self.clients.vertices].max(initial=0) < cost.max():
                worst.append(int(cost.argmax()))
        if better := objective < self.upper:
            self.upper, self.best = objective, sites
        progress.gap(self.upper, self.lower)
        return (self.open and self.clients.add(worst)) or bool(better)

    def solution(self, method: str, witness: Sequence[int] | None = None) -> Solution:
        return Solution(self.best, self.lower, sorted(witness or self.clients.vertices), method)


def solve_general(problem: Problem) -> Solution:
    bounds = Bounds(problem)
    if problem.new == 0:
        bounds.clients.add(
            problem.space.worst([bounds.best[i] for i in up])[0] for up, _ in bounds.scenarios
        )
        bounds.lower = bounds.upper
    elif problem.new > 2:
        _close_by_stages(problem, bounds)
    elif not _close_directly(problem, bounds):
        return _close_on_one_cycle(problem, bounds)
    return bounds.solution("general")


def _all_sites(problem: Problem) -> Sites:
    space = problem.space
    if problem.allowed is None:
        return Sites(space.source, space.target, space.length)
    return Sites(problem.allowed, problem.allowed, None)


def _close_directly(problem: Problem, bounds: Bounds) -> bool:
    """For one or two new sites. Returns False if the network's one cycle makes this too slow."""
    space, clients, boxes, work = problem.space, bounds.clients, None, 0
    while bounds.open:
        if len(space.length) == len(space) and len(clients) > 24 + len(space) ** 0.5 / 4:
            return False
        if boxes is None or work > 4 * len(boxes.sites.u):  # Sorting again now costs less than not.
            del boxes
            boxes, work = TabledBoxes(clients, kd_sorted(_all_sites(problem), clients.costs)), 0
        boxes.update()
        search = Search(problem, boxes, bounds.upper).run()
        bounds.lower, work = max(bounds.lower, search.bound), work + search.work
        if not search.found or not bounds.price(search.found):
            break
        del search
    return True


def _close_on_one_cycle(problem: Problem, bounds: Bounds) -> Solution:
    boxes = SweptBoxes(problem, kd_sorted(_all_sites(problem), bounds.clients.costs))
    search = Search(problem, boxes, bounds.upper).run(announce=True)
    bounds.lower = max(bounds.lower, search.bound)
    if search.found:
        bounds.price(search.found)
    return bounds.solution("one-cycle", np.flatnonzero(problem.space.demand).tolist())


def _close_by_stages(problem: Problem, bounds: Bounds) -> None:
    """Proving a wide gap is cheap, so a run that is cut short still has a good bound."""
    assert problem.allowed is not None
    clients = bounds.clients
    _descend(bounds, bounds.best[len(problem.existing) :])
    for gap in GAPS:
        while bounds.open and bounds.lower < (limit := bounds.upper * (100 - gap) / 100):
            sites = kd_sorted(undominated(clients, problem.allowed), clients.costs)
            search = Search(problem, TabledBoxes(clients, sites), limit).run(first_only=True)
            bounds.lower = max(bounds.lower, search.bound)
            progress.gap(bounds.upper, bounds.lower)
            if not search.found or not _descend(bounds, search.found):
                break


def _descend(bounds: Bounds, start: Sequence[Point]) -> bool:
    """Improve and price by turns, while the working set says that the best plan can be beaten."""
    allowed, sites, changed = bounds.problem.allowed, [point.u for point in start], False
    assert allowed is not None
    while bounds.open:
        value, sites = improved(bounds.clients, allowed, sites)
        if value >= bounds.upper or not bounds.price([Point.at(vertex) for vertex in sites]):
            break
        changed = True
    return changed
