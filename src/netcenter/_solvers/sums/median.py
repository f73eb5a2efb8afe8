"""The reliable p-median: the least expected total of demand x distance.

Lagrangian branch and bound (`search`) solves it, after column generation if it is large (`stages`).
What is special here is that a plan must leave no client without a route, in any scenario.
"""

from dataclasses import replace

import numpy as np

from netcenter._base import progress
from netcenter._base.clock import Clock
from netcenter._base.numbers import Array
from netcenter._distance.facilities import Facilities
from netcenter._distance.graph import Graph
from netcenter._distance.point import Point
from netcenter._solvers.methods import run_solver
from netcenter._solvers.problem import Problem
from netcenter._solvers.solution import Solution, Status
from netcenter._solvers.sums import folding
from netcenter._solvers.sums.exact import exact_search, run_to_the_end
from netcenter._solvers.sums.folding import fold
from netcenter._solvers.sums.incumbent import Incumbent, reaching_the_stranded
from netcenter._solvers.sums.one_median import one_median
from netcenter._solvers.sums.site_counts import (
    METHOD,
    near_the_demand,
    solution_of,
    without_choice,
)
from netcenter._solvers.sums.stages import improve
from netcenter._solvers.sums.unit_costs import ExpectedDistance


def least_total_distance(problem: Problem) -> Solution:
    """Place the new facilities to minimise the expected total of demand x distance.

    If the problem is infeasible, the sites are those that came nearest to a plan.
    """
    space = problem.space
    assert problem.allowed is not None
    if problem.new == 0:
        return _if_finite(problem, Solution.proven(problem.existing, METHOD))
    if problem.p == 1 and isinstance(space, Graph) and space.tree is not None:
        return Solution.proven([Point.at(one_median(space, problem.allowed))], METHOD)
    if (only := without_choice(problem)) is not None:
        return _if_finite(problem, only)
    unit = ExpectedDistance(problem)
    try:
        folded = fold(problem, unit, unit.reach, folding.AMPLE)
    except TimeoutError:
        return _any_finite_plan(problem)
    if folded is None:
        return _for_a_large_problem(problem, unit)
    if (only := without_choice(problem, folded.is_usable)) is not None:
        return _if_finite(problem, only)
    search = exact_search(problem, folded)
    run_to_the_end(search, unit)
    solution = solution_of(problem, search.plan, search.lower + search.constant)
    if len(_stranded(problem, solution)) == 0:
        return solution
    # Where new facilities may fail, no site that strands a client was even tried.
    if problem.failure[-1] > 0 or search.is_done:
        return replace(solution, status=Status.INFEASIBLE, lower_bound=0)
    return _made_finite(problem, solution)


def _for_a_large_problem(problem: Problem, unit: ExpectedDistance) -> Solution:
    """Go through all the stages, from any plan that reaches every client."""
    first = _any_finite_plan(problem)
    if not first.has_plan:
        return first
    new = first.sites[len(problem.existing) :]
    best = Incumbent(problem, unit, np.array([site.u for site in new]))
    improve(best)
    return best.solution()


def _any_finite_plan(problem: Problem) -> Solution:
    """Return a quick plan that strands no client, or the reason that there is none."""
    return _made_finite(problem, solution_of(problem, near_the_demand(problem), 0))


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

    If new facilities may fail, each must reach every client alone. If not, they must together,
    which is the first thing that the p-center asks for.
    """
    if len(_stranded(problem, hurried)) == 0:
        return hurried
    infeasible = replace(hurried, status=Status.INFEASIBLE, lower_bound=0)
    if problem.failure[-1] > 0:
        sites = _sites_that_reach_everyone(problem)
        if len(sites) < (problem.new if problem.distinct else 1):
            return infeasible
        new = list(map(Point.at, np.resize(sites, problem.new)))
        return replace(hurried, sites=[*problem.existing, *new])
    existing = problem.existing_facilities()
    safe = existing.only(existing.safe).points
    reaching = replace(problem, existing=safe, failure=[0.0] * (len(safe) + problem.new))
    with progress.aside():
        found = run_solver(replace(reaching, clock=Clock(0, problem.clock)), "auto")
    if found.status is Status.INFEASIBLE:
        return infeasible
    if not found.has_plan:
        return Solution.out_of_time(METHOD)
    return replace(hurried, sites=[*problem.existing, *found.sites[len(safe) :]])


def _sites_that_reach_everyone(problem: Problem) -> Array:
    """Return a site for each new facility that can be the last to work, or as many as there are."""
    assert problem.allowed is not None
    allowed = problem.allowed
    existing = problem.existing_facilities()
    if problem.existing and existing.out_of_reach().any():
        return allowed[:0]
    while len(allowed):
        facilities = problem.facilities_with(np.resize(allowed, problem.new))
        if not facilities.out_of_reach().any():
            break
        allowed = reaching_the_stranded(replace(problem, allowed=allowed), facilities)
    return allowed[: problem.new]
