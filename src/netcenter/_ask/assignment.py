"""Assigns each vertex to its nearest facility."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from netcenter._base.numbers import INFINITY, Array
from netcenter._distance.facilities import Facilities, first_missing
from netcenter._model.plan import PlanRecord

if TYPE_CHECKING:
    import polars


def assignment(plan: PlanRecord) -> "polars.DataFrame":
    """Return a table of each vertex's two nearest facilities, with their distances and costs.

    Ties go to the earlier facility. With one facility, the `next` columns are null.
    """
    import polars as pl

    network = plan.network
    space = network.space
    facilities, distances = plan.facilities.nearest_few(2)
    nearest, second_nearest = facilities[[0, -1]].astype(np.int64)
    nearest_distance = distances[0]
    second_distance = distances[1] if len(distances) > 1 else np.full(len(space), INFINITY)

    demand = pl.Series(space.demand.astype(float))
    table = {"vertex": network.labels.column(), "demand": demand}
    for name, prefix, facility, distance in (
        ("nearest", "", nearest, nearest_distance),
        ("next", "next_", second_nearest, second_distance),
    ):
        is_reachable = pl.Series(distance < INFINITY)
        table[name] = pl.Series(facility).set(~is_reachable, None)
        table[prefix + "distance"] = pl.Series(distance.astype(float)).set(~is_reachable, None)
        table[prefix + "cost"] = table[prefix + "distance"] * demand
    return pl.DataFrame(table)


class Service(NamedTuple):
    """A service holds each vertex's nearest working facility, and its distance from it."""

    facility: Array
    distance: Array


def service(facilities: Facilities, working: Sequence[int]) -> Service:
    """Return each vertex's nearest facility among the `working` ones, and its distance.

    Ties go to the earlier facility.
    """
    if len(working) < len(facilities) - 1:
        (nearest,), (distance,) = facilities.only(working).nearest_few(1)
        return Service(np.array(working)[nearest], distance.astype(float, copy=False))
    facility, distance = facilities.nearest_few(2)
    is_down = facility[0] == first_missing(working)
    facility, distance = (np.where(is_down, each[-1], each[0]) for each in (facility, distance))
    return Service(facility, distance.astype(float, copy=False))
