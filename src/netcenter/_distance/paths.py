"""Shortest paths along arcs: by SciPy's Dijkstra, or on large work by Dial's bucket queue."""

from collections.abc import Callable, Collection, Mapping, Sequence
from functools import cached_property
from typing import Any, cast

import numpy as np

from netcenter._base.kernel import Kernel
from netcenter._base.numbers import Array
from netcenter._base.threads import in_parallel
from netcenter._distance.point import Point

_MOST_BATCHED = 3000
"""On so few vertices, one call of SciPy for many sources is as quick as the buckets."""

_MOST_BUCKETS = 2**16
"""More buckets relax fewer arcs twice, but take memory and leave more empty ones to scan."""

_RELAXATIONS = 3
"""The buckets give up after so many passes over the arcs, and Dijkstra takes over."""


class Arcs:
    """A directed graph as a sparse matrix, with shortest-path queries on it."""

    def __init__(self, tail: Array, head: Array, length: Array, size: int) -> None:
        from scipy.sparse import csr_array

        # SciPy takes a stored zero for an arc of length 0.
        ends = tail.astype(np.int32), head.astype(np.int32)
        self.matrix = csr_array((length.astype(float, copy=False), ends), shape=(size, size))
        self.size = size
        self.suits_buckets = bool(length.any())

    def from_nearest(self, points: Sequence[Point]) -> Array:
        """Return the distance to each vertex from the nearest of the points."""
        if (
            self._should_use_buckets(1)
            and (distance := self._dial_distances(_starts(points))) is not None
        ):
            return distance
        if all(point.is_vertex for point in points):
            from scipy.sparse.csgraph import dijkstra

            distance = dijkstra(self.matrix, indices=[point.u for point in points], min_only=True)
        else:
            starts = _starts(points)
            distance = self._from_super_source(list(starts), list(starts.values()))[:-1]
        return cast(Array, distance)

    def from_each(self, points: Sequence[Point]) -> Sequence[Array]:
        """Return, for each point, the distances from it to every vertex."""
        is_large = self.size > _MOST_BATCHED and self._should_use_buckets(len(points))
        if len(points) < 2 or is_large or not all(x.is_vertex for x in points):
            return in_parallel(self.size * len(points), lambda x: self.from_nearest([x]), points)
        from scipy.sparse.csgraph import dijkstra

        return list(dijkstra(self.matrix, indices=[point.u for point in points]))

    def routes_from(self, point: Point) -> Callable[[int], list[int]]:
        """Return a function that gives the shortest path from `point` to a vertex, backward."""
        starts = _starts([point])
        _, previous = self._from_super_source(
            list(starts), list(starts.values()), return_predecessors=True
        )

        def route(end: int) -> list[int]:
            vertices = [end]
            while 0 <= previous[vertices[-1]] < self.size:
                vertices.append(int(previous[vertices[-1]]))
            return vertices

        return route

    def _should_use_buckets(self, runs: int) -> bool:
        """Tell whether so many shortest-path runs should use the compiled Dial's algorithm.

        SciPy is about ten times as quick as a loop in Python, so its work counts a tenth.
        """
        return self.suits_buckets and Kernel.is_worth_compiling(runs * self.size // 10)

    def from_offsets(self, vertices: Array, offsets: Array) -> Array:
        """Return each vertex's least distance from the `vertices`, plus the offset of that one."""
        distance: Array = self._from_super_source(vertices, offsets)[:-1]
        return distance

    def _from_super_source(
        self, vertices: Collection[int], offsets: Collection[float], **options: Any
    ) -> Any:
        """Run Dijkstra's algorithm from a super-source with an arc to each of the `vertices`."""
        from scipy.sparse import csr_array
        from scipy.sparse.csgraph import dijkstra

        data = np.append(self.matrix.data, np.array(offsets, float))
        heads = np.append(self.matrix.indices, np.array(vertices, np.int32))
        first = np.append(self.matrix.indptr, np.int32(len(data)))
        extended = csr_array((data, heads, first), shape=(self.size + 1,) * 2)
        return dijkstra(extended, indices=self.size, **options)

    @cached_property
    def _bucket_layout(self) -> tuple[float, int]:
        """Return the bucket width for Dial's algorithm, and a bucket count that spans any arc."""
        length = self.matrix.data
        sample = length[:: 1 + len(length) // 10_000]
        width = max(np.quantile(sample, 0.1), sample.mean() / 8, length.max() / _MOST_BUCKETS)
        return float(width), 1 << int(length.max() / width + 2).bit_length()

    def _dial_distances(self, starts: Mapping[int, float]) -> Array | None:
        """Return the distances from the `starts` by Dial's algorithm, or None if it gives up.

        After it has given up once, this graph always uses Dijkstra's.
        """
        width, count = self._bucket_layout
        matrix = self.matrix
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
    """Map each end vertex of the points' edges to its distance from the nearest point on them."""
    starts: dict[int, float] = {}
    for u, v, to_u, to_v in points:
        for end, offset in (u, float(to_u)), (v, float(to_v)):
            starts[end] = min(offset, starts.get(end, offset))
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
    """Fill in `distance` by Dial's algorithm; return False if entries or `budget` run out.

    A vertex whose distance falls again is simply queued again. The arcs are in compressed sparse
    rows (`first_arc`, `head`, `length`), and `budget` limits how many are relaxed. `scale` is 1
    over the bucket width. Each bucket is a linked queue from entry `front[b]` to entry `back[b]`.
    Entry `e` holds `vertex[e]` and is followed by `after[e]`. The first `waiting` entries are the
    sources.
    """
    mask = len(front) - 1
    used = waiting
    free = -1
    now = 0
    for entry in range(waiting):
        after[entry] = entry + 1 if entry + 1 < waiting else -1
    front[0], back[0] = 0, waiting - 1
    while waiting:
        entry = front[now & mask]
        if entry < 0:
            now += 1
            continue
        u = vertex[entry]
        front[now & mask] = after[entry]
        after[entry] = free
        free = entry
        waiting -= 1
        here = distance[u]
        if int(here * scale) < now:  # It has been reached by a shorter way since.
            continue
        budget -= int(first_arc[u + 1]) - int(first_arc[u])
        for arc in range(first_arc[u], first_arc[u + 1]):
            v = head[arc]
            there = here + length[arc]
            if there < distance[v]:
                distance[v] = there
                bucket = int(there * scale) & mask
                if free >= 0:
                    entry = free
                    free = after[free]
                elif used < len(vertex):
                    entry = used
                    used += 1
                else:
                    return False
                vertex[entry] = v
                after[entry] = -1
                waiting += 1
                if front[bucket] < 0:
                    front[bucket] = entry
                else:
                    after[back[bucket]] = entry
                back[bucket] = entry
        if budget < 0:
            return False
    return True
