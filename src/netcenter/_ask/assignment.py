"""Which facility serves each vertex."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from netcenter._base.numbers import INFINITY, Array
from netcenter._distance.facilities import Facilities, first_missing
from netcenter._model.plan import PlanRecord

if TYPE_CHECKING:
    import polars


def assignment(plan: PlanRecord) -> "polars.DataFrame":
    """Ties go to the earlier facility. With one facility, the `next` columns are null."""
    import polars as pl

    network = plan.network
    space = network.space
    facilities, distances = plan.facilities.nearest_few(2)
    nearest, following = facilities[[0, -1]].astype(np.int64)
    best = distances[0]
    runner_up = distances[1] if len(distances) > 1 else np.full(len(space), INFINITY)

    demand = pl.Series(space.demand.astype(float))
    table = {"vertex": network.labels.column(), "demand": demand}
    for name, prefix, facility, way in (
        ("nearest", "", nearest, best),
        ("next", "next_", following, runner_up),
    ):
        known = pl.Series(way < INFINITY)
        table[name] = pl.Series(facility).set(~known, None)
        table[prefix + "distance"] = pl.Series(way.astype(float)).set(~known, None)
        table[prefix + "cost"] = table[prefix + "distance"] * demand
    return pl.DataFrame(table)


class Service(NamedTuple):
    """For each vertex, its nearest working facility and how far that is."""

    facility: Array
    distance: Array


def service(facilities: Facilities, working: Sequence[int]) -> Service:
    """Ties go to the earlier facility."""
    if len(working) < len(facilities) - 1:
        (nearest,), (distance,) = facilities.only(working).nearest_few(1)
        return Service(np.array(working)[nearest], distance.astype(float, copy=False))
    facility, distance = facilities.nearest_few(2)
    is_down = facility[0] == first_missing(working)
    facility, distance = (np.where(is_down, each[-1], each[0]) for each in (facility, distance))
    return Service(facility, distance.astype(float, copy=False))
