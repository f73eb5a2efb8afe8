"""Distances, recomputed from the edge list, the cost matrix or the coordinates."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from fractions import Fraction
from functools import reduce
from typing import Any

import numpy as np

from netcenter._model.network import NetworkRecord
from netcenter._model.places import Places

Location = dict[int, Any]
"""A point of the network, as its distance to one vertex or to both endpoints of its edge."""


class TreeMetric:
    """Exact distances on a tree, held as integer multiples of one small unit."""

    def __init__(self, source: Any, target: Any, length: Any) -> None:
        ratios = [x.as_integer_ratio() for x in length.tolist()]
        self.scale = math.lcm(*{denominator for _, denominator in ratios})
        neighbors: list[list[tuple[int, int]]] = [[] for _ in range(len(length) + 1)]
        for u, v, (top, bottom) in zip(source.tolist(), target.tolist(), ratios, strict=True):
            neighbors[u].append((v, top * (self.scale // bottom)))
            neighbors[v].append((u, top * (self.scale // bottom)))
        self.dtype = length.dtype
        self.downward: list[tuple[int, int, int]] = [(0, 0, 0)]
        for v, parent, _ in self.downward:
            self.downward += [(child, v, units) for child, units in neighbors[v] if child != parent]

    def distances(self, locations: Sequence[Location]) -> Any:
        """Return the distance from every vertex to the nearest of `locations`."""
        ends = [
            (v, Fraction(offset) * self.scale)
            for location in locations
            for v, offset in location.items()
        ]
        finer = math.lcm(*(offset.denominator for _, offset in ends))
        far = finer * (sum(units for _, _, units in self.downward) + 1)
        best = [far] * len(self.downward)
        for v, offset in ends:
            best[v] = min(best[v], int(offset * finer))
        for v, parent, units in reversed(self.downward):
            best[parent] = min(best[parent], best[v] + units * finer)
        for v, parent, units in self.downward:
            best[v] = min(best[v], best[parent] + units * finer)
        unit = self.scale * finer
        return np.array([Fraction(x, unit) if self.dtype.hasobject else x / unit for x in best])

    def between(self, vertices: Sequence[int]) -> dict[tuple[int, int], Fraction]:
        """Return the exact distance between every ordered pair of a few vertices.

        Each vertex climbs toward the root, and meets each other at their lowest common ancestor.
        """
        found = {(v, v): Fraction(0) for v in vertices}
        depth = [0] * len(self.downward)
        for v, parent, units in self.downward:
            depth[v] = depth[parent] + units
        groups = {v: [v] for v in vertices}
        for v, parent, _ in self.downward[:0:-1]:
            if v in groups:
                arriving = groups.pop(v)
                waiting = groups.setdefault(parent, [])
                for a in arriving:
                    for b in waiting:
                        units = depth[a] + depth[b] - 2 * depth[parent]
                        found[a, b] = found[b, a] = Fraction(units, self.scale)
                waiting += arriving
        return found


class FloatMetric(ABC):
    """Floating-point distances between sites and clients."""

    @abstractmethod
    def from_site(self, site: int) -> Any:
        """Return the distance from one site to every client."""

    def to_client(self, client: int) -> Any:
        """Return the distance to one client from every site."""
        return self.from_site(client)

    def separations(self, site: int) -> Any:
        """Return the distance between one site and every other, in the shorter direction."""
        return np.minimum(self.from_site(site), self.to_client(site))

    def distances(self, locations: Sequence[Location]) -> Any:
        """Return the distance to every client from the nearest of `locations`."""
        return reduce(
            np.minimum,
            (
                self.from_site(v) + float(offset)
                for location in locations
                for v, offset in location.items()
            ),
        )


class GraphMetric(FloatMetric):
    """Shortest-path distances on a graph, by SciPy's Dijkstra."""

    def __init__(self, source: Any, target: Any, length: Any, size: int, directed: bool) -> None:
        from scipy.sparse import csr_array

        ends = source.astype(np.int32), target.astype(np.int32)
        self.matrix = csr_array((length.astype(float), ends), shape=(size, size))
        self.directed = directed

    def from_site(self, site: int) -> Any:
        from scipy.sparse.csgraph import dijkstra

        return dijkstra(self.matrix, directed=self.directed, indices=site)

    def to_client(self, client: int) -> Any:
        from scipy.sparse.csgraph import dijkstra

        return dijkstra(self.matrix.T, directed=self.directed, indices=client)


class TableMetric(FloatMetric):
    """Distances from a cost matrix, with a row for each client and a column for each site."""

    def __init__(self, network: NetworkRecord) -> None:
        assert network.costs is not None
        self.matrix, self.sites = network.costs
        self.clients = network.labels

    def from_site(self, site: int) -> Any:
        return self.matrix[:, site]

    def to_client(self, client: int) -> Any:
        return self.matrix[client]

    def separations(self, site: int) -> Any:
        rows = self.clients.numbers(self.sites.values, "Site")
        return np.minimum(self.matrix[rows, site], self.matrix[rows[site]]) * (
            np.arange(len(rows)) != site
        )


class PointMetric(FloatMetric):
    """Euclidean distances, or great-circle distances by the haversine formula.

    `conversion` is the factor that turns them into the network's unit of length.
    """

    def __init__(self, places: Places, conversion: float) -> None:
        self.conversion = conversion
        self.is_globe = places.turn is not None
        self.x, self.y = places.xy.T * (1 if places.turn is None else math.tau / places.turn)

    def from_site(self, site: int) -> Any:
        across, up = self.x - self.x[site], self.y - self.y[site]
        if not self.is_globe:
            return self.conversion * np.hypot(across, up)
        haversine = (
            np.sin(up / 2) ** 2 + np.cos(self.y) * np.cos(self.y[site]) * np.sin(across / 2) ** 2
        )
        return self.conversion * 2 * 6_371_008.8 * np.arcsin(np.sqrt(haversine.clip(0, 1)))


def float_metric_of(network: NetworkRecord) -> FloatMetric:
    """Return the floating-point metric for this kind of network: matrix, points or graph."""
    space = network.space
    if space.kind == "costs":
        return TableMetric(network)
    if space.kind == "points":
        assert network.places is not None
        return PointMetric(network.places, network.origin.pace)
    return GraphMetric(
        space.source, space.target, space.length, len(space), space.kind == "one-way"
    )
