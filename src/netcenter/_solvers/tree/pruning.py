"""The weighted center and 2-center in linear time, whatever the tree.

After Megiddo (1983) and Ben-Moshe, Bhattacharya and Shi (2006). Each round finds a fixed share
of the demand that is all served through one vertex, and drops a fixed share of that without
changing the radius. docs/algorithm.md has the argument.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from netcenter._base.kernel import Kernel
from netcenter._base.numbers import INDEX, INFINITY, Array, Number, median
from netcenter._distance.point import Point
from netcenter._distance.tree import Tree
from netcenter._solvers.tree.few import FEW, Radius, solve_few
from netcenter._solvers.tree.greedy_cover import cover
from netcenter._solvers.tree.reshape import spanning

PAIRINGS = 4
"""How often one round pairs the same vertices. One is enough for the bound; more is quicker."""


@dataclass
class Bracket:
    """What is known of the optimal radius so far: it is above `low` and at most `high`."""

    p: int
    low: Number = -1
    high: Number = INFINITY

    def below(self, tree: Tree, radius: Number) -> bool:
        """Tell whether `radius` is below the optimum by more than rounding, and narrow the
        bracket.
        """
        if self.low < radius < self.high:
            if len(cover(tree, radius * (1 + tree.rounding), self.p).below) > self.p:
                self.low = radius
            else:
                self.high = radius
        return bool(radius <= self.low)


class Branches(NamedTuple):
    """The tree as seen from one vertex: how far each vertex is, and in which branch."""

    distance: Array
    branch: Array


def by_pruning(tree: Tree, p: int) -> Radius:
    """Return the p-center radius for `p` = 1 or 2. Some vertex must have demand."""
    bracket = Bracket(p)
    name = np.arange(len(tree), dtype=INDEX)
    while np.count_nonzero(tree.demand) > FEW:
        tree = spanning(tree, _survivors(tree, bracket))
        name = name[tree.name]
    return solve_few(tree, p)[0].renamed(name)


def _survivors(tree: Tree, bracket: Bracket) -> Array:
    """Prune once, and return fewer demand vertices that have the same optimal radius."""
    clients = tree.demand > 0
    z = _centroid(tree, clients)
    view = _view(tree, z)
    worst, cost = _worst_of_branches(tree, view, clients, bracket.p + 1)
    first, second = view.branch[worst[:2]]

    # A branch is needy, and must hold a site, unless its worst cost from z is below the optimum.
    if not bracket.below(tree, cost[-1]):  # More needy branches than sites: these decide.
        return np.unique(worst[clients[worst]])
    outside = clients & (view.branch != first)
    if bracket.p == 2 and not bracket.below(tree, cost[1]):  # A site in each of two branches.
        outside &= view.branch != second
        alone = clients & (view.branch == first)
        own_radius = by_pruning(spanning(tree, np.flatnonzero(alone)), 1).value
        if not bracket.below(tree, own_radius * (1 + tree.rounding)):
            alone = clients & (view.branch == second)
        _prune_branch(tree, bracket, z, alone, clients)
    _prune(tree, bracket, view, outside, clients)
    return np.flatnonzero(clients)


def _prune_branch(tree: Tree, bracket: Bracket, z: int, alone: Array, clients: Array) -> None:
    """Prune a branch at `z` that its own site serves `alone`."""
    view = _view(tree, _centroid(tree, alone))
    worst, cost = _worst_of_branches(tree, view, alone, 1)
    holds_site = view.branch[z if bracket.below(tree, cost[0]) else worst[0]]
    _prune(tree, bracket, view, alone & (view.branch != holds_site), clients)


def _prune(tree: Tree, bracket: Bracket, view: Branches, through: Array, clients: Array) -> None:
    """Strike from `clients` some of the vertices that are served `through` the view's vertex.

    Each allows a site within r / demand - distance of it, a line in r. Of two such lines, only
    the lower at the optimal r matters, and one test at the median crossing settles half the pairs.
    """
    left = np.flatnonzero(through)
    for _ in range(PAIRINGS):
        half = len(left) // 2
        a, b = left[:half], left[half : 2 * half]
        swap = tree.demand[a] < tree.demand[b]
        heavy, light = np.where(swap, b, a), np.where(swap, a, b)
        lead = view.distance[light] - view.distance[heavy]
        closing = 1 - tree.demand[light] / tree.demand[heavy]

        # The light one is the tighter below the crossing, the heavy one above it.
        crossing = tree.demand[light] * lead / np.where(closing > 0, closing, 1)
        crossing[(closing == 0) & (lead > 0)] = INFINITY
        crossing[lead <= 0] = -1
        undecided = crossing[(bracket.low < crossing) & (crossing < bracket.high)]
        if len(undecided):
            bracket.below(tree, median(undecided))
        clients[light[crossing <= bracket.low]] = False
        clients[heavy[crossing >= bracket.high]] = False
        left = left[clients[left]]


def _worst_of_branches(tree: Tree, view: Branches, among: Array, count: int) -> tuple[Array, Array]:
    """Return the worst vertex of each of the `count` worst branches, and their costs.

    Only vertices marked in `among` count. The cost is 0 where no branch is left.
    """
    cost = tree.demand * view.distance * among
    worst = np.zeros(count, int)
    costs = np.zeros(count, cost.dtype)
    for i in range(count):
        worst[i] = cost.argmax() if cost.any() else among.argmax()
        costs[i] = cost[worst[i]]
        cost *= view.branch != view.branch[worst[i]]
    return worst, costs


def _centroid(tree: Tree, marked: Array) -> int:
    """Return a vertex none of whose branches holds more than half of the `marked` ones."""
    return _heavy_subtree(tree.parent, marked.astype(INDEX), np.count_nonzero(marked) // 2)


def _view(tree: Tree, z: int) -> Branches:
    """Return each vertex's distance from `z`, and the branch at `z` that holds it."""
    branch = np.full(len(tree), len(tree), INDEX)
    _label_branches(tree.parent, z, branch)
    return Branches(tree.distances([Point.at(z)]), branch)


@Kernel
def _heavy_subtree(parent: Array, count: Array, half: int) -> int:
    """Return the lowest vertex whose subtree holds more than `half` of the total `count`.

    `count` comes in for each vertex alone, and is summed up the tree in place.
    """
    for v in range(len(parent) - 1, 0, -1):
        if count[v] > half:
            return v
        count[parent[v]] += count[v]
    return 0


@Kernel
def _label_branches(parent: Array, z: int, branch: Array) -> None:
    """Store in `branch` the child of `z` that each vertex lies under, and `z` for `z` itself.

    The branch above `z` keeps the value that the array was filled with.
    """
    branch[z] = z
    for v in range(z + 1, len(parent)):
        branch[v] = v if parent[v] == z else branch[parent[v]]
