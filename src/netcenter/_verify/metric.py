"""Distances, worked out afresh from the list of edges."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import numpy as np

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


class GraphMetric:
    """By SciPy's Dijkstra."""

    def __init__(self, source: Any, target: Any, length: Any, size: int) -> None:
        from scipy.sparse import csr_array

        ends = source.astype(np.int32), target.astype(np.int32)
        self.matrix = csr_array((length.astype(float), ends), shape=(size, size))

    def rows(self, vertices: Sequence[int]) -> Any:
        from scipy.sparse.csgraph import dijkstra

        return dijkstra(self.matrix, directed=False, indices=list(vertices))

    def distances(self, spots: Sequence[Spot]) -> Any:
        """From every vertex to the nearest spot."""
        best = np.full(self.matrix.shape[0], np.inf)
        for spot in spots:
            for v, way in spot.items():
                best = np.minimum(best, self.rows([v])[0] + way)
        return best
