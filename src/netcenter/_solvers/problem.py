"""A question, in the solvers' terms."""

import time
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias

from netcenter._base.numbers import NEGLIGIBLE, Array, Number, is_exact
from netcenter._distance.graph import Graph
from netcenter._distance.point import Point

Method: TypeAlias = Literal["auto", "prune-and-search", "envelope", "general"]
"""What a user may ask for."""


@dataclass(frozen=True, eq=False)
class Problem:
    """One facility for each `failure`: the `existing` ones, then new ones at `allowed` vertices."""

    space: Graph
    failure: Sequence[Number]
    existing: Sequence[Point]
    allowed: Array | None
    """None allows any point of any edge."""
    deadline: float
    """On the clock of `time.monotonic`."""

    def seconds_left(self) -> float:
        return max(self.deadline - time.monotonic(), 0)

    def expired(self) -> bool:
        return self.seconds_left() == 0

    @property
    def negligible(self) -> Number:
        """The share of the objective that is not worth searching for."""
        return 0 if is_exact(self.space.demand) else NEGLIGIBLE

    @property
    def p(self) -> int:
        return len(self.failure)

    @property
    def new(self) -> int:
        return self.p - len(self.existing)

    @property
    def is_classic(self) -> bool:
        """Whether it is the paper's setting: one or two facilities, all new, anywhere."""
        return self.p <= 2 and self.allowed is None and not self.existing
