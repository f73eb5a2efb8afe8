"""Which facility serves each vertex."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from netcenter._base.numbers import INFINITY, Array
from netcenter._distance.point import Point
from netcenter._distance.space import Space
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


def service(space: Space, sites: Sequence[Point], working: Iterable[int]) -> Service:
    """Ties go to the earlier facility."""
    numbers = np.array(list(working))
    (nearest,), (distance,) = space.nearest_few([sites[i] for i in numbers], 1)
    return Service(numbers[nearest], distance.astype(float, copy=False))
