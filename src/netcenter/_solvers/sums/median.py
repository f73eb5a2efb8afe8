"""The reliable p-median: the least expected total of demand x distance."""

from netcenter._solvers.problem import Problem
from netcenter._solvers.solution import Solution
from netcenter._solvers.sums.folding import for_distance
from netcenter._solvers.sums.plans import (
    METHOD,
    every_site,
    most_at_each_site,
    near_the_demand,
    sites_of,
    solution_of,
)
from netcenter._solvers.sums.search import Search


def least_total_distance(problem: Problem) -> Solution:
    count, failure = problem.new, float(problem.failure[-1])
    if count == 0:
        return Solution.proven(problem.existing, METHOD)
    try:
        folded = for_distance(problem)
    except TimeoutError:
        return solution_of(problem, near_the_demand(problem), 0)
    room = most_at_each_site(problem, folded, count)
    if room.sum() <= count:
        return Solution.proven(sites_of(problem, every_site(room, count, problem.distinct)), METHOD)
    constant = folded.constant(count, failure)
    search = Search(folded.costs, count, failure, room, constant, problem.clock)
    with problem.clock.hearing_ctrl_c():
        search.start()
        search.branch()
    return solution_of(problem, search.plan, search.lower + constant)
