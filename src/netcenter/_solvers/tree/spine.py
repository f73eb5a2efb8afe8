"""The spine: the path from the center out to each site of the innermost 2-center."""

from dataclasses import dataclass

import numpy as np

from netcenter._base.kernel import Kernel
from netcenter._base.numbers import INDEX, Array, Number
from netcenter._base.threads import both
from netcenter._distance.point import Point
from netcenter._solvers.tree.centers import Centers
from netcenter._solvers.tree.lines import Lines, Side


@dataclass(frozen=True, eq=False)
class Leg:
    """Half of the spine: its vertices from the center outward. `depth` is for the whole tree."""

    path: Array
    depth: Array
    length: Number
    lines: Side

    def points(self, t: Array) -> list[Point]:
        """Return the points of this leg at the distances `t` from the center."""
        t = t.clip(0, np.array(self.length))
        depth = self.depth[self.path]
        step = np.searchsorted(depth, t).clip(1, len(self.path) - 1)
        columns = (
            self.path[step - 1],
            self.path[step],
            t - depth[step - 1],
            depth[step] - t,
        )
        return [Point(*row) for row in zip(*(column.tolist() for column in columns), strict=True)]


def find_spine(centers: Centers) -> list[Leg] | None:
    """Return the two legs with their cost lines, or None if the 2-center stays at the center."""
    tree = centers.rerooted
    ends = centers.innermost
    paths = [tree.path(0, end.u) for end in ends]
    depth = tree.filled(tree.length[0])
    projection = np.zeros(len(tree), tree.length.dtype)
    projection[paths[0]] = 1
    projection[paths[1]] = -1
    _project(tree.parent, tree.length, depth, projection)
    lengths = [min(depth[end.v] + end.to_v, depth[end.u]) for end in ends]
    if min(lengths) == 0 or centers.two.value >= centers.one.value * (1 - tree.rounding):
        return None

    def leg(i: int, sign: int) -> Leg:
        lines = _contenders(centers, depth, projection, sign, lengths[i])
        return Leg(paths[i], depth, lengths[i], lines)

    return list(both(len(tree), lambda: leg(0, 1), lambda: leg(1, -1)))


def _contenders(
    centers: Centers, depth: Array, projection: Array, sign: int, length: Number
) -> Side:
    """Return one leg's cost lines (the paper's f⁺ and f⁻) that may reach an upper envelope.

    Along a leg, the near lines' envelope is at least R2, and the far lines' at least R1.
    """
    tree = centers.rerooted
    near, far = np.zeros((2, len(tree)), bool)
    low, high = (radius.value * (1 - 4 * tree.rounding) for radius in (centers.two, centers.one))
    _mark_high_lines(tree.demand, depth, projection, sign, length, low, high, near, far)
    rising = _far_lines(tree.demand, depth, projection, sign, _marked(far)).trimmed(length)
    return Side(_near_lines(tree.demand, depth, _marked(near)).trimmed(length), rising)


def _marked(mask: Array) -> Array:
    return np.flatnonzero(mask).astype(INDEX)


def _near_lines(demand: Array, depth: Array, vertices: Array) -> Lines:
    """Return the cost lines of vertices that the site moves toward: demand x (depth - t)."""
    demand = demand[vertices]
    return Lines(-demand, demand * depth[vertices], vertices)


def _far_lines(demand: Array, depth: Array, projection: Array, sign: int, vertices: Array) -> Lines:
    """Return the cost lines of vertices that the site moves away from.

    Past the end of the path that they share, the cost is demand x (depth - 2 shared + t).
    """
    intercept = np.minimum(-2 * sign * projection[vertices], 0)
    intercept += depth[vertices]
    demand = demand[vertices]
    intercept *= demand
    return Lines(demand, intercept, vertices)


@Kernel
def _project(parent: Array, length: Array, depth: Array, projection: Array) -> None:
    """Store each vertex's distance from the center in `depth`, and its projection on the spine.

    A projection is a signed distance from the center.

    `projection` comes in as the sign of each leg along it, and 0 elsewhere.
    """
    projection[0] = depth[0]
    for v in range(1, len(parent)):
        depth[v] = depth[parent[v]] + length[v]
        projection[v] = projection[v] * depth[v] if projection[v] else projection[parent[v]]


@Kernel
def _mark_high_lines(
    demand: Array,
    depth: Array,
    projection: Array,
    sign: int,
    length: Number,
    near_floor: Number,
    far_floor: Number,
    near: Array,
    far: Array,
) -> None:
    """Mark in `near` and `far` the vertices whose lines on leg `sign` reach the given floors."""
    for v in range(len(demand)):
        shared = max(sign * projection[v], 0)
        near[v] = (demand[v] > 0) & (shared > 0) & (demand[v] * depth[v] >= near_floor)
        far[v] = demand[v] * (depth[v] - 2 * shared + length) >= far_floor
