"""What a solver hands back: points, and what it proved about them."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple

from netcenter._base.numbers import Number
from netcenter._distance.point import Point
from netcenter._distance.space import Client


class Baselines(NamedTuple):
    """The objective of the two simple plans that a backup plan is compared with."""

    two_center: Number
    center: Number


class Status(Enum):
    """What a solver has established."""

    BOUNDED = auto()
    """It has a plan and a lower bound. The plan is optimal if its objective meets the bound."""
    PROVEN = auto()
    """Its plan is optimal whatever it costs, because the rules leave no better choice."""
    INFEASIBLE = auto()
    """Every plan leaves some demand out of reach, or breaks a rule."""
    OUT_OF_TIME = auto()
    """It found no plan in time, and there may or may not be one."""


@dataclass(frozen=True)
class Solution:
    """Sites, and a lower bound on the objective that the demand of `witness` alone forces."""

    sites: Sequence[Point]
    lower_bound: Number
    witness: Sequence[Client]
    method: str
    baselines: Baselines | None = None
    runners_up: Sequence[Sequence[Point]] = ()
    """The next best sites in order, if they were asked for."""
    is_ranking_proven: bool = True
    """Whether no plan that is left out is better than the last runner-up."""
    status: Status = Status.BOUNDED
    without_apart: Number | None = None
    """The objective of the best plan found when the sites need not be apart."""

    @classmethod
    def proven(cls, sites: Sequence[Point], method: str) -> "Solution":
        """Return a solution that is optimal because the rules leave no better choice."""
        return cls(sites, 0, (), method, status=Status.PROVEN)

    @classmethod
    def infeasible(cls, method: str, witness: Sequence[Client] = ()) -> "Solution":
        return cls((), 0, witness, method, status=Status.INFEASIBLE)

    @classmethod
    def out_of_time(cls, method: str) -> "Solution":
        return cls((), 0, (), method, status=Status.OUT_OF_TIME)

    @property
    def has_plan(self) -> bool:
        return self.status in (Status.BOUNDED, Status.PROVEN)
