"""Costs along edges. Each is a tent: it rises from one end, and falls toward the other."""

from typing import NamedTuple

import numpy as np

from netcenter._base.numbers import Array


class Tents(NamedTuple):
    """For tuples of edges, one for each new facility. The last two axes are clients and tuples."""

    demand: Array
    fixed: Array
    """The cost from each existing facility."""
    rising: Array
    falling: Array
    """For each new facility, the two sides' costs at offset 0."""

    length: Array
    """This alone has no axis for clients."""

    @classmethod
    def of(cls, demand: Array, fixed: Array, start: Array, end: Array, length: Array) -> "Tents":
        """From the `demand` and `fixed` of `Rows`, and the costs at both ends of the edges."""
        shape = start.shape[1:]
        demand = np.broadcast_to(demand[:, None], shape)
        fixed = np.broadcast_to(fixed.T[:, :, None], (fixed.shape[1], *shape))
        return cls(demand, fixed, start, end + demand * length[:, None], length)

    def columns(self, which: Array) -> "Tents":
        return Tents(*(each.take(which, axis=-1) for each in self))

    def picked(self, clients: Array) -> "Tents":
        """Each column keeps its own `clients`."""
        columns = np.arange(clients.shape[1])
        demand, fixed, rising, falling = (each[..., clients, columns] for each in self[:4])
        return Tents(demand, fixed, rising, falling, self.length)

    def at(self, offsets: Array) -> Array:
        """The costs from each new facility, given its offset in each column."""
        step = self.demand * offsets[:, None]
        cost: Array = np.minimum(self.rising + step, self.falling - step)
        return cost

    def floors(self) -> Array:
        least: Array = np.minimum(self.rising, self.falling - self.demand * self.length[:, None])
        return least

    def peaks(self) -> Array:
        peak: Array = (self.rising + self.falling) / 2
        return peak
