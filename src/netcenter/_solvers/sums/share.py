"""The fewest facilities that reach a share of the demand, on average over the failures."""

from dataclasses import replace

import numpy as np

from netcenter._base import progress
from netcenter._base.clock import Clock
from netcenter._base.numbers import NEGLIGIBLE, Array
from netcenter._solvers.problem import Problem
from netcenter._solvers.solution import Solution
from netcenter._solvers.sums.coverage import finish, with_shorter_average
from netcenter._solvers.sums.folding import Folded, for_coverage
from netcenter._solvers.sums.levels import Levels
from netcenter._solvers.sums.plans import METHOD, most_at_each_site, solution_of
from netcenter._solvers.sums.search import Search
from netcenter._solvers.sums.swaps import savings


def fewest_for_share(problem: Problem, within: float, share: float) -> Solution:
    """The number of facilities is the objective. There are no sites if none is enough."""
    failure, kept, clock = float(problem.failure[-1]), len(problem.existing), problem.clock
    folded = for_coverage(replace(problem, clock=Clock()), within)
    total = float(problem.space.demand.sum())
    most_missed = total * (1 - share) + NEGLIGIBLE * total
    can_help = folded.beyond_help <= most_missed and not (failure and share == 1)
    if folded.alone > most_missed and not can_help:
        return Solution.infeasible(METHOD)
    plan = _greedy_cover(folded, failure, most_missed, at_least=int(not kept))
    too_few = int(not kept) - 1 if folded.alone <= most_missed else 0

    def attempt(count: int, is_quick: bool) -> bool:
        """Returns whether it settled the matter for so many."""
        nonlocal plan, too_few
        progress.gap(kept + int(plan.sum()), kept + too_few + 1)
        constant, room = folded.constant(count, failure), most_at_each_site(problem, folded, count)
        search = Search(folded.costs, count, failure, room, constant, clock, most_missed - constant)
        with progress.aside():
            search.start()
            if not is_quick:
                finish(search)
        if search.upper + constant <= most_missed:
            plan = search.plan
        elif search.is_done:
            too_few = count
        return search.is_done

    with clock.hearing_ctrl_c():
        unsettled = plan.sum()
        while too_few + 1 < (high := min(plan.sum(), unsettled)) and not clock.expired():
            if not attempt(middle := int(too_few + high) // 2, is_quick=True):
                unsettled = middle
        while too_few + 1 < plan.sum() and not clock.expired():
            attempt(int(plan.sum()) - 1, is_quick=False)
    return with_shorter_average(
        problem, solution_of(problem, plan, kept + too_few + 1), folded, most_missed
    )


def _greedy_cover(folded: Folded, failure: float, most_missed: float, at_least: int) -> Array:
    """Add the site that gains most, until little enough is missed."""
    costs, plan = folded.costs, np.zeros(folded.costs.site_count, np.int64)
    missed, client, one = costs.cap.copy(), costs.client, Levels.of(1, 0)
    while plan.sum() < at_least or folded.beyond_help + missed.sum() > most_missed:
        site = savings(costs, one, missed[:, None].copy(), costs.everyone).argmax()
        plan[site] += 1
        missed[client[costs.site == site]] *= failure
    return plan
