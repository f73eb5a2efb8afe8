"""A network whose demand lies all along its edges."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import ClassVar

import numpy as np

from netcenter._base.numbers import INFINITY, Array, Number
from netcenter._distance.graph import Graph
from netcenter._distance.point import Point
from netcenter._distance.ranking import Ranking
from netcenter._distance.space import Client, NetworkKind

_MOST_EDGES_TRIED = 32
"""The worst edge would do. More give a search more clients to learn from in each round."""


@dataclass(frozen=True, eq=False)
class ServedGraph(Graph):
    """A network with continuous demand: every point of every edge has demand 1."""

    served: tuple[Array, Array, Array]
    """Sources, targets and lengths: of the edges, and then of loops and longer parallel edges."""

    kind: ClassVar[NetworkKind] = "served-edges"

    @classmethod
    def serving(cls, graph: Graph, served: tuple[Array, Array, Array]) -> "ServedGraph":
        """Return the graph with demand all along the `served` edges."""
        edges = graph.source, graph.target, graph.length
        return cls(graph.demand, *edges, graph.tree, graph.position, served)

    @property
    def is_simple_tree(self) -> bool:
        """Tell whether the network is a tree with no loops or parallel edges to serve."""
        return self.tree is not None and len(self.served[0]) == len(self.source)

    def costs(self, distance: Array) -> Array:
        """Return the distance of each edge's farthest point, if no site lies inside the edge."""
        source, target, length = self.served
        cost: Array = (distance[source] + distance[target] + length) / 2
        return cost if len(cost) else distance

    def client(self, number: int, distance: Array) -> Client:
        """Return the farthest point of edge `number`, given the distance of each vertex."""
        if len(self.served[0]) == 0:
            return number
        u, v, length = (each.item(number) for each in self.served)
        if distance.item(u) == INFINITY:
            return int(u)
        to_u = min(max((distance.item(v) - distance.item(u) + length) / 2, 0 * length), length)
        if to_u in (0, length):
            return int(v if to_u else u)
        return Point(u, v, to_u, length - to_u)

    def weights(self, clients: Sequence[Client]) -> Array:
        return self.demand[:1].repeat(len(clients))

    def costs_of(self, clients: Sequence[Client], distance: Array) -> Array:
        points = (x if isinstance(x, Point) else Point.at(x) for x in clients)
        distances = [min(distance[u] + to_u, distance[v] + to_v) for u, v, to_u, to_v in points]
        return np.array(distances, distance.dtype)

    def after_losses(self, ranking: Ranking) -> list[Array]:
        """Return the distances after the failures that are worst for the worst-served edges.

        An edge's two ends lose the same facilities. At worst, those are the first few of one end's
        nearest, and then the first of the other end's that are left.
        """
        facility, distance = ranking
        source, target, length = self.served
        lost = len(facility) - 1
        if lost == 0 or len(source) == 0:
            return super().after_losses(ranking)
        by_split = []
        for split in range(lost + 1):
            is_left = (facility[:, None, target] != facility[:split, source]).all(axis=1)
            rank = (is_left.cumsum(axis=0) > lost - split).argmax(axis=0)
            by_split.append(distance[split, source] + distance[rank, target] + length)
        splits = np.argmax(by_split, axis=0)
        failures: dict[frozenset[int], None] = {}
        for edge in np.argsort(-np.max(by_split, axis=0), kind="stable")[:_MOST_EDGES_TRIED]:
            in_turn = [*facility[: splits[edge], source[edge]], *facility[:, target[edge]]]
            failures[frozenset(list(dict.fromkeys(in_turn))[:lost])] = None
        return [
            np.where(np.isin(facility, list(down)), INFINITY, distance).min(axis=0)
            for down in failures
        ]

    def worst(self, points: Sequence[Point]) -> tuple[Client, Number]:
        """Return the point of the network that is farthest from `points`, and its distance.

        A site inside an edge cuts it into parts, each with a farthest point of its own.
        """
        distance = self.distances(points)
        cost = self.costs(distance)
        found: list[tuple[Client, Number]] = []
        inside: dict[int, list[Number]] = {}
        for point in points:
            if point.u != point.v and (edge := self.edge(point.u, point.v)) is not None:
                from_source = point.to_u if self.source[edge] == point.u else point.to_v
                inside.setdefault(edge, []).append(from_source)
        for edge, offsets in inside.items():
            u = int(self.source[edge])
            v = int(self.target[edge])
            length = self.length[edge]
            cost[edge] = 0
            # The nearest site beyond each end is taken to lie on the same line.
            stops = [-distance[u] if distance[u] < min(offsets) else None, *sorted(offsets)]
            stops.append(length + distance[v] if distance[v] < length - max(offsets) else None)
            for before, after in pairwise(stops):
                if before is None or after is None:
                    found.append((u, distance[u]) if before is None else (v, distance[v]))
                else:
                    x = min(max((before + after) / 2, 0 * length), length)
                    found.append((Point(u, v, x, length - x), min(x - before, after - x)))
        number = int(cost.argmax())
        return max(
            [(self.client(number, distance), cost[number]), *found], key=lambda each: each[1]
        )
