"""Client costs along edges.

As a function of a site's offset, a client's cost is a tent: the minimum of a rising line, for the
path through the edge's start, and a falling line, for the path through its end.
"""

from typing import NamedTuple

import numpy as np

from netcenter._base.numbers import Array


class Tents(NamedTuple):
    """The cost functions on tuples of edges, with one edge for each new facility.

    The last two axes of each array are clients and tuples. A tuple is also called a column.
    """

    demand: Array
    fixed: Array
    """The cost from each existing facility."""
    rising: Array
    falling: Array
    """For each new facility, `rising` and `falling` hold the two lines' values at offset 0."""

    length: Array
    """The edges' lengths, by facility and tuple. This array alone has no axis for clients."""

    @classmethod
    def of(cls, demand: Array, fixed: Array, start: Array, end: Array, length: Array) -> "Tents":
        """Describe each client's cost along some edges, which rises from both ends like a tent.

        `start` and `end` are its costs from the endpoints, and `fixed` those from the existing
        facilities.
        """
        shape = start.shape[1:]
        demand = np.broadcast_to(demand[:, None], shape)
        fixed = np.broadcast_to(fixed.T[:, :, None], (fixed.shape[1], *shape))
        return cls(demand, fixed, start, end + demand * length[:, None], length)

    def columns(self, which: Array) -> "Tents":
        """Return the tents of only the tuples of edges numbered in `which`."""
        return Tents(*(each.take(which, axis=-1) for each in self))

    def with_clients(self, clients: Array) -> "Tents":
        """Return the tents with only the clients that each tuple's column of `clients` lists."""
        columns = np.arange(clients.shape[1])
        demand, fixed, rising, falling = (each[..., clients, columns] for each in self[:4])
        return Tents(demand, fixed, rising, falling, self.length)

    def at(self, offsets: Array) -> Array:
        """Return the clients' costs from each new facility, given its offset in each column."""
        step = self.demand * offsets[:, None]
        cost: Array = np.minimum(self.rising + step, self.falling - step)
        return cost

    def least_costs(self) -> Array:
        """Return each client's least cost along each edge, which is at an endpoint."""
        least: Array = np.minimum(self.rising, self.falling - self.demand * self.length[:, None])
        return least

    def peaks(self) -> Array:
        """Return the cost at which each client's two lines cross, its greatest along the edge."""
        peak: Array = (self.rising + self.falling) / 2
        return peak
