"""Networks of edges: travelled both ways, or one way."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar, cast

import numpy as np

from netcenter._base.kernel import LARGE, Kernel
from netcenter._base.numbers import INFINITY, Array, Number, is_exact
from netcenter._distance.balls import Balls
from netcenter._distance.nearest_sources import nearest_sources
from netcenter._distance.paths import Arcs
from netcenter._distance.point import Point
from netcenter._distance.ranking import Ranking
from netcenter._distance.space import FEW_DISTANCES, Client, NetworkKind, Space
from netcenter._distance.tree import root

_RUNS_PER_RANK = 6
"""One rank of the nearest sources takes about as long as so many single-source Dijkstra runs."""


@dataclass(frozen=True, eq=False)
class Graph(Space):
    """An undirected network with shortest-path distances.

    If it is a tree, vertex `v` is number `position[v]` in `tree`.
    """

    position: Array

    kind: ClassVar[NetworkKind] = "network"
    has_sites_on_edges: ClassVar[bool] = True

    @classmethod
    def of(cls, source: Array, target: Array, length: Array, demand: Array) -> "Graph":
        """Build the graph from its edges, and root it if it is a tree."""
        tree, position = root(source, target, length, demand) or (None, source[:0])
        return cls(demand, source, target, length, tree, position)

    @cached_property
    def arcs(self) -> Arcs:
        """Return the edges as arcs, one in each direction."""
        tail, head = np.append(self.source, self.target), np.append(self.target, self.source)
        return Arcs(tail, head, np.tile(self.length, 2), len(self))

    def distances(self, points: Sequence[Point]) -> Array:
        if self.tree is None:
            return self.arcs.from_nearest(points)
        return self.tree.distances(p.renamed(self.position) for p in points).take(self.position)

    def from_each(self, points: Sequence[Point]) -> Sequence[Array]:
        """Return, for each point, the distances from it to every vertex.

        On a small tree, one call of SciPy for many sources avoids loading the compiler.
        """
        are_many = len(points) >= 8 and len(self) < LARGE < 10 * len(points) * len(self)
        if self.tree is None or (are_many and not is_exact(self.length)):
            return self.arcs.from_each(points)
        return super().from_each(points)

    def nearest_few(
        self, points: Sequence[Point], depth: int, radius: Number = INFINITY
    ) -> Ranking:
        is_quick = len(points) * len(self) <= FEW_DISTANCES and not Kernel.is_worth_compiling(0)
        are_few = len(points) <= _RUNS_PER_RANK * depth and radius == INFINITY
        if is_quick or are_few or is_exact(self.length):
            return super().nearest_few(points, depth)
        return nearest_sources(self.arcs.matrix, points, depth, float(radius))

    @property
    def reversed_arcs(self) -> Arcs:
        return self.arcs

    def balls(self, reach: Array, *, from_clients: bool = False) -> Balls:
        from netcenter._distance.graph_balls import GraphBalls

        if from_clients:
            return GraphBalls(self.reversed_arcs, self.arcs, reach)
        return GraphBalls(self.arcs, self.reversed_arcs, reach)

    def cells(self, vertices: Array, seeds: Array) -> Array:
        from scipy.sparse.csgraph import dijkstra

        found = dijkstra(self.arcs.matrix, indices=seeds, min_only=True, return_predecessors=True)
        nearest: Array = np.maximum(found[2][vertices], -1)
        return nearest

    def worst(self, points: Sequence[Point]) -> tuple[Client, Number]:
        """Return the client that `points` serve worst, and its demand x distance.

        On a tree this works in the tree's own vertex order, which avoids a pass of random memory
        access.
        """
        if self.tree is None:
            return super().worst(points)
        cost = self.tree.costs(point.renamed(self.position) for point in points)
        most = cost.max()
        return int(self.tree.name[cost == most].min()), most

    def routes_from(self, point: Point) -> Callable[[int], list[int]]:
        """Return a function that gives the shortest path by which `point` serves any vertex.

        A path is a list of vertices, which starts at the one that is served.
        """
        if (tree := self.tree) is None:
            return self.arcs.routes_from(point)

        def route(start: int) -> list[int]:
            ends = self.position[[point.u, point.v]]
            paths = [tree.path(self.position[start], end) for end in ends]
            vertices: list[int] = tree.name[min(paths, key=len)].tolist()
            return vertices

        return route

    def edge_on_cycle(self) -> int:
        """Return the number of an edge on a cycle: one that a spanning tree leaves out."""
        from scipy.sparse.csgraph import breadth_first_order

        parent = breadth_first_order(self.arcs.matrix, 0)[1]
        spare = (parent[self.source] != self.target) & (parent[self.target] != self.source)
        return int(spare.argmax())

    @cached_property
    def components(self) -> Array:
        """Return the number of each vertex's strongly connected component."""
        if self.tree is not None:
            return np.zeros(len(self), np.int32)
        from scipy.sparse.csgraph import connected_components

        components: Array = connected_components(self.arcs.matrix, connection="strong")[1]
        return components


@dataclass(frozen=True, eq=False)
class OneWayGraph(Graph):
    """A directed network, in which a facility travels to its clients.

    Each edge is an arc from its source to its target.
    """

    kind: ClassVar[NetworkKind] = "one-way"
    is_metric: ClassVar[bool] = False
    has_sites_on_edges: ClassVar[bool] = False

    @classmethod
    def of(cls, source: Array, target: Array, length: Array, demand: Array) -> "OneWayGraph":
        return cls(demand, source, target, length, None, source[:0])

    @cached_property
    def arcs(self) -> Arcs:
        return Arcs(self.source, self.target, self.length, len(self))

    @cached_property
    def reversed_arcs(self) -> Arcs:
        return Arcs(self.target, self.source, self.length, len(self))

    def to_clients(self, clients: Sequence[Client]) -> Sequence[Array]:
        return self.reversed_arcs.from_each([Point.at(cast(int, x)) for x in clients])

    def separations(self, site: Point) -> Array:
        nearer: Array = np.minimum(self.distances([site]), self.reversed_arcs.from_nearest([site]))
        return nearer


def simple_edges(source: Array, target: Array, length: Array, directed: bool) -> Array:
    """Return the edges of the simple graph: no loops, and the shortest of any parallel edges."""
    low, high = source, target
    if not directed:
        low, high = np.minimum(source, target), np.maximum(source, target)
    key = low.astype(np.uint64) << np.uint64(32) | high.astype(np.uint64)
    edges = np.flatnonzero(low != high)
    ordered = np.sort(key[edges])
    if (ordered[1:] != ordered[:-1]).all():
        return edges
    edges = edges[np.argsort(length[edges], kind="stable")]
    return np.sort(edges[np.unique(key[edges], return_index=True)[1]])
