"""Good plans: add the site that gains most, and move one facility at a time while that helps.

With a client's least costs for its thresholds, a site's gain is just what adding it would save.
A plan is an array that counts the facilities at each site.
"""

import numpy as np

from netcenter._base.clock import Clock
from netcenter._base.numbers import NEGLIGIBLE, Array
from netcenter._solvers.sums.costs import Costs
from netcenter._solvers.sums.levels import Levels


def value_of(costs: Costs, levels: Levels, plan: Array) -> float:
    least, _ = costs.nearest(plan, levels.depth, costs.everyone)
    return float(least.sum(axis=0) @ levels.chance)


def savings(costs: Costs, levels: Levels, least: Array, clients: Array) -> Array:
    """What one more facility at each site would save these clients, whose costs are `least`."""
    first, others = costs.gains(least, levels.weight, clients)
    return first + others


def completed(
    costs: Costs, levels: Levels, plan: Array, count: int, room: Array, clock: Clock
) -> Array:
    """Add the best site in turn until there are `count`; once the time is up, the best all at once.

    Each site has `room` for so many facilities.
    """
    plan = plan.copy()
    while missing := count - plan.sum():
        least, _ = costs.nearest(plan, levels.depth, costs.everyone)
        saved = np.where(plan < room, savings(costs, levels, least, costs.everyone), -np.inf)
        if not clock.expired():
            plan[saved.argmax()] += 1
            continue
        best_first = np.argsort(-saved, kind="stable")[: np.count_nonzero(plan < room)]
        plan += np.bincount(np.resize(best_first, missing), minlength=len(plan))
        np.minimum(plan, room, out=plan)
    return plan


def improved(costs: Costs, levels: Levels, plan: Array, room: Array, clock: Clock) -> Array:
    """Until no facility has a better site. Only the clients that use it are looked at again."""
    plan, turn, settled = plan.copy(), 0, 0
    while settled < np.count_nonzero(plan) and not clock.expired():
        if settled == 0:
            least, sites = costs.nearest(plan, levels.depth, costs.everyone)
            saved, used = savings(costs, levels, least, costs.everyone), np.flatnonzero(plan)
            noise = NEGLIGIBLE * (least.sum(axis=0) @ levels.chance)
        turn, settled = turn + 1, settled + 1
        old = used[turn % len(used)]
        clients = np.unique(np.flatnonzero(sites == old) // levels.depth)
        plan[old] -= 1
        without, _ = costs.nearest(plan, levels.depth, clients)
        gain = saved + savings(costs, levels, without, clients)
        gain -= savings(costs, levels, least[clients], clients)
        new = np.where(plan < room, gain, -np.inf).argmax()
        if gain[new] > gain[old] * (1 + NEGLIGIBLE) + noise + NEGLIGIBLE * saved[new]:
            old, settled = new, 0
        plan[old] += 1
    return plan
