"""What one unit of demand pays for a new facility at some distance.

The existing facilities are folded into this cost, and then play no further part.
"""

import math
from abc import ABC, abstractmethod

import numpy as np

from netcenter._base.numbers import INFINITY, NEGLIGIBLE, Array
from netcenter._distance.distribution import is_beyond
from netcenter._distance.facilities import NEGLECTED, Facilities
from netcenter._solvers.problem import Problem, TooManyCostsError

MOST_RANKED = 10**8
"""The most pairs of a client and a facility that it may fall back on. Each takes about 50 bytes."""

_NO_CHANCE = 1e-18
"""An existing facility that no client is likelier to use than this is taken to be always down."""


def _check_size(problem: Problem) -> None:
    """Raise `TooManyCostsError` if ranking each client's facilities would take too much memory."""
    failure = float(problem.failure[-1])
    new = min(problem.new, math.ceil(math.log(NEGLECTED, failure))) if failure else 1
    existing = len(problem.existing_facilities().risky)
    clients = int(np.count_nonzero(problem.space.demand))
    if clients * (existing + new) > MOST_RANKED:
        raise TooManyCostsError(clients, existing + new, MOST_RANKED)
    if len(problem.space) * existing > 4 * MOST_RANKED:  # Their distances to all vertices are kept.
        raise TooManyCostsError(len(problem.space), existing, 4 * MOST_RANKED)


class UnitCosts(ABC):
    """A client pays its `weight` times a unit cost that never falls as the distance grows.

    Each array has an entry for every vertex.
    """

    weight: Array
    reach: Array
    """From this distance on, a new facility is of no use to the client."""
    alone: float
    """The objective if no new facility works."""
    is_coverage: bool
    """Whether every unit cost is 0 or 1."""

    @abstractmethod
    def at(self, clients: Array, distance: Array) -> Array:
        """Return the unit cost of each of these clients at a finite distance under its reach."""

    @abstractmethod
    def cap(self, reach: Array) -> Array:
        """Return each vertex's unit cost at a finite `reach`, which is no longer than its own."""

    @abstractmethod
    def distance_for(self, unit_cost: Array) -> Array:
        """Return the distance under which each vertex pays less than this."""

    @abstractmethod
    def objective(self, facilities: Facilities) -> float:
        """Evaluate a plan, with its existing facilities, on all the clients."""


class Coverage(UnitCosts):
    """A client pays unless the facility is `within` a radius.

    Its weight is its demand, times the chance that no existing facility near enough works.
    """

    is_coverage = True

    def __init__(self, problem: Problem, within: float) -> None:
        _check_size(problem)
        self.within = within
        existing = problem.existing_facilities()
        distance, chance, _ = existing.fallbacks()
        self.weight = problem.space.demand.copy()
        too_far = (chance * is_beyond(distance, within)).sum(axis=0)
        self.weight[self.weight > 0] *= too_far + existing.all_fail
        radius = within * (1 + NEGLIGIBLE)
        self.reach = np.where(self.weight > 0, np.nextafter(radius, INFINITY), 0)
        self.alone = float(self.weight.sum())

    def at(self, clients: Array, distance: Array) -> Array:
        return np.zeros(len(clients))

    def cap(self, reach: Array) -> Array:
        return np.ones(len(reach))

    def distance_for(self, unit_cost: Array) -> Array:
        return np.where(unit_cost > 0, self.reach, 0)

    def objective(self, facilities: Facilities) -> float:
        return facilities.expected_sum(lambda x: is_beyond(x, self.within).astype(float), 1)


class ExpectedDistance(UnitCosts):
    """A client pays its expected distance to the nearest working facility, if the new one is safe.

    That is concave and piecewise linear in the distance d of the new one. Past `kink[r]`, which
    is that of an existing one, it is `offset[r] + slope[r] * d`. The slope is the chance that this
    facility and all nearer ones are down.
    """

    is_coverage = False

    def __init__(self, problem: Problem) -> None:
        _check_size(problem)
        self.weight = problem.space.demand
        self.clients = np.flatnonzero(self.weight)
        self.number = np.cumsum(self.weight > 0) - 1
        """The column of each client in `kink`, `offset` and `slope`."""
        existing = problem.existing_facilities()
        self.reach = np.where(self.weight > 0, INFINITY, 0)
        if existing.safe:
            self.reach[self.clients] = existing.from_nearest(existing.safe)[self.clients]

        distance, chance, _ = existing.fallbacks()
        offset = (chance * np.where(chance > 0, distance, 0)).cumsum(axis=0)
        self.alone = float(self.weight[self.clients] @ offset[-1]) if len(offset) else 0.0
        later = np.vstack([chance[1:], 0 * chance[:1]])
        slope = later[::-1].cumsum(axis=0)[::-1] + existing.all_fail
        ranks = np.count_nonzero((chance + slope).max(axis=1, initial=0) > _NO_CHANCE)
        self.kink, self.offset, self.slope = (x[:ranks].copy() for x in (distance, offset, slope))

    def at(self, clients: Array, distance: Array) -> Array:
        if len(self.kink) == 0:
            return distance
        cost = distance.copy()
        past = np.arange(len(clients))
        columns = self.number[clients]
        for kink, offset, slope in zip(self.kink, self.offset, self.slope, strict=True):
            is_past = distance[past] > kink[columns]
            past, columns = past[is_past], columns[is_past]
            cost[past] = offset[columns] + slope[columns] * distance[past]
        return cost

    def cap(self, reach: Array) -> Array:
        cap = np.zeros(len(reach))
        cap[self.clients] = self.at(self.clients, reach[self.clients])
        return cap

    def distance_for(self, unit_cost: Array) -> Array:
        distance = unit_cost.copy()
        for offset, slope in zip(self.offset, self.slope, strict=True):
            some = self.clients[slope > 0]
            on_this_piece = (unit_cost[some] - offset[slope > 0]) / slope[slope > 0]
            distance[some] = np.maximum(distance[some], on_this_piece)
        shortened: Array = np.minimum(distance, self.reach)
        return shortened

    def objective(self, facilities: Facilities) -> float:
        return facilities.expected_sum(lambda distance: distance, 0)
