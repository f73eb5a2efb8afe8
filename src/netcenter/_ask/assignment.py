"""Which facility serves each vertex."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from netcenter._ask import request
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
    best, runner_up = np.full((2, len(space)), INFINITY, space.demand.dtype)
    nearest, following = np.zeros((2, len(space)), np.int64)
    for i, point in enumerate(request.points(network, plan.sites, "Site")):
        distance = space.distances([point])
        wins, places = distance < best, distance < runner_up
        following = np.where(wins, nearest, np.where(places, i, following))
        runner_up = np.minimum(runner_up, np.maximum(best, distance))
        nearest[wins], best = i, np.minimum(best, distance)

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
    return service_from((i, space.distances([sites[i]])) for i in working)


def service_from(distances: Iterable[tuple[int, Array]]) -> Service:
    """From each facility's number and distances."""
    each = iter(distances)
    first, best = next(each)
    facility = np.full(len(best), first)
    for i, distance in each:
        np.copyto(facility, i, where=distance < best)
        best = np.minimum(best, distance)
    return Service(facility, best.astype(float, copy=False))
