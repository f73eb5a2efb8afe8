"""Which tuples of sites are far enough apart."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np

from netcenter._base.numbers import INFINITY, NEGLIGIBLE, Array, Number
from netcenter._distance.point import Point
from netcenter._solvers.problem import Problem
from netcenter._solvers.search.boxes import pyramid
from netcenter._solvers.search.sites import Sites

_MOST_LANDMARKS, _MOST_DISTANCES = 64, 2**23


class Separation:
    """Each site that is asked about takes one search, and then a bit for every other site.

    Where the triangle inequality holds, landmarks first rule out whole boxes: two sites are no
    farther apart than by way of a landmark.
    """

    def __init__(self, problem: Problem, sites: Sites) -> None:
        self.problem, self.vertices = problem, sites.u
        self._row = np.full(len(sites.u), -1)
        self._bits = np.empty((8, -(-len(sites.u) // 8)), np.uint8)
        self._count = 0
        self._ceilings: list[Array] = []
        """By level, landmark and box."""
        count = min(
            _MOST_LANDMARKS, len(sites.u), max(_MOST_DISTANCES // problem.space.site_count, 2)
        )
        if problem.space.is_metric and problem.new > 1 and not problem.clock.expired():
            landmarks = sites.u[(2 * np.arange(count) + 1) * len(sites.u) // (2 * count)]
            ways = np.array(
                [x[sites.u] for x in problem.space.from_each(list(map(Point.at, landmarks)))]
            )
            self._ceilings = [-level for level in pyramid(-ways)]

    def may_allow(self, levels: Sequence[int], boxes: Array) -> Array:
        """The tuples of `boxes` that the landmarks do not rule out."""
        for a, b in combinations(range(len(levels)) if self._ceilings else (), 2):
            around = self._ceilings[levels[a]].take(boxes[a], axis=1) + self._ceilings[
                levels[b]
            ].take(boxes[b], axis=1)
            boxes = boxes[:, around.min(axis=0) >= _least(self.problem)]
        return boxes

    def allows(self, tuples: Array) -> Array:
        """For each column of positions among the sites. None is, once the time is up."""
        allowed = np.ones(tuples.shape[1], bool)
        for a, b in combinations(tuples, 2):
            a, b = np.where(self._row[a] < 0, (b, a), (a, b))[:, allowed]
            for site in np.unique(a[self._row[a] < 0]):
                if self.problem.clock.expired():
                    return np.zeros_like(allowed)
                self._measure(site)
            allowed[allowed] = self._bits[self._row[a], b >> 3] >> (b & 7) & 1 == 1
        return allowed

    def _measure(self, site: int) -> None:
        if self._count == len(self._bits):
            self._bits = np.concatenate([self._bits, np.empty_like(self._bits)])
        is_far = far_from(self.problem, Point.at(self.vertices[site]))[self.vertices]
        self._bits[self._count] = np.packbits(is_far, bitorder="little")
        self._row[site], self._count = self._count, self._count + 1


def _least(problem: Problem) -> Number:
    """Rounding does not make two sites too near."""
    return problem.apart * (1 - NEGLIGIBLE) if problem.negligible else problem.apart


def far_from(problem: Problem, site: Point) -> Array:
    """For every site, whether it is far enough from this one."""
    return problem.space.separations(site) >= _least(problem)


def are_apart(problem: Problem, sites: Sequence[Point]) -> bool:
    """For a whole plan, with the existing sites first."""
    first_new = len(problem.existing)
    return all(
        far_from(problem, site)[[other.u for other in sites[max(i + 1, first_new) :]]].all()
        for i, site in enumerate(sites[:-1])
    )


def far_apart(problem: Problem, first: int) -> list[Point] | None:
    """New sites, each as far as can be from those before; None if that is too near."""
    assert problem.allowed is not None
    sites, allowed = [Point.at(first)], problem.allowed
    room = np.full(len(allowed), INFINITY)
    while len(sites) < problem.new:
        room = np.minimum(room, problem.space.separations(sites[-1])[allowed])
        if room.max() < problem.apart:
            return None
        sites.append(Point.at(allowed[room.argmax()]))
    return sites
