"""The best plan and the best bound so far, which the stages of a large search share."""

from dataclasses import replace

import numpy as np

from netcenter._base import progress
from netcenter._base.numbers import INFINITY, Array
from netcenter._distance.facilities import Facilities
from netcenter._distance.point import Point
from netcenter._solvers.problem import Problem
from netcenter._solvers.solution import Solution
from netcenter._solvers.sums.site_counts import METHOD
from netcenter._solvers.sums.unit_costs import UnitCosts


class Incumbent:
    """The new `sites` of the best plan, its cost on all clients, and a `lower` bound.

    Every plan that is as good has its sites among the `allowed`. The first plan must be finite.
    """

    def __init__(self, problem: Problem, unit: UnitCosts, sites: Array) -> None:
        assert problem.allowed is not None
        self.problem = problem
        self.unit = unit
        self.allowed = problem.allowed
        self.sites = np.sort(sites)
        self.upper = unit.objective(self.problem.facilities_with(sites))
        self.lower = 0.0
        self._was_stranded = np.zeros(len(problem.space), bool)

    @property
    def is_proven(self) -> bool:
        return self.problem.is_settled(self.lower, self.upper)

    def counts_at(self, sites: Array) -> Array:
        """Return how many new facilities the best plan has at each of these sorted sites."""
        return np.bincount(sites.searchsorted(self.sites), minlength=len(sites))

    def narrowed(self) -> Problem:
        """Return the problem without the sites that have been ruled out."""
        return replace(self.problem, allowed=self.allowed)

    def solution(self) -> Solution:
        return Solution(self.problem.facilities_with(self.sites).points, self.lower, [], METHOD)

    def offer(self, sites: Array) -> None:
        """Keep the plan with these new sites if it is better, and learn from it if it is infinite.

        Such a plan looked good only because the costs of the clients that it strands were capped.
        """
        if np.array_equal(sites, self.sites):
            return
        facilities = self.problem.facilities_with(sites)
        value = self.unit.objective(facilities)
        if value < self.upper:
            self.sites = sites
            self.upper = value
            progress.gap(self.upper, self.lower)
        elif value == INFINITY and self.problem.failure[-1] > 0:
            self.allowed = reaching_the_stranded(self.narrowed(), facilities)
        elif value == INFINITY:
            self._was_stranded |= facilities.out_of_reach()

    def raise_bound(self, lower: float) -> None:
        """Take note of a lower bound on the plans among the `allowed` sites."""
        self.lower = max(self.lower, lower)
        progress.gap(self.upper, self.lower)

    def rule_out(self, sites: Array) -> None:
        """Take note that no plan with one of these sites is as good as the best."""
        self.allowed = self.allowed[
            ~np.isin(self.allowed, sites) | np.isin(self.allowed, self.sites)
        ]

    def reach(self, rank: int) -> Array:
        """Return finite distances beyond which no client of a good plan should need a facility.

        Each is the distance to the client's nearest site of this `rank` in the best plan. If there
        are too few, it is the distance to the farthest, plus the longest that any client has.
        """
        if self.unit.is_coverage:
            return self.unit.reach
        space = self.problem.space
        points = list(map(Point.at, np.unique(self.sites)))
        distance = space.nearest_few(points, min(rank, len(points))).distance
        longest = distance.max(initial=0, where=(distance < INFINITY) & (self.unit.weight > 0))
        reach = np.minimum(distance[-1], 2 * longest) + (longest if rank > len(points) else 0)
        # To leave one of these without a route must cost more than the best plan does.
        stranded = self._was_stranded
        if stranded.any():
            too_dear = np.zeros(len(space))
            too_dear[stranded] = 2 * self.upper / self.unit.weight[stranded]
            reach = np.maximum(reach, self.unit.distance_for(too_dear))
        shortened: Array = np.minimum(reach, self.unit.reach)
        return shortened


def reaching_the_stranded(problem: Problem, facilities: Facilities) -> Array:
    """Return the allowed sites that reach one of the clients that these facilities strand.

    Where new facilities may fail, each may be the last that works, so no other site is of use.
    """
    assert problem.allowed is not None
    # A random one rules out half the bad sites on average, even along a chain of one-way streets.
    rng = np.random.default_rng(len(problem.allowed))
    client = int(rng.choice(np.flatnonzero(facilities.out_of_reach())))
    sites: Array = problem.allowed[
        problem.space.to_clients([client])[0][problem.allowed] < INFINITY
    ]
    return sites
