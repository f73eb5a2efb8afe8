"""A small stand-in for a large problem: some of its sites, and its clients in clusters.

A cluster's cost from a site is the exact total over its clients. So the only error is that they
must all use the same facility, which matters just for clusters on the edge of a service area.
Nothing that is found here is trusted: plans are evaluated again, and multipliers are priced.
"""

from typing import NamedTuple

import numpy as np

from netcenter._base.kernel import Kernel
from netcenter._base.numbers import Array
from netcenter._distance.balls import Block, SiteSets
from netcenter._distance.point import Point
from netcenter._solvers.problem import Problem
from netcenter._solvers.sums.distances_in_reach import by_client, sort_each_client
from netcenter._solvers.sums.folding import without_idle_clients
from netcenter._solvers.sums.incumbent import Incumbent
from netcenter._solvers.sums.sorted_costs import SortedCosts
from netcenter._solvers.sums.unit_costs import UnitCosts


def clusters_of(best: Incumbent, count: int, rng: np.random.Generator) -> Array:
    """Number about `count` clusters of nearby clients, and return each vertex's.

    They are the Voronoi cells of seeds that are drawn partly by weight, and partly alike. For
    coverage, a cell is split between those whom the best plan reaches and the rest.
    """
    space = best.problem.space
    weight = best.unit.weight
    clients = np.flatnonzero(weight)
    seed = clients
    if count < len(clients):
        chance = weight[clients] / weight.sum() + 1 / len(clients)
        drawn = np.argpartition(rng.exponential(size=len(clients)) / chance, count)[:count]
        seed = space.cells(clients, clients[drawn])
        if best.unit.is_coverage:
            is_reached = space.distances(list(map(Point.at, best.sites))) < best.unit.reach
            seed = 2 * seed + is_reached[clients]
    cluster = np.zeros(len(weight), np.uint32)
    cluster[clients] = np.unique(seed, return_inverse=True)[1]
    return cluster


class Aggregated(NamedTuple):
    """The costs of the clusters, and what converts multipliers between them and the clients."""

    costs: SortedCosts
    is_busy: Array
    """Marks the clusters that some site is of use to. Only they are in `costs`."""
    cluster: Array
    weight: Array
    cap: Array
    """These three are for each vertex, and the cap is per unit of weight."""

    @classmethod
    def of(
        cls, problem: Problem, unit: UnitCosts, reach: Array, cluster: Array, sites: Array
    ) -> "Aggregated":
        """Add up each cluster's costs from these sites, each capped at its client's `reach`.

        For coverage, a site covers a cluster if it covers most of its weight.
        """
        cap = unit.cap(reach)
        total_weight = np.bincount(cluster, unit.weight)
        total_cap = np.bincount(cluster, unit.weight * cap)
        least_saved = total_cap / 2 if unit.is_coverage else 0 * total_cap

        def totals(block: Block) -> Block:
            cost = unit.at(block.client, block.distance)
            start = np.zeros_like(block.start)
            found = np.empty(len(cost) + 1, np.uint32)
            saved = np.empty(len(cost) + 1)
            clients = cluster, unit.weight, cap
            scratch = np.zeros(len(total_cap))
            _add_up_savings(
                block.client, block.start, cost, *clients, least_saved, scratch, start, found, saved
            )
            found = found[: start[-1]].copy()
            left = np.maximum(total_cap[found] - saved[: start[-1]], 0)
            return Block(start, found, 0 * left if unit.is_coverage else left, 0)

        columns = problem.space.balls(reach).map(totals, SiteSets.singles(sites), problem.clock)
        entries = by_client(columns, len(total_cap))
        if not unit.is_coverage:
            sort_each_client(*entries, problem.clock)
        costs = SortedCosts(*entries, total_cap, total_weight, len(sites))
        return cls(*without_idle_clients(costs), cluster, unit.weight, cap)

    def gathered(self, multipliers: Array) -> Array:
        """Convert the vertices' multipliers, per unit of weight, to those of the clusters."""
        totals = [np.bincount(self.cluster, self.weight * level) for level in multipliers.T]
        return np.minimum(np.column_stack(totals)[self.is_busy], self.costs.cap[:, None])

    def spread(self, multipliers: Array) -> Array:
        """Convert the clusters' multipliers to those of the vertices, per unit of weight.

        Each lies as far under its cap as its cluster's does. So a client at the end of a long lane,
        who is farther from every site than the rest of its cluster, gets a higher one.
        """
        under_cap = np.zeros((len(self.is_busy), multipliers.shape[1]))
        costs = self.costs
        under_cap[self.is_busy] = (costs.cap[:, None] - multipliers) / costs.demand[:, None]
        spread: Array = np.maximum(self.cap[:, None] - under_cap[self.cluster], 0)
        return spread


@Kernel
def _add_up_savings(
    client: Array,
    start: Array,
    cost: Array,
    cluster: Array,
    weight: Array,
    cap: Array,
    least_saved: Array,
    total: Array,
    new_start: Array,
    found: Array,
    saved: Array,
) -> None:
    """List, for each ball, the clusters that save over their `least_saved`, and what they save.

    `client` and `start` are those of a `Block`, and `cost` is the unit cost of each of its entries.
    `cluster`, `weight` and `cap` are by vertex. `total` is by cluster, and is 0 between balls. Ball
    `k` gets the entries of `found` and `saved` from `new_start[k]` to `new_start[k + 1]`.
    """
    used = 0
    for k in range(len(start) - 1):
        seen = used
        for entry in range(start[k], start[k + 1]):
            i = client[entry]
            found[seen] = cluster[i]
            seen += int(total[cluster[i]] == 0)
            total[cluster[i]] += weight[i] * (cap[i] - cost[entry])
        for entry in range(used, seen):
            c = found[entry]
            found[used] = c
            saved[used] = total[c]
            used += int(total[c] > least_saved[c])
            total[c] = 0.0
        new_start[k + 1] = used
