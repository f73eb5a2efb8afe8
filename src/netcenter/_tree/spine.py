"""The spine: the path from the center out to each site of the innermost 2-center."""

from dataclasses import dataclass

import numpy as np

from netcenter._kernel import Kernel
from netcenter._numbers import EPSILON, Array, Number, is_exact
from netcenter._solution import Point
from netcenter._tree.centers import Centers
from netcenter._tree.lines import Lines, Side


@dataclass(frozen=True, eq=False)
class Leg:
    """Half of the spine: its vertices from the center outward, and how far out each is."""

    path: Array
    depth: Array
    length: Number
    lines: Side

    def points(self, holding: Lines, t: Array) -> list[Point]:
        """The points at `t`, where the lines `holding` have come down to some radius.

        Rounding errs toward the center. That can raise ψ by no more than the error itself,
        whereas a step outward is multiplied by whatever heavy vertex lies behind.
        """
        if not is_exact(t):
            t = t + 4 * EPSILON * holding.intercept / holding.slope
        t = np.clip(t, 0, self.length)
        step = np.searchsorted(self.depth, t).clip(1, len(self.path) - 1)
        columns = (
            self.path[step - 1],
            self.path[step],
            t - self.depth[step - 1],
            self.depth[step] - t,
        )
        return [Point(*row) for row in zip(*(column.tolist() for column in columns), strict=True)]


def find_spine(centers: Centers) -> list[Leg] | None:
    """The two legs with their cost lines, or None if the 2-center does not leave the center."""
    tree, ends = centers.hung, centers.innermost
    depth = tree.distances([Point.at(0)])
    lengths = [min(depth[end.v] + end.to_v, depth[end.u]) for end in ends]
    if min(lengths) == 0 or centers.two.value >= centers.one.value * (1 - tree.rounding):
        return None
    legs = []
    for end, length in zip(ends, lengths, strict=True):
        path = tree.path(0, end.u)
        foot = tree.filled(-1)
        foot[path] = depth.take(path)
        _inherit(tree.parent, foot)
        lines = _contenders(centers, depth, foot, length)
        legs.append(Leg(path, depth.take(path), length, lines))
    return legs


def _contenders(centers: Centers, depth: Array, foot: Array, length: Number) -> Side:
    """The paper's f⁺ and f⁻ for one leg, but only those that may reach an envelope.

    Along a leg, the near lines' envelope is at least R2, and the far lines' at least R1.
    """
    tree = centers.hung
    near, far = np.zeros((2, len(tree)), bool)
    floors = [radius.value * (1 - 4 * tree.rounding) for radius in (centers.two, centers.one)]
    _mark_high_lines(tree.demand, depth, foot, length, floors[0], floors[1], near, far)
    side = _lines(tree.demand, depth, foot, np.flatnonzero(near), np.flatnonzero(far))
    return Side(side.near.trimmed(length), side.far.trimmed(length))


def _lines(demand: Array, depth: Array, foot: Array, near: Array, far: Array) -> Side:
    """A vertex whose way from the center follows the leg as far as `foot` has two whole lines.

    Its cost is the larger of demand x (depth - t) and demand x (depth - 2 foot + t).
    """
    falling, rising = demand.take(near), demand.take(far)
    return Side(
        Lines(-falling, falling * depth.take(near), near),
        Lines(rising, rising * (depth.take(far) - 2 * foot.take(far)), far),
    )


@Kernel
def _mark_high_lines(
    demand: Array,
    depth: Array,
    foot: Array,
    length: Number,
    near_floor: Number,
    far_floor: Number,
    near: Array,
    far: Array,
) -> None:
    for v in range(len(demand)):
        near[v] = (demand[v] > 0) & (foot[v] > 0) & (demand[v] * depth[v] >= near_floor)
        far[v] = (demand[v] > 0) & (demand[v] * (depth[v] - 2 * foot[v] + length) >= far_floor)


@Kernel
def _inherit(parent: Array, foot: Array) -> None:
    for v in range(1, len(parent)):
        if foot[v] < 0:
            foot[v] = foot[parent[v]]
