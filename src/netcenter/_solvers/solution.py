"""What a solver hands back: points, and what it proved about them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from netcenter._base.numbers import Number
from netcenter._distance.point import Point


class Baselines(NamedTuple):
    """The objective of the two simple plans that a backup plan is compared with."""

    two_center: Number
    center: Number


@dataclass(frozen=True)
class Solution:
    """Sites, and a lower bound on the objective that the demand of `witness` alone forces."""

    sites: Sequence[Point]
    lower_bound: Number
    witness: Sequence[int]
    method: str
    baselines: Baselines | None = None
