"""A question, in the solvers' terms."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal, TypeAlias

import numpy as np

from netcenter._base.clock import Clock
from netcenter._base.numbers import NOT_SOUGHT, Array, Number, is_exact
from netcenter._distance.facilities import Facilities
from netcenter._distance.point import Point
from netcenter._distance.space import Space

Method: TypeAlias = Literal["auto", "prune-and-search", "envelope", "general"]
"""What a user may ask for."""

OVERTIME = 0.7
"""Seconds after the time limit in which a search may still look for its first plan."""

MOST_SURPLUS = 2000
"""So many facilities beyond one for each site may be asked for, where the work is quadratic."""


class TooManyCostsError(Exception):
    """More pairs of a client and a facility that it may fall back on are needed than the limit."""

    def __init__(self, clients: int, facilities: int, limit: int) -> None:
        super().__init__()
        self.clients = clients
        self.facilities = facilities
        self.limit = limit


@dataclass(frozen=True, eq=False)
class Problem:
    """One facility for each `failure`: the `existing` ones, then new ones at `allowed` sites."""

    space: Space
    failure: Sequence[Number]
    existing: Sequence[Point]
    allowed: Array | None
    """None allows any point of any edge."""
    clock: Clock
    survive: int = 0
    """So many of its nearest facilities are lost to each client."""
    apart: Number = 0
    """The least distance from a new facility to any other."""
    distinct: bool = False
    """Whether each new facility needs a site of its own."""

    @property
    def negligible(self) -> Number:
        """Return the share of the objective that is not worth searching for."""
        return 0 if is_exact(self.space.demand) else NOT_SOUGHT

    def is_settled(self, lower: Number, upper: Number) -> bool:
        """Tell whether two bounds meet, allowing for rounding in the last step of a search."""
        return lower >= upper * (1 - 3 * self.negligible / 2 if self.negligible else 1)

    @property
    def p(self) -> int:
        return len(self.failure)

    @property
    def new(self) -> int:
        """Return the number of new facilities."""
        return self.p - len(self.existing)

    @property
    def new_failure(self) -> Sequence[Number]:
        return self.failure[len(self.existing) :]

    def existing_facilities(self) -> Facilities:
        return Facilities(self.space, self.existing, self.failure[: len(self.existing)])

    def facilities_with(self, sites: Array) -> Facilities:
        """Return the existing facilities, and the new ones at these vertices."""
        return Facilities(self.space, [*self.existing, *map(Point.at, sites)], self.failure)

    @property
    def may_share(self) -> bool:
        """Tell whether two facilities may be at one site while another is free."""
        return any(self.failure) and not self.distinct

    @property
    def most_failing(self) -> int:
        """Return the limit on new facilities that may fail, where scenarios are not enumerated."""
        return MOST_SURPLUS + (self.space.site_count if self.allowed is None else len(self.allowed))

    @property
    def is_classic(self) -> bool:
        """Tell whether this is Wang's setting: one or two facilities, all new, anywhere."""
        return self.p <= 2 and self.allowed is None and not self.existing

    def clock_for(self, has_plan: bool) -> Clock:
        """Return the clock by which a search stops. Without any plan, it goes on into overtime."""
        return self.clock if has_plan or self.apart else self.clock.overtime(OVERTIME)

    def leaving_time_for_ties(self) -> "Problem":
        """Return the problem with a shorter time limit, to leave time for breaking ties."""
        return replace(self, clock=self.clock.share(0.95))

    def with_new(self, count: int) -> "Problem":
        """Return the problem with `count` new facilities that fail alike, once their number is
        known.
        """
        if count == self.new:
            return self
        kept = self.failure[: len(self.existing)]
        return replace(self, failure=[*kept, *[self.failure[-1]] * count])

    def with_one_free(self, new: Sequence[Point], free: int) -> "Problem":
        """Return the problem in which all the `new` sites but number `free` count as existing."""
        kept = len(self.existing)
        failure = list(self.failure)
        failure.append(failure.pop(kept + free))
        existing = [*self.existing, *new[:free], *new[free + 1 :]]
        return replace(self, existing=existing, failure=failure)

    def at_vertices(self) -> "Problem":
        """Return the problem with every vertex, and no other point, as a candidate site."""
        return replace(self, allowed=np.arange(self.space.site_count))
