"""A first plan and a first bound for many facilities, from plain p-centers.

With R(k) the radius of the k-center, a scenario in which k facilities work costs at least R(k).
"""

from dataclasses import replace

from netcenter._base import progress
from netcenter._base.clock import Clock
from netcenter._base.numbers import INFINITY, Number
from netcenter._solvers.on_tree import p_center_on_tree, suits_greedy_cover
from netcenter._solvers.problem import Problem
from netcenter._solvers.scenarios import chance_of_each_count
from netcenter._solvers.search.bounds import Bounds
from netcenter._solvers.search.cover.bisection import p_center_by_set_cover
from netcenter._solvers.solution import Solution, Status

FEWEST_SEEDED = 4
"""With fewer new sites, the search is quicker than these p-centers."""

_UNLIKELY = 1e-3


def seed_with_p_center(bounds: Bounds) -> None:
    problem, clients = bounds.problem, bounds.clients
    if problem.new < FEWEST_SEEDED:
        return
    clock = problem.clock.share(0.5)
    radius: Number = 0
    total: Number = 0
    for working, chance in reversed(list(enumerate(chance_of_each_count(problem.new_failure)))):
        is_first = working == problem.new
        if working and (is_first or (chance > _UNLIKELY and not clock.expired())):
            plain = _p_center(problem, working, clock.share(0.5))
            radius = (
                INFINITY if plain.status is Status.INFEASIBLE else max(radius, plain.lower_bound)
            )
            clients.witness.update(dict.fromkeys(plain.witness))
            if is_first and (new := plain.sites[len(problem.existing) :]):
                clients.add(plain.witness)
                clients.add(bounds.price([new[i % len(new)] for i in range(working)], clients.held))
        if chance and (working or clients.has_safe):
            total += chance * radius
    bounds.raise_lower(total)


def _p_center(problem: Problem, new: int, clock: Clock) -> Solution:
    """With so many new facilities, where none fails, not even an existing one."""
    never = [0 * problem.failure[0]] * (len(problem.existing) + new)
    plain = replace(problem, failure=never, clock=clock)
    if suits_greedy_cover(plain):
        return p_center_on_tree(plain)
    with progress.aside():
        return p_center_by_set_cover(plain)
