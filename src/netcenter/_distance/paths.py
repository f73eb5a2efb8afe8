"""Shortest paths along arcs: by SciPy's Dijkstra, or on large work by a ring of buckets."""

from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from typing import Any, cast

import numpy as np

from netcenter._base.kernel import Kernel
from netcenter._base.numbers import Array
from netcenter._base.threads import in_parallel
from netcenter._distance.point import Point

_MOST_BATCHED = 3000
"""On so few vertices, one call of SciPy for many searches is as quick as the buckets."""

_MOST_BUCKETS = 2**16
_RELAXATIONS = 3
"""The buckets give up after so many passes over the arcs, and Dijkstra takes over."""


class Arcs:
    def __init__(self, tail: Array, head: Array, length: Array, size: int) -> None:
        from scipy.sparse import csr_array

        # SciPy takes a stored zero for an arc of length 0.
        ends = tail.astype(np.int32), head.astype(np.int32)
        self.matrix = csr_array((length.astype(float, copy=False), ends), shape=(size, size))
        self.size, self.suits_buckets = size, bool(length.any())

    def from_nearest(self, points: Sequence[Point]) -> Array:
        """To each vertex."""
        if self._by_buckets(1) and (distance := self._buckets(_starts(points))) is not None:
            return distance
        if all(point.is_vertex for point in points):
            from scipy.sparse.csgraph import dijkstra

            distance = dijkstra(self.matrix, indices=[point.u for point in points], min_only=True)
        else:
            distance = self._from_extra_vertex(_starts(points))[:-1]
        return cast(Array, distance)

    def from_each(self, points: Sequence[Point]) -> Sequence[Array]:
        is_large = self.size > _MOST_BATCHED and self._by_buckets(len(points))
        if len(points) < 2 or is_large or not all(x.is_vertex for x in points):
            return in_parallel(self.size * len(points), lambda x: self.from_nearest([x]), points)
        from scipy.sparse.csgraph import dijkstra

        return list(dijkstra(self.matrix, indices=[point.u for point in points]))

    def routes_from(self, point: Point) -> Callable[[int], list[int]]:
        """Return a function that gives the shortest path from `point` to a vertex, backward."""
        _, previous = self._from_extra_vertex(_starts([point]), return_predecessors=True)

        def route(end: int) -> list[int]:
            vertices = [end]
            while 0 <= previous[vertices[-1]] < self.size:
                vertices.append(int(previous[vertices[-1]]))
            return vertices

        return route

    def _by_buckets(self, searches: int) -> bool:
        """SciPy is about ten times as quick as a loop in Python, so its work counts a tenth."""
        return self.suits_buckets and Kernel.is_worth_compiling(searches * self.size // 10)

    def _from_extra_vertex(self, starts: Mapping[int, float], **options: Any) -> Any:
        """Dijkstra from one more vertex, which has an arc to each of the `starts`."""
        from scipy.sparse import csr_array
        from scipy.sparse.csgraph import dijkstra

        data = np.append(self.matrix.data, list(starts.values()))
        heads = np.append(self.matrix.indices, np.array(list(starts), np.int32))
        first = np.append(self.matrix.indptr, np.int32(len(data)))
        extended = csr_array((data, heads, first), shape=(self.size + 1,) * 2)
        return dijkstra(extended, indices=self.size, **options)

    @cached_property
    def _ring(self) -> tuple[float, int]:
        """The width of a bucket, and how many make a ring that no arc can go round."""
        length = self.matrix.data
        sample = length[:: 1 + len(length) // 10_000]
        width = max(np.quantile(sample, 0.1), sample.mean() / 8, length.max() / _MOST_BUCKETS)
        return float(width), 1 << int(length.max() / width + 2).bit_length()

    def _buckets(self, starts: Mapping[int, float]) -> Array | None:
        (width, count), matrix = self._ring, self.matrix
        distance = np.full(self.size, np.inf)
        distance[list(starts)] = list(starts.values())
        vertex, after = np.empty((2, self.size + 2 * len(starts)), np.int32)
        vertex[: len(starts)] = list(starts)
        arcs = matrix.indptr.view(np.uint32), matrix.indices.view(np.uint32), matrix.data
        ends = np.full((2, count), -1, np.int32)
        budget = _RELAXATIONS * (matrix.nnz + self.size) + 100
        if _spread_by_buckets(
            distance, *arcs, 1 / width, *ends, vertex, after, len(starts), budget
        ):
            return distance
        self.suits_buckets = False
        return None


def _starts(points: Sequence[Point]) -> dict[int, float]:
    """The ends of the points' edges, each with the way to the nearest point."""
    starts: dict[int, float] = {}
    for u, v, to_u, to_v in points:
        for end, way in (u, float(to_u)), (v, float(to_v)):
            starts[end] = min(way, starts.get(end, way))
    return starts


@Kernel
def _spread_by_buckets(
    distance: Array,
    first_arc: Array,
    head: Array,
    length: Array,
    scale: float,
    front: Array,
    back: Array,
    vertex: Array,
    after: Array,
    waiting: int,
    budget: int,
) -> bool:
    """Dial's algorithm, where a vertex whose distance falls again is simply queued again.

    Each bucket is a queue of entries, linked by `after`. The first `waiting` are the starts.
    Returns False if it runs out of entries, or of its `budget` of arcs.
    """
    mask, used, free, now = len(front) - 1, waiting, -1, 0
    for entry in range(waiting):
        after[entry] = entry + 1 if entry + 1 < waiting else -1
    front[0], back[0] = 0, waiting - 1
    while waiting:
        entry = front[now & mask]
        if entry < 0:
            now += 1
            continue
        u = vertex[entry]
        front[now & mask], after[entry], free = after[entry], free, entry
        waiting, here = waiting - 1, distance[u]
        if int(here * scale) < now:  # It has been reached by a shorter way since.
            continue
        budget -= int(first_arc[u + 1]) - int(first_arc[u])
        for arc in range(first_arc[u], first_arc[u + 1]):
            v, there = head[arc], here + length[arc]
            if there < distance[v]:
                distance[v], bucket = there, int(there * scale) & mask
                if free >= 0:
                    entry, free = free, after[free]
                elif used < len(vertex):
                    entry, used = used, used + 1
                else:
                    return False
                vertex[entry], after[entry], waiting = v, -1, waiting + 1
                if front[bucket] < 0:
                    front[bucket] = entry
                else:
                    after[back[bucket]] = entry
                back[bucket] = entry
        if budget < 0:
            return False
    return True
