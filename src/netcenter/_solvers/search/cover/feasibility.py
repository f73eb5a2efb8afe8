"""The decision problem of set cover: is there a cover with at most so many sites?

Tabu search looks for one. HiGHS proves that there is none, by the linear relaxation, whose optimum
is a lower bound on the size of a cover, or else by the integer program.
"""

import math
from functools import partial
from typing import NamedTuple

import numpy as np

from netcenter._base.clock import Clock
from netcenter._base.numbers import Array
from netcenter._base.threads import interruptibly
from netcenter._solvers.search.cover.instance import Instance, SparseInstance
from netcenter._solvers.search.cover.tabu_search import SMALL, TabuSearch, replacement_sites

_MOVES = 3000
"""More tabu moves find more covers, but delay the proof that there is none."""

_SLICES = 4
"""The tabu search's budget before HiGHS runs, which is scaled up with HiGHS's time limit.

More finds more covers without HiGHS, but is wasted where there is none.
"""

_GRACE = 0.3
"""Seconds for which HiGHS may overrun its own limit, before it is left behind."""


class Verdict(NamedTuple):
    """The `sites` of a cover, or `blocking` clients that have none, or neither if undecided."""

    sites: Array | None = None
    blocking: Array | None = None


def decide(whole: Instance, most: int, near: Array, seconds: float, clock: Clock) -> Verdict:
    """Decide whether at most `most` sites cover the instance, trying the cheap methods first.

    `near` has a column for each site of an earlier plan, marking the clients that it serves, as a
    warm start. `seconds` limits the integer program, which could otherwise take any time.
    """
    if len(uncoverable_clients := whole.uncoverable()):
        return Verdict(blocking=uncoverable_clients)
    if whole.needs.max(initial=0) > most:
        return Verdict(blocking=whole.clients[[whole.needs.argmax()]])
    useful = min(most, int(whole.needs.sum()))
    tabu = TabuSearch(whole, most, replacement_sites(whole, near))
    if (sites := tabu.run(20 + 4 * useful, 1 + useful // 20, clock)) is not None:
        return Verdict(sites)
    if clock.expired():
        return Verdict()
    instance = whole.reduced()
    tabu = TabuSearch(instance, most, replacement_sites(instance, near))
    if instance.size < SMALL:
        return decide_by_highs(instance, tabu, max(seconds, 1), clock, is_integer=True)
    effort = int(1 + 2 * min(seconds, 100))
    if tabu.run(effort * (_MOVES + 40 * useful), effort * _SLICES, clock) is not None:
        return Verdict(tabu.cover)
    relaxed = decide_by_highs(instance, tabu, math.inf, clock, is_integer=False)
    if seconds == 0 or relaxed.sites is not None or relaxed.blocking is not None:
        return relaxed
    return decide_by_highs(instance, tabu, seconds, clock, is_integer=True)


def decide_by_highs(
    instance: SparseInstance, tabu: TabuSearch, seconds: float, clock: Clock, *, is_integer: bool
) -> Verdict:
    """Decide the instance by HiGHS, while the tabu search continues on another core.

    Without `is_integer`, solve only the linear relaxation, which can only rule a cover out.
    """
    from scipy.optimize import Bounds, LinearConstraint, linprog, milp

    ones = np.ones(len(instance.sites))
    most = tabu.most
    options = {"time_limit": min(seconds, clock.seconds_left())}
    if is_integer:
        constraints = [
            LinearConstraint(instance.by_client, lb=instance.needs),
            LinearConstraint(ones, ub=most),
        ]
        options["mip_rel_gap"] = 1  # Any cover will do, so stop at the first.
        call = partial(milp, ones, constraints=constraints, integrality=1, bounds=Bounds(0, 1))
    else:
        bounds = 0, None if instance.needs.max() == 1 else 1
        call = partial(
            linprog, ones, -instance.by_client, -instance.needs, bounds=bounds, method="highs-ipm"
        )
    if clock.expired():
        return Verdict()
    try:
        result = interruptibly(
            partial(call, options=options), clock.seconds_left() + _GRACE, tabu.run_slice
        )
    except TimeoutError:
        return Verdict(tabu.cover)
    if is_integer and result.x is not None:
        return Verdict(instance.sites[result.x > 0.5])
    # SciPy's status is 0 for solved, and 2 for infeasible.
    if result.status == 2 or (result.status == 0 and result.fun > most + 1e-4):
        return Verdict(blocking=instance.clients)
    return Verdict(tabu.cover)
