"""The first stages of the paper's pipeline: the center, and the innermost 2-center."""

from dataclasses import dataclass

import numpy as np

from netcenter._base.threads import both
from netcenter._distance.point import Point
from netcenter._distance.tree import Tree
from netcenter._solvers.problem import Method
from netcenter._solvers.tree.few import Radius
from netcenter._solvers.tree.greedy_cover import greedy_sites
from netcenter._solvers.tree.pruning import by_pruning
from netcenter._solvers.tree.reshape import in_original_tree, rerooted_at
from netcenter._solvers.tree.working_set import by_working_set


@dataclass(frozen=True, eq=False)
class Centers:
    """The radii R1 and R2, the tree re-rooted at its center, and the 2-center nearest to that."""

    one: Radius
    two: Radius
    rerooted: Tree
    innermost: tuple[Point, Point]

    def lifted(self, point: Point) -> Point:
        """Convert a point of `rerooted` to a point of the original tree."""
        return in_original_tree(self.rerooted, point)


def optimal_radius(tree: Tree, p: int, method: Method) -> Radius:
    """Return the p-center radius for `p` = 1 or 2, with the vertices that force it.

    The working set hands over to pruning, so every method takes linear time here.
    """
    if not tree.demand.any():
        return Radius(tree.length[0], np.zeros(0, int))
    solved = None if method == "prune-and-search" else by_working_set(tree, p)
    return solved[0] if solved else by_pruning(tree, p)


def find_centers(tree: Tree, method: Method) -> Centers:
    """Find the center and the innermost 2-center (lines 1 and 2 of the paper's Backup2Center).

    The greedy cover opens its sites as near the root as it can. With the center for a root,
    they are the innermost 2-center.
    """

    def center() -> tuple[Radius, Tree]:
        radius = optimal_radius(tree, 1, method)
        return radius, rerooted_at(tree, _center_point(tree, radius))

    centered, two = both(len(tree), center, lambda: optimal_radius(tree, 2, method))
    one, rerooted = centered
    first, second, *_ = *greedy_sites(rerooted, two.value, 2), Point.at(0)
    return Centers(one, two, rerooted, (first, second))


def _center_point(tree: Tree, one: Radius) -> Point:
    """Return the center: the point at which the two vertices that force R1 cost the same.

    A much heavier vertex would magnify the rounding in that, so then the cover heeds them all.
    """
    pair = sorted(one.witness, key=lambda v: tree.demand[v])
    if len(pair) == 2 and tree.demand.max() <= 4 * tree.demand[pair[1]]:
        return tree.walk(pair[1], pair[0], one.value / tree.demand[pair[1]])
    return greedy_sites(tree, one.value, 1)[0]
