"""Candidate sites for branch and bound: their k-d tree order, and the removal of dominated ones."""

from typing import NamedTuple

import numpy as np

from netcenter._base.numbers import LARGEST_COST, Array
from netcenter._base.threads import in_parallel
from netcenter._solvers.problem import Problem

_SAMPLE = 8
"""Sites sampled in a box to choose its split. More give tighter boxes but a slower sort."""

_MOST_SPLIT_CLIENTS = 32
"""Clients compared to choose each split. More give tighter boxes but a slower sort."""


class CandidateSites(NamedTuple):
    """Candidate sites, each an edge from `u` to `v`.

    If `length` is None, the candidates are vertices, and `u` equals `v`.
    """

    u: Array
    v: Array
    length: Array | None

    @classmethod
    def of(cls, problem: Problem) -> "CandidateSites":
        """Return the problem's allowed vertices, or every edge if sites may lie anywhere."""
        space = problem.space
        if problem.allowed is None:
            return cls(space.source.astype(np.intp), space.target.astype(np.intp), space.length)
        return cls(problem.allowed, problem.allowed, None)

    def take(self, index: Array) -> "CandidateSites":
        """Return the candidates at the positions in `index`."""
        length = None if self.length is None else self.length[index]
        return CandidateSites(self.u[index], self.v[index], length)

    def least_costs(self, costs: Array, which: Array | slice = slice(None)) -> Array:
        """Return each client's least cost from each of the candidates `which`.

        `costs` is indexed by client and vertex. Along an edge a cost is concave, so it is least at
        an endpoint.
        """
        least = costs.take(self.u[which], axis=-1)
        if self.length is not None:
            np.minimum(least, costs.take(self.v[which], axis=-1), out=least)
        return least


def kd_sorted(sites: CandidateSites, costs: Array) -> CandidateSites:
    """Return the sites in the leaf order of a k-d tree over their vectors of client costs.

    Each box is halved by the client whose cost varies most in it, as estimated on a sample.
    """
    costs = np.ascontiguousarray(costs[:: 1 + len(costs) // _MOST_SPLIT_CLIENTS], float)
    count = len(sites.u)
    smallest = 2 if count < 100_000 else 32  # Of so many small boxes, few are ever opened.
    half = (1 << (count - 1).bit_length()) // 2

    def halved(order: Array, size: int, last: int) -> Array:
        """Reorder boxes of `size` sites by halving them until each has at most `last`."""
        while size > last and len(order):
            order = order[_median_split_order(sites.u[order], costs, size)]
            size = size // 2
        return order

    order = halved(np.arange(count), 2 * half, max(half, smallest))
    halves = in_parallel(count, lambda part: halved(part, half, smallest), np.split(order, [half]))
    return sites.take(np.concatenate(halves))


def _median_split_order(vertices: Array, costs: Array, size: int) -> Array:
    """Return the permutation that splits each run of `size` vertices at a median cost.

    Each run uses the costs of the client that vary most within it.
    """
    count = len(vertices)
    boxes = -(-len(vertices) // size)
    vertex = np.pad(vertices, (0, boxes * size - count), mode="edge").reshape(boxes, size)
    sample = np.minimum(costs.take(vertex[:, :: max(1, size // _SAMPLE)].T, axis=1), LARGEST_COST)
    widest = np.ptp(sample, axis=1).argmax(axis=0)
    key = costs.ravel().take(vertex + widest[:, None] * costs.shape[1])
    np.minimum(key, LARGEST_COST, out=key).ravel()[count:] = np.inf  # The padding stays last.
    moved: Array = key.argpartition(size // 2, axis=1)
    moved += np.arange(boxes)[:, None] * size
    return moved[moved < count]


def undominated(problem: Problem, costs: Array) -> CandidateSites:
    """Return the candidates without those that an adjacent vertex dominates.

    A vertex dominates another if it costs no more for every client, that is, in every row of
    `costs`. An endpoint that dominates the other endpoint also dominates the whole edge.
    """
    space = problem.space
    if problem.distinct:  # The better neighbour may be taken.
        return CandidateSites.of(problem)
    keep = np.zeros(space.site_count, bool)
    keep[slice(None) if problem.allowed is None else problem.allowed] = True
    edges = np.flatnonzero(keep[space.source] & keep[space.target])
    u = space.source[edges]
    v = space.target[edges]
    total = costs.sum(axis=0)
    first = (total[u] < total[v]) | ((total[u] == total[v]) & (u < v))
    better, worse = np.where(first, u, v), np.where(first, v, u)
    for row in costs:
        still = row[better] <= row[worse]
        better = better[still]
        worse = worse[still]
        edges = edges[still]
    keep[worse] = False
    if problem.allowed is not None:
        return CandidateSites(np.flatnonzero(keep), np.flatnonzero(keep), None)
    u, v, length = (np.delete(each, edges) for each in (space.source, space.target, space.length))
    keep[u] = keep[v] = False
    lone = np.flatnonzero(keep)  # Each counts as an edge of length 0.
    return CandidateSites(
        np.append(u, lone), np.append(v, lone), np.append(length, 0 * space.demand[lone])
    )
