"""Plans and bounds for problems whose costs are too many to keep, by column generation.

Each round solves a small aggregated problem (`aggregation`), which gives a plan and multipliers.
The plan is evaluated on all clients. The multipliers are priced over all sites (`pricing`), which
gives a true bound, rules sites out, and shows which ones the next round should have. Every round
gets more work than the last. Once few sites are left, `search` can take over with exact costs.
"""

import numpy as np

from netcenter._base.numbers import Array
from netcenter._solvers.sums.aggregation import Aggregated, clusters_of
from netcenter._solvers.sums.failure_levels import FailureLevels
from netcenter._solvers.sums.incumbent import Incumbent
from netcenter._solvers.sums.pricing import Pricing
from netcenter._solvers.sums.relaxation import Limits, Relaxation, VolumeAscent, plan_of
from netcenter._solvers.sums.search import LagrangianSearch
from netcenter._solvers.sums.site_counts import most_at_a_site
from netcenter._solvers.sums.site_groups import SiteGroups

FIRST_CLUSTERS = 1000
FIRST_COLUMNS = 100
FIRST_GROUPS = 32
"""The sizes to start from, for few facilities. Larger ones delay the first good plan."""

FIRST_VISITS = 5 * 10**6
"""The work of the first pricing, in vertices. More give a better first bound, but later."""

_FIRST_COSTS, _MOST_COSTS = 10**6, 16 * 10**6
"""The size of an aggregated problem, early and late. More allow finer clusters, but slow it."""

_NEGLECTED = 2e-3
"""Levels that are less likely than this are merged. Less gives a better bound, more slowly."""

_MOST_MULTIPLIERS = 2 * 10**7
"""Levels are merged too if the clients would have more multipliers than this, to save memory."""

_STEPS = 60
"""Steps of the volume algorithm between two plans. More give better multipliers, fewer plans."""


class ColumnGeneration:
    """Improves the plan and the bound of an `Incumbent`, a round at a time."""

    def __init__(self, best: Incumbent) -> None:
        self.best = best
        problem = best.problem
        self.failure = float(problem.failure[-1])
        deepest = max(_MOST_MULTIPLIERS // len(problem.space), 2)
        neglected = max(_NEGLECTED, self.failure**deepest)
        self.levels = FailureLevels.of(problem.new, self.failure, neglected)
        self.rng = np.random.default_rng(0)
        self.rounds = 0
        self.multipliers: Array | None = None
        """Those of the last round, by vertex and level, per unit of weight."""
        self.is_priced_in_full = False
        """Whether the last round's bound was all that its multipliers could give."""
        self._promising = np.zeros(0, np.int64)
        self._groups: SiteGroups | None = None
        self._density = min((self.levels.depth + 2) / problem.new, 1)
        """The share of the pairs of a cluster and a site that have a cost."""

    def _grown(self, first: float, factor: float) -> int:
        """Return a size that starts as `first`, and grows by this factor with each round."""
        return int(first * factor ** min(self.rounds, 30))

    def run_round(self) -> None:
        """Solve one aggregated problem and price it. Raise `TimeoutError` if time runs out."""
        sites = self._sites_to_try()
        small = self._aggregated(sites)
        fractional, self.multipliers = self._solve(small, sites)
        count = min(int(np.count_nonzero(fractional > 1e-3)), len(sites) * 3 // 4)
        in_use = sites[np.argsort(-fractional, kind="stable")[:count]]
        self._promising = np.append(in_use, self._price(self.multipliers))
        self.rounds += 1

    def _sites_to_try(self) -> Array:
        """Return the best plan's sites, the promising ones, and random ones to make up a number."""
        best = self.best
        first = max(FIRST_COLUMNS, 8 * best.problem.new)
        count = min(self._grown(first, 1.4), 6 * first, len(best.allowed))
        drawn = self.rng.choice(best.allowed, count, replace=False)
        promising = self._promising[np.isin(self._promising, best.allowed)]
        sites = np.concatenate([best.sites, promising, drawn])
        first_seen = np.sort(np.unique(sites, return_index=True)[1])
        return np.sort(sites[first_seen[:count]])

    def _aggregated(self, sites: Array) -> Aggregated:
        """Return this round's problem for these sites, with as many clusters as it can afford."""
        best = self.best
        fewest = FIRST_CLUSTERS * max(best.problem.new / 30, 1)
        affordable = min(self._grown(_FIRST_COSTS, 1.35), _MOST_COSTS) / self._density / len(sites)
        count = int(min(self._grown(fewest, 2), max(affordable, fewest)))
        cluster = clusters_of(best, count, self.rng)
        reach = best.reach(self.levels.depth + 2)
        small = Aggregated.of(best.problem, best.unit, reach, cluster, sites)
        self._density = (len(small.costs.site) + 1) / (len(small.is_busy) * len(sites))
        return small

    def _solve(self, small: Aggregated, sites: Array) -> tuple[Array, Array]:
        """Offer a plan for the aggregated problem. Return a fractional one, and multipliers."""
        best = self.best
        count = best.problem.new
        clock = best.problem.clock
        site_limits = np.full(len(sites), most_at_a_site(best.problem))
        plan = best.counts_at(sites)
        search = LagrangianSearch(
            small.costs, count, self.failure, site_limits, 0, clock, plan=plan
        )
        search.polish(plan)
        if count == 1:  # With the caps for multipliers, the bound of a site is just its cost.
            best.offer(np.repeat(sites, search.plan))
            return search.plan, small.cap[:, None]

        start = search.first_multipliers(self.levels.depth)
        if self.multipliers is not None:
            start = small.gathered(self.multipliers)
        relaxation = Relaxation(small.costs, self.levels, count, Limits.of(site_limits))
        ascent = VolumeAscent(relaxation, start, stride=0.2)
        for _ in range(6 if len(small.costs.site) < _FIRST_COSTS else 3):
            ascent.climb(_STEPS, 1.001 * search.upper, search.upper, clock)
            search.fractional = plan_of(ascent.mean_chosen, small.costs)
            # With hundreds of facilities, swaps could otherwise take nearly all the time.
            if 2 * search.work_on_plans < small.costs.work[0] and not clock.expired():
                search.polish(search.rounded())
        best.offer(np.repeat(sites, search.plan))
        return search.fractional, small.spread(ascent.best.multipliers)

    def _price(self, multipliers: Array) -> Array:
        """Raise the bound and rule sites out. Return promising sites, the best first."""
        best = self.best
        problem = best.problem
        if problem.clock.expired():
            raise TimeoutError
        if self._groups is None:
            fewest = max(FIRST_GROUPS, 2 * problem.new)
            self._groups = SiteGroups.of(problem.space, best.allowed, fewest, problem.clock)
        groups = self._groups.only(np.isin(self._groups.sites, best.allowed))
        pricing = Pricing(problem, best.unit, self.levels, groups, multipliers)
        budget = self._grown(FIRST_VISITS * max(len(problem.space) / 10**5, 1), 2)
        self.is_priced_in_full = False
        while True:
            best.raise_bound(pricing.lower)
            if pricing.is_complete and not self.is_priced_in_full:
                self.is_priced_in_full = True
                budget = min(budget, 2 * pricing.balls.work)  # The rest only rules sites out.
            least = pricing.least_useful_gain(best.upper)
            if pricing.balls.work > budget or not pricing.split_best(least):
                break
        best.rule_out(pricing.sites_under(least))
        return pricing.promising_sites()
