"""The optimal sites for every equal failure probability, from one pass over the envelopes."""

from typing import NamedTuple

import numpy as np

from netcenter._base.numbers import Number
from netcenter._distance.point import Point
from netcenter._distance.tree import Tree
from netcenter._solvers.tree.centers import find_centers
from netcenter._solvers.tree.envelope import linear_pieces, upper_envelope
from netcenter._solvers.tree.spine import find_spine


class Stage(NamedTuple):
    """Sites that are optimal from probability `start` until the next stage's."""

    start: Number
    sites: list[Point]
    costs: tuple[Number, Number, Number]
    """The worst cost with both working, with only the first, and with only the second."""


def stages(tree: Tree) -> list[Stage]:
    """Return the optimal pairs of sites as the common failure probability ρ rises from 0.

    Where the two eccentricities together fall at rate σ, moving inward pays if ρ > 1 / (1 + σ).
    """
    centers = find_centers(tree, "auto")
    low = centers.two.value
    high = centers.one.value
    zero = tree.length[0]
    together = [centers.lifted(Point.at(0))] * 2, (high, high, high)
    first, second = (centers.rerooted.costs([site]).max() for site in centers.innermost)
    found = [Stage(zero, [centers.lifted(s) for s in centers.innermost], (low, first, second))]

    legs = find_spine(centers)
    if legs is None:  # R2 is R1, or so near it that ψ is straight between them.
        gain = high - low
        if gain <= high * tree.rounding:
            return [Stage(zero, *together)]
        return [*found, Stage(gain / (gain + max(first + second - 2 * high, 2 * gain)), *together)]

    radius, rates, envelopes = linear_pieces([leg.lines for leg in legs], low, high)
    start = np.maximum.accumulate(1 / (1 + rates[0] + rates[1]))
    inner = np.flatnonzero(start[:-1] < start[1:])
    sites = []
    worst = []
    for leg, (near, far) in zip(legs, envelopes, strict=True):
        t = upper_envelope(near.lines.eased()).reach(radius[inner + 1])[1]
        sites.append([centers.lifted(point) for point in leg.points(t)])
        worst.append(far.height(t))
    for i, piece in enumerate(inner):
        costs = radius[piece + 1], worst[0][i], worst[1][i]
        found.append(Stage(start[piece], [sites[0][i], sites[1][i]], costs))
    return [*found, Stage(start[-1], *together)]
