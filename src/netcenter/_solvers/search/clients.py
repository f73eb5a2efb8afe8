"""The working set: a few demand vertices, each with its cost from every vertex."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from netcenter._base.numbers import Array, Number
from netcenter._distance.point import Point
from netcenter._solvers.problem import Problem

_QUICK = 10**6
"""This many costs take no felt time, so they are worked out even if the time is up."""


class Clients:
    """Row `k` of `costs` is for `vertices[k]`, and takes one shortest-path search."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.space = problem, problem.space
        self.vertices: list[int] = []
        self._rows = np.empty((8, len(self.space)), self.space.demand.dtype)

    def __len__(self) -> int:
        return len(self.vertices)

    @property
    def costs(self) -> Array:
        return self._rows[: len(self)]

    @property
    def demand(self) -> Array:
        return self.space.demand[self.vertices]

    def costs_from(self, point: Point) -> Array:
        ends = self.costs[:, point.u] + self.demand * point.to_u
        nearer: Array = np.minimum(ends, self.costs[:, point.v] + self.demand * point.to_v)
        return nearer

    def add(self, vertices: Iterable[Any]) -> bool:
        """Returns whether any was new."""
        before = len(self)
        for vertex in map(int, vertices):
            if vertex not in self.vertices and self.space.demand[vertex] > 0:
                if len(self) == len(self._rows):  # Rows take memory only once they are written.
                    rows = np.empty((2 * len(self), len(self.space)), self._rows.dtype)
                    rows[: len(self)], self._rows = self._rows, rows
                distance = self.space.distances([Point.at(vertex)])
                self._rows[len(self)] = distance * self.space.demand[vertex]
                self.vertices.append(vertex)
        return len(self) > before

    def spread_out(self, count: int) -> None:
        """Start with the heaviest vertex, then each time the one that those so far serve worst."""
        demand, nearest = self.space.demand, None
        worst = int(demand.argmax())
        while len(self) < count and self.add([worst]):
            if len(self) > 1 and self.costs.size > _QUICK and self.problem.expired():
                break
            distance = self.costs[-1] / demand[worst]
            nearest = distance if nearest is None else np.minimum(nearest, distance)
            worst = int((nearest * demand).argmax())

    def crowding(self, sites: int) -> Number:
        """A lower bound for so many sites: two of the first `sites + 1` clients must share one."""
        if len(self) <= sites:
            return 0
        some = self.vertices[: sites + 1]
        demand = self.space.demand[some]
        meets = self.costs[: sites + 1, some] * (demand / (demand[:, None] + demand))
        least: Number = meets[np.triu_indices(sites + 1, 1)].min()
        return least

    def nearest_sites(self, count: int) -> list[int]:
        """A first guess: an allowed vertex next to each of the first `count` clients."""
        allowed = self.problem.allowed
        allowed = np.arange(len(self.space)) if allowed is None else allowed
        found = allowed[self.costs[:count, allowed].argmin(axis=1)].tolist() or [int(allowed[0])]
        return [found[i % len(found)] for i in range(count)]
