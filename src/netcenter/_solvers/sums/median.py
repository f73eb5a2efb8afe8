"""The reliable p-median: the least expected total of demand x distance.

Lagrangian branch and bound (`search`) solves it. Truncating far costs only lowers them, so the
bound holds for the true costs too.
"""

import math
from dataclasses import replace

import numpy as np

from netcenter._base import progress
from netcenter._base.numbers import Array
from netcenter._distance.facilities import Facilities
from netcenter._solvers.methods import run_solver
from netcenter._solvers.problem import Problem
from netcenter._solvers.solution import Solution, Status
from netcenter._solvers.sums.folding import AMPLE, Folded, for_distance
from netcenter._solvers.sums.search import LagrangianSearch
from netcenter._solvers.sums.site_counts import (
    METHOD,
    every_site,
    most_at_each_site,
    near_the_demand,
    sites_of,
    solution_of,
)


def least_total_distance(problem: Problem) -> Solution:
    """Place the new facilities to minimise the expected total of demand x distance.

    If the problem is infeasible, the sites are those that came nearest to a plan.

    A client whose far costs are truncated pays no penalty for having no route. So if the best plan
    strands such clients, some of them get their costs in full, and the search starts again.
    The lower bound of each round holds for all later ones.
    """
    assert problem.allowed is not None
    if problem.new == 0:
        return _if_finite(problem, Solution.proven(problem.existing, METHOD))
    in_full = np.zeros(len(problem.space), bool)
    bound = 0.0
    while True:
        try:
            folded = for_distance(problem, in_full)
        except TimeoutError:
            return _made_finite(problem, solution_of(problem, near_the_demand(problem), bound))
        solution, is_done = _search(problem, folded)
        bound = max(bound, float(solution.lower_bound))
        solution = replace(solution, lower_bound=bound)
        stranded = _stranded(problem, solution)
        if len(stranded) == 0:
            return solution
        # Where new facilities may fail, no site that strands a client was even tried.
        if problem.failure[-1] > 0 or (is_done and not folded.is_truncated[stranded].all()):
            return replace(solution, status=Status.INFEASIBLE, lower_bound=0)
        if not is_done:
            return _made_finite(problem, solution)
        in_full[stranded[:: math.ceil(len(stranded) * len(problem.allowed) / AMPLE)]] = True


def _search(problem: Problem, folded: Folded) -> tuple[Solution, bool]:
    """Return the best plan for the folded costs, and whether the search came to its end."""
    count = problem.new
    failure = float(problem.failure[-1])
    site_limits = most_at_each_site(problem, folded, count)
    if site_limits.sum() <= count:
        plan = every_site(site_limits, count, problem.distinct)
        return Solution.proven(sites_of(problem, plan), METHOD), True
    constant = folded.constant(count, failure)
    search = LagrangianSearch(folded.costs, count, failure, site_limits, constant, problem.clock)
    with problem.clock.catching_ctrl_c():
        search.start()
        search.branch()
    return solution_of(problem, search.plan, search.lower + constant), search.is_done


def _stranded(problem: Problem, solution: Solution) -> Array:
    """Return the clients that can reach no working facility in some scenario."""
    if problem.space.is_metric:
        return np.zeros(0, int)
    return np.flatnonzero(Facilities(problem.space, solution.sites, problem.failure).out_of_reach())


def _if_finite(problem: Problem, only: Solution) -> Solution:
    """Call the problem infeasible if a plan that cannot be bettered strands some client."""
    return replace(only, status=Status.INFEASIBLE) if len(_stranded(problem, only)) else only


def _made_finite(problem: Problem, hurried: Solution) -> Solution:
    """If a plan that was cut short strands some client, look for any plan that does not.

    The p-center asks first for just that. If new facilities may fail, each must do it alone.
    """
    if len(_stranded(problem, hurried)) == 0:
        return hurried
    existing = problem.existing_facilities()
    safe = existing.only(existing.safe).points
    may_fail = problem.failure[-1] > 0
    if may_fail and problem.existing and existing.out_of_reach().any():
        return replace(hurried, status=Status.INFEASIBLE, lower_bound=0)
    count = 1 if may_fail else problem.new
    reaching = replace(problem, existing=safe, failure=[0.0] * (len(safe) + count))
    with progress.aside():
        found = run_solver(replace(reaching, clock=problem.clock.share(0)), "auto")
    if found.status is Status.INFEASIBLE:
        return replace(hurried, status=Status.INFEASIBLE, lower_bound=0)
    if not found.has_plan or (problem.distinct and count < problem.new):
        return Solution.out_of_time(METHOD)
    new = list(found.sites[len(safe) :]) * (problem.new // count)
    return replace(hurried, sites=[*problem.existing, *new])
