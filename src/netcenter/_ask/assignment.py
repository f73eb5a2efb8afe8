"""Which facility serves each vertex."""

from typing import TYPE_CHECKING

import numpy as np

from netcenter._ask import request
from netcenter._base.numbers import INFINITY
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
