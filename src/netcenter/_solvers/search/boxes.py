"""Sites in a k-d tree. A box's floor is, for each client, the least cost from any site in it.

A site is a vertex or a whole edge. Along an edge a client's cost is a tent, least at an end, so
the two ends give the floor. Box `b` of level `l` holds sites `b * 2**l` to `(b + 1) * 2**l - 1`.
"""

from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np

from netcenter._base.numbers import Array
from netcenter._solvers.search.clients import Clients

_SAMPLE = 8


class Sites(NamedTuple):
    """Edges from `u` to `v`. Where `length` is None they are vertices, and `u` is `v`."""

    u: Array
    v: Array
    length: Array | None

    def take(self, index: Array) -> "Sites":
        return Sites(
            self.u[index], self.v[index], None if self.length is None else self.length[index]
        )


class Boxes(ABC):
    """What branch and bound needs to know. Costs have a row for each client."""

    sites: Sites
    demand: Array
    existing: list[Array]
    """Each existing facility's cost for each client."""
    eccentricity: list[Array]
    """By level, the least over each box's sites of a site's largest floor."""

    @abstractmethod
    def costs(self, vertices: Array) -> Array:
        """From each of the `vertices`."""

    @abstractmethod
    def floors(self, level: int, boxes: Array) -> Array:
        """Of each of the `boxes`."""


class TabledBoxes(Boxes):
    """For a working set, whose floors are few enough to keep."""

    def __init__(self, clients: Clients, sites: Sites) -> None:
        self.clients, self.sites = clients, sites
        self._tables: list[Array] = []
        self._rows = 0
        self._worst = np.zeros(len(sites.u), clients.costs.dtype)
        self.update()

    def update(self) -> None:
        """Take in the clients that were added since."""
        clients = self.clients
        self.demand = clients.demand
        self.existing = [clients.costs_from(point) for point in clients.problem.existing]
        for k in range(self._rows, len(clients)):
            floor = self._leaves(clients.costs[k], slice(None))
            self._worst = np.maximum(self._worst, floor)
            for level, row in enumerate(pyramid(floor)[1:]):
                if k == 0:
                    self._tables.append(np.empty((8, len(row)), row.dtype))
                if k == len(self._tables[level]):
                    old, self._tables[level] = (
                        self._tables[level],
                        np.empty((2 * k, len(row)), row.dtype),
                    )
                    self._tables[level][:k] = old
                self._tables[level][k] = row
        self._rows, self.eccentricity = len(clients), pyramid(self._worst)

    def costs(self, vertices: Array) -> Array:
        return self.clients.costs.take(vertices, axis=1)

    def floors(self, level: int, boxes: Array) -> Array:
        if level == 0:
            return self._leaves(self.clients.costs, boxes)
        return self._tables[level - 1][: self._rows].take(boxes, axis=1)

    def _leaves(self, costs: Array, which: Array | slice) -> Array:
        floor = costs.take(self.sites.u[which], axis=-1)
        if self.sites.length is not None:
            np.minimum(floor, costs.take(self.sites.v[which], axis=-1), out=floor)
        return floor


def pyramid(values: Array) -> list[Array]:
    """The values, the lesser of each two, the lesser of each two of those, and so on."""
    levels = [values]
    while len(values) > 1:
        pairs = len(values) // 2
        values = values[::2].copy()
        np.minimum(values[:pairs], levels[-1][1::2], out=values[:pairs])
        levels.append(values)
    return levels


def kd_sorted(sites: Sites, costs: Array) -> Sites:
    """Halve each box by the client whose cost varies most in it, judged on a sample."""
    count, costs = len(sites.u), costs.astype(float, copy=False)
    size = 1 << (count - 1).bit_length()
    order = np.arange(count)
    while size > 2:
        boxes = -(-count // size)
        vertex = np.pad(sites.u[order], (0, boxes * size - count), mode="edge").reshape(boxes, size)
        sample = vertex[:, :: max(1, size // _SAMPLE)].T.copy()
        widest, spread = np.zeros(boxes, np.int64), np.zeros(boxes)
        for k, row in enumerate(costs):
            varies = np.ptp(row.take(sample), axis=0)
            widest[varies > spread] = k
            spread = np.maximum(spread, varies)
        key = costs.ravel().take(vertex + widest[:, None] * costs.shape[1])
        key.ravel()[count:] = np.inf  # The padding stays at the end.
        moved = (key.argpartition(size // 2, axis=1) + np.arange(boxes)[:, None] * size).ravel()
        order, size = order[moved[moved < count]], size // 2
    return sites.take(order)


def undominated(clients: Clients, allowed: Array) -> Sites:
    """Without the vertices that have an allowed neighbour at least as good for every client."""
    space = clients.space
    keep = np.zeros(len(space), bool)
    keep[allowed] = True
    both = keep[space.source] & keep[space.target]
    u, v = space.source[both], space.target[both]
    total = clients.costs.sum(axis=0)
    first = (total[u] < total[v]) | ((total[u] == total[v]) & (u < v))
    better, worse = np.where(first, u, v), np.where(first, v, u)
    for row in clients.costs:
        still = row[better] <= row[worse]
        better, worse = better[still], worse[still]
    keep[worse] = False
    left = np.flatnonzero(keep)
    return Sites(left, left, None)
