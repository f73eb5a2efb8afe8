"""The weighted p-center of any network, with sites at vertices: a search over radii.

A radius is too small if even the working set cannot be covered. It is enough if a cover of the
working set serves the whole network; if that cover does not, the working set grows.
"""

from contextlib import suppress

import numpy as np

from netcenter._base import progress
from netcenter._base.numbers import INFINITY, Array, Number
from netcenter._distance.point import Point
from netcenter._solvers.problem import Problem
from netcenter._solvers.search.clients import Clients
from netcenter._solvers.search.covering import UndecidedError, cover_by_swaps, cover_exactly
from netcenter._solvers.solution import Solution


def p_center_by_set_cover(problem: Problem) -> Solution:
    search = _RadiusSearch(problem)
    with suppress(UndecidedError):
        while search.low < search.high * (1 - problem.negligible):
            progress.gap(search.high, search.low)
            search.decide((search.low + search.high) / 2)
    sites = list(dict.fromkeys(map(Point.at, search.allowed[search.best])))
    return Solution([*problem.existing, *sites], search.low, sorted(search.witness), "set-cover")


class _RadiusSearch:
    """`low` and `high` are always costs of some vertex from some site, so the search ends."""

    def __init__(self, problem: Problem) -> None:
        assert problem.allowed is not None
        self.problem, self.allowed = problem, problem.allowed
        self.count = min(problem.new, len(self.allowed))
        self.clients = clients = Clients(problem)
        clients.spread_out(problem.p + 1)
        self.low: Number = clients.crowding(problem.p)
        self.high: Number = INFINITY
        self.witness = list(clients.vertices)
        self.best = np.searchsorted(self.allowed, clients.nearest_sites(self.count))
        self.price(self.best)

    def price(self, chosen: Array) -> Array:
        space = self.problem.space
        sites = [*self.problem.existing, *map(Point.at, self.allowed[chosen])]
        cost: Array = space.distances(sites) * space.demand
        if cost.max() < self.high:
            self.high, self.best = cost.max(), chosen
        return cost

    def decide(self, radius: Number) -> None:
        """Raise `low` above `radius`, or bring `high` down to it."""
        problem, clients = self.problem, self.clients
        chosen: Array | None = self.best
        while chosen is not None:
            if problem.expired():
                raise UndecidedError
            costs = clients.costs.take(self.allowed, axis=1)
            for point in problem.existing:
                np.minimum(costs, clients.costs_from(point)[:, None], out=costs)
            serves = costs <= radius
            chosen = cover_by_swaps(serves, chosen)
            if chosen is None:
                chosen = cover_exactly(serves, self.count, problem.seconds_left())
            if chosen is not None:
                chosen = np.resize(chosen, self.count)
                if not self.add_unserved(self.price(chosen), radius):
                    self.high = min(self.high, radius)
                    return
        self.low, self.witness = costs[~serves].min(), list(clients.vertices)

    def add_unserved(self, cost: Array, radius: Number) -> bool:
        """The worst served, skipping those that lie near one just added."""
        clients, demand = self.clients, self.problem.space.demand
        cost[clients.vertices] = 0
        before = len(clients)
        while len(clients) < before + self.count + 2 and cost[worst := int(cost.argmax())] > radius:
            clients.add([worst])
            cost[clients.costs[-1] / demand[worst] * demand <= radius] = 0
        return len(clients) > before
