"""A first plan and a first lower bound for many facilities, from p-centers without failures.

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
"""With fewer new sites, branch and bound is quicker than solving these p-centers."""

_UNLIKELY = 1e-3
"""A count of working facilities at most this likely gets no k-center: a weaker bound, sooner."""


def seed_with_p_center(bounds: Bounds) -> None:
    """Give `bounds` the p-center as a plan, and the expected k-center radius as a lower bound."""
    problem = bounds.problem
    clients = bounds.clients
    if problem.new < FEWEST_SEEDED:
        return
    clock = problem.clock.share(0.5)
    radius: Number = 0
    total: Number = 0
    for working, chance in reversed(list(enumerate(chance_of_each_count(problem.new_failure)))):
        is_first = working == problem.new
        if working and (is_first or (chance > _UNLIKELY and not clock.expired())):
            classic = _p_center(problem, working, clock.share(0.5))
            radius = (
                INFINITY
                if classic.status is Status.INFEASIBLE
                else max(radius, classic.lower_bound)
            )
            clients.witness.update(dict.fromkeys(classic.witness))
            if is_first and (new := classic.sites[len(problem.existing) :]):
                clients.add(classic.witness)
                clients.add(
                    bounds.evaluate_and_keep(
                        [new[i % len(new)] for i in range(working)], clients.held
                    )
                )
        if chance and (working or clients.has_reliable):
            total += chance * radius
    bounds.raise_lower(total)


def _p_center(problem: Problem, new: int, clock: Clock) -> Solution:
    """Solve the p-center problem for `new` new facilities, where not even an existing one fails."""
    never = [0 * problem.failure[0]] * (len(problem.existing) + new)
    classic = replace(problem, failure=never, clock=clock)
    if suits_greedy_cover(classic):
        return p_center_on_tree(classic)
    with progress.aside():
        return p_center_by_set_cover(classic)
