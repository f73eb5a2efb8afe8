"""Wang's prune-and-search: the best radius in time linear in the number of lines.

Each procedure of the paper is one function here. Both legs share one interval of radii.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations, pairwise
from typing import NamedTuple

import numpy as np

from netcenter._base.numbers import Array, Number, median
from netcenter._solvers.tree.lines import Lines, Minimum, Odds, Side, Tangent, evaluate

SMALL = 3
"""A leg with this many lines or fewer may have no pair left to form."""


@dataclass
class Interval:
    """Radii that hold an optimum, and the probes that set the two ends."""

    low: Number
    high: Number
    falling: Tangent | None = None
    rising: Tangent | None = None

    def probe(self, sides: Sequence[Side], odds: Odds, radius: Number) -> bool:
        """Keep the part toward which ψ falls from `radius`. Returns whether that is the lower."""
        tangent = evaluate(sides, odds, min(max(radius, self.low), self.high))
        if tangent.slope < 0:
            self.low, self.falling = tangent.radius, tangent
            return False
        self.high, self.rising = tangent.radius, tangent
        return True


class Pairs(NamedTuple):
    """Of each pair, line `before` is the higher until `crossing`, and line `after` from then on."""

    lines: Lines
    before: Array
    after: Array
    crossing: Array


def prune_and_search(sides: Sequence[Side], odds: Odds, low: Number, high: Number) -> Minimum:
    """Minimise ψ over the radii from `low` to `high` (the paper's PruneAndSearch)."""
    sides = list(sides)
    interval = Interval(low, high)
    while large := [i for i, (near, far) in enumerate(sides) if len(near) + len(far) > SMALL]:
        for leg in large:
            sides[leg] = reduce_instance(sides, leg, odds, interval)
    return small_instance(sides, odds, interval)


def reduce_instance(sides: Sequence[Side], leg: int, odds: Odds, interval: Interval) -> Side:
    """Drop a line from at least half the pairs of one leg (the paper's ReduceInstance1 and 2)."""
    near = sides[leg].near
    start, end = near.reach(interval.high)[1], near.reach(interval.low)[1]
    pairs = [pair_partition(lines, start, end) for lines in sides[leg]]
    t = median_crossing(pairs, start, end)
    if t is not None:
        if interval.probe(sides, odds, near.top(t)[1]):
            start = t  # A smaller radius lies farther out.
        else:
            end = t
    return Side(*(discard_vertices(each, start, end) for each in pairs))


def pair_partition(lines: Lines, start: Number, end: Number) -> Pairs:
    """Pair the lines and find where each pair crosses, as in the paper's PairPartitionMedian.

    Parallel lines are said to cross at `start` or `end`.
    """
    half = len(lines) // 2
    a, b = slice(half), slice(half, 2 * half)
    lead = lines.intercept[a] - lines.intercept[b]
    closing = lines.slope[b] - lines.slope[a]
    parallel = np.flatnonzero(closing == 0)
    closing[parallel] = 1
    crossing = lead / closing
    crossing[parallel] = start
    crossing[parallel[lead[parallel] > 0]] = end
    index = np.arange(half)
    swap = np.where(closing < 0, half, 0)
    return Pairs(lines, index + swap, index + (half - swap), crossing)


def median_crossing(pairs: Sequence[Pairs], start: Number, end: Number) -> Number | None:
    """Return the median of the crossings between `start` and `end`, or None if there are none.

    This is the median of the paper's PairPartitionMedian. Other crossings need no probe.
    """
    crossing = np.concatenate([each.crossing for each in pairs])
    inside = crossing[(start < crossing) & (crossing < end)]
    return median(inside) if len(inside) else None


def discard_vertices(pairs: Pairs, start: Number, end: Number) -> Lines:
    """Keep one line of each pair that does not cross in range (the paper's DiscardVertices)."""
    needs_after = pairs.crossing < end
    needs_before = (pairs.crossing > start) | ~needs_after
    unpaired = np.arange(2 * len(pairs.crossing), len(pairs.lines))
    kept = [pairs.before[needs_before], pairs.after[needs_after], unpaired]
    return pairs.lines.take(np.concatenate(kept))


def small_instance(sides: Sequence[Side], odds: Odds, interval: Interval) -> Minimum:
    """Minimise ψ by trying every bend of the last few lines (the paper's SmallInstance).

    A bend's radius is read off every near line, since a steep one may round far from the truth.
    """
    bends = {interval.low, interval.high}
    for side in sides:
        for lines in side:
            for a, b in combinations(range(len(lines)), 2):
                if lines.slope[a] != lines.slope[b]:
                    bends.update(side.near.intercept + side.near.slope * lines.crossing(a, b))
    falling = interval.falling
    for left, right in pairwise(sorted(r for r in bends if interval.low <= r <= interval.high)):
        tangent = evaluate(sides, odds, (left + right) / 2)
        if tangent.slope >= 0:
            return Minimum(left, falling, tangent)
        falling = tangent
    return Minimum(interval.high, falling, interval.rising)
