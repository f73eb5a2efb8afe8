"""Is there a cover by so many sites? Swaps look for one, and HiGHS shows that there is none."""

import math
from functools import partial
from typing import NamedTuple

import numpy as np

from netcenter._base.clock import Clock
from netcenter._base.numbers import Array
from netcenter._base.threads import interruptibly
from netcenter._solvers.search.cover.instance import Instance
from netcenter._solvers.search.cover.swaps import SMALL, Swaps

_MOVES, _SLICES = 3000, 4
"""For swaps, before HiGHS is asked. They get more, the longer HiGHS may take."""

_GRACE = 0.3
"""Seconds for which HiGHS may overrun its own limit, before it is left behind."""


class Verdict(NamedTuple):
    """With neither a cover nor clients that rule one out, the question is still open."""

    sites: Array | None = None
    blocking: Array | None = None


def decide(whole: Instance, most: int, near: Array, seconds: float, clock: Clock) -> Verdict:
    """The cheap ways come first. `seconds` is for the integer program, which may take any time."""
    if len(stranded := whole.stranded()):
        return Verdict(blocking=stranded)
    if whole.needs.max(initial=0) > most:
        return Verdict(blocking=whole.clients[[whole.needs.argmax()]])
    useful = min(most, int(whole.needs.sum()))
    if (
        sites := Swaps(whole, most, near).run(20 + 4 * useful, 1 + useful // 20, clock)
    ) is not None:
        return Verdict(sites)
    if clock.expired():
        return Verdict()
    instance = whole.reduced()
    swaps = Swaps(instance, most, near)
    if instance.size < SMALL:
        return _by_highs(instance, swaps, max(seconds, 1), clock, whole_sites=True)
    effort = int(1 + 2 * min(seconds, 100))
    if swaps.run(effort * (_MOVES + 40 * useful), effort * _SLICES, clock) is not None:
        return Verdict(swaps.cover)
    relaxed = _by_highs(instance, swaps, math.inf, clock, whole_sites=False)
    if seconds == 0 or relaxed.sites is not None or relaxed.blocking is not None:
        return relaxed
    return _by_highs(instance, swaps, seconds, clock, whole_sites=True)


def _by_highs(
    instance: Instance, swaps: Swaps, seconds: float, clock: Clock, *, whole_sites: bool
) -> Verdict:
    """The swaps go on meanwhile, on another core. Without `whole_sites`, it is a linear program."""
    from scipy.optimize import Bounds, LinearConstraint, linprog, milp

    ones, most = np.ones(len(instance.sites)), swaps.most
    options = {"time_limit": min(seconds, clock.seconds_left())}
    if whole_sites:
        rules = [
            LinearConstraint(instance.by_client, lb=instance.needs),
            LinearConstraint(ones, ub=most),
        ]
        options["mip_rel_gap"] = 1  # Any cover will do, so stop at the first.
        call = partial(milp, ones, constraints=rules, integrality=1, bounds=Bounds(0, 1))
    else:
        bounds = 0, None if instance.needs.max() == 1 else 1
        call = partial(
            linprog, ones, -instance.by_client, -instance.needs, bounds=bounds, method="highs-ipm"
        )
    if clock.expired():
        return Verdict()
    try:
        result = interruptibly(
            partial(call, options=options), clock.seconds_left() + _GRACE, swaps.run_a_while
        )
    except TimeoutError:
        return Verdict(swaps.cover)
    if whole_sites and result.x is not None:
        return Verdict(instance.sites[result.x > 0.5])
    # SciPy's status is 0 for solved, and 2 for infeasible.
    if result.status == 2 or (result.status == 0 and result.fun > most + 1e-4):
        return Verdict(blocking=instance.clients)
    return Verdict(swaps.cover)
