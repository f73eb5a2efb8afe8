"""Set cover on a whole network, by a working set of clients.

There is no cover if even the working set has none. There is one if a cover of the working set
serves the whole network; if that cover does not, the working set grows.
"""

from collections.abc import Callable, Sequence
from functools import reduce
from typing import NamedTuple

import numpy as np

from netcenter._base.clock import Clock
from netcenter._base.numbers import INFINITY, Array, Number
from netcenter._distance.facilities import Facilities, Searches
from netcenter._distance.point import Point
from netcenter._distance.space import Client
from netcenter._solvers.problem import Problem
from netcenter._solvers.search.clients import Clients
from netcenter._solvers.search.cover.choices import Choices, costs_from
from netcenter._solvers.search.cover.deciding import decide
from netcenter._solvers.search.cover.instance import Instance


class Attempt(NamedTuple):
    """With neither `sites` nor `blocking` clients, the question is still open."""

    sites: list[Point] | None
    blocking: list[Client] | None
    next_radius: Number
    """As far as the working set shows, no radius under this has another answer."""


class WorkingSet:
    """Remembers the plan that had the least worst cost, of all that it priced."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.clients = problem, Clients(problem)
        self.given = self.clients.fixed
        """Distances from the existing facilities: from each, if some may be lost."""
        if problem.survive:
            self.given = list(problem.space.from_each(problem.existing))
        self.best: list[Point] = []
        self.least_cost: Number = INFINITY
        self._latest: list[Point] = []
        self._searches = Searches()

    def attempt(
        self, radius: Number, most: int, seconds: float, clock: Clock, under: Number = INFINITY
    ) -> Attempt:
        """Try for `most` new sites that serve all within `radius`, and for less than `under`."""
        problem, space = self.problem, self.problem.space

        def reaches(costs: Array) -> Array:
            return costs <= radius if radius < under else costs < under

        while True:
            rows = self.clients.rows()
            given = np.array([space.costs_of(rows.clients, each) for each in self.given])
            needs = np.full(len(rows.clients), problem.survive + 1) - reaches(given).sum(axis=0)
            choices = Choices(problem, rows, reaches, radius)
            near = reaches(costs_from(rows, self._latest))
            chosen, blocking = decide(
                Instance.of(choices.serves, needs), most, near, seconds, clock
            )
            if chosen is None:
                break
            sites = choices.points(chosen, needs > 0)
            if not self._add_unserved(self.price(sites), reaches):
                return Attempt(sites, None, radius)
            if clock.expired():
                return Attempt(None, None, radius)
        self._latest = self.best
        if problem.allowed is not None:
            beyond = [rows.costs.take(problem.allowed, axis=1), given]
            radius = min(costs[~reaches(costs)].min(initial=INFINITY) for costs in beyond)
        return Attempt(
            None, None if blocking is None else [rows.clients[k] for k in blocking], radius
        )

    def price(self, new: Sequence[Point]) -> list[Array]:
        """Returns the distances of `Space.after_losses`."""
        space, lost = self.problem.space, self.problem.survive
        self._latest = list(new)
        sites = [*self.problem.existing, *new]
        if len(sites) <= lost:
            situations = [np.where(space.demand > 0, INFINITY, space.demand)]
        elif lost == 0:
            situations = [reduce(np.minimum, self.given + ([space.distances(new)] if new else []))]
        else:  # A plan often shares sites with the one before, so their searches are kept.
            known = self._searches.distances
            kept = {frozenset([site]) for site in sites} & known.keys()
            self._searches = Searches({key: known[key] for key in kept})
            facilities = Facilities(space, sites, [0] * len(sites), self._searches)
            situations = space.after_losses(facilities.nearest_few(lost + 1))
        cost = max(space.costs(distance).max() for distance in situations)
        if cost < self.least_cost:
            self.best, self.least_cost = list(new), cost
        return situations

    def _add_unserved(self, situations: Sequence[Array], reaches: Callable[[Array], Array]) -> bool:
        """The worst served, skipping those that lie near one just added.

        Returns whether any was.
        """
        space, clients, before = self.problem.space, self.clients, len(self.clients)
        each = np.array([space.costs(distance) for distance in situations])
        cost, room = each.max(axis=0), before + len(self._latest) + 2
        unserved = np.flatnonzero(~reaches(cost))
        unserved = unserved[np.argsort(-cost[unserved], kind="stable")]
        while len(unserved) and len(clients) < room:
            worst, unserved = int(unserved[0]), unserved[1:]
            if clients.add([space.client(worst, situations[int(each[:, worst].argmax())])]):
                if self.problem.clock_for(self.least_cost < INFINITY).expired():
                    break
                unserved = unserved[~reaches(2 * space.costs(clients.around_latest())[unserved])]
        return len(clients) > before
