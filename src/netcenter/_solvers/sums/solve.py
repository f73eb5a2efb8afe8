"""The three questions: least total distance, least demand missed, and fewest for a share."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import count as counting

import numpy as np

from netcenter._base import progress
from netcenter._base.clock import Clock
from netcenter._base.numbers import NEGLIGIBLE, Array
from netcenter._base.threads import interruptibly
from netcenter._distance.point import Point
from netcenter._solvers.problem import Problem
from netcenter._solvers.search.cover.instance import Instance
from netcenter._solvers.solution import Solution
from netcenter._solvers.sums.annealing import annealed
from netcenter._solvers.sums.costs import Costs
from netcenter._solvers.sums.folding import Folded, for_coverage, for_distance
from netcenter._solvers.sums.levels import Levels
from netcenter._solvers.sums.program import by_highs
from netcenter._solvers.sums.search import Node, Search
from netcenter._solvers.sums.swaps import savings
from netcenter._solvers.ties.judges import ByCoverage
from netcenter._solvers.ties.moves import with_ties_broken

METHOD = "lagrangian"

_FEW_NODES, _MOST_GUESSED = 60, 50
_MOST_COMPARED = 5 * 10**7
_MOST_FOR_HIGHS = 10**6
"""Costs. On more, it spends its time before its first bound."""


def least_sum(problem: Problem, within: float | None) -> Solution:
    """The least total distance; or, given `within`, the least demand that is missed."""
    assert problem.allowed is not None
    count, failure = problem.new, float(problem.failure[-1])
    if count == 0:
        return Solution.proven(problem.existing, METHOD)
    try:
        folded = for_distance(problem) if within is None else for_coverage(problem, within)
    except TimeoutError:
        return _solution(problem, _where_the_demand_is(problem), 0)
    room = _room(problem, folded, count)
    if room.sum() <= count:
        return Solution.proven(_sites(problem, _every_site(room, count, problem.distinct)), METHOD)
    costs = folded.costs
    if within is not None and len(costs.site) > _MOST_FOR_HIGHS:
        is_kept = _worth_trying(problem, costs)
        costs, room = costs.only(is_kept), room * is_kept
    search = Search(costs, count, failure, room, folded.constant(count, failure), problem.clock)
    with problem.clock.hearing_ctrl_c():
        search.start()
        _finish(search, is_coverage=within is not None)
    solution = _solution(problem, search.plan, search.lower + search.constant)
    return solution if within is None else _shortened(problem, solution, folded)


def _worth_trying(problem: Problem, costs: Costs) -> Array:
    """For coverage. On streets, most sites reach only clients that some neighbour reaches too."""
    is_kept = np.ones(costs.site_count, bool)
    if len(costs) * costs.site_count <= _MOST_COMPARED and not problem.clock.expired():
        reaches = np.zeros((len(costs), costs.site_count), bool)
        reaches[costs.client, costs.site] = True
        enough = problem.new if problem.distinct else 1
        is_kept = ~Instance.of(reaches, np.ones(len(costs))).spare_sites(enough)
        is_kept[: problem.new] = True  # So that there is room for all.
    return is_kept


def _where_the_demand_is(problem: Problem) -> Array:
    """A plan for when the time ran out before the distances were known."""
    allowed, demand, count = problem.allowed, problem.space.demand, problem.new
    assert allowed is not None
    size = min(count, int(np.count_nonzero(demand)), _MOST_GUESSED)
    some = np.random.default_rng(0).choice(
        len(demand), size, replace=False, p=demand / demand.sum()
    )
    near = [row[allowed].argmin() for row in problem.space.to_clients(some.tolist())]
    sites = list(
        dict.fromkeys([*near, *range(0 if problem.may_share else min(count, len(allowed)))])
    )
    return np.bincount(np.resize(sites, count), minlength=len(allowed))


def _shortened(
    problem: Problem, solution: Solution, folded: Folded, most_missed: float | None = None
) -> Solution:
    """With as much coverage, and a shorter average distance."""
    from scipy.sparse import csr_array

    costs = folded.costs
    entries = np.ones(len(costs.site), np.float32), costs.site.view(np.int32), costs.start
    reaches = csr_array(entries, shape=(len(costs), costs.site_count)).T.tocsr()
    judge = partial(ByCoverage, reaches, costs.cap, folded.beyond_help)
    return with_ties_broken(problem, solution, limit=most_missed, judge=judge)


def _room(problem: Problem, folded: Folded, count: int) -> Array:
    """How many new facilities each site may hold. Sharing helps only where they may fail."""
    may_share = problem.failure[-1] > 0 and not problem.distinct
    return folded.is_usable * np.int64(count if may_share else 1)


def _every_site(room: Array, count: int, distinct: bool) -> Array:
    """Where there is no choice. If too few sites are usable, any plan shows that none is finite."""
    sites = np.flatnonzero(room)
    if len(sites) < (count if distinct else 1):
        sites = np.arange(len(room))
    return np.bincount(np.resize(sites, count), minlength=len(room))


def _sites(problem: Problem, plan: Array) -> list[Point]:
    assert problem.allowed is not None
    return [*problem.existing, *map(Point.at, np.repeat(problem.allowed, plan))]


def _solution(problem: Problem, plan: Array, lower: float) -> Solution:
    return Solution(_sites(problem, plan), lower, [], METHOD)


def _finish(search: Search, *, is_coverage: bool) -> None:
    """From the bound for all plans to a proof, or until the time is up."""
    if not is_coverage or search.is_done:
        search.branch()
        return
    root = search.open[0]
    search.branch(_FEW_NODES if len(root.costs.site) < 20_000 else 0)
    if search.is_done or search.clock.expired():
        return
    runs = _annealing(search)
    if len(root.costs.site) > _MOST_FOR_HIGHS:
        while not (search.is_done or search.clock.expired()):
            while next(runs) and not search.clock.expired():
                pass
            search.branch(5)
        return
    upper = math.inf
    # HiGHS's tolerances are set by the plan that it must beat, so a far better one needs a new run.
    while search.upper < upper / 10 and not (search.is_done or search.clock.expired()):
        upper = search.upper
        search.deepen()
        _bound_by_highs(search, root, runs)
    search.branch()


def _bound_by_highs(search: Search, root: Node, annealing: Iterator[bool]) -> None:
    """Give HiGHS the plans that the bound at the `root` has left, and anneal meanwhile."""
    seconds = search.clock.seconds_left()
    solve = partial(
        by_highs, root.costs, search.fine, search.count, root.limits, search.upper, 0.95 * seconds
    )
    with suppress(TimeoutError):
        plan, lower = interruptibly(solve, seconds, lambda: next(annealing) is None)
        if plan is not None:
            search.offer(plan)
        search.open = [node._replace(lower=max(node.lower, lower)) for node in search.open]


def _annealing(search: Search) -> Iterator[bool]:
    """Runs that grow longer, each from the best plan. Yields often, and False between runs."""
    for run in counting():
        effort = min(2**run, 8)
        for plan in annealed(search.costs, search.plan, search.room, search.failure, effort, run):
            search.offer(plan)
            progress.gap(search.upper + search.constant, search.lower + search.constant)
            yield True
        search.polish(plan)
        yield False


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
        constant, room = folded.constant(count, failure), _room(problem, folded, count)
        search = Search(folded.costs, count, failure, room, constant, clock, most_missed - constant)
        with progress.aside():
            search.start()
            if not is_quick:
                _finish(search, is_coverage=True)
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
    return _shortened(problem, _solution(problem, plan, kept + too_few + 1), folded, most_missed)


def _greedy_cover(folded: Folded, failure: float, most_missed: float, at_least: int) -> Array:
    """Add the site that gains most, until little enough is missed."""
    costs, plan = folded.costs, np.zeros(folded.costs.site_count, np.int64)
    missed, client, one = costs.cap.copy(), costs.client, Levels.of(1, 0)
    while plan.sum() < at_least or folded.beyond_help + missed.sum() > most_missed:
        site = savings(costs, one, missed[:, None].copy(), costs.everyone).argmax()
        plan[site] += 1
        missed[client[costs.site == site]] *= failure
    return plan
