"""Simulated annealing for coverage, where swaps alone stop far from the best plan."""

import math
from collections.abc import Iterator

import numpy as np

from netcenter._base.kernel import Kernel
from netcenter._base.numbers import Array
from netcenter._solvers.sums.sorted_costs import SortedCosts

_STAGES = 40
"""More temperatures give better plans, and each costs another round of moves."""

_HOTTEST, _COLDEST = 0.04, 0.002
"""Temperatures, as shares of what one facility covers on average."""

_WORK = 5 * 10**7
"""The work of one kernel call. More means less overhead, but rarer looks at the clock."""


def annealed(
    costs: SortedCosts, plan: Array, site_limits: Array, failure: float, effort: int, seed: int
) -> Iterator[Array]:
    """Anneal a plan, and yield it after each of the `effort` kernel calls at each temperature."""
    rng = np.random.default_rng(seed)
    plan = plan.copy()
    by_site = costs.incidence().tocsc()
    clients = by_site.indices.astype(np.uint32)
    first = by_site.indptr.astype(np.int64)
    facilities = np.repeat(np.arange(len(plan)), plan)
    covers = (by_site @ plan.astype(np.float32)).astype(np.int64)
    del by_site
    # What the next facility gains, as a share of the demand, where there are so many already.
    next_gain = (1 - failure) * failure ** np.arange(len(facilities) + 1.0)
    usual = costs.cap[covers > 0].sum() / len(facilities)
    size = np.diff(first)[facilities].mean() + 10
    moves = int(min(_WORK / (2 * size), 50 * len(facilities) * size))
    for heat in np.repeat(np.geomspace(_HOTTEST, _COLDEST, _STAGES), effort):
        dice = rng.random((moves, 4))
        _anneal(
            dice,
            heat * usual,
            facilities,
            plan,
            site_limits,
            covers,
            costs.cap,
            next_gain,
            first,
            clients,
            costs.start,
            costs.site,
            steps=moves * int(size),
        )
        yield plan.copy()


@Kernel
def _anneal(
    dice: Array,
    heat: float,
    facilities: Array,
    plan: Array,
    site_limits: Array,
    covers: Array,
    demand: Array,
    next_gain: Array,
    first: Array,
    clients: Array,
    start: Array,
    site: Array,
) -> None:
    """Remove one facility at a time and try several sites for it, mostly ones that share a
    client.

    `dice` has four random numbers for each move. `facilities` holds each facility's site, `plan`
    and `site_limits` each site's count and limit, and `covers` how many facilities cover each
    client. Site `j` covers `clients[first[j]:first[j + 1]]`, and `start` and `site` list each
    client's sites likewise.
    """
    tries = 8
    for turn in range(0, len(dice) - tries, tries):
        facility = int(dice[turn, 3] * len(facilities))
        here = facilities[facility]
        gain = 0.0
        plan[here] -= 1
        for entry in range(first[here], first[here + 1]):
            i = clients[entry]
            covers[i] -= 1
            gain += demand[i] * next_gain[covers[i]]
        for move in range(turn, turn + tries):
            size = first[here + 1] - first[here]
            i = int(dice[move, 0] * (len(start) - 1))
            if size and move > turn:
                i = clients[first[here] + int(dice[move, 0] * size)]
            there = site[start[i] + int(dice[move, 1] * (start[i + 1] - start[i]))]
            other = 0.0
            for entry in range(first[there], first[there + 1]):
                other += demand[clients[entry]] * next_gain[covers[clients[entry]]]
            if plan[there] < site_limits[there] and other > gain + heat * math.log(
                1 - dice[move, 2]
            ):
                here = there
                gain = other
        for entry in range(first[here], first[here + 1]):
            covers[clients[entry]] += 1
        facilities[facility] = here
        plan[here] += 1
