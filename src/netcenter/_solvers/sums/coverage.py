"""Maximal expected coverage: the least demand with no working facility within a radius.

This is Daskin's model. Lagrangian branch and bound solves it, with simulated annealing for plans
and HiGHS for hard proofs. Both bounds come from relaxations; see `relaxation` and `program`.
"""

from contextlib import suppress
from dataclasses import replace
from functools import cache

import numpy as np

from netcenter._solvers.problem import Problem
from netcenter._solvers.solution import Solution
from netcenter._solvers.sums import folding
from netcenter._solvers.sums.exact import exact_search, run_to_the_end, without_dominated_sites
from netcenter._solvers.sums.folding import Folded, fold
from netcenter._solvers.sums.incumbent import Incumbent
from netcenter._solvers.sums.site_counts import (
    METHOD,
    near_the_demand,
    solution_of,
    without_choice,
)
from netcenter._solvers.sums.stages import improve
from netcenter._solvers.sums.unit_costs import Coverage
from netcenter._solvers.ties.evaluators import ByCoverage, Move
from netcenter._solvers.ties.moves import with_ties_broken


def least_missed(problem: Problem, within: float) -> Solution:
    """Place the new facilities to minimise the expected demand not covered `within` a radius."""
    if problem.new == 0:
        return Solution.proven(problem.existing, METHOD)
    if (only := without_choice(problem)) is not None:
        return only
    unit = Coverage(problem, within)
    try:
        folded = fold(problem, unit, unit.reach, folding.AMPLE)
    except TimeoutError:
        return solution_of(problem, near_the_demand(problem), 0)
    if folded is None:
        return _for_a_large_problem(problem, unit)
    search = exact_search(problem, without_dominated_sites(problem, folded))
    run_to_the_end(search, unit)
    solution = solution_of(problem, search.plan, search.lower + search.constant)
    return with_shorter_average(problem, solution, folded)


def _for_a_large_problem(problem: Problem, unit: Coverage) -> Solution:
    """Go through all the stages, and then break ties among a sample of the sites that are left."""
    assert problem.allowed is not None
    best = Incumbent(problem, unit, np.repeat(problem.allowed, near_the_demand(problem)))
    improve(best)
    clients = int(np.count_nonzero(problem.space.demand))
    count = min(folding.AMPLE // 4 // clients + 1, len(best.allowed))
    drawn = np.random.default_rng(0).choice(best.allowed, count, replace=False)
    few = replace(problem, allowed=np.union1d(best.sites, drawn))
    with problem.clock.catching_ctrl_c(), suppress(TimeoutError):
        if not problem.clock.expired() and (folded := fold(few, unit, unit.reach, folding.AMPLE)):
            return with_shorter_average(few, best.solution(), folded)
    return best.solution()


def with_shorter_average(
    problem: Problem, solution: Solution, folded: Folded, most_missed: float | None = None
) -> Solution:
    """Move facilities to shorten the average distance while coverage stays as high.

    If `most_missed` is given, the missed demand may rise to that.
    """
    reaches = cache(lambda: folded.costs.incidence().T.tocsr())

    def evaluator(move: Move) -> ByCoverage:
        return ByCoverage(reaches(), folded.costs.cap, folded.beyond_help, move)

    return with_ties_broken(problem, solution, limit=most_missed, evaluator=evaluator)
