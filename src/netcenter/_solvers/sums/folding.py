"""From distances to the costs of every client and site, as far as they can matter.

This takes a shortest-path run for each client or each site, so it raises `TimeoutError` if the time
runs out.
"""

import threading
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from netcenter._base import progress
from netcenter._base.clock import Clock
from netcenter._base.numbers import INFINITY, Array
from netcenter._distance.balls import Block, SiteSets
from netcenter._distance.point import Point
from netcenter._distance.space import FEW_DISTANCES
from netcenter._solvers.problem import Problem
from netcenter._solvers.sums.sorted_costs import SortedCosts
from netcenter._solvers.sums.unit_costs import UnitCosts

AMPLE = 2 * 10**7
"""So many costs are kept without ado. More would skip the aggregated stage on larger problems."""

MOST_KEPT = 10**8
"""This many costs may be kept. More would admit larger problems, at 12 bytes each."""

_VISITS_PER_COST = 10
"""So many vertices may be visited for each cost that may be kept. More mean longer waits."""

_BLOCK = 2**21
"""Distances are found this many at a time, which trades memory against calls."""

_SAMPLE = 64
"""More sampled sites give a better estimate of the number of costs, at a range query each."""


def most_kept(clock: Clock) -> int:
    """Return the limit on exact costs. Within a time limit, very many would not pay off."""
    return MOST_KEPT if clock.seconds_left() == INFINITY else AMPLE * 3 // 2


class Folded(NamedTuple):
    """The costs of a problem, and the part of its objective that they leave out."""

    costs: SortedCosts
    clients: Array
    """The vertex of each client in `costs`."""
    is_usable: Array
    """For each allowed site, whether a finite plan can have it."""
    beyond_help: float
    """The caps of the clients that no site would serve for less, and that are left out."""
    alone: float
    """The objective if no new facility works."""

    def constant(self, count: int, failure: float) -> float:
        """Return the part of the objective that the new sites cannot change."""
        all_fail = failure**count
        return (1 - all_fail) * self.beyond_help + (all_fail and all_fail * self.alone)


class _Size(NamedTuple):
    """An estimate of what it takes to fold a problem."""

    costs: float
    """The number of pairs of a client and a site within its reach."""
    by_balls: float
    """The vertices that range queries from all the sites would visit."""
    by_full_runs: float
    """Those that full runs would visit, from the clients or from the sites."""

    @classmethod
    def of(cls, problem: Problem, reach: Array) -> "_Size":
        """Estimate the size from some random sites, unless the problem is clearly small."""
        sites = problem.allowed
        assert sites is not None
        clients = int(np.count_nonzero(problem.space.demand))
        by_full_runs = min(clients, len(sites)) * len(problem.space)
        if problem.space.kind == "costs":
            by_full_runs = clients * len(sites)
        if by_full_runs <= min(10 * FEW_DISTANCES, AMPLE):
            return cls(clients * len(sites), INFINITY, by_full_runs)
        some = np.random.default_rng(0).choice(sites, min(_SAMPLE, len(sites)), replace=False)
        balls = problem.space.balls(reach)
        found = balls.map(lambda block: len(block.client), SiteSets.singles(some), problem.clock)
        scale = len(sites) / len(some)
        return cls(scale * sum(found), scale * balls.work, by_full_runs)

    def fits(self, most_costs: float) -> bool:
        """Tell whether there are at most so many costs, and they are quick enough to find."""
        visits = min(self.by_balls, self.by_full_runs)
        return self.costs <= most_costs and visits <= _VISITS_PER_COST * most_costs


class _TooManyError(Exception):
    """There are far more costs than the sample suggested."""


class _Tally:
    """Counts the costs as they are found, on any thread, and stops the work past a limit."""

    def __init__(self, limit: float) -> None:
        self.limit = limit
        self.found = 0
        self._lock = threading.Lock()

    def add(self, count: int) -> None:
        with self._lock:
            self.found += count
        if self.found > self.limit:
            raise _TooManyError


def fold(problem: Problem, unit: UnitCosts, reach: Array, most_costs: float) -> Folded | None:
    """Return the costs of the sites under each client's `reach`, or None if they are too many.

    A reach that is shorter than the client's own only lowers costs, so a bound stays true.
    """
    size = _Size.of(problem, reach)
    with suppress(_TooManyError):  # The sample may have missed a small and crowded town.
        if size.fits(most_costs):
            return _folded(problem, unit, reach, size, _Tally(1.5 * most_costs))
    return None


def _folded(problem: Problem, unit: UnitCosts, reach: Array, size: _Size, tally: _Tally) -> Folded:
    """Find the distances by the quicker method, and convert them to sorted costs."""
    assert problem.allowed is not None
    clients = np.flatnonzero(problem.space.demand)
    weight = unit.weight[clients]
    is_usable = np.ones(len(problem.allowed), bool)
    is_lost = np.zeros(len(clients), bool)
    is_endless = reach[clients] == INFINITY
    if size.by_balls < size.by_full_runs and not is_endless.any():
        start, site, cost = _by_balls(problem, clients, reach, tally)
    else:
        start, site, cost = _by_full_runs(problem, clients, reach[clients], tally)
    if unit.is_coverage:
        cost = np.zeros(len(site))
    else:
        sort_each_client(start, site, cost, problem.clock)
        counts = np.diff(start)
        is_lost = is_endless & (counts < len(is_usable))
        reach = reach.copy()
        reach[clients[is_endless]] = 0
        has_entries = is_endless & (counts > 0)
        reach[clients[has_entries]] = cost[start[1:][has_entries] - 1]
        for rows, entries in _chunks(start, problem.clock):
            client = np.repeat(clients[rows], counts[rows])
            cost[entries] = unit.weight[client] * unit.at(client, cost[entries])
    cap = weight * unit.cap(reach)[clients]
    costs = SortedCosts(start, site, cost, cap, weight, len(is_usable))
    if is_lost.any() and problem.failure[-1] > 0:  # Any one facility may be the last that works.
        reached = np.bincount(site[is_lost[costs.client]], minlength=len(is_usable))
        is_usable = reached == is_lost.sum()
    else:  # Leaving one client without a route must cost more than any finite plan.
        cap[is_lost] = 2 * cap.sum() + 1
    costs, is_busy = without_idle_clients(costs)
    return Folded(costs, clients[is_busy], is_usable, float(cap[~is_busy].sum()), unit.alone)


def without_idle_clients(costs: SortedCosts) -> tuple[SortedCosts, Array]:
    """Drop the clients that no site serves for less than their cap, and mark those that stay."""
    is_busy = np.diff(costs.start) > 0
    start = np.append(costs.start[:-1][is_busy], costs.start[-1])
    busy = replace(costs, start=start, cap=costs.cap[is_busy], demand=costs.demand[is_busy])
    return busy, is_busy


def _check(clock: Clock) -> None:
    """Raise `TimeoutError` if the time is up."""
    if clock.expired():
        raise TimeoutError


class _Part(NamedTuple):
    """Some entries of a sparse matrix, client by client."""

    clients: slice
    counts: Array
    """How many entries each of those clients has here."""
    site: Array
    value: Array


def _joined(parts: list[_Part], clients: int, clock: Clock) -> tuple[Array, Array, Array]:
    """Join the parts into the `start`, `site` and `cost` arrays of `SortedCosts`, unsorted.

    This empties the list, to free memory.
    """
    start = np.zeros(clients + 1, np.int64)
    for part in parts:
        start[1:][part.clients] += part.counts
    start = start.cumsum()
    site = np.empty(start[-1], np.uint32)
    value = np.empty(start[-1])
    next_free = start[:-1].copy()
    parts.reverse()
    while parts:
        if len(site) > _BLOCK:
            _check(clock)
        part = parts.pop()
        shift = next_free[part.clients] - (part.counts.cumsum() - part.counts)
        entries = np.repeat(shift, part.counts) + np.arange(len(part.site))
        site[entries] = part.site
        value[entries] = part.value
        next_free[part.clients] += part.counts
    return start, site, value


def by_client(columns: list[Block], clients: int) -> tuple[Array, Array, Array]:
    """Turn blocks that list each site's entries into the arrays of `SortedCosts`, unsorted.

    This empties the list, to free memory.
    """
    from scipy.sparse import csc_array

    first = np.append(0, np.concatenate([np.diff(x.start) for x in columns]).cumsum())
    client = np.empty(first[-1], np.int32)
    value = np.empty(first[-1])
    end = first[-1]
    while columns:
        block = columns.pop()
        client[end - len(block.client) : end] = block.client
        value[end - len(block.client) : end] = block.distance
        end -= len(block.client)
    rows = csc_array((value, client, first.astype(np.int32)), (clients, len(first) - 1)).tocsr()
    return rows.indptr.astype(np.int64), rows.indices.view(np.uint32), rows.data


def _by_balls(
    problem: Problem, clients: Array, reach: Array, tally: _Tally
) -> tuple[Array, Array, Array]:
    """Find the distances under each client's reach by a range query from each site."""
    assert problem.allowed is not None
    progress.status("Working out distances")
    number = np.zeros(len(reach), np.int32)
    number[clients] = np.arange(len(clients))

    def kept(block: Block) -> Block:
        tally.add(len(block.client))
        return Block(block.start.copy(), number[block.client], block.distance.copy(), 0)

    sites = SiteSets.singles(problem.allowed)
    return by_client(problem.space.balls(reach).map(kept, sites, problem.clock), len(clients))


def _by_full_runs(
    problem: Problem, clients: Array, reach: Array, tally: _Tally
) -> tuple[Array, Array, Array]:
    """Find all the distances, and keep those under each client's reach."""
    parts = []
    for rows, columns, block in _blocks(problem, clients):
        is_kept = block < reach[rows, None]
        site = (is_kept.nonzero()[1] + columns.start).astype(np.uint32)
        tally.add(len(site))
        parts.append(_Part(rows, is_kept.sum(axis=1, dtype=np.int32), site, block[is_kept]))
    return _joined(parts, len(clients), problem.clock)


def _blocks(problem: Problem, clients: Array) -> Iterator[tuple[slice, slice, Array]]:
    """Yield the client-site distance matrix in blocks, each with its rows and columns.

    Shortest paths are run from each client or from each site, whichever are fewer.
    """
    space = problem.space
    sites = problem.allowed
    assert sites is not None
    by_client = len(clients) <= len(sites) or space.kind == "costs"
    count = len(clients) if by_client else len(sites)
    step = max(_BLOCK // (space.site_count if by_client else len(space)), 2)
    for first in range(0, count, step):
        if first:
            _check(problem.clock)
        progress.status("Working out distances", f"{first / count:.0%}")
        some = slice(first, first + step)
        if by_client:
            yield some, slice(0, None), np.array(space.to_clients(clients[some].tolist()))[:, sites]
        else:
            found = space.from_each(list(map(Point.at, sites[some])))
            yield slice(0, None), some, np.array(found)[:, clients].T


def _chunks(start: Array, clock: Clock) -> Iterator[tuple[slice, slice]]:
    """Yield slices of clients with the slices of their entries, checking the clock in between."""
    step = max(_BLOCK // int(np.diff(start).max(initial=1)), 1)
    for first in range(0, len(start) - 1, step):
        if first:
            _check(clock)
        last = min(first + step, len(start) - 1)
        yield slice(first, last), slice(start[first], start[last])


def sort_each_client(start: Array, site: Array, distance: Array, clock: Clock) -> None:
    """Sort each client's entries by distance, in place.

    Rows are padded to one width, since NumPy sorts a matrix's rows quickly.
    """
    for rows, entries in _chunks(start, clock):
        counts = np.diff(start[rows.start : rows.stop + 1])
        is_entry = np.arange(counts.max()) < counts[:, None]
        padded = np.full(is_entry.shape, INFINITY)
        padded[is_entry] = distance[entries]
        order = (padded.argsort(axis=1) + start[rows, None])[is_entry]
        site[entries] = site[order]
        distance[entries] = distance[order]
