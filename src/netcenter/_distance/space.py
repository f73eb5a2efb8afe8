"""The interface between distances and the solvers.

A solver asks two things: one client's distance from every site, and every client's distance from
some sites. Whatever answers those can be solved.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import ClassVar, Literal, Self, TypeAlias, cast

import numpy as np

from netcenter._base.checks import ones
from netcenter._base.numbers import INDEX, INFINITY, Array, Number, is_exact
from netcenter._base.threads import in_parallel
from netcenter._distance.balls import Balls
from netcenter._distance.point import Point
from netcenter._distance.ranking import Ranking
from netcenter._distance.tree import Tree

NetworkKind: TypeAlias = Literal["network", "one-way", "served-edges", "costs", "points"]

Client: TypeAlias = int | Point
"""A vertex that has demand; or, where edges are served, any point of one."""

FEW_DISTANCES = 2 * 10**6
"""So many distances take no noticeable time to compute, and little memory to keep."""


@dataclass(frozen=True, eq=False)
class Space(ABC):
    """Clients, candidate sites and the distances between them.

    Sites are numbered from 0, and so are clients. Except in a cost table, both are the vertices.
    """

    demand: Array
    source: Array
    target: Array
    length: Array
    """These three are the edges. Some kinds have none."""
    tree: Tree | None
    """If the edges form one, and can be travelled both ways."""

    kind: ClassVar[NetworkKind]
    is_metric: ClassVar[bool] = True
    """Whether distance is finite, the same both ways, and obeys the triangle inequality."""
    has_sites_on_edges: ClassVar[bool] = False

    def __len__(self) -> int:
        return len(self.demand)

    @property
    def site_count(self) -> int:
        return len(self.demand)

    @abstractmethod
    def distances(self, points: Sequence[Point]) -> Array:
        """Return each client's distance from the nearest of `points`; infinite if unreachable."""

    def from_each(self, points: Sequence[Point]) -> Sequence[Array]:
        """Return, for each point, the distances from it to every client."""
        return in_parallel(len(self), lambda point: self.distances([point]), points)

    def nearest_few(
        self, points: Sequence[Point], depth: int, radius: Number = INFINITY
    ) -> Ranking:
        """Rank the `depth` nearest of the `points` for each client, in bounded memory.

        A distance over the `radius` may be given as infinite.
        """
        step = max(FEW_DISTANCES // len(self), depth, 2)
        ranking = None
        for start in range(0, len(points), step):
            distances = self.from_each(points[start : start + step])
            block = Ranking.of(range(start, start + len(distances)), distances, depth)
            ranking = block if ranking is None else ranking.merged(block, depth)
        assert ranking is not None
        return ranking

    def to_clients(self, clients: Sequence[Client]) -> Sequence[Array]:
        """Return, for each of these clients, its distance from every site."""
        return self.from_each([x if isinstance(x, Point) else Point.at(x) for x in clients])

    @abstractmethod
    def balls(self, reach: Array, *, from_clients: bool = False) -> Balls:
        """Prepare range queries for the clients that lie under their own `reach` from a site.

        With `from_clients` the roles are swapped: each site has a reach, and a query lists the
        sites that are near enough to a client.
        """

    @abstractmethod
    def cells(self, vertices: Array, seeds: Array) -> Array:
        """Partition clients, or sites, into the Voronoi cells of some `seeds` among them.

        Return the seed of each of the `vertices`, or -1 if no seed reaches it.
        """

    def costs(self, distance: Array) -> Array:
        """Return each client's demand x distance, which is 0 without demand even if unreachable."""
        with np.errstate(invalid="ignore"):
            cost: Array = distance * self.demand
        if not self.is_metric:
            cost[self.demand == 0] = 0
        return cost

    def client(self, number: int, distance: Array) -> Client:
        """Return the client that bears entry `number` of the `costs` for these distances."""
        return number

    def weights(self, clients: Sequence[Client]) -> Array:
        """Return the demand of each of these clients."""
        return self.demand[cast(list[int], list(clients))]

    def costs_of(self, clients: Sequence[Client], distance: Array) -> Array:
        """Return demand x distance for these `clients`, given every vertex's `distance`."""
        numbers = np.array(clients, np.int64)
        demand = self.demand[numbers]
        cost: Array = np.where(demand > 0, distance[numbers], 0) * demand
        return cost

    def separations(self, site: Point) -> Array:
        """Return each site's distance from this one, in the shorter direction if they differ."""
        return self.distances([site])

    def after_losses(self, ranking: Ranking) -> list[Array]:
        """Return distance arrays whose `costs` include the worst case of any k failures.

        The ranking has k + 1 ranks. Here its last will do: each client loses its nearest k.
        """
        return [ranking.distance[-1]]

    def worst(self, points: Sequence[Point]) -> tuple[Client, Number]:
        """Return the client that `points` serve worst, and its cost. Ties go to the first."""
        return self.worst_at(self.distances(points))

    def worst_at(self, distance: Array) -> tuple[Client, Number]:
        """Return the client with the largest cost at these distances, and that cost."""
        cost = self.costs(distance)
        number = int(cost.argmax())
        return self.client(number, distance), cost[number]

    def with_demand(self, demand: Array) -> Self:
        tree = None if self.tree is None else replace(self.tree, demand=demand[self.tree.name])
        return replace(self, demand=demand, tree=tree)

    def unweighted(self) -> Self:
        """Return the space with demand 1 wherever there is any, so that each cost is a distance."""
        return self.with_demand(ones(len(self), is_exact(self.demand)) * (self.demand > 0))

    def edge(self, u: int, v: int) -> int | None:
        """Return the number of an edge between two vertices, or None if there is none.

        An edge from `u` to `v` is preferred to one from `v` to `u`.
        """
        forward, backward = np.flatnonzero(self.source == u), np.flatnonzero(self.target == u)
        found = np.append(forward[self.target[forward] == v], backward[self.source[backward] == v])
        return int(found[0]) if len(found) else None

    @cached_property
    def components(self) -> Array:
        """Return the number of the connected component that each client is in."""
        return np.zeros(len(self), np.int32)


def no_edges() -> tuple[Array, Array, Array]:
    """Return empty arrays of sources, targets and lengths."""
    return np.zeros(0, INDEX), np.zeros(0, INDEX), np.zeros(0)
