"""Totals and maxima over the clients, in each of many scenarios.

A scenario is given as the numbers of the facilities that work, in order.
"""

from collections.abc import Sequence
from typing import TypeAlias

import numpy as np

from netcenter._base.numbers import Array, Number
from netcenter._base.threads import in_parallel
from netcenter._distance.facilities import MOST_ONE_BY_ONE, CostOf, Facilities, first_missing
from netcenter._distance.point import Point
from netcenter._distance.space import Client

Scenarios: TypeAlias = Sequence[Sequence[int]]


def totals(facilities: Facilities, scenarios: Scenarios, cost_of: CostOf) -> list[float]:
    """Return the total of the clients' costs in each scenario."""
    if not _are_many_single_failures(facilities, scenarios):
        return [float(cost_of(facilities.while_working(working)).sum()) for working in scenarios]
    facility, distance = facilities.nearest_few(2)
    usual, after_loss = (cost_of(each).astype(float) for each in distance)
    rise = np.subtract(after_loss, usual, out=np.zeros(len(usual)), where=after_loss > usual)
    by_loss = usual.sum() + np.bincount(facility[0], rise, len(facilities) + 1)
    return [float(by_loss[first_missing(working)]) for working in scenarios]


def maxima(
    facilities: Facilities, scenarios: Scenarios, cost_of: CostOf
) -> list[tuple[int, Number]]:
    """Return the first client with the largest cost, and that cost, in each scenario."""
    if not _are_many_single_failures(facilities, scenarios):
        costs = (cost_of(facilities.while_working(working)) for working in scenarios)
        return [(int(cost.argmax()), cost.max()) for cost in costs]
    facility, distance = facilities.nearest_few(2)
    usual, after_loss = map(cost_of, distance)
    # A failure changes the costs of its own clients alone, and lowers none.
    by_loss = [(int(usual.argmax()), usual.max())] * (len(facilities) + 1)
    for client in np.flatnonzero(after_loss >= usual.max()).tolist():
        first, most = by_loss[facility[0, client]]
        if (after_loss[client], -client) > (most, -first):
            by_loss[facility[0, client]] = client, after_loss[client]
    return [by_loss[first_missing(working)] for working in scenarios]


def _are_many_single_failures(facilities: Facilities, scenarios: Scenarios) -> bool:
    """Tell whether there are many scenarios, each with at most one failure.

    Each client's two nearest facilities then settle all the scenarios at once.
    """
    return len(scenarios) > MOST_ONE_BY_ONE and min(map(len, scenarios)) >= len(facilities) - 1


def farthest(facilities: Facilities, scenarios: Scenarios) -> list[tuple[int, Number]]:
    """Return the farthest client that has demand, and its distance, in each scenario."""
    has_demand = facilities.space.demand > 0

    def distances(distance: Array) -> Array:
        return np.where(has_demand, distance, -1)

    return [(client, max(far, 0)) for client, far in maxima(facilities, scenarios, distances)]


def worst_served(facilities: Facilities, scenarios: Scenarios) -> list[tuple[Client, Number]]:
    """Return the client with the largest demand x distance, and that cost, in each scenario."""
    space = facilities.space
    known = facilities.paths.worst
    is_served = space.kind == "served-edges"
    if _are_many_single_failures(facilities, scenarios) and not is_served:
        return list(maxima(facilities, scenarios, space.costs))
    groups = [tuple(dict.fromkeys(facilities.points[i] for i in working)) for working in scenarios]
    new = {x: working for x, working in zip(groups, scenarios, strict=True) if x not in known}
    # A tree is swept in its own order, which is quicker and leaves no distances to keep.
    is_swept = space.tree is not None and len(facilities.risky) <= 2
    if is_served or (is_swept and not facilities.are_cached(range(len(facilities)))):
        found = in_parallel(len(space) if space.tree else 0, space.worst, list(new))
    else:
        found = list(maxima(facilities, list(new.values()), space.costs))
    known.update(zip(new, found, strict=True))
    return [known[group] for group in groups]


def worst_loss(facilities: Facilities, count: int) -> tuple[Client, Number, list[int]]:
    """Return the worst client if any `count` facilities fail, its cost, and those that it loses."""
    space = facilities.space
    ranking = facilities.nearest_few(count + 1)
    client, cost = max(map(space.worst_at, space.after_losses(ranking)), key=lambda each: each[1])
    u, v, to_u, to_v = client if isinstance(client, Point) else Point.at(client)
    via_ends = np.append(ranking.distance[:, u] + to_u, ranking.distance[:, v] + to_v)
    numbers = np.append(ranking.facility[:, u], ranking.facility[:, v])
    nearest = dict.fromkeys(number for _, number in sorted(zip(via_ends, numbers, strict=True)))
    return client, cost, list(map(int, nearest))[:count]
