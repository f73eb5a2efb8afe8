"""Distances, worked out afresh from the list of edges, the table or the coordinates."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from fractions import Fraction
from functools import reduce
from typing import Any

import numpy as np

from netcenter._model.network import NetworkRecord
from netcenter._model.places import Places

Spot = dict[int, Any]
"""A site, as its distance to one vertex or to both ends of its edge."""


class TreeMetric:
    """In whole multiples of one small unit, so that nothing is rounded."""

    def __init__(self, source: Any, target: Any, length: Any) -> None:
        ratios = [x.as_integer_ratio() for x in length.tolist()]
        self.scale = math.lcm(*{denominator for _, denominator in ratios})
        around: list[list[tuple[int, int]]] = [[] for _ in range(len(length) + 1)]
        for u, v, (top, bottom) in zip(source.tolist(), target.tolist(), ratios, strict=True):
            around[u].append((v, top * (self.scale // bottom)))
            around[v].append((u, top * (self.scale // bottom)))
        self.kind = length.dtype
        self.downward: list[tuple[int, int, int]] = [(0, 0, 0)]
        for v, parent, _ in self.downward:
            self.downward += [(child, v, units) for child, units in around[v] if child != parent]

    def distances(self, spots: Sequence[Spot]) -> Any:
        """From every vertex to the nearest spot."""
        ends = [(v, Fraction(way) * self.scale) for spot in spots for v, way in spot.items()]
        finer = math.lcm(*(way.denominator for _, way in ends))
        far = finer * (sum(units for _, _, units in self.downward) + 1)
        best = [far] * len(self.downward)
        for v, way in ends:
            best[v] = min(best[v], int(way * finer))
        for v, parent, units in reversed(self.downward):
            best[parent] = min(best[parent], best[v] + units * finer)
        for v, parent, units in self.downward:
            best[v] = min(best[v], best[parent] + units * finer)
        unit = self.scale * finer
        return np.array([Fraction(x, unit) if self.kind.hasobject else x / unit for x in best])

    def between(self, vertices: Sequence[int]) -> dict[tuple[int, int], Fraction]:
        """Among a few vertices. Each climbs toward the root, and notes whom it meets."""
        found = {(v, v): Fraction(0) for v in vertices}
        depth = [0] * len(self.downward)
        for v, parent, units in self.downward:
            depth[v] = depth[parent] + units
        parties = {v: [v] for v in vertices}
        for v, parent, _ in self.downward[:0:-1]:
            if v in parties:
                arriving, waiting = parties.pop(v), parties.setdefault(parent, [])
                for a in arriving:
                    for b in waiting:
                        units = depth[a] + depth[b] - 2 * depth[parent]
                        found[a, b] = found[b, a] = Fraction(units, self.scale)
                waiting += arriving
        return found


class PlainMetric(ABC):
    """In floats."""

    @abstractmethod
    def outward(self, site: int) -> Any:
        """From one site to every client."""

    def inward(self, client: int) -> Any:
        """To one client from every site."""
        return self.outward(client)

    def separations(self, site: int) -> Any:
        """Between one site and every other, by the shorter direction."""
        return np.minimum(self.outward(site), self.inward(site))

    def distances(self, spots: Sequence[Spot]) -> Any:
        """To every client from the nearest spot."""
        return reduce(
            np.minimum, (self.outward(v) + float(way) for spot in spots for v, way in spot.items())
        )


class GraphMetric(PlainMetric):
    """By SciPy's Dijkstra."""

    def __init__(self, source: Any, target: Any, length: Any, size: int, directed: bool) -> None:
        from scipy.sparse import csr_array

        ends = source.astype(np.int32), target.astype(np.int32)
        self.matrix, self.directed = (
            csr_array((length.astype(float), ends), shape=(size, size)),
            directed,
        )

    def outward(self, site: int) -> Any:
        from scipy.sparse.csgraph import dijkstra

        return dijkstra(self.matrix, directed=self.directed, indices=site)

    def inward(self, client: int) -> Any:
        from scipy.sparse.csgraph import dijkstra

        return dijkstra(self.matrix.T, directed=self.directed, indices=client)


class TableMetric(PlainMetric):
    def __init__(self, network: NetworkRecord) -> None:
        assert network.costs is not None
        self.matrix, self.sites, self.clients = *network.costs, network.labels

    def outward(self, site: int) -> Any:
        return self.matrix[:, site]

    def inward(self, client: int) -> Any:
        return self.matrix[client]

    def separations(self, site: int) -> Any:
        rows = self.clients.numbers(self.sites.values, "Site")
        return np.minimum(self.matrix[rows, site], self.matrix[rows[site]]) * (
            np.arange(len(rows)) != site
        )


class PointMetric(PlainMetric):
    """By Pythagoras, or on the globe by the haversine formula."""

    def __init__(self, places: Places, pace: float) -> None:
        self.pace = pace
        self.is_globe = places.turn is not None
        self.x, self.y = places.xy.T * (1 if places.turn is None else math.tau / places.turn)

    def outward(self, site: int) -> Any:
        across, up = self.x - self.x[site], self.y - self.y[site]
        if not self.is_globe:
            return self.pace * np.hypot(across, up)
        haversine = (
            np.sin(up / 2) ** 2 + np.cos(self.y) * np.cos(self.y[site]) * np.sin(across / 2) ** 2
        )
        return self.pace * 2 * 6_371_008.8 * np.arcsin(np.sqrt(haversine.clip(0, 1)))


def plain_metric(network: NetworkRecord) -> PlainMetric:
    space = network.space
    if space.kind == "costs":
        return TableMetric(network)
    if space.kind == "points":
        assert network.places is not None
        return PointMetric(network.places, network.origin.pace)
    return GraphMetric(
        space.source, space.target, space.length, len(space), space.kind == "one-way"
    )
