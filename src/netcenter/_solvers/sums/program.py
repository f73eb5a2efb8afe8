"""Coverage as an integer program, on which HiGHS's cuts beat plain branching."""

import math
from typing import NamedTuple

import numpy as np

from netcenter._base.numbers import Array
from netcenter._solvers.sums.costs import Costs
from netcenter._solvers.sums.levels import Levels
from netcenter._solvers.sums.relaxation import Limits, plan_of

_SCALE = 1e7
"""The size that the objective is given, so that HiGHS's absolute tolerances are negligible."""


class Outcome(NamedTuple):
    plan: Array | None
    lower: float
    """Infinite if it has gone through all plans within the limits."""


def by_highs(
    costs: Costs, levels: Levels, count: int, limits: Limits, upper: float, seconds: float
) -> Outcome:
    """One variable for each site, and one for each client and level that says it goes unserved."""
    from scipy.optimize import Bounds, LinearConstraint, milp
    from scipy.sparse import csr_array, eye_array, hstack

    least, most = (plan_of(items, costs) for items in limits)
    sites, size = np.flatnonzero(most), len(costs) * levels.depth
    covers = csr_array(
        (np.ones(len(costs.site)), costs.site, costs.start), shape=(len(costs), costs.site_count)
    )
    rows = hstack([covers[:, sites], *[eye_array(len(costs))] * levels.depth])
    is_site = np.append(np.ones(len(sites)), np.zeros(size))
    scale = 2.0 ** round(math.log2(_SCALE / upper))
    result = milp(
        np.append(np.zeros(len(sites)), scale * np.outer(levels.chance, costs.cap)),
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
    return Outcome(plan, math.inf if result.status == 0 else (result.mip_dual_bound or 0) / scale)
