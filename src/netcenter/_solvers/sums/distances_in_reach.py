"""Finds the distances from the sites that lie under each client's reach, as sparse rows.

That takes a range query or a full shortest-path run for each site, or a run for each client. So it
raises `TimeoutError` if the time runs out.
"""

import threading
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from netcenter._base import progress
from netcenter._base.clock import Clock
from netcenter._base.numbers import INFINITY, Array
from netcenter._distance.balls import Block, SiteSets
from netcenter._distance.point import Point
from netcenter._distance.space import FEW_DISTANCES
from netcenter._solvers.problem import Problem

_VISITS_PER_COST = 10
"""So many vertices may be visited for each cost that may be kept. More mean longer waits."""

_BLOCK = 2**21
"""Distances are found this many at a time, which trades memory against calls."""

_SAMPLE = 64
"""More sampled sites give a better estimate of the number of costs, at a range query each."""


class _Size(NamedTuple):
    """An estimate of what it takes to fold a problem."""

    costs: float
    """The number of pairs of a client and a site within its reach."""
    by_balls: float
    """The vertices that range queries from all the sites would visit."""
    by_full_runs: float
    """Those that full runs would visit, from the clients or from the sites."""

    @classmethod
    def of(cls, problem: Problem, reach: Array, most: float) -> "_Size":
        """Estimate the size from some random sites, unless even all pairs are within `most`."""
        sites = problem.allowed
        assert sites is not None
        clients = int(np.count_nonzero(problem.space.demand))
        by_full_runs = min(clients, len(sites)) * len(problem.space)
        if problem.space.kind == "costs":
            by_full_runs = clients * len(sites)
        if by_full_runs <= min(10 * FEW_DISTANCES, most):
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


def distances_in_reach(
    problem: Problem, clients: Array, reach: Array, most: float
) -> tuple[Array, Array, Array] | None:
    """Return the `start`, `site` and distance arrays of `SortedCosts`, with each row unsorted.

    Return None if there are more than about the `most` entries, or they would take too long.
    """
    size = _Size.of(problem, reach, most)
    if not size.fits(most):
        return None
    tally = _Tally(1.5 * most)
    try:
        if size.by_balls < size.by_full_runs and reach[clients].max(initial=0) < INFINITY:
            return _by_balls(problem, clients, reach, tally)
        return _by_full_runs(problem, clients, reach[clients], tally)
    except _TooManyError:  # The sample has missed a small and crowded town.
        return None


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


def row_chunks(start: Array, clock: Clock) -> Iterator[tuple[slice, slice]]:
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
    for rows, entries in row_chunks(start, clock):
        counts = np.diff(start[rows.start : rows.stop + 1])
        is_entry = np.arange(counts.max()) < counts[:, None]
        padded = np.full(is_entry.shape, INFINITY)
        padded[is_entry] = distance[entries]
        order = (padded.argsort(axis=1) + start[rows, None])[is_entry]
        site[entries] = site[order]
        distance[entries] = distance[order]
