"""How far each client is from some facilities, whichever of them work."""

from collections.abc import Sequence
from functools import cached_property, reduce
from typing import NamedTuple

import numpy as np

from netcenter._base.numbers import INFINITY, NEGLIGIBLE, Array, Number
from netcenter._distance.point import Point
from netcenter._distance.space import Space
from netcenter._solvers.outages import Outages, expected
from netcenter._solvers.scenarios import risky


class Spread(NamedTuple):
    """Each distance that some demand may have to its nearest working facility."""

    distance: Array
    demand: Array
    """Times the chance of that."""
    unserved: float
    """The demand times the chance that no facility works."""

    def total(self) -> float:
        return float(self.distance @ self.demand)

    def average(self) -> float:
        """Given that some facility works."""
        if np.isinf(self.distance).any():
            return INFINITY
        return float(self.distance @ (self.demand / (self.demand.sum() or 1)))

    def holding(self, share: float) -> float:
        """The least distance within which that share lies, given that some facility works."""
        if len(self.distance) == 0:
            return 0.0
        order = self.distance.argsort()
        held = self.demand[order].cumsum()
        return float(self.distance[order[held.searchsorted(share * held[-1] * (1 - NEGLIGIBLE))]])

    def missed(self, within: Number) -> float:
        return float(self.demand[self.distance > within * (1 + NEGLIGIBLE)].sum()) + self.unserved

    def share_within(self, within: Number) -> float:
        return 1 - self.missed(within) / (float(self.demand.sum()) + self.unserved or 1)


class Fleet:
    """One search for each facility that may fail, and one for all the others."""

    def __init__(
        self,
        space: Space,
        points: Sequence[Point],
        failure: Sequence[Number],
        known: Sequence[Array] | None = None,
    ) -> None:
        """`known` are the distances from each point, if they are at hand."""
        self.space, self.points, self.failure = space, points, failure
        numbers, safe = risky(failure), [i for i, chance in enumerate(failure) if chance == 0]
        if known is None:
            self.each = dict(
                zip(numbers, space.from_each([points[i] for i in numbers]), strict=True)
            )
            self.safe = [space.distances([points[i] for i in safe])] if safe else []
        else:
            self.each = {i: known[i] for i in numbers}
            self.safe = [reduce(np.minimum, [known[i] for i in safe])] if safe else []

    def distances(self, working: Sequence[int]) -> Array:
        down = self.each.keys() - set(working)
        if len(working) + len(down) < len(self.points):  # With `survive`, a safe one may be lost.
            return self.space.distances([self.points[i] for i in working])
        if len(down) == 1 and len(self.each) > 2:
            best, second = self._two_nearest
            return np.where(self.each[down.pop()] == best, second, best)
        return reduce(np.minimum, self.safe + [self.each[i] for i in working if i in self.each])

    @cached_property
    def _two_nearest(self) -> tuple[Array, Array]:
        best = second = np.full(len(self.space), INFINITY, self.space.demand.dtype)
        for distance in [*self.each.values(), *self.safe]:
            best, second = (
                np.minimum(best, distance),
                np.minimum(second, np.maximum(best, distance)),
            )
        return best, second

    def expected_worst(self) -> Number:
        outages = Outages(
            [self.failure[i] for i in self.each] + [0 * self.failure[0]] * len(self.safe)
        )
        costs = [self.space.costs(each)[:, None] for each in (*self.each.values(), *self.safe)]
        objective: Number = expected(outages.chances, outages.worst_costs(costs))[0]
        return objective

    def spread(self) -> Spread:
        """A client uses its k-th nearest facility if that works and all nearer ones are down."""
        clients = np.flatnonzero(self.space.demand > 0)
        demand = self.space.demand[clients].astype(float)
        down = np.array([self.failure[i] for i in self.each] + [0] * len(self.safe), float)
        distance = np.array([x[clients] for x in (*self.each.values(), *self.safe)], float)
        order = distance.argsort(axis=0, kind="stable")
        all_down = np.vstack([np.ones(len(clients)), down[order].cumprod(axis=0)])
        weight = all_down[:-1] * (1 - down[order]) * demand
        can_be = (np.vstack([np.ones(len(clients)), down[order][:-1]]) > 0).cumprod(axis=0) > 0
        distance = np.take_along_axis(distance, order, axis=0)
        # A chance may be too small for a float, and still not 0.
        weight = np.maximum(weight, np.finfo(float).tiny)
        return Spread(distance[can_be], weight[can_be], float(down.prod() * demand.sum()))
