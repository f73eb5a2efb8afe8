"""Every scenario at once, for many facilities that may fail, in O(p 2^p) and not O(n 2^p).

Sort a client's facilities by cost. If its first k are all down, it pays at least its next cost.
Write that cost at the set of those k. A scenario's worst cost is then the largest that is written
at any subset of its failures.
"""

from collections.abc import Sequence
from functools import reduce
from typing import cast

import numpy as np

from netcenter._base.numbers import INFINITY, Array, Number
from netcenter._solvers.scenarios import risky


class Outages:
    """In scenario `s`, the `i`-th of the facilities that may fail is down if bit `i` is set.

    Costs are given for each facility, with a row for each client and a column for each plan.
    """

    def __init__(self, failure: Sequence[Number]) -> None:
        self.risky = risky(failure)
        self.safe = [i for i, chance in enumerate(failure) if chance == 0]
        chances: Array = np.array([failure[0] ** 0])
        for i in self.risky:
            chances = np.append(chances * (1 - failure[i]), chances * failure[i])
        self.chances = chances if self.safe else chances[:-1]

    def works(self, facility: int) -> Array:
        """Return, for each scenario, whether this facility works."""
        bit = 1 << self.risky.index(facility) if facility in self.risky else 0
        return cast(Array, np.arange(len(self.chances)) & bit == 0)

    def worst_costs(self, costs: Sequence[Array]) -> Array:
        """Return the worst client's cost, with a row for each scenario and a column for each
        plan.
        """
        return self._subset_maxima(self._written(*self._entries(costs)))

    def worst_clients(self, costs: Sequence[Array]) -> tuple[Array, Array]:
        """Return the worst-served client in each failure scenario, and its cost there."""
        cell, cost = self._entries(costs)
        table = self._written(cell, cost)
        winners = np.flatnonzero(cost == table.ravel()[cell])[::-1]
        winners = winners[cost.ravel()[winners].argsort(kind="stable")]
        ranks = np.zeros(table.shape, np.int32)
        ranks.ravel()[cell.ravel()[winners]] = np.arange(len(winners))
        ranks = self._subset_maxima(ranks)
        client = np.unravel_index(winners, cost.shape)[1]
        return client.take(ranks), cost.ravel()[winners].take(ranks)

    def _entries(self, costs: Sequence[Array]) -> tuple[Array, Array]:
        """Return table cells and the costs to write there, indexed by step, client and plan."""
        costs = np.broadcast_arrays(*costs)
        each = np.array([costs[i] for i in self.risky])
        order = each.argsort(axis=0)
        cost = np.take_along_axis(each, order, 0)
        down = np.concatenate([0 * order[:1], (1 << order).cumsum(axis=0)])
        if self.safe:
            cap = reduce(np.minimum, [costs[i] for i in self.safe])
            cost = np.concatenate([np.minimum(cost, cap), [cap]])
        plans = cost.shape[2]
        return down[: len(cost)] * plans + np.arange(plans), cost

    def _written(self, cell: Array, cost: Array) -> Array:
        """Return the table that holds the largest cost written at each cell."""
        table = np.zeros((1 << len(self.risky), cost.shape[2]), cost.dtype)
        np.maximum.at(table.ravel(), cell.ravel(), cost.ravel())
        return table

    def _subset_maxima(self, table: Array) -> Array:
        """Return, for each scenario, the largest entry at any subset of its failures.

        NumPy is slow on short runs, so the low bits are moved to the top for their turn.
        """
        low = len(self.risky) // 2
        plans = table.shape[1]
        for bits in len(self.risky) - low, low:
            for bit in range(bits):
                halves = table.reshape(1 << bit, 2, -1)
                np.maximum(halves[:, 1], halves[:, 0], out=halves[:, 1])
            table = table.reshape(1 << bits, -1, plans).swapaxes(0, 1).reshape(-1, plans)
        return table[: len(self.chances)]


def expected(chances: Array, costs: Array) -> Array:
    """Return the expected value of each column of `costs`, whose rows have these `chances`.

    A chance too small for a float still makes an infinite cost infinite.
    """
    with np.errstate(invalid="ignore"):
        total: Array = np.einsum("s,sp->p", chances, costs)
    total[total != total] = INFINITY
    return total
