"""A lower bound on the size of a cover, from the dual of its linear relaxation.

Give each client a share, such that no site's clients have more than 1 in all. A cover's sites then
hold at most 1 each, and together they hold each client's share as often as it needs a site. So the
total of need times share is a lower bound.

The shares come from a primal-dual iteration with multiplicative steps, which need no tuning to the
sizes of the sets. It need not converge: whatever it gives is scaled down until it is a packing.
"""

import numpy as np

from netcenter._base.clock import Clock
from netcenter._base.numbers import Array
from netcenter._solvers.search.cover.instance import SparseInstance

_PRIMAL_STEP, _DUAL_STEP = 2.0, 0.45
"""The powers by which the sites and the shares move. Their product must stay under 1."""

_LEAST = 1e-9
"""No value falls below this, so that each can recover. Less is more exact, but recovers slowly."""


class Packing:
    """The shares of an instance's clients, and a fractional cover that steers them."""

    def __init__(self, instance: SparseInstance) -> None:
        self.instance = instance
        self.shares = self._scaled(np.ones(len(instance.clients), np.float32))
        sites_each = instance.size / len(instance.clients)
        self.opened = np.full(len(instance.sites), 1 / sites_each, np.float32)

    def improve(self, steps: int, clock: Clock) -> None:
        """Open overloaded sites further, and raise the shares of the clients that lack cover."""
        instance = self.instance
        needs = instance.needs.astype(np.float32)
        for _ in range(steps):
            if clock.expired():
                return
            load = instance.by_site @ self.shares
            opened = (self.opened * load**_PRIMAL_STEP).clip(_LEAST, 2 * needs.max())
            covered = instance.by_client @ (opened * opened / self.opened)
            self.shares = (self.shares * (needs / covered) ** _DUAL_STEP).clip(_LEAST, 1)
            self.opened = opened

    def _scaled(self, shares: Array) -> Array:
        """Divide each share by the greatest load on a site of that client. None is then over 1."""
        rows = self.instance.by_client
        load = self.instance.by_site @ shares
        scaled: Array = shares / np.maximum.reduceat(load[rows.indices], rows.indptr[:-1])
        return scaled

    def bound(self) -> float:
        """Return the lower bound that the shares give."""
        return float(self.instance.needs @ self._scaled(self._scaled(self.shares.astype(float))))
