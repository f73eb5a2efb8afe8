"""The costs that can matter, and the three passes over them that everything else is made of.

Each pass is written twice. The form in NumPy, on a full matrix, is its definition, and answers a
small question without the compiler. The loop stops early in each client's sorted costs.
"""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from netcenter._base.kernel import LARGE, Kernel
from netcenter._base.numbers import Array

_MOST_DENSE = 300_000
"""The most cells for which NumPy is preferred. It spares compiling, but visits every cost."""

_CALL = 10_000
"""The work of a call from Python, in costs that a compiled loop could visit meanwhile."""


@dataclass(frozen=True, eq=False)
class SortedCosts:
    """Client `i` has the entries from `start[i]` to `start[i + 1]`, the cheapest first.

    Any other site costs it `cap[i]`, and so does a facility that is not there.
    """

    start: Array
    site: Array
    cost: Array
    cap: Array
    demand: Array
    site_count: int
    work: list[int] = field(default_factory=lambda: [0])
    """Counts what has been done, so that effort can be shared out without a clock."""

    def __len__(self) -> int:
        return len(self.cap)

    @cached_property
    def everyone(self) -> Array:
        return np.arange(len(self))

    @property
    def client(self) -> Array:
        """Return the client of each entry."""
        return np.repeat(np.arange(len(self), dtype=np.int32), np.diff(self.start))

    @cached_property
    def matrix(self) -> Array:
        matrix = np.repeat(self.cap[:, None], self.site_count, axis=1)
        matrix[self.client, self.site] = self.cost
        return matrix

    def incidence(self) -> Any:
        """Return a sparse matrix, with a row for each client and a 1 for each of its entries."""
        from scipy.sparse import csr_array

        ones = np.ones(len(self.site), np.float32)
        shape = len(self), self.site_count
        return csr_array((ones, self.site.view(np.int32), self.start.astype(np.int32)), shape)

    def only(self, is_kept: Array) -> "SortedCosts":
        """Return these costs with only the entries of the sites that `is_kept` marks."""
        kept = np.flatnonzero(is_kept[self.site])
        start = np.searchsorted(kept, self.start)
        return replace(self, start=start, site=self.site[kept], cost=self.cost[kept])

    def _is_small(self, clients: int, depth: int) -> bool:
        """Count the work of a call, and tell whether NumPy should do it instead of a kernel."""
        self.work[0] += _CALL
        if len(self) * self.site_count * depth > _MOST_DENSE:
            return not Kernel.is_worth_compiling(LARGE)
        return not Kernel.is_worth_compiling(20 + clients * self.site_count * depth // 500)

    def nearest(self, counts: Array, depth: int, clients: Array) -> tuple[Array, Array]:
        """Return the `depth` least costs of some clients, and their sites; -1 where it is the
        cap.

        `counts` is the number of facilities at each site.
        """
        least = np.empty((len(clients), depth))
        sites = np.full((len(clients), depth), -1, np.int32)
        if self._is_small(len(clients), 1):
            least[:] = self.cap[clients, None]
            chosen = np.repeat(np.arange(len(counts)), counts)
            paid = self.matrix[clients][:, chosen]
            order = paid.argsort(axis=1, kind="stable")[:, :depth]
            least[:, : order.shape[1]] = np.take_along_axis(paid, order, axis=1)
            sites[:, : order.shape[1]] = chosen[order]
            sites[least == self.cap[clients, None]] = -1
        else:
            entries = self.start, self.site, self.cost
            self.work[0] += _nearest(clients, *entries, self.cap, counts, least, sites)
        return least, sites

    def gains(self, multipliers: Array, weight: Array, clients: Array) -> tuple[Array, Array]:
        """Sum how far each site's costs lie under the clients' multipliers, which rise by level.

        Returns the weighted sum for the first level, and that for all the others.
        """
        if self._is_small(*multipliers.shape):
            under = np.maximum(multipliers[:, :, None] - self.matrix[clients, None, :], 0).sum(
                axis=0
            )
            return weight[0] * under[0], weight[1:] @ under[1:]
        first, others = np.zeros((2, self.site_count))
        entries = self.start, self.site, self.cost
        self.work[0] += _gains(clients, *entries, multipliers, weight, first, others)
        return first, others

    def counts_under(self, multipliers: Array, counts: Array) -> Array:
        """Count the facilities that cost each client less than each of its multipliers.

        At the first level, those that share a site count as one.
        """
        found = np.empty(multipliers.shape)
        if self._is_small(len(self), 1):
            used = np.flatnonzero(counts)
            is_under = self.matrix[:, None, used] < multipliers[:, :, None]
            found[:] = is_under @ counts[used]
            found[:, 0] = is_under[:, 0].sum(axis=1)
        else:
            entries = self.start, self.site, self.cost
            self.work[0] += _counts_under(*entries, multipliers, counts, found)
        return found


@Kernel
def _nearest(
    clients: Array,
    start: Array,
    site: Array,
    cost: Array,
    cap: Array,
    counts: Array,
    least: Array,
    sites: Array,
) -> int:
    """Fill `least` and `sites` as `SortedCosts.nearest` returns them, and return the work done.

    `start`, `site`, `cost` and `cap` are the fields of `SortedCosts`.
    """
    depth = least.shape[1]
    work = 0
    for row in range(len(clients)):
        i = clients[row]
        level = 0
        entry, end = start[i], start[i + 1]
        while entry < end and level < depth:
            for _ in range(min(counts[site[entry]], depth - level)):
                least[row, level] = cost[entry]
                sites[row, level] = site[entry]
                level += 1
            entry += 1
        for rest in range(level, depth):
            least[row, rest] = cap[i]
        work += entry - start[i] + depth
    return work


@Kernel
def _gains(
    clients: Array,
    start: Array,
    site: Array,
    cost: Array,
    multipliers: Array,
    weight: Array,
    first: Array,
    others: Array,
) -> int:
    """Add each site's gain at the first level to `first`, and at later levels to `others`.

    `multipliers` has a row for each of the `clients`, and `weight` an entry for each level.
    `start`, `site` and `cost` are the fields of `SortedCosts`. Returns the work done.
    """
    depth = len(weight)
    work = 0
    for row in range(len(clients)):
        begin, end = start[clients[row]], start[clients[row] + 1]
        entry = begin
        multiplier = multipliers[row, 0]
        while entry < end and cost[entry] < multiplier:
            first[site[entry]] += weight[0] * (multiplier - cost[entry])
            entry += 1
        work += entry - begin + depth
        # Between two multipliers, the gain from all higher levels is one straight line in the cost.
        height = slope = 0.0
        for level in range(1, depth):
            height = height + weight[level] * multipliers[row, level]
            slope = slope + weight[level]
        entry = begin
        for level in range(1, depth):
            multiplier = multipliers[row, level]
            while entry < end and cost[entry] < multiplier:
                others[site[entry]] += height - slope * cost[entry]
                entry += 1
            height = height - weight[level] * multiplier
            slope = slope - weight[level]
        work += entry - begin
    return work


@Kernel
def _counts_under(
    start: Array, site: Array, cost: Array, multipliers: Array, counts: Array, found: Array
) -> int:
    """Fill `found` as `SortedCosts.counts_under` returns it, and return the work done.

    `counts` is the number of facilities at each site. `start`, `site` and `cost` are the fields of
    `SortedCosts`.
    """
    work = 0
    for i in range(len(start) - 1):
        entry = start[i]
        end = start[i + 1]
        facilities = 0
        sites = 0
        for level in range(multipliers.shape[1]):
            multiplier = multipliers[i, level]
            while entry < end and cost[entry] < multiplier:
                here = counts[site[entry]]
                facilities = facilities + here
                sites = sites + (here > 0)
                entry = entry + 1
            found[i, level] = facilities if level else sites
        work += entry - start[i] + multipliers.shape[1]
    return work
