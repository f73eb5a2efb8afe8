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
        """The points so far out from the center."""
        t, depth = t.clip(0, np.array(self.length)), self.depth[self.path]
        step = np.searchsorted(depth, t).clip(1, len(self.path) - 1)
        columns = (
            self.path[step - 1],
            self.path[step],
            t - depth[step - 1],
            depth[step] - t,
        )
        return [Point(*row) for row in zip(*(column.tolist() for column in columns), strict=True)]


def find_spine(centers: Centers) -> list[Leg] | None:
    """The two legs with their cost lines, or None if the 2-center does not leave the center."""
    tree, ends = centers.hung, centers.innermost
    paths = [tree.path(0, end.u) for end in ends]
    depth, foot = tree.filled(tree.length[0]), np.zeros(len(tree), tree.length.dtype)
    foot[paths[0]], foot[paths[1]] = 1, -1
    _project(tree.parent, tree.length, depth, foot)
    lengths = [min(depth[end.v] + end.to_v, depth[end.u]) for end in ends]
    if min(lengths) == 0 or centers.two.value >= centers.one.value * (1 - tree.rounding):
        return None

    def leg(i: int, sign: int) -> Leg:
        lines = _contenders(centers, depth, foot, sign, lengths[i])
        return Leg(paths[i], depth, lengths[i], lines)

    return list(both(len(tree), lambda: leg(0, 1), lambda: leg(1, -1)))


def _contenders(centers: Centers, depth: Array, foot: Array, sign: int, length: Number) -> Side:
    """The paper's f⁺ and f⁻ for one leg, but only those that may reach an envelope.

    Along a leg, the near lines' envelope is at least R2, and the far lines' at least R1.
    """
    tree = centers.hung
    near, far = np.zeros((2, len(tree)), bool)
    low, high = (radius.value * (1 - 4 * tree.rounding) for radius in (centers.two, centers.one))
    _mark_high_lines(tree.demand, depth, foot, sign, length, low, high, near, far)
    rising = _far_lines(tree.demand, depth, foot, sign, _marked(far)).trimmed(length)
    return Side(_near_lines(tree.demand, depth, _marked(near)).trimmed(length), rising)


def _marked(mask: Array) -> Array:
    return np.flatnonzero(mask).astype(INDEX)


def _near_lines(demand: Array, depth: Array, vertices: Array) -> Lines:
    """A site that moves toward a vertex costs it demand x (depth - t)."""
    demand = demand[vertices]
    return Lines(-demand, demand * depth[vertices], vertices)


def _far_lines(demand: Array, depth: Array, foot: Array, sign: int, vertices: Array) -> Lines:
    """Past the end of the way that they share, it costs demand x (depth - 2 shared + t)."""
    intercept = np.minimum(-2 * sign * foot[vertices], 0)
    intercept += depth[vertices]
    demand = demand[vertices]
    intercept *= demand
    return Lines(demand, intercept, vertices)


@Kernel
def _project(parent: Array, length: Array, depth: Array, foot: Array) -> None:
    """How far each vertex is from the center, and where it meets the spine.

    `foot` comes in as the sign of each leg along it, and 0 elsewhere.
    """
    foot[0] = depth[0]
    for v in range(1, len(parent)):
        depth[v] = depth[parent[v]] + length[v]
        foot[v] = foot[v] * depth[v] if foot[v] else foot[parent[v]]


@Kernel
def _mark_high_lines(
    demand: Array,
    depth: Array,
    foot: Array,
    sign: int,
    length: Number,
    near_floor: Number,
    far_floor: Number,
    near: Array,
    far: Array,
) -> None:
    for v in range(len(demand)):
        shared = max(sign * foot[v], 0)
        near[v] = (demand[v] > 0) & (shared > 0) & (demand[v] * depth[v] >= near_floor)
        far[v] = demand[v] * (depth[v] - 2 * shared + length) >= far_floor
