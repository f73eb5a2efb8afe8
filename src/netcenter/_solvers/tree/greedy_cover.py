"""The greedy cover: the fewest sites that serve every vertex of a tree within a given cost.

Going up from the leaves, a site opens only when some vertex can wait no longer. So each site
is as near the root as it can be, and no two of the vertices that forced one can share a site.
"""

import math
from functools import partial
from typing import NamedTuple

import numpy as np

from netcenter._base.kernel import Kernel
from netcenter._base.numbers import INDEX, INFINITY, Array, Number
from netcenter._base.threads import both
from netcenter._distance.point import Point
from netcenter._distance.tree import Tree


class GreedyCover(NamedTuple):
    """One site lies on the edge above each vertex of `below`.

    The unserved vertices under `v` needed a site within `slack[v]` of it.
    """

    below: Array
    slack: Array

    def points(self, tree: Tree) -> list[Point]:
        """Return the sites of the cover as points of the tree."""
        rise = np.minimum(self.slack[self.below], tree.length[self.below])
        return [
            Point(v, int(tree.parent[v]), up, tree.length[v] - up)
            for v, up in zip(self.below.tolist(), rise.tolist(), strict=True)
        ]

    def forced_by(self, tree: Tree) -> Array:
        """Return, for each site, the vertex whose demand forced it to open."""
        tightest = np.arange(len(tree), dtype=INDEX)
        opened = np.zeros(len(tree), bool)
        opened[self.below] = True
        _trace(tree.parent, tree.length, self.slack, opened, tightest)
        forced: Array = tightest[self.below]
        return forced


def cover(tree: Tree, radius: Number, p: int, grace: Number = 0) -> GreedyCover:
    """Open sites anywhere until all demand is served within `radius`, or `p + 1` are open.

    An open site also serves a vertex that it misses by no more than the share `grace`.
    """
    below = np.zeros(p + 1, INDEX)
    unknown = partial(tree.filled, INFINITY)
    slack, nearest = both(len(tree), unknown, unknown)
    count = _cover(tree.parent, tree.length, tree.demand, radius, 1 + grace, slack, nearest, below)
    return GreedyCover(below[:count], slack)


def greedy_sites(tree: Tree, radius: Number, p: int) -> list[Point]:
    """Return at most `p` sites for a `radius` that is feasible but for rounding."""
    nudge: Number = 0
    while len((found := cover(tree, radius + nudge, p, tree.rounding)).below) > p:
        nudge = 4 * nudge or math.ulp(radius) * (2 + min(len(tree), 4_000_000) / 16)
        del found
    return found.points(tree) or [Point.at(0)]


@Kernel
def _cover(
    parent: Array,
    length: Array,
    demand: Array,
    radius: Number,
    stretch: Number,
    slack: Array,
    nearest: Array,
    below: Array,
) -> int:
    """Open sites greedily from the leaves up, and return their number. Stop when `below` is
    full.

    `below` receives the vertex under each site. `slack[v]` is how far from `v` a site may be for
    the unserved demand under it, and `nearest[v]` is the distance to the nearest site under `v`.
    """
    count = 0
    for v in range(len(parent) - 1, -1, -1):
        above = parent[v]
        site = nearest[v]
        wait = slack[v] = min(slack[v], radius / demand[v] if demand[v] > 0 else INFINITY)
        if site <= wait * stretch:
            slack[v] = INFINITY
        elif wait >= length[v] and v > 0:
            slack[above] = min(slack[above], wait - length[v])
        else:
            below[count] = v
            site = -wait
            count += 1
            if count == len(below):
                break
        if site < INFINITY:
            nearest[above] = min(nearest[above], site + length[v])
    return count


@Kernel
def _trace(parent: Array, length: Array, slack: Array, opened: Array, tightest: Array) -> None:
    """Store in `tightest[v]` the vertex whose demand set `slack[v]`.

    `opened` marks the vertices with a site on the edge above them, which pass no slack up.
    """
    for v in range(len(parent) - 1, 0, -1):
        if slack[v] - length[v] == slack[parent[v]] and not opened[v]:
            tightest[parent[v]] = tightest[v]
