"""The distances that moving one facility at a time needs, kept from one move to the next."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from netcenter._base.numbers import INFINITY, Array
from netcenter._distance.point import Point
from netcenter._distance.ranking import Ranking
from netcenter._distance.space import Space
from netcenter._solvers.problem import Problem

_UNREACHABLE = 1e100
"""Stands for an infinite distance in an average, where it may meet a chance of 0."""

_UNLIKELY = 1e-14
"""Fallbacks that are needed more rarely are ignored, which trades last digits for speed."""


class DistanceCache:
    """Makes each shortest-path run once, and counts them. Only clients with demand are kept."""

    def __init__(self, space: Space) -> None:
        self.space = space
        self.clients = np.flatnonzero(space.demand > 0)
        self.made = 0
        self._from_site: dict[Point, Array] = {}
        self._to_client: dict[int, Array] = {}

    def from_each(self, sites: Sequence[Point]) -> Array:
        """Return the distances to the clients, with a row for each site."""
        missing = [site for site in dict.fromkeys(sites) if site not in self._from_site]
        found = (distance[self.clients] for distance in self.space.from_each(missing))
        self._from_site.update(zip(missing, found, strict=True))
        self.made += len(missing)
        return np.array([self._from_site[site] for site in sites])

    def to_client(self, number: int) -> Array:
        """Return the distance from every site to the client with this index in `clients`."""
        if number not in self._to_client:
            (self._to_client[number],) = self.space.to_clients([int(self.clients[number])])
            self.made += 1
        return self._to_client[number]


class Others(NamedTuple):
    """Each client's nearest few facilities in order, but for the one that is to move."""

    distance: Array
    failure: Array

    def totals(self, demand: Array, distances: Array) -> Array:
        """Return the total of demand x expected distance for each row of `distances`.

        A row holds the clients' distances from one site of the facility that moves, which is taken
        to work.
        """
        weight = demand
        distances = np.minimum(distances, _UNREACHABLE)
        totals = 0 * distances[:, 0]
        for distance, failure in zip(self.distance, self.failure, strict=True):
            if weight.any():
                totals = totals + np.minimum(distances, distance) @ (weight * (1 - failure))
                weight = weight * failure
        return totals + distances @ weight if weight.any() else totals


class Nearest:
    """Each client's nearest few facilities: as many as can matter."""

    def __init__(self, problem: Problem, sites: Sequence[Point], cache: DistanceCache) -> None:
        existing = problem.existing_facilities()
        if problem.survive:  # Then even those that never fail may be lost, one by one.
            numbers = list(range(len(existing)))
            distances = existing.from_each(numbers)
        else:
            numbers, distances = existing.merged()
        cache.made += len(numbers)
        rows = [*cache.from_each(sites), *(each[cache.clients] for each in distances)]
        failure = [*problem.new_failure, *(problem.failure[i] for i in numbers)]
        risky = [float(chance) for chance in failure if chance]
        may_be_down = min(len(risky), math.log(_UNLIKELY, max(risky))) if risky else 0
        self.depth = math.ceil(may_be_down) + problem.survive + 2
        nowhere = [np.full(len(cache.clients), INFINITY)] * max(self.depth - len(rows), 0)
        self.rows = np.array(rows + nowhere)
        """The distances from each facility, the new ones first."""
        self.failure = np.zeros(len(self.rows), problem.space.demand.dtype)
        self.failure[: len(failure)] = failure
        self.ranking = Ranking.of(range(len(self.rows)), self.rows, self.depth)

    def without(self, facility: int) -> Others:
        """Return each client's nearest facilities, leaving this one out."""
        order, distance = self.ranking
        is_past = (order[:-1] == facility).cumsum(axis=0) > 0
        return Others(
            np.where(is_past, distance[1:], distance[:-1]),
            self.failure[np.where(is_past, order[1:], order[:-1])],
        )

    def move(self, facility: int, distance: Array) -> None:
        """Record a facility's new distances to the clients, and update their rankings."""
        order, ranked = self.ranking
        changed = (order == facility).any(axis=0) | (distance < ranked[-1])
        self.rows[facility] = distance
        again = Ranking.of(range(len(self.rows)), self.rows[:, changed], self.depth)
        order[:, changed], ranked[:, changed] = again
