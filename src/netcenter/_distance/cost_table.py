"""A table of costs. It need not be symmetric, nor obey the triangle inequality."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar, cast

import numpy as np

from netcenter._base.numbers import Array
from netcenter._distance.balls import Balls, TableBalls
from netcenter._distance.point import Point
from netcenter._distance.space import Client, NetworkKind, Space, no_edges


@dataclass(frozen=True, eq=False)
class CostTable(Space):
    """A space whose distances are given as a client-by-site cost matrix."""

    matrix: Array
    """A row for each client and a column for each site; infinite where there is no route."""
    namesakes: Array | None = None
    """For each site, the client of the same name, if sites and clients are one set of places."""

    kind: ClassVar[NetworkKind] = "costs"
    is_metric: ClassVar[bool] = False

    @classmethod
    def of(cls, matrix: Array, demand: Array, namesakes: Array | None) -> "CostTable":
        return cls(demand, *no_edges(), None, matrix, namesakes)

    @property
    def site_count(self) -> int:
        return int(self.matrix.shape[1])

    def distances(self, points: Sequence[Point]) -> Array:
        distance: Array = self.matrix[:, [point.u for point in points]].min(axis=1)
        return distance

    def to_clients(self, clients: Sequence[Client]) -> Sequence[Array]:
        return [self.matrix[cast(int, client)] for client in clients]

    def balls(self, reach: Array, *, from_clients: bool = False) -> Balls:
        return TableBalls(self.matrix.T if from_clients else self.matrix, reach)

    def cells(self, vertices: Array, seeds: Array) -> Array:
        """Leave each alone, since a table has no distances among clients, or among sites."""
        return vertices

    def separations(self, site: Point) -> Array:
        assert self.namesakes is not None
        to_others, back = self.matrix[self.namesakes, site.u], self.matrix[self.namesakes[site.u]]
        nearer: Array = np.minimum(to_others, back)
        nearer[site.u] = 0
        return nearer
