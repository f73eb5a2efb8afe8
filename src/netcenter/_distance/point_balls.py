"""Range queries among points, with a k-d tree.

A set of several sites stands for its whole bounding box. So its ball may hold more clients, at
shorter distances, than those of its members do.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from netcenter._base.kernel import Kernel
from netcenter._base.numbers import Array
from netcenter._distance.balls import Balls, Block, SiteSets, blocks_by_kernel

_LEAF = 64
"""The most points in a leaf. More mean fewer boxes to test, but more points that are too far."""


class KdTree(NamedTuple):
    """A complete binary tree of boxes, in which node k has children 2k and 2k + 1, from 1 on."""

    order: Array
    """The points, leaf by leaf."""
    first: Array
    """Where each leaf begins in that order, and then where the last one ends."""
    xyz: Array
    """The coordinates in that order, with three columns."""
    low: Array
    high: Array
    """The corners of each node's bounding box."""

    @classmethod
    def of(cls, xyz: Array) -> "KdTree":
        """Build the tree of points that have a row each."""
        from scipy.spatial import KDTree

        order = KDTree(xyz, _LEAF // 2).indices.astype(np.uint32)
        first = np.array([0, len(xyz)])
        while np.diff(first).max() > _LEAF:
            first = np.sort(np.append(first, (first[:-1] + first[1:]) // 2))
        xyz = xyz[order]
        return cls(order, first, xyz, *(_by_node(x, xyz, first) for x in (np.minimum, np.maximum)))


def _by_node(extreme: np.ufunc, values: Array, first: Array) -> Array:
    """Return the least or the greatest of the points' `values` in each node of a `KdTree`."""
    levels = [extreme.reduceat(values, first[:-1])]
    while len(levels[0]) > 1:
        levels.insert(0, extreme(levels[0][::2], levels[0][1::2]))
    return np.concatenate([levels[0], *levels])


class PointBalls(Balls):
    """Range queries by straight lines between the rows of `xyz`.

    `reach` is the length of such a line, and `to_distance` converts those that are found.
    """

    def __init__(
        self, xyz: Array, tree: KdTree, reach: Array, to_distance: Callable[[Array], Array]
    ) -> None:
        super().__init__(reach)
        self.xyz = xyz
        self.tree = tree
        self.to_distance = to_distance
        self.reach_in_order = reach[tree.order]
        self.longest = _by_node(np.maximum, self.reach_in_order, tree.first)

    def blocks(self, sets: SiteSets) -> Iterator[Block]:
        arguments = self.xyz, *self.tree, self.reach_in_order, self.longest
        for block in blocks_by_kernel(_points_near_boxes, arguments, sets, len(self.reach)):
            yield block._replace(distance=self.to_distance(block.distance))


@Kernel
def _points_near_boxes(
    members: Array,
    begin: Array,
    end: Array,
    site_xyz: Array,
    order: Array,
    first: Array,
    xyz: Array,
    low: Array,
    high: Array,
    reach: Array,
    longest: Array,
    start: Array,
    client: Array,
    line: Array,
) -> tuple[int, int]:
    """Fill a `Block` with the balls of the first sets; return how many, and the work done.

    `members`, `begin` and `end` are the `SiteSets`, and the five arrays from `order` on are the
    `KdTree`. `reach` is in the tree's order, and `longest` is the greatest in each node.
    """
    leaves = len(first) - 1
    used = 0
    work = 0
    done = 0
    while done < len(begin) and work <= len(client) - len(order):
        x0 = y0 = z0 = np.inf
        x1 = y1 = z1 = -np.inf
        for i in range(begin[done], end[done]):
            v = members[i]
            x0, x1 = min(x0, site_xyz[v, 0]), max(x1, site_xyz[v, 0])
            y0, y1 = min(y0, site_xyz[v, 1]), max(y1, site_xyz[v, 1])
            z0, z1 = min(z0, site_xyz[v, 2]), max(z1, site_xyz[v, 2])

        node = 1
        while node:
            dx = max(x0 - high[node, 0], low[node, 0] - x1, 0.0)
            dy = max(y0 - high[node, 1], low[node, 1] - y1, 0.0)
            dz = max(z0 - high[node, 2], low[node, 2] - z1, 0.0)
            if np.sqrt(dx * dx + dy * dy + dz * dz) < longest[node]:
                if node < leaves:
                    node *= 2
                    continue
                work += first[node - leaves + 1] - first[node - leaves]
                for i in range(first[node - leaves], first[node - leaves + 1]):
                    dx = max(x0 - xyz[i, 0], xyz[i, 0] - x1, 0.0)
                    dy = max(y0 - xyz[i, 1], xyz[i, 1] - y1, 0.0)
                    dz = max(z0 - xyz[i, 2], xyz[i, 2] - z1, 0.0)
                    client[used] = order[i]
                    line[used] = np.sqrt(dx * dx + dy * dy + dz * dz)
                    used += int(line[used] < reach[i])
            # Climb past the right children, and go on with the next sibling. The root has none.
            while node & 1:
                node >>= 1
            node += node > 0
        work += 1
        done += 1
        start[done] = used
    return done, work
