"""The fewest facilities that reach a share of the demand, on average over the failures.

It bisects on the number of facilities, and solves maximal expected coverage for each. A number is
too few once the lower bound on its missed demand exceeds what the share allows.
"""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from netcenter._base import progress
from netcenter._base.clock import Clock
from netcenter._base.numbers import NEGLIGIBLE, Array
from netcenter._distance.distribution import is_beyond
from netcenter._distance.point import Point
from netcenter._solvers.problem import Problem
from netcenter._solvers.search.cover.cheap import cheap_cover
from netcenter._solvers.solution import Solution
from netcenter._solvers.sums import folding
from netcenter._solvers.sums.coverage import with_shorter_average
from netcenter._solvers.sums.exact import exact_search, finish_coverage
from netcenter._solvers.sums.folding import Folded, fold
from netcenter._solvers.sums.incumbent import Incumbent
from netcenter._solvers.sums.site_counts import METHOD, near_the_demand, solution_of
from netcenter._solvers.sums.stages import improve
from netcenter._solvers.sums.unit_costs import Coverage

_OVERTIME = 0.2
"""Seconds after the time limit in which the greedy plan may still be finished."""

_QUICK_ROUNDS = 4
"""The rounds of column generation in a quick attempt. More settle more, but take twice as long."""

_STEPS_PER_REFRESH = 200
"""The greedy gains are worked out afresh so often, before rounding can build up in them."""


class TooManyFacilitiesError(Exception):
    """The share would take more failing facilities than `Problem.most_failing` allows."""


def fewest_for_share(problem: Problem, within: float, share: float) -> Solution:
    """Find the fewest facilities whose expected coverage `within` a radius reaches `share`."""
    assert problem.allowed is not None
    space = problem.space
    failure = float(problem.failure[-1])
    kept = len(problem.existing)
    total = float(space.demand.sum())
    rounding = NEGLIGIBLE * total
    most_missed = total * (1 - share) + rounding
    unit = Coverage(problem, within)
    exposed = unit.weight.copy()
    if kept and exposed.sum() <= most_missed:
        return Solution.proven(problem.existing, METHOD)

    in_reach = np.zeros(len(space), bool)
    if len(problem.allowed):
        in_reach = ~is_beyond(space.distances(list(map(Point.at, problem.allowed))), within)
    may_miss = most_missed - exposed[~in_reach].sum()
    exposed[~in_reach] = 0
    # If facilities may fail, some of the demand in reach is missed however many there are.
    is_gain_needed = exposed.sum() > may_miss
    if may_miss < 0 or (failure and is_gain_needed and may_miss <= 2 * rounding):
        return Solution.infeasible(METHOD)

    fewest = 1
    if failure and is_gain_needed:  # Even if each reached everyone, they might all be down.
        fewest = max(math.ceil(math.log(may_miss / exposed.sum(), failure) - 1e-9), 1)
    most = problem.most_failing if failure else len(problem.allowed)
    if fewest > most:
        raise TooManyFacilitiesError
    plan = _cheap_plan(problem, within, exposed, may_miss, fewest)
    folded = None
    with suppress(TimeoutError):
        folded = fold(problem, unit, unit.reach, folding.most_kept(problem.clock))
        if folded is not None:
            greedy = _greedy_cover(
                folded, failure, most_missed, min(plan.sum(), most), problem.clock
            )
            plan = plan if greedy is None else greedy
    if plan.sum() > most:
        raise TooManyFacilitiesError
    if folded is None:
        return _bisection(problem, partial(_in_stages, unit, most_missed), plan, fewest - 1)
    solution = _bisection(problem, partial(_exactly, folded, most_missed), plan, fewest - 1)
    return with_shorter_average(problem, solution, folded, most_missed)


def _cheap_plan(
    problem: Problem, within: float, exposed: Array, may_miss: float, copies: int
) -> Array:
    """Cover enough of the `exposed` demand, and put so many `copies` at each site of that cover."""
    assert problem.allowed is not None
    failure = float(problem.failure[-1])
    while failure**copies * exposed.sum() > may_miss:
        copies += 1
    all_down = failure**copies
    uncovered = (may_miss - all_down * exposed.sum()) / (1 - all_down)
    alone = replace(problem, space=problem.space.with_demand(exposed), existing=())
    sites = cheap_cover(alone, within * (1 + NEGLIGIBLE), uncovered)
    assert sites is not None
    chosen = problem.allowed.searchsorted([site.u for site in sites]) if sites else [0]
    return copies * np.bincount(chosen, minlength=len(problem.allowed))


class _Attempt(NamedTuple):
    """A `plan` that reaches the share, or a proof that there is none, or neither."""

    plan: Array | None
    is_too_few: bool


def _exactly(folded: Folded, most_missed: float, problem: Problem, is_quick: bool) -> _Attempt:
    """Look for a plan by branch and bound on the exact costs. A quick attempt does not branch."""
    search = exact_search(problem, folded, enough=most_missed)
    search.start()
    if not is_quick:
        finish_coverage(search)
    if search.upper <= most_missed - search.constant:
        return _Attempt(search.plan, False)
    return _Attempt(None, search.is_done)


def _in_stages(unit: Coverage, most_missed: float, problem: Problem, is_quick: bool) -> _Attempt:
    """Look for a plan where the costs are too many to keep."""
    allowed = problem.allowed
    assert allowed is not None
    best = Incumbent(problem, unit, np.repeat(allowed, near_the_demand(problem)))
    improve(best, most_missed, _QUICK_ROUNDS if is_quick else math.inf)
    if best.upper > most_missed:
        return _Attempt(None, best.lower > most_missed or best.is_proven)
    return _Attempt(best.counts_at(allowed), False)


def _bisection(
    problem: Problem, attempt: Callable[[Problem, bool], _Attempt], plan: Array, too_few: int
) -> Solution:
    """Narrow the range between a number of new facilities that is too few and a known plan.

    Quick attempts halve it first. Then each full search tries to beat the best plan by one.
    """
    kept = len(problem.existing)
    clock = problem.clock

    def settles(count: int, is_quick: bool) -> bool:
        """Look for a plan of `count` new facilities, and tell whether that question was settled."""
        nonlocal plan, too_few
        progress.gap(kept + int(plan.sum()), kept + too_few + 1)
        with progress.aside():
            found, is_too_few = attempt(problem.with_new(count), is_quick)
        plan = plan if found is None else found
        too_few = count if is_too_few else too_few
        return is_too_few or found is not None

    with clock.catching_ctrl_c():
        # The numbers from `under` to `over` stay unsettled. Plans lie above them, and bounds below.
        under, over = math.inf, 0
        while not clock.expired():
            if (low := max(too_few, over)) + 1 < plan.sum():
                middle = int(low + plan.sum()) // 2
            elif too_few + 1 < (high := min(under, plan.sum())):
                middle = int(too_few + high) // 2
            else:
                break
            if not settles(middle, is_quick=True):
                under, over = min(under, middle), max(over, middle)
        while too_few + 1 < plan.sum() and not clock.expired():
            if not settles(int(plan.sum()) - 1, is_quick=False):
                break
    return solution_of(problem, plan, kept + too_few + 1)


def _greedy_cover(
    folded: Folded, failure: float, most_missed: float, most: int, clock: Clock
) -> Array | None:
    """Add the site that gains most, until little enough is missed.

    Returns None if that takes over `most` facilities, or if the time runs out.
    """
    costs = folded.costs
    by_client = costs.incidence()
    by_site = by_client.T.tocsr()
    plan = np.zeros(costs.site_count, np.int64)
    missed = costs.cap.copy()
    gains = by_site @ missed
    for step in range(1, most + 1):
        if clock.overtime(_OVERTIME).expired():
            return None
        site = gains.argmax()
        plan[site] += 1
        clients = by_site.indices[by_site.indptr[site] : by_site.indptr[site + 1]]
        saved = (1 - failure) * missed[clients]
        missed[clients] *= failure
        if folded.beyond_help + missed.sum() <= most_missed:
            return plan
        if step % _STEPS_PER_REFRESH == 0 or saved.sum() > 1000 * missed.sum():
            gains = by_site @ missed
        else:
            gains -= saved @ by_client[clients]
    return None
