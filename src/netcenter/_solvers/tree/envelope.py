"""The O(n log n) method of Bhattacharya et al.: build the envelopes, and scan their bends.

It minimises the backup 2-center's objective ψ. As ψ is convex and linear between the bends, the
first bend after which it does not fall is optimal.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from netcenter._base.kernel import Kernel
from netcenter._base.numbers import Array, Number
from netcenter._solvers.tree.lines import Lines, Minimum, Odds, Side, evaluate


class Envelope(NamedTuple):
    """The lines that are highest somewhere, in order; line `i` gives way at `bends[i]`."""

    lines: Lines
    bends: Array

    def active(self, t: Array) -> Lines:
        """Return the highest line at each `t`; at a bend, the flatter one, which rounds less."""
        falling = self.lines.slope[0] < 0
        return self.lines.take(np.searchsorted(self.bends, t, "right" if falling else "left"))

    def height(self, t: Array) -> Array:
        lines = self.active(t)
        height: Array = lines.intercept + lines.slope * t
        return height

    def reach(self, radius: Array) -> tuple[Lines, Array]:
        """Return the line and the `t` at which a falling envelope comes down to each `radius`."""
        lines = self.lines.take(np.searchsorted(-self.height(self.bends), -radius))
        return lines, (radius - lines.intercept) / lines.slope


class LinearPieces(NamedTuple):
    """The linear pieces of ψ, which are the same for all failure probabilities.

    From `radius[i]` to `radius[i + 1]`, a leg's eccentricity falls at `rates[leg][i]`.
    """

    radius: Array
    rates: list[Array]
    envelopes: list[tuple[Envelope, Envelope]]


def upper_envelope(lines: Lines) -> Envelope:
    lines = lines.take(np.lexsort((lines.intercept, lines.slope)))
    stack = np.zeros(len(lines), np.int64)
    start = np.zeros_like(lines.slope)
    size = _hull(lines.slope, lines.intercept, stack, start)
    return Envelope(lines.take(stack[:size]), start[1:size])


def linear_pieces(sides: Sequence[Side], low: Number, high: Number) -> LinearPieces:
    """Cut the radii from `low` to `high` at every bend of the four envelopes."""
    envelopes = [(upper_envelope(near), upper_envelope(far)) for near, far in sides]
    bends = np.concatenate([near.height(e.bends) for near, far in envelopes for e in (near, far)])
    radius = np.unique(np.append(bends[(low < bends) & (bends < high)], [low, high]))
    rates = []
    for near, far in envelopes:
        holding, t = near.reach((radius[:-1] + radius[1:]) / 2)
        rates.append(-far.active(t).slope / holding.slope)
    return LinearPieces(radius, rates, envelopes)


def scan_envelopes(sides: Sequence[Side], odds: Odds, low: Number, high: Number) -> Minimum:
    """Return the first bend after which ψ no longer falls (the paper's BU2Center-Tree)."""
    radius, rates, _ = linear_pieces(sides, low, high)
    slope = odds.combined(np.ones_like(rates[0]), -rates[0], -rates[1])
    best = int(np.append(slope >= 0, True).argmax())
    falling, rising = (
        evaluate(sides, odds, (radius[i] + radius[i + 1]) / 2) if 0 <= i < len(slope) else None
        for i in (best - 1, best)
    )
    return Minimum(radius[best], falling, rising)


@Kernel
def _hull(slope: Array, intercept: Array, stack: Array, start: Array) -> int:
    """Find the upper envelope of lines sorted by rising slope, and return its number of lines.

    `stack` receives those lines in order, and `start` the `t` from which each is highest. A new
    line pops those that it overtakes before their start.
    """
    size = 0
    for line in range(len(slope)):
        while size:
            top = stack[size - 1]
            if slope[top] < slope[line]:
                start[size] = (intercept[top] - intercept[line]) / (slope[line] - slope[top])
                if size == 1 or start[size] > start[size - 1]:
                    break
            size -= 1
        stack[size] = line
        size += 1
    return size
