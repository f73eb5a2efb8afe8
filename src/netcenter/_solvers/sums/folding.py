"""Turns distances into the exact costs of every client and site, as far as they can matter."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from netcenter._base.clock import Clock
from netcenter._base.numbers import INFINITY, Array
from netcenter._solvers.problem import Problem
from netcenter._solvers.sums.distances_in_reach import (
    distances_in_reach,
    row_chunks,
    sort_each_client,
)
from netcenter._solvers.sums.sorted_costs import SortedCosts
from netcenter._solvers.sums.unit_costs import UnitCosts

AMPLE = 2 * 10**7
"""So many costs are kept without ado. More would skip the aggregated stage on larger problems."""

MOST_KEPT = 10**8
"""This many costs may be kept. More would admit larger problems, at 12 bytes each."""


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


def fold(problem: Problem, unit: UnitCosts, reach: Array, most_costs: float) -> Folded | None:
    """Return the costs of the sites under each client's `reach`, or None if they are too many.

    A reach that is shorter than the client's own only lowers costs, so a bound stays true.
    Raise `TimeoutError` if the time runs out.
    """
    assert problem.allowed is not None
    clients = np.flatnonzero(problem.space.demand)
    if (rows := distances_in_reach(problem, clients, reach, most_costs)) is None:
        return None
    start, site, cost = rows
    weight = unit.weight[clients]
    is_usable = np.ones(len(problem.allowed), bool)
    is_lost = np.zeros(len(clients), bool)
    is_endless = reach[clients] == INFINITY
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
        for some, entries in row_chunks(start, problem.clock):
            client = np.repeat(clients[some], counts[some])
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
