"""Set cover on a whole network, by row generation on a working set of clients.

The working set is a relaxation: if it has no cover, the network has none. If a cover of the working
set serves the whole network, it is the answer. Otherwise the working set grows.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property, reduce
from typing import NamedTuple

import numpy as np

from netcenter._base.clock import Clock
from netcenter._base.numbers import INFINITY, Array, Number
from netcenter._distance.facilities import Facilities, ShortestPaths
from netcenter._distance.point import Point
from netcenter._distance.space import Client
from netcenter._solvers.problem import Problem
from netcenter._solvers.search.clients import WorkingSet
from netcenter._solvers.search.cover.candidates import Candidates, costs_from
from netcenter._solvers.search.cover.feasibility import decide
from netcenter._solvers.search.cover.instance import Instance

SAMPLE, _SAMPLE_EACH = 4000, 200
"""The sites in a sample, at least and for each new facility. More find tighter covers, slowly."""


class Attempt(NamedTuple):
    """The `sites` of a cover, or `blocking` clients that have none, or neither if undecided."""

    sites: list[Point] | None
    blocking: list[Client] | None
    next_radius: Number
    """As far as the working set shows, no radius under this has another answer."""


def _with_fewer_sites(problem: Problem) -> Problem | None:
    """Return the problem with a random sample of its sites, if it has far more than that."""
    allowed = np.arange(problem.space.site_count) if problem.allowed is None else problem.allowed
    count = max(SAMPLE, _SAMPLE_EACH * problem.new)
    if len(allowed) < 4 * count:
        return None
    drawn = np.random.default_rng(0).choice(allowed, count, replace=False)
    return replace(problem, allowed=np.sort(drawn))


class CoverRelaxation:
    """Solves set cover on a growing working set, and keeps the best plan that it evaluates."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.clients = WorkingSet(problem)
        self.best: list[Point] = []
        self.least_cost: Number = INFINITY
        self._latest: list[Point] = []
        self._paths = ShortestPaths()
        self._on_a_sample = _with_fewer_sites(problem)

    @cached_property
    def existing_distances(self) -> list[Array]:
        """Return the distances from the existing facilities: from each, if some may be lost."""
        if self.problem.survive:
            return list(self.problem.space.from_each(self.problem.existing))
        return self.clients.fixed

    def attempt(
        self, radius: Number, most: int, seconds: float, clock: Clock, under: Number = INFINITY
    ) -> Attempt:
        """Look for at most `most` new sites that serve every client within `radius`.

        Every cost must also be strictly less than `under`. `seconds` limits each integer program.
        """
        space = self.problem.space

        def reaches(costs: Array) -> Array:
            """Tell which of these costs count as covered."""
            return costs <= radius if radius < under else costs < under

        # While clients are still being added, a sample of the sites finds covers far sooner.
        problem = self._on_a_sample or self.problem
        while True:
            rows = self.clients.rows()
            existing_costs = np.array(
                [space.costs_of(rows.clients, each) for each in self.existing_distances]
            )
            needs = np.full(len(rows.clients), problem.survive + 1) - reaches(existing_costs).sum(
                axis=0
            )
            candidates = Candidates(problem, rows, reaches, radius)
            near = reaches(costs_from(rows, self._latest))
            instance = Instance.of(candidates.serves, needs)
            is_sample = problem is not self.problem
            chosen, blocking = decide(instance, most, near, 0 if is_sample else seconds, clock)
            if chosen is None and is_sample:
                if clock.expired():
                    return Attempt(None, None, radius)
                problem = self.problem
                continue
            if chosen is None:
                break
            sites = candidates.points(chosen, needs > 0)
            if not self._add_unserved(self.evaluate(sites), reaches):
                return Attempt(sites, None, radius)
            if clock.expired():
                return Attempt(None, None, radius)
        self._latest = self.best
        if problem.allowed is not None:
            beyond = [rows.costs.take(problem.allowed, axis=1), existing_costs]
            radius = min(costs[~reaches(costs)].min(initial=INFINITY) for costs in beyond)
        return Attempt(
            None, None if blocking is None else [rows.clients[k] for k in blocking], radius
        )

    def evaluate(self, new: Sequence[Point]) -> list[Array]:
        """Evaluate the plan with these `new` sites on the whole network, and keep it if it is best.

        Return the clients' distances after the worst losses, as `Space.after_losses` gives them.
        """
        space = self.problem.space
        lost = self.problem.survive
        self._latest = list(new)
        sites = [*self.problem.existing, *new]
        if len(sites) <= lost:
            after_losses = [np.where(space.demand > 0, INFINITY, space.demand)]
        elif lost == 0:
            after_losses = [
                reduce(
                    np.minimum, self.existing_distances + ([space.distances(new)] if new else [])
                )
            ]
        else:  # A plan often shares sites with the one before, so their distances are kept.
            known = self._paths.distances
            kept = {frozenset([site]) for site in sites} & known.keys()
            self._paths = ShortestPaths({key: known[key] for key in kept})
            facilities = Facilities(space, sites, [0] * len(sites), self._paths)
            after_losses = space.after_losses(facilities.nearest_few(lost + 1))
        cost = max(space.costs(distance).max() for distance in after_losses)
        if cost < self.least_cost:
            self.best = list(new)
            self.least_cost = cost
        return after_losses

    def _add_unserved(
        self, after_losses: Sequence[Array], reaches: Callable[[Array], Array]
    ) -> bool:
        """Add the worst-served uncovered clients to the working set, and tell whether any was new.

        Clients that lie near one just added are skipped.
        """
        space = self.problem.space
        clients = self.clients
        before = len(self.clients)
        each = np.array([space.costs(distance) for distance in after_losses])
        cost = each.max(axis=0)
        most_clients = before + len(self._latest) + 2
        unserved = np.flatnonzero(~reaches(cost))
        unserved = unserved[np.argsort(-cost[unserved], kind="stable")]
        while len(unserved) and len(clients) < most_clients:
            worst = int(unserved[0])
            unserved = unserved[1:]
            if clients.add([space.client(worst, after_losses[int(each[:, worst].argmax())])]):
                if self.problem.clock_for(self.least_cost < INFINITY).expired():
                    break
                unserved = unserved[
                    ~reaches(2 * space.costs(clients.distances_from_latest())[unserved])
                ]
        return len(clients) > before
