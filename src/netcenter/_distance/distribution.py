"""How the demand is distributed over the distance to its nearest working facility."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from netcenter._base.numbers import INFINITY, NEGLIGIBLE, Array, Number


def is_beyond(distance: Array, radius: Number) -> Array:
    """Mark the distances that are over a coverage radius by more than rounding."""
    return distance > radius * (1 + NEGLIGIBLE)


class Distribution(NamedTuple):
    """The distribution of demand over the distance to its nearest working facility."""

    distance: Array
    demand: Array
    """The demand that has each distance, times the probability that it does."""
    unserved: float
    """The total demand times the probability that no facility works."""
    neglected: float = 0
    """At most so much demand times probability is left out, for lying in very rare scenarios."""

    def expected_sum(self, unit_cost: Callable[[Array], Array], if_all_fail: float) -> float:
        """Return the total of demand times the `unit_cost` of its distance, or of having none."""
        return float(unit_cost(self.distance) @ self.demand) + if_all_fail * self.unserved

    def average(self) -> float:
        """Return the expected distance, given that some facility works."""
        if np.isinf(self.distance).any():
            return INFINITY
        return float(self.distance @ (self.demand / (self.demand.sum() or 1)))

    def quantile(self, share: float) -> float:
        """Return the least distance covering `share` of demand, given that a facility works."""
        if len(self.distance) == 0:
            return 0.0
        order = self.distance.argsort()
        held = self.demand[order].cumsum()
        return float(self.distance[order[held.searchsorted(share * held[-1] * (1 - NEGLIGIBLE))]])

    def missed(self, radius: Number) -> float:
        """Return the expected demand that has no working facility within the radius."""
        return float(self.demand[is_beyond(self.distance, radius)].sum()) + self.unserved

    def share_within(self, radius: Number) -> float:
        """Return the expected share of the demand that has a working facility within the radius."""
        return 1 - self.missed(radius) / (float(self.demand.sum()) + self.unserved or 1)
