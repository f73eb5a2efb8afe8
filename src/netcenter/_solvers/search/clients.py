"""The working set: a subset of the clients, each with its cost from every site.

Removing clients never raises the objective, so the working set's optimum is a lower bound.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple, cast

import numpy as np

from netcenter._base.numbers import INFINITY, Array, Number
from netcenter._distance.point import Point
from netcenter._distance.space import Client
from netcenter._solvers.problem import Problem

_COSTS_DESPITE_TIMEOUT = 10**6
"""This many costs take no noticeable time, so they are computed even if the time is up."""

_COSTS_PER_CLOCK_CHECK = 2**22
"""Costs computed between two checks of the clock. More batch better, but overrun a limit more."""


class Rows(NamedTuple):
    """The demands and costs of some clients. Each array has one row for each client."""

    clients: Sequence[Client]
    demand: Array
    costs: Array
    """The cost from each site."""
    fixed: Array
    """The cost from each existing facility in `Clients.fixed`."""

    def joined(self, other: "Rows") -> "Rows":
        """Return these rows followed by those of `other`."""
        arrays = (np.concatenate(pair) for pair in zip(self[1:], other[1:], strict=True))
        return Rows([*self.clients, *other.clients], *arrays)


class WorkingSet:
    """The working set of clients, with their costs kept in memory. Each takes one Dijkstra run.

    Existing facilities only cap the costs. Those that never fail count as one, and share one run.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.space = problem.space
        existing = problem.existing_facilities()
        numbers, distances = existing.merged()
        self.has_reliable = bool(existing.safe)
        safe_first = np.roll(np.arange(len(numbers)), self.has_reliable)
        self.fixed = [distances[i] for i in safe_first]
        """Distances from existing facilities. Those that never fail come first, merged into one."""
        self.failure = [*(problem.failure[numbers[i]] for i in safe_first), *problem.new_failure]
        """The failure probability of each of `fixed`, and then of each new facility."""
        self.witness: dict[Client, None] = {}
        """Every client that a bound may rest on."""
        self.held: list[Client] = []
        self._known: dict[Point, Array] = {}
        self._costs = np.empty((32, self.space.site_count), self.space.demand.dtype)

    def __len__(self) -> int:
        return len(self.held)

    @property
    def costs(self) -> Array:
        """Return the working set's cost matrix, indexed by client and site."""
        return self._costs[: len(self)]

    def rows(self, start: int = 0) -> Rows:
        """Return the rows of the working set's clients, from position `start` on."""
        return self._rows(self.held[start:], self.costs[start:])

    def add(self, clients: Iterable[Client]) -> bool:
        """Add clients to the working set, and tell whether any was new.

        If the time is up, some may be left out.
        """
        held = set(self.held)
        new = [client for client in dict.fromkeys(clients) if client not in held]
        step = max(2, _COSTS_PER_CLOCK_CHECK // self.space.site_count)
        for start in range(0, len(new), step):
            if start and self.problem.clock.expired():
                break
            some = new[start : start + step]
            if len(self) + len(some) > len(self._costs):  # Memory is taken only once it is written.
                old = self.costs
                self._costs = np.empty_like(
                    self._costs, shape=(2 * (len(self) + len(some)), self.space.site_count)
                )
                self._costs[: len(self)] = old
            self._compute_costs(some, self._costs[len(self) :])
            self.held += some
        return bool(new)

    def fetch(self, clients: Sequence[Client]) -> Rows:
        """Compute rows for clients and add them to the witness, but not to the working set."""
        costs = np.empty_like(self._costs, shape=(len(clients), self.space.site_count))
        self._compute_costs(clients, costs)
        return self._rows(clients, costs)

    def from_each(self, sites: Sequence[Point]) -> list[Array]:
        """Return the distances from each of a plan's sites, reusing those of the previous plan."""
        missing = [site for site in dict.fromkeys(sites) if site not in self._known]
        self._known.update(zip(missing, self.space.from_each(missing), strict=True))
        self._known = {site: self._known[site] for site in sites}
        return [self._known[site] for site in sites]

    def _compute_costs(self, clients: Sequence[Client], out: Array) -> None:
        """Write each client's cost from every site into `out`, and extend the witness."""
        found = zip(self.space.to_clients(clients), self.space.weights(clients), out, strict=False)
        for distance, weight, row in found:
            np.multiply(distance if weight else 0, weight, out=row)
        self.witness.update(dict.fromkeys(clients))

    def _rows(self, clients: Sequence[Client], costs: Array) -> Rows:
        """Build `Rows` from site costs, adding demands and the existing facilities' costs."""
        fixed = np.empty((len(clients), len(self.fixed)), costs.dtype)
        for column, distance in enumerate(self.fixed):
            fixed[:, column] = self.space.costs_of(clients, distance)
        return Rows(clients, self.space.weights(clients), costs, fixed)

    def add_farthest_first(self, count: int) -> list[int]:
        """Grow the working set to `count` clients by farthest-first traversal.

        Each step adds the client that is worst served by sites next to the clients so far. Return
        those sites, which make a first plan. There is at least one, even without demand.
        """
        space = self.space
        sites = []
        nearest = self.fixed[0] if self.has_reliable else None
        worst: Client = int(space.demand.argmax())
        if nearest is not None and (found := space.worst_at(nearest))[1] > 0:
            worst = found[0]
        while self.add([worst]):
            sites.append(self._site_nearest_to_latest())
            is_late = (
                len(self) > 1
                and self.costs.size > _COSTS_DESPITE_TIMEOUT
                and self.problem.clock.expired()
            )
            if len(self) >= count or is_late or not space.demand.any():
                break
            distance = self.distances_from_latest()
            nearest = distance if nearest is None else np.minimum(nearest, distance)
            worst, cost = space.worst_at(nearest)
            if cost == 0:
                break
        return sites

    def distances_from_latest(self) -> Array:
        """Return distances from the latest client or, without a metric, from its nearest site."""
        if self.space.is_metric:
            return cast(Array, self.costs[-1] / self.space.weights(self.held[-1:])[0])
        return self.space.distances([Point.at(self._site_nearest_to_latest())])

    def _site_nearest_to_latest(self) -> int:
        """Return the allowed site that is nearest to the client added last."""
        row = self.costs[-1]
        allowed = self.problem.allowed
        if allowed is None or len(allowed) == 0:
            return int(row.argmin())
        return int(allowed[row[allowed].argmin()])

    def pigeonhole_bound(self, sites: int) -> Number:
        """Return the pigeonhole lower bound on the worst cost with `sites` facilities.

        Existing facilities that never fail come in addition. Of the first `sites + 1` clients, two
        share a site or one uses such an existing facility.
        """
        if len(self) <= sites:
            return 0
        some = self.held[: sites + 1]
        costs = self.costs[: sites + 1]
        least: Number = INFINITY
        if sites and self.problem.allowed is None:
            demand = self.space.weights(some)
            pair_radii = costs[:, np.array(some)] * (demand / (demand[:, None] + demand))
            least = pair_radii[np.triu_indices(sites + 1, 1)].min()
        elif sites:
            best = costs[0]
            second = np.full_like(costs[0], INFINITY)
            for row in costs[1:]:
                second = np.minimum(second, np.maximum(best, row))
                best = np.minimum(best, row)
            least = second[self.problem.allowed].min()
        if self.has_reliable:
            least = min(least, self.space.costs_of(some, self.fixed[0]).min())
        return least
