"""The Lagrangian bound over all sites and clients, without keeping their costs.

For given multipliers, the bound needs only the greatest gains (see `relaxation`). Let a client's
cost from a group of sites be its least from any member. That only lowers costs, so the bound for
any partition into groups is true. Splitting the groups that gain most then raises it, until those
are single sites. This is the pricing step of column generation, by best-first branch and bound.
"""

import numpy as np

from netcenter._base.clock import Clock
from netcenter._base.kernel import Kernel
from netcenter._base.numbers import EPSILON, WORST_ROUNDING, Array
from netcenter._distance.balls import Block, SiteSets
from netcenter._solvers.problem import Problem
from netcenter._solvers.sums.failure_levels import FailureLevels
from netcenter._solvers.sums.relaxation import Bound, Limits, bound_from_gains
from netcenter._solvers.sums.site_counts import most_at_a_site
from netcenter._solvers.sums.site_groups import SiteGroups
from netcenter._solvers.sums.unit_costs import UnitCosts

_SPLIT = 0.05
"""The share of the groups that one step splits. More take fewer steps, but are chosen less well."""


class Pricing:
    """A partition of the sites into groups, with each group's gain.

    `multipliers` has a row for each vertex and a column for each level, and is per unit of weight.
    Raises `TimeoutError` if the time runs out; the partition is then as it was before that step.
    """

    def __init__(
        self,
        problem: Problem,
        unit: UnitCosts,
        levels: FailureLevels,
        groups: SiteGroups,
        multipliers: Array,
    ) -> None:
        self.problem = problem
        self.unit = unit
        self.levels = levels
        self.groups = groups
        self.multipliers = multipliers
        self.balls = problem.space.balls(unit.distance_for(multipliers[:, -1]))
        self.begin, self.end = groups.top_level()
        self.gains = self._gains(self.begin, self.end, problem.clock)
        """The gain of each group's first facility, and in a second row of each further one."""
        weighted = (unit.weight * multipliers.T).sum(axis=1)
        drift = len(multipliers) * EPSILON  # A gain is a running sum, of up to one term a vertex.
        self._constant = float(weighted @ (levels.weight * levels.need)) * (1 - drift)
        all_fail = float(problem.failure[-1]) ** problem.new
        self._if_all_fail = all_fail and all_fail * unit.alone
        self._bound = self._bound_for_partition()

    def _gains(self, begin: Array, end: Array, clock: Clock) -> Array:
        """Return the gains of a first facility and of a further one in each of these groups."""

        def of_block(block: Block) -> Array:
            cost = self.unit.at(block.client, block.distance)
            gains = np.zeros((len(block.start) - 1, 2))
            weights = self.unit.weight, self.levels.weight
            _add_gains(block.client, block.start, cost, self.multipliers, *weights, gains)
            return gains

        sets = SiteSets(self.groups.sites, begin, end)
        return np.concatenate(self.balls.map(of_block, sets, clock)).T

    def _bound_for_partition(self) -> Bound:
        """Return the bound in which each group may hold as many facilities as its sites may."""
        count = self.problem.new
        room = (self.end - self.begin) * most_at_a_site(self.problem)
        limits = Limits.of(np.minimum(room, count))
        gains = self.gains.ravel()[: len(limits.most)]
        return bound_from_gains(self.multipliers, self._constant, gains, limits, count)

    @property
    def lower(self) -> float:
        """Return a lower bound on the objective of every plan among these sites."""
        return self._bound.value + self._if_all_fail

    def least_useful_gain(self, upper: float) -> float:
        """Return the gain that a site needs to be in any plan that costs `upper` or less."""
        bound = self._bound
        last_in = bound.gains[bound.chosen > 0].min()
        slack = upper * (1 + WORST_ROUNDING) - bound.value - self._if_all_fail
        return float(last_in - max(slack, 0))

    @property
    def is_complete(self) -> bool:
        """Tell whether the bound rests on single sites only, so that no split can raise it."""
        is_chosen = self._bound.chosen.reshape(-1, len(self.begin)).any(axis=0)
        return bool((self.end - self.begin)[is_chosen].max() == 1)

    def split_best(self, least_gain: float) -> bool:
        """Split some of the groups with the greatest gains. Tell whether any had so much."""
        gain = np.where(self.end - self.begin > 1, self.gains[0], -np.inf)
        best = np.argsort(-gain, kind="stable")[: 4 + int(_SPLIT * len(gain))]
        best = best[gain[best] >= least_gain]
        if len(best) == 0:
            return False
        begin, end = self.groups.split(self.begin[best], self.end[best])
        gains = self._gains(begin, end, self.problem.clock)
        self.begin = np.append(np.delete(self.begin, best), begin)
        self.end = np.append(np.delete(self.end, best), end)
        self.gains = np.hstack([np.delete(self.gains, best, axis=1), gains])
        self._bound = self._bound_for_partition()
        return True

    def sites_under(self, gain: float) -> Array:
        """Return the sites of the groups that gain less than this."""
        order = self.begin.argsort()
        is_under = np.repeat(self.gains[0, order] < gain, (self.end - self.begin)[order])
        sites: Array = self.groups.sites[is_under]
        return sites

    def promising_sites(self) -> Array:
        """Return the seed of each group, the most promising first.

        They go by the rank of their gain overall, times its rank within their top-level group.
        That keeps the first few from all lying around one peak.
        """
        best_first = np.argsort(-self.gains[0], kind="stable")
        begin = self.begin[best_first]
        region = np.cumsum(self.groups.cut == 0)[begin]
        by_region = region.argsort(kind="stable")
        ranks = np.arange(1, len(begin) + 1)
        in_region = np.empty_like(ranks)
        in_region[by_region] = ranks - region[by_region].searchsorted(region[by_region])
        sites: Array = self.groups.sites[begin[np.argsort(ranks * in_region, kind="stable")]]
        return sites


@Kernel
def _add_gains(
    client: Array,
    start: Array,
    cost: Array,
    multipliers: Array,
    client_weight: Array,
    level_weight: Array,
    gains: Array,
) -> None:
    """Fill row `k` of `gains` with the gains of a first and of a further facility in ball `k`.

    `client` and `start` are those of a `Block`, and `cost` is the unit cost of each of its entries.
    """
    for k in range(len(gains)):
        first = 0.0
        others = 0.0
        for entry in range(start[k], start[k + 1]):
            i = client[entry]
            first += client_weight[i] * max(multipliers[i, 0] - cost[entry], 0.0)
            for level in range(1, len(level_weight)):
                under = max(multipliers[i, level] - cost[entry], 0.0)
                others += level_weight[level] * client_weight[i] * under
        gains[k, 0] = level_weight[0] * first + others
        gains[k, 1] = others
