"""Coverage as an integer program, on which HiGHS's cuts beat plain branching."""

import math
from typing import NamedTuple

import numpy as np

from netcenter._base.numbers import Array
from netcenter._solvers.sums.failure_levels import FailureLevels
from netcenter._solvers.sums.relaxation import Limits, plan_of
from netcenter._solvers.sums.sorted_costs import SortedCosts

_SCALE = 1e7
"""The size that the objective is given, so that HiGHS's absolute tolerances are small beside it."""

_TOLERANCE = 1e-4
"""On that scale, how far HiGHS's dual bound is taken to overstate the true one at most."""


class Outcome(NamedTuple):
    plan: Array | None
    lower: float
    """A lower bound for all plans within the limits."""


def by_highs(
    costs: SortedCosts,
    levels: FailureLevels,
    count: int,
    limits: Limits,
    upper: float,
    seconds: float,
) -> Outcome:
    """Solve Daskin's program for expected coverage, given a known plan that costs `upper`.

    There is one variable for each site, and one for each client and level that says it goes
    unserved. Rare levels are left out and huge terms are capped, which only lowers costs. So
    the program's dual bound is true, but its optimum need not be ours.
    """
    from scipy.optimize import Bounds, LinearConstraint, milp
    from scipy.sparse import eye_array, hstack

    least, most = (plan_of(items, costs) for items in limits)
    sites = np.flatnonzero(most)
    size = len(costs) * levels.depth
    covers = costs.incidence()
    rows = hstack([covers[:, sites], *[eye_array(len(costs))] * levels.depth])
    is_site = np.append(np.ones(len(sites)), np.zeros(size))
    unit = 2.0 ** round(math.log2(upper) - math.log2(_SCALE)) or math.ulp(0)
    unserved = np.minimum(np.outer(levels.chance, costs.cap), 2 * upper) / unit
    result = milp(
        np.append(np.zeros(len(sites)), unserved),
        constraints=[
            LinearConstraint(rows, lb=levels.depth),
            LinearConstraint(is_site, count, count),
        ],
        integrality=is_site,
        bounds=Bounds(
            np.append(least[sites], np.zeros(size)), np.append(most[sites], np.ones(size))
        ),
        options={"mip_rel_gap": 0} | ({"time_limit": seconds} if seconds < math.inf else {}),
    )
    if result.x is None:
        return Outcome(None, 0)
    plan = np.zeros(costs.site_count, np.int64)
    plan[sites] = result.x[: len(sites)].round()
    return Outcome(plan, max((result.mip_dual_bound or 0) - _TOLERANCE, 0) * unit)
