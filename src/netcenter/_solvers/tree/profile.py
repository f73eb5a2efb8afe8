"""The paper's picture as numbers: costs along the spine, the two envelopes, and ψ."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from netcenter._base.numbers import Array, Number
from netcenter._distance.tree import Tree
from netcenter._solvers.tree.centers import find_centers
from netcenter._solvers.tree.envelope import linear_pieces
from netcenter._solvers.tree.lines import Odds
from netcenter._solvers.tree.spine import find_spine


class Profile(NamedTuple):
    """The center is at x = 0, and the first facility's leg is to the left of it."""

    x: Array
    """From left to right. Entries `i` and `-1 - i` are the two sites of one radius."""
    left: Array
    right: Array
    """E_L and E_R at each `x`."""
    objective: Array
    """ψ at each `x` of the left leg."""
    costs: Array
    """At each `x`, a row for each of the costliest vertices."""


def profile(tree: Tree, failure: Sequence[Number], most_rows: int) -> Profile | None:
    """Sample the cost lines, envelopes and ψ along the spine, or return None if there is no
    spine.

    Only the `most_rows` costliest vertices get a row of costs.
    """
    centers = find_centers(tree, "auto")
    legs = find_spine(centers)
    if legs is None:
        return None
    low, high = centers.two.value, centers.one.value
    bends, _, envelopes = linear_pieces([leg.lines for leg in legs], low, high)
    radius = np.union1d(bends, np.array([low + (high - low) * i / 200 for i in range(200)]))
    t = [near.reach(radius)[1] for near, _ in envelopes]
    worst = [far.height(out) for (_, far), out in zip(envelopes, t, strict=True)]
    values = [odds.combined(radius, worst[0], worst[1]) for odds in Odds.assignments(failure)]
    swap = int(np.argmin([each.min() for each in values]))

    x = np.append(-t[swap], t[1 - swap][::-1]).astype(float)
    demand = centers.rerooted.demand
    start, end = (centers.rerooted.distances([centers.innermost[i]]) for i in (swap, 1 - swap))
    rows = np.argsort(-demand * np.maximum(start, end))[: min(most_rows, np.count_nonzero(demand))]
    weight, start, end = (each[rows, None].astype(float) for each in (demand, start, end))
    return Profile(
        x,
        np.append(radius, worst[1 - swap][::-1]).astype(float),
        np.append(worst[swap], radius[::-1]).astype(float),
        values[swap].astype(float),
        weight * np.maximum(start - (x - x[0]), end - (x[-1] - x)),
    )
