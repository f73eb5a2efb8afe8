"""What a solver hands back: points, and what it proved about them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from netcenter._base.numbers import Number
from netcenter._distance.point import Point
from netcenter._distance.space import Client


class Baselines(NamedTuple):
    """The objective of the two simple plans that a backup plan is compared with."""

    two_center: Number
    center: Number


@dataclass(frozen=True)
class Solution:
    """Sites, and a lower bound on the objective that the demand of `witness` alone forces.

    There are no sites if every plan leaves some demand out of reach, or breaks a rule.
    """

    sites: Sequence[Point]
    lower_bound: Number
    witness: Sequence[Client]
    method: str
    baselines: Baselines | None = None
    runners_up: Sequence[Sequence[Point]] = ()
    """The next best sites in order, if they were asked for."""
