"""Which tuples of sites are far enough apart."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np

from netcenter._base.numbers import NEGLIGIBLE, Array
from netcenter._distance.point import Point
from netcenter._solvers.problem import Problem
from netcenter._solvers.search.sites import Sites


class Separation:
    """Each site that is asked about takes one search, and then a bit for every other site."""

    def __init__(self, problem: Problem, sites: Sites) -> None:
        self.problem, self.vertices = problem, sites.u
        self._row = np.full(len(sites.u), -1)
        self._bits = np.empty((8, -(-len(sites.u) // 8)), np.uint8)
        self._count = 0

    def allows(self, tuples: Array) -> Array:
        """For each column of positions among the sites."""
        allowed = np.ones(tuples.shape[1], bool)
        for a, b in combinations(tuples, 2):
            swap = self._row[a] < 0
            a, b = np.where(swap, b, a)[allowed], np.where(swap, a, b)[allowed]
            for site in np.unique(a[self._row[a] < 0]):
                self._measure(site)
            allowed[allowed] = self._bits[self._row[a], b >> 3] >> (b & 7) & 1 == 1
        return allowed

    def _measure(self, site: int) -> None:
        if self._count == len(self._bits):
            self._bits = np.concatenate([self._bits, np.empty_like(self._bits)])
        is_far = far_from(self.problem, Point.at(self.vertices[site]))[self.vertices]
        self._bits[self._count] = np.packbits(is_far, bitorder="little")
        self._row[site], self._count = self._count, self._count + 1


def far_from(problem: Problem, site: Point) -> Array:
    """For every site, whether it is far enough from this one.

    Rounding does not make it too near.
    """
    slack = NEGLIGIBLE if problem.negligible else 0
    return problem.space.separations(site) >= problem.apart * (1 - slack)


def are_apart(problem: Problem, sites: Sequence[Point]) -> bool:
    """For a whole plan, with the existing sites first."""
    first_new = len(problem.existing)
    return all(
        far_from(problem, site)[[other.u for other in sites[max(i + 1, first_new) :]]].all()
        for i, site in enumerate(sites[:-1])
    )
