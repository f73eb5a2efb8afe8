"""The sites that a search goes through: which of them, and in what order."""

from typing import NamedTuple

import numpy as np

from netcenter._base.numbers import LARGEST_COST, Array
from netcenter._base.threads import in_parallel
from netcenter._solvers.problem import Problem

_SAMPLE = 8
_MOST_JUDGES = 32
"""Clients whose costs are compared to choose each cut."""


class Sites(NamedTuple):
    """Edges from `u` to `v`. Where `length` is None they are vertices, and `u` is `v`."""

    u: Array
    v: Array
    length: Array | None

    @classmethod
    def of(cls, problem: Problem) -> "Sites":
        space = problem.space
        if problem.allowed is None:
            return cls(space.source.astype(np.intp), space.target.astype(np.intp), space.length)
        return cls(problem.allowed, problem.allowed, None)

    def take(self, index: Array) -> "Sites":
        length = None if self.length is None else self.length[index]
        return Sites(self.u[index], self.v[index], length)

    def floors(self, costs: Array, which: Array | slice = slice(None)) -> Array:
        """Each client's least cost from each site. On an edge a cost is a tent, least at an end."""
        floor = costs.take(self.u[which], axis=-1)
        if self.length is not None:
            np.minimum(floor, costs.take(self.v[which], axis=-1), out=floor)
        return floor


def kd_sorted(sites: Sites, costs: Array) -> Sites:
    """Halve each box by the client whose cost varies most in it, judged on a sample."""
    costs = np.ascontiguousarray(costs[:: 1 + len(costs) // _MOST_JUDGES], float)
    count = len(sites.u)
    smallest = 2 if count < 100_000 else 32  # Of so many small boxes, few are ever opened.
    half = (1 << (count - 1).bit_length()) // 2

    def halved(order: Array, size: int, last: int) -> Array:
        while size > last and len(order):
            order, size = order[_halving(sites.u[order], costs, size)], size // 2
        return order

    order = halved(np.arange(count), 2 * half, max(half, smallest))
    halves = in_parallel(count, lambda part: halved(part, half, smallest), np.split(order, [half]))
    return sites.take(np.concatenate(halves))


def _halving(vertices: Array, costs: Array, size: int) -> Array:
    """The order that splits each run of `size` vertices in two."""
    count, boxes = len(vertices), -(-len(vertices) // size)
    vertex = np.pad(vertices, (0, boxes * size - count), mode="edge").reshape(boxes, size)
    sample = np.minimum(costs.take(vertex[:, :: max(1, size // _SAMPLE)].T, axis=1), LARGEST_COST)
    widest = np.ptp(sample, axis=1).argmax(axis=0)
    key = costs.ravel().take(vertex + widest[:, None] * costs.shape[1])
    np.minimum(key, LARGEST_COST, out=key).ravel()[count:] = np.inf  # The padding stays last.
    moved: Array = key.argpartition(size // 2, axis=1)
    moved += np.arange(boxes)[:, None] * size
    return moved[moved < count]


def undominated(problem: Problem, costs: Array) -> Sites:
    """Without the sites that a neighbour matches or beats for every client.

    If one end of an edge is that good, so it is against every point of the edge.
    """
    space = problem.space
    if problem.distinct:  # The better neighbour may be taken.
        return Sites.of(problem)
    keep = np.zeros(space.site_count, bool)
    keep[slice(None) if problem.allowed is None else problem.allowed] = True
    edges = np.flatnonzero(keep[space.source] & keep[space.target])
    u, v, total = space.source[edges], space.target[edges], costs.sum(axis=0)
    first = (total[u] < total[v]) | ((total[u] == total[v]) & (u < v))
    better, worse = np.where(first, u, v), np.where(first, v, u)
    for row in costs:
        still = row[better] <= row[worse]
        better, worse, edges = better[still], worse[still], edges[still]
    keep[worse] = False
    if problem.allowed is not None:
        return Sites(np.flatnonzero(keep), np.flatnonzero(keep), None)
    u, v, length = (np.delete(each, edges) for each in (space.source, space.target, space.length))
    keep[u] = keep[v] = False
    lone = np.flatnonzero(keep)  # Each counts as an edge of length 0.
    return Sites(np.append(u, lone), np.append(v, lone), np.append(length, 0 * space.demand[lone]))
