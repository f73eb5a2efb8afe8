"""The k nearest of many sources for every vertex, in one run of Dijkstra's algorithm.

A vertex is settled up to k times, once for each source. That is enough: if a source is among the k
nearest of a vertex, it is among the k nearest of every vertex on the way there.
"""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from netcenter._base.kernel import Kernel
from netcenter._base.numbers import Array
from netcenter._distance.point import Point
from netcenter._distance.ranking import Ranking


def nearest_sources(
    matrix: Any, points: Sequence[Point], depth: int, radius: float = math.inf
) -> Ranking:
    """Rank the `depth` nearest `points` of each vertex, in a graph given as a CSR matrix of arcs.

    The run ends at the `radius`, and leaves longer distances infinite.
    """
    ends = np.array(points, float)
    start_vertex = ends[:, :2].ravel().astype(np.int32)
    start_distance = ends[:, 2:].ravel()
    order = start_distance.argsort(kind="stable")  # A sorted array is a heap.
    arcs = matrix.indptr.view(np.uint32), matrix.indices.view(np.uint32), matrix.data
    shape = matrix.shape[0], depth
    capacity = len(order) + 2 * shape[0] * depth
    while True:
        distance = np.full(shape, np.inf)
        source = np.zeros(shape, np.int32)
        settled = np.zeros(shape[0], np.int32)
        heap = np.empty(capacity), np.empty(capacity, np.int32), np.empty(capacity, np.int32)
        for column, start in zip(
            heap, (start_distance[order], order // 2, start_vertex[order]), strict=True
        ):
            column[: len(order)] = start
        if _settle(
            distance, source, settled, *arcs, *heap, len(order), radius, steps=10 * distance.size
        ):
            return Ranking(source.T.copy(), distance.T.copy())
        capacity *= 4


@Kernel
def _settle(
    distance: Array,
    source: Array,
    settled: Array,
    first_arc: Array,
    head: Array,
    length: Array,
    heap_distance: Array,
    heap_source: Array,
    heap_vertex: Array,
    size: int,
    radius: float,
) -> bool:
    """Fill row `v` of `distance` and `source` with the nearest sources of `v`, in order.

    `settled[v]` counts the entries of that row. The arcs are in compressed sparse rows. The three
    `heap_` arrays are one binary heap of `size` entries, ordered by distance and then by source.
    Returns False if the heap runs out of room.
    """
    depth = distance.shape[1]
    while size and heap_distance[0] <= radius:
        here = heap_distance[0]
        origin = heap_source[0]
        u = heap_vertex[0]

        # Move the last entry to the top, and sift it down.
        size -= 1
        last = heap_distance[size], heap_source[size]
        slot = 0
        while 2 * slot + 1 < size:
            child = 2 * slot + 1
            left = heap_distance[child], heap_source[child]
            if child + 1 < size and (heap_distance[child + 1], heap_source[child + 1]) < left:
                child += 1
            if last <= (heap_distance[child], heap_source[child]):
                break
            heap_distance[slot] = heap_distance[child]
            heap_source[slot] = heap_source[child]
            heap_vertex[slot] = heap_vertex[child]
            slot = child
        heap_distance[slot], heap_source[slot] = last
        heap_vertex[slot] = heap_vertex[size]

        is_new = settled[u] < depth
        for rank in range(settled[u] if is_new else 0):
            is_new &= source[u, rank] != origin
        if not is_new:
            continue
        distance[u, settled[u]] = here
        source[u, settled[u]] = origin
        settled[u] += 1

        for arc in range(first_arc[u], first_arc[u + 1]):
            v = head[arc]
            is_new = settled[v] < depth
            for rank in range(settled[v] if is_new else 0):
                is_new &= source[v, rank] != origin
            if not is_new:
                continue
            if size == len(heap_distance):
                return False
            entry = here + length[arc], origin
            slot = size
            size += 1
            while slot and entry < (heap_distance[(slot - 1) // 2], heap_source[(slot - 1) // 2]):
                parent = (slot - 1) // 2
                heap_distance[slot] = heap_distance[parent]
                heap_source[slot] = heap_source[parent]
                heap_vertex[slot] = heap_vertex[parent]
                slot = parent
            heap_distance[slot], heap_source[slot] = entry
            heap_vertex[slot] = v
    return True
