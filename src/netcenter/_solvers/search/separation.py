"""The minimum separation between facilities: which tuples of sites are far enough apart."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np

from netcenter._base.numbers import INFINITY, NEGLIGIBLE, Array, Number
from netcenter._distance.point import Point
from netcenter._solvers.problem import Problem
from netcenter._solvers.search.boxes import minima_by_level
from netcenter._solvers.search.candidate_sites import CandidateSites

_MOST_LANDMARKS = 64
"""More landmarks prune more boxes, but each takes a Dijkstra run."""

_MOST_DISTANCES = 2**23
"""Landmarks x sites, which limits the landmarks' time and memory on a large network."""


class Separation:
    """Tests tuples of sites, or of boxes, against the minimum separation `problem.apart`.

    Each site that is tested takes one Dijkstra run, and then one bit for every other site. Where
    the triangle inequality holds, landmarks first rule out whole boxes: two sites are no farther
    apart than the path through a landmark.
    """

    def __init__(self, problem: Problem, sites: CandidateSites) -> None:
        self.problem = problem
        self.vertices = sites.u
        self._row = np.full(len(sites.u), -1)
        self._bits = np.empty((8, -(-len(sites.u) // 8)), np.uint8)
        self._count = 0
        self._farthest: list[Array] = []
        """By level, landmark and box, the landmark's greatest distance to the box's sites."""
        count = min(
            _MOST_LANDMARKS, len(sites.u), max(_MOST_DISTANCES // problem.space.site_count, 2)
        )
        if problem.space.is_metric and problem.new > 1 and not problem.clock.expired():
            landmarks = sites.u[(2 * np.arange(count) + 1) * len(sites.u) // (2 * count)]
            distances = np.array(
                [x[sites.u] for x in problem.space.from_each(list(map(Point.at, landmarks)))]
            )
            self._farthest = [-level for level in minima_by_level(-distances)]

    def may_allow(self, levels: Sequence[int], boxes: Array) -> Array:
        """Return the tuples of `boxes` that the landmarks do not prove to be too close together."""
        for a, b in combinations(range(len(levels)) if self._farthest else (), 2):
            via_landmark = self._farthest[levels[a]].take(boxes[a], axis=1) + self._farthest[
                levels[b]
            ].take(boxes[b], axis=1)
            boxes = boxes[:, via_landmark.min(axis=0) >= _least_separation(self.problem)]
        return boxes

    def allows(self, tuples: Array) -> Array:
        """Tell, for each column of site positions, whether all its sites are far enough apart.

        If the time runs out before the distances are known, every answer is False.
        """
        allowed = np.ones(tuples.shape[1], bool)
        for a, b in combinations(tuples, 2):
            a, b = np.where(self._row[a] < 0, (b, a), (a, b))[:, allowed]
            for site in np.unique(a[self._row[a] < 0]):
                if self.problem.clock.expired():
                    return np.zeros_like(allowed)
                self._store_far_sites(site)
            allowed[allowed] = self._bits[self._row[a], b >> 3] >> (b & 7) & 1 == 1
        return allowed

    def _store_far_sites(self, site: int) -> None:
        """Compute and store a bit for each site, set if it is far enough from the one at `site`."""
        if self._count == len(self._bits):
            self._bits = np.concatenate([self._bits, np.empty_like(self._bits)])
        is_far = far_from(self.problem, Point.at(self.vertices[site]))[self.vertices]
        self._bits[self._count] = np.packbits(is_far, bitorder="little")
        self._row[site] = self._count
        self._count = self._count + 1


def _least_separation(problem: Problem) -> Number:
    """Return the minimum separation, less a margin so that rounding never rejects two sites."""
    return problem.apart * (1 - NEGLIGIBLE) if problem.negligible else problem.apart


def far_from(problem: Problem, site: Point) -> Array:
    """Tell, for every site, whether it keeps the minimum separation from `site`."""
    return problem.space.separations(site) >= _least_separation(problem)


def are_apart(problem: Problem, sites: Sequence[Point]) -> bool:
    """Tell whether each new site keeps the minimum separation from all other sites of a plan.

    `sites` lists the existing sites first.
    """
    first_new = len(problem.existing)
    return all(
        far_from(problem, site)[[other.u for other in sites[max(i + 1, first_new) :]]].all()
        for i, site in enumerate(sites[:-1])
    )


def dispersed_sites(problem: Problem, first: int) -> list[Point] | None:
    """Choose new sites greedily from `first`, each as far as possible from those before.

    Return None if they do not keep the minimum separation.
    """
    assert problem.allowed is not None
    sites = [Point.at(first)]
    allowed = problem.allowed
    clearance = np.full(len(allowed), INFINITY)
    while len(sites) < problem.new:
        clearance = np.minimum(clearance, problem.space.separations(sites[-1])[allowed])
        if clearance.max() < problem.apart:
            return None
        sites.append(Point.at(allowed[clearance.argmax()]))
    return sites
