"""A plan as an array that counts the new facilities at each allowed site."""

import numpy as np

from netcenter._base.numbers import Array
from netcenter._distance.point import Point
from netcenter._solvers.problem import Problem
from netcenter._solvers.solution import Solution
from netcenter._solvers.sums.folding import Folded

METHOD = "lagrangian"

_MOST_GUESSED = 50
_OVERTIME = 0.3
"""A hurried plan takes a search for each of so many sites, within so many seconds of the limit."""


def most_at_each_site(problem: Problem, folded: Folded, count: int) -> Array:
    """Return how many new facilities each site may hold. Sharing helps only where they may fail."""
    may_share = problem.failure[-1] > 0 and not problem.distinct
    return folded.is_usable * np.int64(count if may_share else 1)


def every_site(site_limits: Array, count: int, distinct: bool) -> Array:
    """Return the plan that uses every usable site, for when there is no choice.

    If too few sites are usable, any plan shows that none is finite.
    """
    sites = np.flatnonzero(site_limits)
    if len(sites) < (count if distinct else 1):
        sites = np.arange(len(site_limits))
    return np.bincount(np.resize(sites, count), minlength=len(site_limits))


def sites_of(problem: Problem, plan: Array) -> list[Point]:
    """Return the existing facilities, followed by a point for each new facility of the plan."""
    assert problem.allowed is not None
    return [*problem.existing, *map(Point.at, np.repeat(problem.allowed, plan))]


def solution_of(problem: Problem, plan: Array, lower: float) -> Solution:
    return Solution(sites_of(problem, plan), lower, [], METHOD)


def near_the_demand(problem: Problem) -> Array:
    """Return a quick plan near sampled clients, for when time ran out before distances were
    known.
    """
    allowed = problem.allowed
    demand = problem.space.demand
    count = problem.new
    assert allowed is not None
    size = min(count, int(np.count_nonzero(demand)), _MOST_GUESSED)
    some = np.random.default_rng(0).choice(
        len(demand), size, replace=False, p=demand / demand.sum()
    )
    near: list[int] = []
    for client in some.tolist():
        near.append(int(problem.space.to_clients([client])[0][allowed].argmin()))
        if problem.clock.overtime(_OVERTIME).expired():
            break
    sites = list(
        dict.fromkeys([*near, *range(0 if problem.may_share else min(count, len(allowed)))])
    )
    return np.bincount(np.resize(sites, count), minlength=len(allowed))
