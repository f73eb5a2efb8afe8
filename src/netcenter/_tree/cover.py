"""The greedy cover: the fewest sites that serve every vertex of a tree within a given cost.

Going up from the leaves, a site opens only when some vertex can wait no longer. So each site
is as near the root as it can be, and no two of the vertices that forced one can share a site.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from netcenter._kernel import Kernel
from netcenter._numbers import EPSILON, INFINITY, Array, Number
from netcenter._solution import Point
from netcenter._tree.rooted import INDEX, Tree


class Cover(NamedTuple):
    """Site `i` lies `rise[i]` above vertex `below[i]`, and `forced_by[i]` made it open."""

    below: Array
    rise: Array
    forced_by: Array

    def points(self, tree: Tree) -> list[Point]:
        return [
            Point(v, int(tree.parent[v]), rise, tree.length[v] - rise)
            for v, rise in zip(self.below.tolist(), self.rise.tolist(), strict=True)
        ]


def cover(tree: Tree, radius: Number, p: int) -> Cover:
    """Open sites anywhere until all demand is served within `radius`, or `p + 1` are open."""
    found = Cover(
        np.zeros(p + 1, INDEX), np.zeros(p + 1, tree.length.dtype), np.zeros(p + 1, INDEX)
    )
    scratch = tree.filled(INFINITY), tree.filled(INFINITY), np.zeros(len(tree), INDEX)
    count = _cover(tree.parent, tree.length, tree.demand, radius, *scratch, *found)
    return Cover(*(column[:count] for column in found))


def place(tree: Tree, radius: Number, p: int) -> list[Point]:
    """At most `p` sites for a `radius` that is feasible but for rounding."""
    for nudged in _nudged(radius, len(tree)):
        found = cover(tree, nudged, p)
        if len(found.below) <= p:
            break
    return found.points(tree) or [Point.at(0)]


def _nudged(radius: Number, size: int) -> Iterator[Number]:
    yield radius
    nudge = float(np.spacing(radius)) + radius * EPSILON * size**0.5
    while True:
        yield radius + nudge
        nudge *= 8


@Kernel
def _cover(
    parent: Array,
    length: Array,
    demand: Array,
    radius: Number,
    slack: Array,
    nearest: Array,
    tightest: Array,
    below: Array,
    rise: Array,
    forced_by: Array,
) -> int:
    """Of the unserved vertices under `v`, `tightest[v]` needs a site within `slack[v]` of it."""
    count = 0
    for v in range(len(parent) - 1, -1, -1):
        above, wait, who, site = parent[v], slack[v], tightest[v], nearest[v]
        if demand[v] > 0 and radius / demand[v] < wait:
            wait, who = radius / demand[v], v
        if wait < site:
            if wait < length[v] or v == 0:
                below[count], rise[count], forced_by[count] = v, min(wait, length[v]), who
                count += 1
                if count == len(below):
                    break
                site = -wait
            elif wait - length[v] < slack[above]:
                slack[above], tightest[above] = wait - length[v], who
        nearest[above] = min(nearest[above], site + length[v])
    return count
