"""A plan as an array that counts the new facilities at each allowed site."""

import numpy as np

from netcenter._base.numbers import Array
from netcenter._distance.point import Point
from netcenter._solvers.problem import Problem
from netcenter._solvers.solution import Solution

METHOD = "lagrangian"

_MOST_GUESSED = 50
_OVERTIME = 0.3
"""A first plan may take a shortest-path run for so many sites, so many seconds overtime."""


def most_at_a_site(problem: Problem) -> int:
    """Return how many new facilities one site may hold. Sharing helps only where they may fail."""
    return problem.new if problem.failure[-1] > 0 and not problem.distinct else 1


def without_choice(problem: Problem, is_usable: Array | None = None) -> Solution | None:
    """Return the plan that fills every usable site, if there is no room for any other.

    If too few sites are usable, any plan shows that none is finite.
    """
    assert problem.allowed is not None
    every = np.arange(len(problem.allowed))
    sites = every if is_usable is None else every[is_usable]
    if len(sites) * most_at_a_site(problem) > problem.new:
        return None
    if len(sites) < (problem.new if problem.distinct else 1):
        sites = every
    plan = np.bincount(np.resize(sites, problem.new), minlength=len(every))
    return Solution.proven(sites_of(problem, plan), METHOD)


def sites_of(problem: Problem, plan: Array) -> list[Point]:
    """Return the existing facilities, followed by a point for each new facility of the plan."""
    assert problem.allowed is not None
    return [*problem.existing, *map(Point.at, np.repeat(problem.allowed, plan))]


def solution_of(problem: Problem, plan: Array, lower: float) -> Solution:
    return Solution(sites_of(problem, plan), lower, [], METHOD)


def near_the_demand(problem: Problem) -> Array:
    """Return a first plan, with its sites next to clients that are drawn by their demand."""
    allowed = problem.allowed
    demand = problem.space.demand
    count = problem.new
    assert allowed is not None
    rng = np.random.default_rng(0)
    clients = np.flatnonzero(demand)
    drawn = clients[np.argsort(rng.exponential(size=len(clients)) / demand[clients])[:count]]
    is_site = np.isin(drawn, allowed) & (problem.space.kind != "costs")
    near: list[int] = allowed.searchsorted(drawn[is_site]).tolist()
    for client in drawn[~is_site][:_MOST_GUESSED].tolist():
        near.append(int(problem.space.to_clients([client])[0][allowed].argmin()))
        if problem.clock.overtime(_OVERTIME).expired():
            break
    others = rng.choice(len(allowed), min(count, len(allowed)), replace=False).tolist()
    sites = list(dict.fromkeys([*near, *others]))
    return np.bincount(np.resize(sites, count), minlength=len(allowed))
