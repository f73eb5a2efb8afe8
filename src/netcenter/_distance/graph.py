"""Edges and demand as arrays, and shortest paths over them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from netcenter._base.numbers import Array, Number
from netcenter._distance.point import Point
from netcenter._distance.tree import Tree, root


@dataclass(frozen=True, eq=False)
class Graph:
    """Vertices are 0..n-1. If it is a tree, vertex `v` is number `position[v]` in `tree`."""

    source: Array
    target: Array
    length: Array
    demand: Array
    tree: Tree | None
    position: Array

    @classmethod
    def of(cls, source: Array, target: Array, length: Array, demand: Array) -> "Graph":
        tree, position = root(source, target, length, demand) or (None, source[:0])
        return cls(source, target, length, demand, tree, position)

    def __len__(self) -> int:
        return len(self.demand)

    def with_demand(self, demand: Array) -> "Graph":
        tree = None if self.tree is None else replace(self.tree, demand=demand[self.tree.name])
        return replace(self, demand=demand, tree=tree)

    def distances(self, points: Sequence[Point]) -> Array:
        """From each vertex to the nearest of `points`."""
        if self.tree is not None:
            return self.tree.distances(p.renamed(self.position) for p in points).take(self.position)
        distance: Array = self._search(points)[:-1]
        return distance

    def worst(self, points: Sequence[Point]) -> tuple[int, Number]:
        """The vertex that `points` serve worst, and its cost."""
        if self.tree is None:
            cost = self.distances(points) * self.demand
            return int(cost.argmax()), cost.max()
        cost = self.tree.costs(point.renamed(self.position) for point in points)
        vertex = cost.argmax()
        return int(self.tree.name[vertex]), cost[vertex]

    def route(self, start: int, point: Point) -> list[int]:
        """The vertices on a shortest way from `start` to `point`."""
        if self.tree is not None:
            ends = self.position[[point.u, point.v]]
            paths = [self.tree.path(self.position[start], end) for end in ends]
            way: list[int] = self.tree.name[min(paths, key=len)].tolist()
            return way
        previous, way = self._search([point], return_predecessors=True)[1], [start]
        while previous[way[-1]] != len(self):
            way.append(int(previous[way[-1]]))
        return way

    def edge(self, u: int, v: int) -> int | None:
        """The number of the edge between two vertices."""
        forward, backward = np.flatnonzero(self.source == u), np.flatnonzero(self.target == u)
        found = np.append(forward[self.target[forward] == v], backward[self.source[backward] == v])
        return int(found[0]) if len(found) else None

    def edge_on_cycle(self) -> int:
        """An edge that a spanning tree leaves out."""
        from scipy.sparse.csgraph import breadth_first_order

        parent = breadth_first_order(self.matrix, 0)[1]
        spare = (parent[self.source] != self.target) & (parent[self.target] != self.source)
        return int(spare.argmax())

    @cached_property
    def pieces(self) -> Array:
        """The number of the connected piece that each vertex is in."""
        if self.tree is not None:
            return np.zeros(len(self), np.int32)
        from scipy.sparse.csgraph import connected_components

        pieces: Array = connected_components(self.matrix, connection="strong")[1]
        return pieces

    @cached_property
    def matrix(self) -> Any:
        """Each edge both ways. SciPy takes a stored zero for an edge of length 0."""
        from scipy.sparse import csr_array

        tail = np.concatenate([self.source, self.target], dtype=np.int32)
        head = np.concatenate([self.target, self.source], dtype=np.int32)
        length = np.tile(self.length.astype(float), 2)
        return csr_array((length, (tail, head)), shape=(len(self), len(self)))

    def _search(self, points: Sequence[Point], **options: Any) -> Any:
        """Dijkstra from one extra vertex, which has an arc to both ends of each point's edge."""
        from scipy.sparse import csr_array
        from scipy.sparse.csgraph import dijkstra

        arcs: dict[int, Number] = {}
        for u, v, to_u, to_v in points:
            for end, way in (u, to_u), (v, to_v):
                arcs[end] = min(way, arcs.get(end, way))
        matrix, size = self.matrix, len(self) + 1
        data = np.append(matrix.data, np.array(list(arcs.values()), float))
        indices = np.append(matrix.indices, np.array(list(arcs), np.int32))
        starts = np.append(matrix.indptr, np.int32(len(data)))
        extended = csr_array((data, indices, starts), shape=(size, size))
        return dijkstra(extended, indices=len(self), **options)


def simple_edges(source: Array, target: Array, length: Array) -> Array:
    """The edges to keep: no loops, and the shortest between any two vertices."""
    low, high = np.minimum(source, target), np.maximum(source, target)
    key = low.astype(np.uint64) << np.uint64(32) | high
    edges = np.flatnonzero(low != high)
    ordered = np.sort(key[edges])
    if (ordered[1:] != ordered[:-1]).all():
        return edges
    edges = edges[np.argsort(length[edges], kind="stable")]
    return np.sort(edges[np.unique(key[edges], return_index=True)[1]])
