"""Branch and bound over the sites, with the relaxation for bounds and swaps for plans."""

import math
from typing import NamedTuple

import numpy as np

from netcenter._base import progress
from netcenter._base.clock import Clock
from netcenter._base.numbers import NOT_SOUGHT, Array
from netcenter._solvers.sums.failure_levels import FailureLevels
from netcenter._solvers.sums.relaxation import Limits, Relaxation, VolumeAscent, plan_of
from netcenter._solvers.sums.sorted_costs import SortedCosts
from netcenter._solvers.sums.vertex_substitution import completed, improved, value_of

_ROUGH = 1e-2
_FINE = 1e-12
"""Levels that could change the objective by less than such a share of it are neglected.

The rough share is for the first bound of a large problem, and the fine one for all else.
"""

_OVERTIME = 0.3
"""Seconds after the time limit in which the greedy plan may still be finished."""

_LARGE = 200_000
"""The number of costs above which the first bound uses rough levels: quicker, but weaker."""

_FOR_PLANS = 0.3
"""The share of the work that goes to better plans."""


class Node(NamedTuple):
    """A node of the search tree: limits on the plans, their bound, and multipliers to start
    from.
    """

    lower: float
    costs: SortedCosts
    alive: int
    """How many sites have entries in `costs`."""
    limits: Limits
    multipliers: Array


class LagrangianSearch:
    """Branch and bound for `count` facilities, of which site `j` may hold `site_limits[j]`.

    Values leave out the `constant`. If a value is `enough`, the search only asks whether some plan
    reaches it. It starts from the given `plan`, or else from the greedy one.
    """

    def __init__(
        self,
        costs: SortedCosts,
        count: int,
        failure: float,
        site_limits: Array,
        constant: float,
        clock: Clock,
        enough: float | None = None,
        plan: Array | None = None,
    ) -> None:
        self.costs = costs
        self.count = count
        self.failure = failure
        self.site_limits = site_limits
        self.constant = constant
        self.clock = clock
        self.enough = enough
        self.exact = FailureLevels.of(count, failure)
        self.rough, self.fine = self._levels_for(share_left=1)
        self.is_whole = not (failure or (costs.cap % 1).any() or (costs.cost % 1).any())
        self.rng = np.random.default_rng(0)
        self.work_on_plans = 0
        if plan is None:
            progress.status("Finding a first plan")
            hurried = clock.overtime(_OVERTIME)
            plan = completed(costs, self.rough, 0 * site_limits, count, site_limits, hurried)
        self.plan = plan
        self.upper = value_of(costs, self.exact, self.plan)
        self.open = [Node(0, costs, costs.site_count, Limits.of(site_limits), np.zeros((0, 0)))]
        self.fractional = self.plan.astype(float)

    def _levels_for(self, share_left: float) -> tuple[FailureLevels, FailureLevels]:
        """Choose how many backup facilities of each client to model: roughly, and finely.

        `share_left` is the best plan's cost as a share of the cost with no new facility. The
        smaller it is, the more the unlikely backups matter.
        """
        fine = FailureLevels.of(self.count, self.failure, _FINE * share_left)
        if len(self.costs.site) <= _LARGE:
            return fine, fine
        return FailureLevels.of(self.count, self.failure, _ROUGH * min(share_left, 0.2)), fine

    def deepen(self) -> None:
        """Choose the levels again, to suit the best plan."""
        self.rough, self.fine = self._levels_for(self.upper / (self.costs.cap.sum() or 1))

    @property
    def cutoff(self) -> float:
        """Return the bound at or above which a node is pruned."""
        if self.enough is not None:
            return -math.inf if self.upper <= self.enough else self.enough + self._rounding
        return self.upper - max(self._rounding, 0.999 * self.is_whole)

    @property
    def _rounding(self) -> float:
        return NOT_SOUGHT * (self.upper + self.constant)

    @property
    def lower(self) -> float:
        """Return a lower bound on every plan that the cutoff does not rule out."""
        lower = min(
            (node.lower for node in self.open if node.lower < self.cutoff), default=self.upper
        )
        return math.ceil(lower - 1e-4) if self.is_whole else lower

    @property
    def is_done(self) -> bool:
        return all(node.lower >= self.cutoff for node in self.open)

    def offer(self, plan: Array) -> None:
        """Make this plan the incumbent if it is better."""
        if (value := value_of(self.costs, self.exact, plan)) < self.upper:
            self.plan = plan
            self.upper = value

    def polish(self, plan: Array, costs: SortedCosts | None = None) -> None:
        """Complete a plan greedily, improve it by swaps, and offer it as the incumbent."""
        before = self.costs.work[0]
        costs = self.costs if costs is None else costs
        plan = completed(costs, self.rough, plan, self.count, self.site_limits, self.clock)
        self.offer(improved(costs, self.rough, plan, self.site_limits, self.clock))
        self.work_on_plans += self.costs.work[0] - before

    def first_multipliers(self, depth: int) -> Array:
        """Return multipliers to start from, which are near what each client pays in the plan."""
        least, _ = self.costs.nearest(self.plan, depth, self.costs.everyone)
        return least if self.costs.cost.any() else (least + self.costs.cap[:, None]) / 4

    def start(self, multipliers: Array | None = None) -> None:
        """Find a good plan, and the lower bound at the root node."""
        if self.clock.expired():
            return
        self.polish(self.plan)
        self.deepen()
        if multipliers is None:
            multipliers = self.first_multipliers(self.rough.depth)
        self.open[0] = self.open[0]._replace(multipliers=multipliers)
        if not (self.is_done or self.clock.expired()):
            self._bound(self.rough, rounds=200, steps=50, stalled=0.01)

    def branch(self, most_nodes: float = math.inf) -> None:
        """Explore up to `most_nodes` nodes depth first, trying plans with an item before those
        without.
        """
        nodes = 0
        while self.open and nodes < most_nodes and not self.clock.expired():
            nodes += 1
            if self.open[-1].lower >= self.cutoff:
                self.open.pop()
            elif ascent := self._bound(self.fine, rounds=10, steps=25, stalled=0.1):
                children = self._children(self.open[-1], ascent)
                self.open = self.open[:-1] + children

    def _bound(
        self, levels: FailureLevels, rounds: int, steps: int, stalled: float
    ) -> VolumeAscent | None:
        """Raise the last node's bound and tighten its limits. Return None if that closes the
        node.
        """
        node = self.open[-1]
        ascent = None
        slow = 0
        more = max(levels.depth - node.multipliers.shape[1], 0)
        multipliers = np.pad(node.multipliers, ((0, 0), (0, more)), "edge")
        node = node._replace(multipliers=multipliers[:, : levels.depth].copy())
        for _ in range(rounds):
            relaxation = Relaxation(node.costs, levels, self.count, node.limits)
            if not 0 < relaxation.spare < (node.limits.most - node.limits.least).sum():
                self._close_leaf(node)
                return None
            ascent = ascent or VolumeAscent(relaxation, node.multipliers, stride=0.2)
            ascent.relaxation = relaxation
            ascent.best = relaxation.at(node.multipliers)
            before = ascent.best.value
            ascent.climb(
                steps,
                max(self.upper if self.enough is None else self.enough, self.cutoff)
                + self._rounding,
                self.cutoff,
                self.clock,
            )
            best = ascent.best
            self.fractional = plan_of(ascent.mean_chosen, self.costs)
            self.open[-1] = node = node._replace(
                lower=max(node.lower, best.value), multipliers=best.multipliers
            )
            self._look_for_plans(node, plan_of(best.chosen, self.costs))
            if node.lower >= self.cutoff:
                self.open.pop()
                return None
            self.open[-1] = node = _within(node, relaxation.tightened(best, self.cutoff))
            progress.gap(self.upper + self.constant, self.lower + self.constant)
            slow = slow + 1 if best.value - before < stalled * (self.cutoff - before) else 0
            if slow * stalled >= 0.04 or self.clock.expired():
                break
        return ascent

    def _close_leaf(self, node: Node) -> None:
        """Close a node whose limits leave at most one plan, and offer that plan."""
        for items in node.limits:
            if items.sum() == self.count:
                self.offer(plan_of(items, self.costs))
        self.open.pop()

    def _look_for_plans(self, node: Node, chosen: Array) -> None:
        """Offer the relaxation's plan and, if the budget allows, a rounded and polished one."""
        self.offer(chosen)
        is_due = self.work_on_plans <= _FOR_PLANS * self.costs.work[0]
        if is_due and node.lower < self.cutoff and not self.clock.expired():
            self.polish(self.rounded(), node.costs)

    def rounded(self) -> Array:
        """Round the fractional plan at random, to a plan of at most `count` facilities."""
        plan: Array = np.floor(
            self.fractional + self.rng.uniform(0.2, 0.55, len(self.site_limits))
        ).astype(np.int64)
        plan = np.minimum(plan, self.site_limits)
        extra = self.rng.permutation(np.repeat(np.arange(len(plan)), plan))[self.count :]
        np.subtract.at(plan, extra, 1)
        return plan

    def _children(self, node: Node, ascent: VolumeAscent) -> list[Node]:
        """Split a node on the item that is most fractional, weighted by its gain."""
        least, most = node.limits
        free = np.flatnonzero(most > least)
        if len(free) == 0:
            return [node]
        mean = ascent.mean_chosen[free].clip(least[free], most[free])
        doubt = np.minimum(mean % 1, 1 - mean % 1) + 1e-3 * (mean - least[free]) + 1e-9
        position = (doubt * (ascent.best.gains[free] + 1e-300)).argmax()
        item = free[position]
        split = min(int(mean[position]), most[item] - 1)
        fewer, more = Limits(least, most.copy()), Limits(least.copy(), most)
        fewer.most[item] = split
        more.least[item] = split + 1
        if split == 0:  # Without a first facility at a site, there are no further ones.
            further = fewer.most[item :: self.costs.site_count][1:]
            further[:] = least[item :: self.costs.site_count][1:]
        return [node._replace(limits=fewer), node._replace(limits=more)]


def _within(node: Node, limits: Limits) -> Node:
    """Return the node with new limits. If many sites are ruled out, drop their costs for speed."""
    is_alive = plan_of(limits.most, node.costs) > 0
    if (alive := int(is_alive.sum())) < 0.7 * node.alive:
        node = node._replace(costs=node.costs.only(is_alive), alive=alive)
    return node._replace(limits=limits)
