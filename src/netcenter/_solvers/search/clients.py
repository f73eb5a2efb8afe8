"""The working set: a few clients, each with its cost from every site."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple, cast

import numpy as np

from netcenter._base.numbers import INFINITY, Array, Number
from netcenter._distance.point import Point
from netcenter._distance.space import Client
from netcenter._solvers.problem import Problem

_QUICK = 10**6
"""This many costs take no felt time, so they are worked out even if the time is up."""

_AT_ONCE = 2**22
"""Costs that are worked out between two looks at the clock."""


class Rows(NamedTuple):
    """Some clients. Each array has a row for each of them."""

    clients: Sequence[Client]
    demand: Array
    costs: Array
    """From each site."""
    fixed: Array
    """From each of the `Clients.fixed`."""

    def joined(self, other: "Rows") -> "Rows":
        arrays = (np.concatenate(pair) for pair in zip(self[1:], other[1:], strict=True))
        return Rows([*self.clients, *other.clients], *arrays)


class Clients:
    """Each client takes one search. The rows of those that are added stay at hand.

    Existing facilities only cap the costs. Those that never fail count as one, and take one search.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem, self.space = problem, problem.space
        existing = problem.existing_facilities()
        numbers, distances = existing.merged()
        self.has_safe = bool(existing.safe)
        safe_first = np.roll(np.arange(len(numbers)), self.has_safe)
        self.fixed = [distances[i] for i in safe_first]
        """The distances from existing facilities. Those that never fail come first, as one."""
        self.failure = [*(problem.failure[numbers[i]] for i in safe_first), *problem.new_failure]
        """For each of `fixed`, and then for each new facility."""
        self.witness: dict[Client, None] = {}
        """Every client that a bound may rest on."""
        self.held: list[Client] = []
        self._known: dict[Point, Array] = {}
        self._costs = np.empty((32, self.space.site_count), self.space.demand.dtype)

    def __len__(self) -> int:
        return len(self.held)

    @property
    def costs(self) -> Array:
        return self._costs[: len(self)]

    def rows(self, start: int = 0) -> Rows:
        return self._rows(self.held[start:], self.costs[start:])

    def add(self, clients: Iterable[Client]) -> bool:
        """Returns whether any was new. If the time is up, not all may be added."""
        held = set(self.held)
        new = [client for client in dict.fromkeys(clients) if client not in held]
        step = max(2, _AT_ONCE // self.space.site_count)
        for start in range(0, len(new), step):
            if start and self.problem.clock.expired():
                break
            some = new[start : start + step]
            if len(self) + len(some) > len(self._costs):  # Memory is taken only once it is written.
                old, self._costs = (
                    self.costs,
                    np.empty_like(
                        self._costs, shape=(2 * (len(self) + len(some)), self.space.site_count)
                    ),
                )
                self._costs[: len(self)] = old
            self._search(some, self._costs[len(self) :])
            self.held += some
        return bool(new)

    def fetch(self, clients: Sequence[Client]) -> Rows:
        """Rows for a caller that keeps them itself."""
        costs = np.empty_like(self._costs, shape=(len(clients), self.space.site_count))
        self._search(clients, costs)
        return self._rows(clients, costs)

    def from_each(self, sites: Sequence[Point]) -> list[Array]:
        """The distances from each site of a plan, which often shares some with the one before."""
        missing = [site for site in dict.fromkeys(sites) if site not in self._known]
        self._known.update(zip(missing, self.space.from_each(missing), strict=True))
        self._known = {site: self._known[site] for site in sites}
        return [self._known[site] for site in sites]

    def _search(self, clients: Sequence[Client], out: Array) -> None:
        found = zip(self.space.to_clients(clients), self.space.weights(clients), out, strict=False)
        for distance, weight, row in found:
            np.multiply(distance if weight else 0, weight, out=row)
        self.witness.update(dict.fromkeys(clients))

    def _rows(self, clients: Sequence[Client], costs: Array) -> Rows:
        fixed = np.empty((len(clients), len(self.fixed)), costs.dtype)
        for column, distance in enumerate(self.fixed):
            fixed[:, column] = self.space.costs_of(clients, distance)
        return Rows(clients, self.space.weights(clients), costs, fixed)

    def spread_out(self, count: int) -> list[int]:
        """Add each time the client that is worst served by sites next to those so far.

        Returns those sites, which make a first plan. There is at least one, even without demand.
        """
        space, sites = self.space, []
        nearest = self.fixed[0] if self.has_safe else None
        worst: Client = int(space.demand.argmax())
        if nearest is not None and (found := space.worst_at(nearest))[1] > 0:
            worst = found[0]
        while self.add([worst]):
            sites.append(self._nearest_to_latest())
            is_late = len(self) > 1 and self.costs.size > _QUICK and self.problem.clock.expired()
            if len(self) >= count or is_late or not space.demand.any():
                break
            distance = self.around_latest()
            nearest = distance if nearest is None else np.minimum(nearest, distance)
            worst, cost = space.worst_at(nearest)
            if cost == 0:
                break
        return sites

    def around_latest(self) -> Array:
        """The distances from the client that was added last, or from the site nearest to it."""
        if self.space.is_metric:
            return cast(Array, self.costs[-1] / self.space.weights(self.held[-1:])[0])
        return self.space.distances([Point.at(self._nearest_to_latest())])

    def _nearest_to_latest(self) -> int:
        row, allowed = self.costs[-1], self.problem.allowed
        if allowed is None or len(allowed) == 0:
            return int(row.argmin())
        return int(allowed[row[allowed].argmin()])

    def crowding(self, sites: int) -> Number:
        """A lower bound on the worst cost with so many sites, besides those that never fail.

        Of the first `sites + 1` clients, two share a site or one uses an existing facility.
        """
        if len(self) <= sites:
            return 0
        some, costs = self.held[: sites + 1], self.costs[: sites + 1]
        least: Number = INFINITY
        if sites and self.problem.allowed is None:
            demand = self.space.weights(some)
            meets = costs[:, np.array(some)] * (demand / (demand[:, None] + demand))
            least = meets[np.triu_indices(sites + 1, 1)].min()
        elif sites:
            best, second = costs[0], np.full_like(costs[0], INFINITY)
            for row in costs[1:]:
                second, best = np.minimum(second, np.maximum(best, row)), np.minimum(best, row)
            least = second[self.problem.allowed].min()
        if self.has_safe:
            least = min(least, self.space.costs_of(some, self.fixed[0]).min())
        return least
