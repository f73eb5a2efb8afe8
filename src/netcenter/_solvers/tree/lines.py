"""Cost lines along the spine, and the objective that they define.

A site moves out from the center along one leg of the spine, `t` being how far. The paper's four
sets of lines are then two for each leg:

    near   costs that fall as the site moves out; they say how far it must go   (U1, U4)
    far    costs that rise; their upper envelope is the site's eccentricity     (U2, U3)
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from netcenter._base.numbers import EPSILON, Array, Number, is_exact


@dataclass(frozen=True, eq=False)
class Lines:
    """The cost of `vertex[i]` is `intercept[i] + slope[i] * t`."""

    slope: Array
    intercept: Array
    vertex: Array

    def __len__(self) -> int:
        return len(self.slope)

    def take(self, index: Array) -> "Lines":
        return Lines(self.slope.take(index), self.intercept.take(index), self.vertex.take(index))

    def top(self, t: Number) -> tuple[int, Number]:
        """Return the index of the line that is highest at `t`, and its height."""
        height = self.slope * t
        height += self.intercept
        line = int(height.argmax())
        return line, height[line]

    def reach(self, radius: Number) -> tuple[int, Number]:
        """Return the last of these falling lines to come down to `radius`, and the `t` where it
        does.
        """
        t = radius - self.intercept
        t /= self.slope
        line = int(t.argmax())
        return line, t[line]

    def crossing(self, a: int, b: int) -> Number:
        """Return the `t` at which line `a` meets line `b`, which must not be parallel to it."""
        t: Number = (self.intercept[a] - self.intercept[b]) / (self.slope[b] - self.slope[a])
        return t

    def eased(self) -> "Lines":
        """Lower each line by its rounding error, so that sites found from them err toward the
        center.

        That can raise ψ by no more than the error itself, whereas a step outward is multiplied
        by whatever heavy vertex lies behind.
        """
        if is_exact(self.intercept):
            return self
        return Lines(self.slope, self.intercept * (1 - 4 * EPSILON), self.vertex)

    def trimmed(self, end: Number) -> "Lines":
        """Drop the lines that stay, from 0 to `end`, under the two that are highest at those
        ends.
        """
        first, last = int(self.intercept.argmax()), self.top(end)[0]
        if self.slope[first] >= self.slope[last]:
            return self.take(np.array([first]))
        height = self.slope * self.crossing(first, last)
        height += self.intercept
        keep = height > min(height[first], height[last])
        keep[[first, last]] = True
        del height
        return self.take(np.flatnonzero(keep))


class Side(NamedTuple):
    """The lines of one leg of the spine."""

    near: Lines
    far: Lines


class Odds(NamedTuple):
    """The chance that both facilities work (α), and that each leg's works alone (β1, β2)."""

    both: Number
    alone: tuple[Number, Number]

    def combined(self, together: Array, first: Array, second: Array) -> Array:
        """Return ψ from the worst costs with both facilities, only the first, and only the
        second.
        """
        both = np.array(self.both)
        alone = np.array(self.alone)
        total: Array = both * together + alone[0] * first + alone[1] * second
        return total

    @classmethod
    def assignments(cls, failure: Sequence[Number]) -> list["Odds"]:
        """Return the odds with the first facility on the first leg and, if different, the
        second.
        """
        first, second = failure
        both = (1 - first) * (1 - second)
        alone = (second * (1 - first), first * (1 - second))
        if first == second:
            return [cls(both, alone)]
        return [cls(both, alone), cls(both, alone[::-1])]


class Tangent(NamedTuple):
    """A line that touches ψ at `radius` and stays under it, and the four vertices that give it."""

    radius: Number
    intercept: Number
    slope: Number
    vertices: list[int]

    def at(self, radius: Number) -> Number:
        return self.intercept + self.slope * radius


class Minimum(NamedTuple):
    """The best radius, with tangents that show ψ falling before it and not falling after it.

    A tangent is None where the range of radii ends.
    """

    radius: Number
    falling: Tangent | None
    rising: Tangent | None


def evaluate(sides: Sequence[Side], odds: Odds, radius: Number) -> Tangent:
    """Return the tangent of ψ at `radius` (the paper's Evaluate1 and Evaluate2).

    At a bend any of the tied lines will do, since each gives a tangent of the convex ψ.
    """
    intercept = 0
    slope = odds.both
    vertices = []
    for (near, far), chance in zip(sides, odds.alone, strict=True):
        holding, t = near.reach(radius)
        farthest = far.top(t)[0]
        rate = far.slope[farthest] / near.slope[holding]
        intercept += chance * (far.intercept[farthest] - rate * near.intercept[holding])
        slope += chance * rate
        vertices += [int(near.vertex[holding]), int(far.vertex[farthest])]
    return Tangent(radius, intercept, slope, vertices)
