"""The last stage: branch and bound on exact costs, helped for coverage by annealing and HiGHS."""

import math
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from itertools import count as counting

import numpy as np

from netcenter._base import progress
from netcenter._base.numbers import Array
from netcenter._base.threads import interruptibly
from netcenter._solvers.problem import Problem
from netcenter._solvers.search.cover.instance import Instance
from netcenter._solvers.sums.annealing import annealed
from netcenter._solvers.sums.folding import Folded
from netcenter._solvers.sums.program import by_highs
from netcenter._solvers.sums.search import LagrangianSearch, Node
from netcenter._solvers.sums.site_counts import most_at_a_site
from netcenter._solvers.sums.sorted_costs import SortedCosts
from netcenter._solvers.sums.unit_costs import UnitCosts

_FEW_NODES = 60
"""Nodes to branch on before HiGHS is tried. More spare its start-up, but delay hard proofs."""

_MOST_COMPARED = 5 * 10**7
"""The most client-site pairs on which to look for dominated sites. More take more memory."""

_MOST_FOR_HIGHS = 10**6
"""The most costs to give HiGHS. On more, it spends its time before its first bound."""


def exact_search(
    problem: Problem, folded: Folded, plan: Array | None = None, enough: float | None = None
) -> LagrangianSearch:
    """Set up the search for a problem's new facilities, from a known `plan` if there is one.

    If an objective is `enough`, the search only asks whether some plan reaches it.
    """
    count = problem.new
    failure = float(problem.failure[-1])
    site_limits = folded.is_usable * most_at_a_site(problem)
    constant = folded.constant(count, failure)
    if enough is not None:
        enough -= constant
    return LagrangianSearch(
        folded.costs, count, failure, site_limits, constant, problem.clock, enough, plan
    )


def run_to_the_end(
    search: LagrangianSearch, unit: UnitCosts, multipliers: Array | None = None
) -> None:
    """Search until optimality is proven, the time is up, or Ctrl-C is pressed."""
    with search.clock.catching_ctrl_c():
        search.start(multipliers)
        if unit.is_coverage:
            finish_coverage(search)
        else:
            search.branch()


def without_dominated_sites(problem: Problem, folded: Folded, plan: Array | None = None) -> Folded:
    """Drop the dominated sites from many costs of coverage, but for those of a known `plan`."""
    if len(folded.costs.site) <= _MOST_FOR_HIGHS:
        return folded
    is_kept = _worth_trying(problem, folded.costs)
    if plan is not None:
        is_kept |= plan > 0
    return folded._replace(costs=folded.costs.only(is_kept), is_usable=folded.is_usable & is_kept)


def _worth_trying(problem: Problem, costs: SortedCosts) -> Array:
    """Mark the sites that are not dominated by others.

    On streets, most sites reach only clients that some neighbour reaches too.
    """
    is_kept = np.ones(costs.site_count, bool)
    if len(costs) * costs.site_count <= _MOST_COMPARED and not problem.clock.expired():
        reaches = np.zeros((len(costs), costs.site_count), bool)
        reaches[costs.client, costs.site] = True
        enough = problem.new if problem.distinct else 1
        is_kept = ~Instance.of(reaches, np.ones(len(costs))).spare_sites(enough)
        is_kept[: problem.new] = True  # So that there is room for all.
    return is_kept


def finish_coverage(search: LagrangianSearch) -> None:
    """Continue a search from its root bound until optimality is proven or the time is up."""
    if search.is_done or search.clock.expired():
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


def _bound_by_highs(search: LagrangianSearch, root: Node, annealing: Iterator[bool]) -> None:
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


def _annealing(search: LagrangianSearch) -> Iterator[bool]:
    """Anneal in ever longer runs from the best plan. Yield True often, and False between runs."""
    for run in counting():
        effort = min(2**run, 8)
        for plan in annealed(
            search.costs, search.plan, search.site_limits, search.failure, effort, run
        ):
            search.offer(plan)
            progress.gap(search.upper + search.constant, search.lower + search.constant)
            yield True
        search.polish(plan)
        yield False
