"""Where one facility may go without raising the objective, while the others stay."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from netcenter._base.numbers import PROVEN, Array, Number
from netcenter._distance.point import Point
from netcenter._solvers.problem import Problem
from netcenter._solvers.search.bounds import Bounds
from netcenter._solvers.search.boxes import Boxes
from netcenter._solvers.search.branch_and_bound import BranchAndBound
from netcenter._solvers.search.candidate_sites import CandidateSites, kd_sorted
from netcenter._solvers.search.clients import WorkingSet
from netcenter._solvers.ties.nearest import DistanceCache, Others

SLACK = Fraction(PROVEN) * 3 / 2
"""A site is not ruled out by so little, since a path from the client's end rounds otherwise."""


class Move(NamedTuple):
    """New facility number `facility` is to move."""

    problem: Problem
    sites: Sequence[Point]
    facility: int
    others: Others
    cache: DistanceCache


class MoveEvaluator(ABC):
    """Evaluates the objective as one facility moves and the others stay."""

    @abstractmethod
    def evaluate(self, site: Point) -> Number:
        """Return the objective with the facility at `site`. What decides it aids `narrowed`."""

    @abstractmethod
    def narrowed(self, vertices: Array, limit: Number) -> Array:
        """Return the vertices in order, less some where the objective must exceed the limit."""


class ByRadius(MoveEvaluator):
    """Evaluates the worst cost where none fails, or where each client loses its nearest few."""

    def __init__(self, move: Move) -> None:
        lost = move.problem.survive
        distance = move.others.distance
        self.cache = move.cache
        self.demand = move.problem.space.demand[move.cache.clients]
        self.least, self.most = distance[lost - 1] if lost else 0 * self.demand, distance[lost]
        """A client's distance lies between these, wherever the facility goes."""
        self.worst = {int((self.demand * self.most).argmax())}

    def evaluate(self, site: Point) -> Number:
        costs = self.demand * self.cache.from_each([site])[0].clip(self.least, self.most)
        self.worst.add(worst := int(costs.argmax()))
        cost: Number = costs[worst]
        return cost

    def narrowed(self, vertices: Array, limit: Number) -> Array:
        for client in self.worst:
            reach = limit * (1 + SLACK) / self.demand[client]
            if self.least[client] > reach:
                return vertices[:0]
            if self.most[client] > reach and len(vertices):
                vertices = vertices[self.cache.to_client(client)[vertices] <= reach]
        return vertices


class ByExpectedWorst(MoveEvaluator):
    """Evaluates the expected worst cost, with the general solver's bounds for one new facility."""

    def __init__(self, move: Move) -> None:
        self.cache = move.cache
        self.problem = move.problem.with_one_free(move.sites, move.facility)
        self.bounds = Bounds(WorkingSet(self.problem))
        self.bounds.clients.add([int(self.problem.space.demand.argmax())])
        self.cache.made += len(self.bounds.clients.fixed) + 1

    def evaluate(self, site: Point) -> Number:
        objective, worst = self.bounds.evaluate([site], self.bounds.clients.held)
        self.bounds.clients.add(worst)
        self.cache.made += 1 + len(worst)
        return objective

    def narrowed(self, vertices: Array, limit: Number) -> Array:
        clients = self.bounds.clients
        problem = replace(self.problem, allowed=vertices)
        sites = kd_sorted(CandidateSites.of(problem), clients.costs)
        boxes = Boxes(self.bounds.objective, sites, clients.rows())
        is_kept = np.zeros(problem.space.site_count, bool)
        for batch in BranchAndBound(problem, boxes, limit * (1 + SLACK) or math.ulp(0)).leaves():
            is_kept[sites.u[batch.boxes[0]]] = True
        kept: Array = vertices[is_kept[vertices]]
        return kept


class ByCoverage(MoveEvaluator):
    """Evaluates the expected demand that is not covered."""

    def __init__(self, reaches: Any, at_stake: Array, beyond_help: float, move: Move) -> None:
        """`reaches` is a sparse matrix, with a row for each allowed site."""
        assert move.problem.allowed is not None
        self.reaches = reaches
        self.allowed = move.problem.allowed
        self.beyond_help = beyond_help
        self.failure = float(move.problem.failure[-1])
        others = [site.u for i, site in enumerate(move.sites) if i != move.facility]
        covers = reaches[self.allowed.searchsorted(others)].sum(axis=0, dtype=float)
        self.missed = at_stake * self.failure**covers
        self.gains = (1 - self.failure) * (reaches @ self.missed)
        move.cache.made += reaches.nnz // (20 * len(move.problem.space))

    def evaluate(self, site: Point) -> Number:
        row = self.allowed.searchsorted(site.u)
        missed = self.missed.copy()
        start, stop = self.reaches.indptr[row : row + 2]
        missed[self.reaches.indices[start:stop]] *= self.failure
        return self.beyond_help + float(missed.sum())

    def narrowed(self, vertices: Array, limit: Number) -> Array:
        needed = (self.beyond_help + self.missed.sum()) * (1 - PROVEN) - limit
        kept: Array = vertices[self.gains[self.allowed.searchsorted(vertices)] >= needed]
        return kept
