"""From distances to costs. Existing facilities fold into them, and then play no further part.

This takes a search for each client or each site, so it raises `TimeoutError` if the time runs out.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from netcenter._base import progress
from netcenter._base.clock import Clock
from netcenter._base.numbers import INFINITY, NEGLIGIBLE, Array
from netcenter._distance.point import Point
from netcenter._solvers.problem import Problem, TooManyCostsError
from netcenter._solvers.sums.sorted_costs import SortedCosts

MOST_KEPT = 10**8
"""This many costs may be kept. More would admit larger problems, at 12 bytes each."""

MOST_SEARCHED = 2 * 10**10
"""This many costs may be computed. More would admit larger problems, and longer waits."""

AMPLE = 2 * 10**7
"""So many costs are kept, whether they can matter or not."""

_BLOCK = 2**21
"""Distances are found this many at a time, which trades memory against calls."""

_SAMPLE = 64
"""More sampled sites give tighter limits on far costs, at a Dijkstra run each."""


class Folded(NamedTuple):
    costs: SortedCosts
    is_usable: Array
    """For each allowed site, whether a finite plan can have it."""
    beyond_help: float
    """The caps of the clients that no site would serve for less, and that are left out."""
    alone: float
    """The objective if no new facility works."""
    is_truncated: Array
    """Marks the vertices for which far sites, even those with no route, count as if nearer."""

    def constant(self, count: int, failure: float) -> float:
        """Return the part of the objective that the new sites cannot change."""
        all_fail = failure**count
        return (1 - all_fail) * self.beyond_help + (all_fail and all_fail * self.alone)


class _Existing:
    """For each client, its distance to each existing facility and the chance that it uses that."""

    def __init__(self, problem: Problem, clients: Array) -> None:
        existing = problem.existing_facilities()
        self.distance, self.chance, _ = existing.fallbacks()
        self.none_works = existing.all_fail
        self.safe = np.full(len(clients), INFINITY)
        if existing.safe:
            self.safe = existing.from_nearest(existing.safe)[clients]

    def expected(self, client: Array | slice, distance: Array) -> Array:
        """Return the expected distance to the nearest working facility, given one more that is
        safe.

        That one is at the finite `distance`.
        """
        mean = self.none_works * distance
        for own, chance in zip(self.distance, self.chance, strict=True):
            if chance.max(initial=0) > 1e-18:
                mean += chance[client] * np.minimum(distance, own[client])
        return mean

    def alone(self) -> Array:
        """Return each client's expected distance to an existing facility, counting 0 if none
        works.
        """
        mean: Array = (self.chance * np.where(self.chance > 0, self.distance, 0)).sum(axis=0)
        return mean

    def miss(self, within: float) -> Array:
        """Return each client's probability that no existing facility within this distance works."""
        chance: Array = (self.chance * (self.distance > within)).sum(axis=0) + self.none_works
        return chance


def exposed_demand(problem: Problem, within: float) -> Array:
    """Return each vertex's demand, times the chance that no existing facility near enough works."""
    clients = np.flatnonzero(problem.space.demand)
    exposed = problem.space.demand.copy()
    exposed[clients] *= _Existing(problem, clients).miss(within * (1 + NEGLIGIBLE))
    return exposed


def for_coverage(problem: Problem, within: float) -> Folded:
    """Return the costs for coverage: 0 from a site `within` the radius, else the missed demand."""
    clients = np.flatnonzero(problem.space.demand)
    cap = exposed_demand(problem, within)[clients]
    within *= 1 + NEGLIGIBLE
    reach = np.where(cap > 0, np.nextafter(within, INFINITY), 0)
    costs, _, _ = _distances_under(problem, clients, reach, _sample(problem, clients))
    costs = replace(costs, cost=np.zeros(len(costs.site)), cap=cap, demand=cap)
    costs, beyond_help = _without_idle_clients(costs)
    is_usable = np.ones(costs.site_count, bool)
    return Folded(
        costs, is_usable, beyond_help, float(cap.sum()), np.zeros(len(problem.space), bool)
    )


def for_distance(problem: Problem, in_full: Array) -> Folded:
    """Return the costs for the p-median: demand times the client's expected distance with a
    site.

    In a large problem, each client's far sites count as if they were no farther than some limit.
    That only lowers costs, so a bound stays true. The vertices marked `in_full` have no such limit.
    """
    clients = np.flatnonzero(problem.space.demand)
    may_fail = problem.failure[-1] > 0
    existing = _Existing(problem, clients)
    sample = _sample(problem, clients)
    limit = np.where(in_full[clients], INFINITY, _far_limit(problem, sample))
    reach = np.minimum(existing.safe, limit)
    is_truncated = np.zeros(len(problem.space), bool)
    is_truncated[clients] = limit < existing.safe
    costs, farthest, is_lost = _distances_under(problem, clients, reach, sample, existing.safe)
    for rows, entries in _chunks(costs.start, problem.clock):
        client = np.repeat(costs.everyone[rows], np.diff(costs.start[rows.start : rows.stop + 1]))
        costs.cost[entries] = costs.demand[client] * existing.expected(client, costs.cost[entries])
    cap = costs.demand * existing.expected(slice(None), np.where(reach < INFINITY, reach, farthest))
    is_usable = np.ones(costs.site_count, bool)
    if may_fail:  # Any one facility may be the last that works.
        is_usable[is_lost.sites] = False
    else:  # Leaving one client without a way must cost more than any finite plan.
        cap[is_lost.clients & (reach == INFINITY)] = 2 * cap.sum() + 1
    alone = float(costs.demand @ existing.alone())
    costs, beyond_help = _without_idle_clients(replace(costs, cap=cap))
    return Folded(costs, is_usable, beyond_help, alone, is_truncated)


def _without_idle_clients(costs: SortedCosts) -> tuple[SortedCosts, float]:
    """Drop the clients that no site serves for less than their cap, and total those caps."""
    is_idle = np.diff(costs.start) == 0
    start = np.append(costs.start[:-1][~is_idle], costs.start[-1])
    busy = replace(costs, start=start, cap=costs.cap[~is_idle], demand=costs.demand[~is_idle])
    return busy, float(costs.cap[is_idle].sum())


def _check(clock: Clock) -> None:
    """Raise `TimeoutError` if the time is up."""
    if clock.expired():
        raise TimeoutError


def _sample(problem: Problem, clients: Array) -> Array:
    """Return each client's sorted distances from some random sites; none if all costs are kept."""
    sites = problem.allowed
    assert sites is not None
    if len(clients) * len(sites) <= AMPLE:
        return np.zeros((len(clients), 0))
    if min(len(clients), len(sites)) * max(len(problem.space), len(sites)) > MOST_SEARCHED:
        raise TooManyCostsError(len(clients), len(sites))
    count = min(_SAMPLE, len(sites), max(AMPLE // len(clients), 4))
    some = np.random.default_rng(0).choice(sites, count, replace=False)
    distances = []
    for site in some:
        _check(problem.clock)
        distances.append(problem.space.distances([Point.at(site)])[clients])
    return np.sort(np.column_stack(distances), axis=1)


def _far_limit(problem: Problem, sample: Array) -> Array | float:
    """Estimate the distance within which each client of a good plan has all facilities that
    matter.
    """
    assert problem.allowed is not None
    failure = float(problem.failure[-1])
    that_matter = 4 + (math.log(1e-3, failure) if failure else 0)
    share = max(that_matter / problem.new, AMPLE / max(len(sample) * len(problem.allowed), 1))
    rank = math.ceil(share * sample.shape[1])
    return sample[:, rank] if rank < sample.shape[1] else INFINITY


class _Lost(NamedTuple):
    """Marks the clients and the sites of the pairs that have no route."""

    clients: Array
    sites: Array


class _Part(NamedTuple):
    """The entries that one block of distances gives some clients, client by client."""

    clients: slice
    counts: Array
    site: Array
    distance: Array


def _joined(parts: list[_Part], clients: int, clock: Clock) -> tuple[Array, Array, Array]:
    """Join the parts into the `start`, `site` and distance arrays of `SortedCosts`.

    This empties the list, to free memory.
    """
    start = np.zeros(clients + 1, np.int64)
    for part in parts:
        start[1:][part.clients] += part.counts
    start = start.cumsum()
    site = np.empty(start[-1], np.uint32)
    distance = np.empty(start[-1])
    next_free = start[:-1].copy()
    parts.reverse()
    while parts:
        if len(site) > _BLOCK:
            _check(clock)
        part = parts.pop()
        shift = next_free[part.clients] - (part.counts.cumsum() - part.counts)
        entries = np.repeat(shift, part.counts) + np.arange(len(part.site))
        site[entries] = part.site
        distance[entries] = part.distance
        next_free[part.clients] += part.counts
    return start, site, distance


def _distances_under(
    problem: Problem, clients: Array, reach: Array, sample: Array, safe: Array | None = None
) -> tuple[SortedCosts, Array, _Lost]:
    """Return the distances under each client's `reach`, its farthest, and what is unreachable.

    A client that has a `safe` facility at a finite distance needs no other way.
    """
    assert problem.allowed is not None
    shape = len(clients), len(problem.allowed)
    if sample.size and (sample < reach[:, None]).mean() * math.prod(shape) > MOST_KEPT:
        raise TooManyCostsError(*shape)
    lost = _Lost(np.zeros(shape[0], bool), np.zeros(shape[1], bool))
    parts = []
    for rows, columns, block in _blocks(problem, clients):
        if safe is not None and not problem.space.is_metric:
            is_unreachable = (block == INFINITY) & (safe[rows, None] == INFINITY)
            lost.clients[rows] |= is_unreachable.any(axis=1)
            lost.sites[columns] |= is_unreachable.any(axis=0)
        is_kept = block < reach[rows, None]
        site = (is_kept.nonzero()[1] + columns.start).astype(np.uint32)
        parts.append(_Part(rows, is_kept.sum(axis=1, dtype=np.int32), site, block[is_kept]))
    start, site, distance = _joined(parts, shape[0], problem.clock)
    _sort_each_client(start, site, distance, problem.clock)
    farthest = np.where(np.diff(start) > 0, distance[start[1:] - 1] if len(distance) else 0, 0)
    costs = SortedCosts(start, site, distance, reach, problem.space.demand[clients], shape[1])
    return costs, farthest, lost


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


def _sort_each_client(start: Array, site: Array, distance: Array, clock: Clock) -> None:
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
