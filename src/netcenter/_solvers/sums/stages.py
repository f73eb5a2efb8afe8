"""The one path by which a sum is minimised, whatever its size.

Column generation comes first, for as long as the costs are too many to keep. Branch and bound on
the exact costs of the sites that are left is the last stage. A small problem needs no other.
"""

import math
from contextlib import suppress

import numpy as np

from netcenter._base import progress
from netcenter._base.numbers import INFINITY, Array
from netcenter._solvers.problem import Problem
from netcenter._solvers.sums import folding
from netcenter._solvers.sums.column_generation import ColumnGeneration
from netcenter._solvers.sums.exact import exact_search, run_to_the_end, without_dominated_sites
from netcenter._solvers.sums.folding import fold
from netcenter._solvers.sums.incumbent import Incumbent

_PATIENCE = 3
"""Column generation has stalled after so many rounds that narrow the gap by too little."""

_TOO_LITTLE = 0.05
"""That is less than this share of it. Less keeps column generation going for longer."""


def improve(best: Incumbent, enough: float | None = None, most_rounds: float = INFINITY) -> None:
    """Improve a plan and its bound until they meet, the time is up, or no stage can do more.

    If a value is `enough`, stop once it is known whether some plan reaches it. With a limit on the
    rounds of column generation, the last stage is left out.
    """
    clock = best.problem.clock

    def is_open() -> bool:
        is_decided = enough is not None and not best.lower <= enough < best.upper
        return not (is_decided or best.is_proven or clock.expired())

    with clock.catching_ctrl_c(), suppress(TimeoutError):
        progress.status("Finding a first plan")
        generation = ColumnGeneration(best)
        rank = _ranks_that_matter(best.problem)
        slow_rounds = 0
        while is_open() and generation.rounds < most_rounds and slow_rounds < 3 * _PATIENCE:
            gap = best.upper - best.lower
            sites = len(best.allowed)
            generation.run_round()
            is_slow = best.upper - best.lower > (1 - _TOO_LITTLE) * gap
            slow_rounds = slow_rounds + 1 if is_slow and generation.is_priced_in_full else 0

            # While each round rules out most sites, one more is quicker than the last stage.
            most_costs = folding.AMPLE
            if generation.rounds < 3 or 2 * len(best.allowed) < sites:
                most_costs //= 5
            elif slow_rounds >= _PATIENCE:
                most_costs = folding.most_kept(clock)
            if most_rounds == INFINITY and is_open():
                has_run = _run_last_stage(best, generation.multipliers, rank, most_costs, enough)
                if has_run and (best.unit.is_coverage or rank > best.problem.new):
                    return
                rank *= 2 if has_run else 1


def _ranks_that_matter(problem: Problem) -> int:
    """Return how many of a good plan's facilities a client may need, with a margin."""
    failure = float(problem.failure[-1])
    return 4 + (math.ceil(math.log(1e-3, failure)) if failure else 0)


def _run_last_stage(
    best: Incumbent, multipliers: Array | None, rank: int, most_costs: int, enough: float | None
) -> bool:
    """Run branch and bound on the sites that are left, and tell whether their costs fitted.

    Unless all costs fit, each client's are capped at its nearest site of this `rank` in the best
    plan. If that leaves a gap, the caller tries again with a higher rank.
    """
    problem = best.narrowed()
    unit = best.unit
    reach = unit.reach
    if rank <= problem.new and np.count_nonzero(reach) * len(best.allowed) > most_costs:
        reach = best.reach(rank)
    folded = fold(problem, unit, reach, most_costs)
    if folded is None:
        return False
    plan = best.counts_at(best.allowed)
    if unit.is_coverage:
        folded = without_dominated_sites(problem, folded, plan)
    search = exact_search(problem, folded, plan, enough)
    if multipliers is not None:
        costs = folded.costs
        multipliers = multipliers[folded.clients] * costs.demand[:, None]
        multipliers = np.minimum(multipliers, costs.cap[:, None])
    run_to_the_end(search, unit, multipliers)
    if enough is None:
        best.raise_bound(search.lower + search.constant)
    elif search.is_done and search.upper + search.constant > enough:
        best.raise_bound(math.nextafter(enough, INFINITY))
    best.offer(np.repeat(best.allowed, search.plan))
    return True
