"""Good plans: add the site that gains most, and move one facility at a time while that helps.

With a client's least costs for its multipliers, a site's gain is just what adding it would save.
A plan is an array that counts the facilities at each site.
"""

import numpy as np

from netcenter._base.clock import Clock
from netcenter._base.numbers import NEGLIGIBLE, Array
from netcenter._solvers.sums.failure_levels import FailureLevels
from netcenter._solvers.sums.sorted_costs import SortedCosts

_MOST_RANKED = 10**7
"""A plan is evaluated for so many pairs of a client and a level at a time, to bound the memory."""


def value_of(costs: SortedCosts, levels: FailureLevels, plan: Array) -> float:
    """Return the expected cost of a plan, summed over the clients."""
    step = max(_MOST_RANKED // levels.depth, 1)
    total = np.zeros(levels.depth)
    for first in range(0, len(costs), step):
        least, _ = costs.nearest(plan, levels.depth, costs.everyone[first : first + step])
        total += least.sum(axis=0)
    return float(total @ levels.chance)


def savings(costs: SortedCosts, levels: FailureLevels, least: Array, clients: Array) -> Array:
    """Return what one more facility at each site would save these clients, who now pay `least`."""
    first, others = costs.gains(least, levels.weight, clients)
    return first + others


def completed(
    costs: SortedCosts,
    levels: FailureLevels,
    plan: Array,
    count: int,
    site_limits: Array,
    clock: Clock,
) -> Array:
    """Add the best site in turn until there are `count`; once the time is up, the best all at once.

    `site_limits` has the most facilities that each site may hold.
    """
    plan = plan.copy()
    while missing := count - plan.sum():
        least, _ = costs.nearest(plan, levels.depth, costs.everyone)
        saved = np.where(plan < site_limits, savings(costs, levels, least, costs.everyone), -np.inf)
        if not clock.expired():
            plan[saved.argmax()] += 1
            continue
        best_first = np.argsort(-saved, kind="stable")[: np.count_nonzero(plan < site_limits)]
        plan += np.bincount(np.resize(best_first, missing), minlength=len(plan))
        np.minimum(plan, site_limits, out=plan)
    return plan


def improved(
    costs: SortedCosts, levels: FailureLevels, plan: Array, site_limits: Array, clock: Clock
) -> Array:
    """Move one facility at a time to its best site, until none has a better one.

    Only the clients that use the facility are evaluated again.
    """
    plan = plan.copy()
    turn = 0
    settled = 0
    while settled < np.count_nonzero(plan) and not clock.expired():
        if settled == 0:
            least, sites = costs.nearest(plan, levels.depth, costs.everyone)
            saved = savings(costs, levels, least, costs.everyone)
            used = np.flatnonzero(plan)
            noise = NEGLIGIBLE * (least.sum(axis=0) @ levels.chance)
        turn += 1
        settled += 1
        old = used[turn % len(used)]
        clients = np.unique(np.flatnonzero(sites == old) // levels.depth)
        plan[old] -= 1
        without, _ = costs.nearest(plan, levels.depth, clients)
        gain = saved + savings(costs, levels, without, clients)
        gain -= savings(costs, levels, least[clients], clients)
        new = np.where(plan < site_limits, gain, -np.inf).argmax()
        if gain[new] > gain[old] * (1 + NEGLIGIBLE) + noise + NEGLIGIBLE * saved[new]:
            old = new
            settled = 0
        plan[old] += 1
    return plan
