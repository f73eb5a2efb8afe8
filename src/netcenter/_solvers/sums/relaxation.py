"""The Lagrangian relaxation of the sum objectives, and the volume algorithm to raise its bound.

There is a Lagrange multiplier for each client and level, and each has the size of a cost.

For any t, the sum of a client's k least costs is at least k t, less how far each chosen site lies
under t. So the bound is a constant, less the largest gains that m facilities can have.

What is chosen are items. Item j is the first facility at site j. Item `site_count + j` stands for
any further ones there, which gain nothing at the first level, since the first has served it.
"""

from typing import NamedTuple

import numpy as np

from netcenter._base.clock import Clock
from netcenter._base.numbers import EPSILON, Array
from netcenter._solvers.sums.failure_levels import FailureLevels
from netcenter._solvers.sums.sorted_costs import SortedCosts

_CANCELLATION = 256 * EPSILON
"""The bound is a difference of two large sums, so this share of them is given up to rounding."""


class Limits(NamedTuple):
    """The least and the most of each item that a plan may have."""

    least: Array
    most: Array

    @classmethod
    def of(cls, site_limits: Array) -> "Limits":
        """Return the limits of a plan that may have up to `site_limits[j]` facilities at site j."""
        items = np.minimum(site_limits, 1)
        if site_limits.max() > 1:
            items = np.append(items, site_limits - items)
        return cls(0 * items, items)


class Bound(NamedTuple):
    value: float
    multipliers: Array
    gains: Array
    chosen: Array
    """How many of each item."""


def plan_of(items: Array, costs: SortedCosts) -> Array:
    """Convert counts of items to the number of facilities at each site."""
    plan: Array = items.reshape(-1, costs.site_count).sum(axis=0)
    return plan


def bound_from_gains(
    multipliers: Array, constant: float, gains: Array, limits: Limits, count: int
) -> Bound:
    """Choose the `count` items with the greatest gains, and subtract those from the constant."""
    least, most = limits
    spare = count - int(least.sum())
    best = np.flatnonzero(most > least)
    if len(best) > spare:
        best = best[np.argpartition(-gains[best], spare)[:spare]]
    best = best[np.argsort(-gains[best])]
    taken = np.minimum((most[best] - least[best]).cumsum(), spare)
    chosen = least.copy()
    chosen[best] += taken
    chosen[best[1:]] -= taken[:-1]
    value = constant * (1 - _CANCELLATION) - gains @ chosen
    return Bound(float(value), multipliers, gains, chosen)


class Relaxation:
    """The Lagrangian relaxation for plans of `count` facilities within some `limits`."""

    def __init__(
        self, costs: SortedCosts, levels: FailureLevels, count: int, limits: Limits
    ) -> None:
        self.costs = costs
        self.levels = levels
        self.count = count
        self.limits = limits
        self.spare = count - int(limits.least.sum())

    def at(self, multipliers: Array) -> Bound:
        """Solve the relaxation for these Lagrange multipliers, and return its lower bound."""
        levels = self.levels
        first, others = self.costs.gains(multipliers, levels.weight, self.costs.everyone)
        gains = np.append(first + others, others)[: len(self.limits.least)]
        constant = multipliers.sum(axis=0) @ (levels.weight * levels.need)
        return bound_from_gains(multipliers, constant, gains, self.limits, self.count)

    def shortfall(self, bound: Bound) -> Array:
        """Return the subgradient: how many facilities each client lacks under each multiplier."""
        plan = plan_of(bound.chosen, self.costs)
        shortfall: Array = self.levels.need - self.costs.counts_under(bound.multipliers, plan)
        return shortfall

    def tightened(self, bound: Bound, cutoff: float) -> Limits:
        """Return the limits after reduced-cost fixing.

        A choice is ruled out if its gain alone shows that it cannot lead under the `cutoff`.
        """
        (least, most) = self.limits
        gains = bound.gains
        chosen = bound.chosen
        last_in = gains.min(where=chosen > least, initial=np.inf)
        first_out = gains.max(where=chosen < most, initial=-np.inf)
        slack = cutoff - bound.value
        most = np.where(last_in - gains >= slack, chosen, most)
        return Limits(np.where(gains - first_out >= slack, chosen, least), most)


class VolumeAscent:
    """Barahona and Anbil's volume algorithm.

    It steps from the best multipliers so far, along a running mean of the shortfalls. The like mean
    of what was chosen tends to a fractional plan.
    """

    PATIENCE = 10
    """Steps without a rise, after which they are made shorter."""

    def __init__(self, relaxation: Relaxation, multipliers: Array, stride: float) -> None:
        self.relaxation = relaxation
        self.stride = stride
        self.best = relaxation.at(multipliers)
        self.mean_shortfall = relaxation.shortfall(self.best)
        self.mean_chosen = self.best.chosen.astype(float)
        self.memory = 0.1
        self.misses = 0

    def climb(self, steps: int, target: float, cutoff: float, clock: Clock) -> None:
        """Take up to `steps` steps toward `target`, the value of a known plan.

        Stop as soon as the bound reaches the `cutoff`.
        """
        before = self.best.value
        for _ in range(steps):
            if self.best.value >= cutoff or not self._step(target) or clock.expired():
                break
        if self.best.value - before < 0.1 * (target - before):
            self.memory = max(self.memory * 0.7, 0.01)

    def _step(self, target: float) -> bool:
        """Take one step of the volume algorithm. Return False if there is no direction of
        ascent.
        """
        costs = self.relaxation.costs
        weight = self.relaxation.levels.weight
        here = self.best.multipliers
        cap = costs.cap[:, None]
        mean = self.mean_shortfall
        direction = mean * costs.demand[:, None]
        direction[np.where(mean > 0, here >= cap, here <= 0)] = 0
        slope = (direction * mean).sum(axis=0) @ weight
        if not slope > 0:
            return False
        moved = (here + self.stride * (target - self.best.value) / slope * direction).clip(0, cap)
        found = self.relaxation.at(
            np.maximum.accumulate(moved, axis=1) if len(weight) > 1 else moved
        )
        shortfall = self.relaxation.shortfall(found)
        self.mean_shortfall += self.memory * (shortfall - mean)
        self.mean_chosen += self.memory * (found.chosen - self.mean_chosen)
        if found.value > self.best.value:
            self.best = found
            self.misses = 0
            if (direction * shortfall).sum(axis=0) @ weight >= 0:
                self.stride = min(1.2 * self.stride, 2)
        else:
            self.misses += 1
            if self.misses % self.PATIENCE == 0:
                self.stride *= 0.66
        return True
