"""The one place that prices sites: always on the whole network, never from a solver's books."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cache
from typing import TYPE_CHECKING

import numpy as np

from netcenter._ask import request
from netcenter._base.numbers import INFINITY, NEGLIGIBLE, Number, is_exact
from netcenter._base.threads import both
from netcenter._distance.point import Point
from netcenter._model.network import Network
from netcenter._model.plan import Plan, Scenario, Site
from netcenter._solvers.scenarios import scenarios

if TYPE_CHECKING:
    import polars


def price(
    network: Network,
    points: Sequence[Point],
    failure: tuple[Number, ...],
    worst: Callable[[tuple[Point, ...]], tuple[int, Number]] | None = None,
) -> Plan:
    """A plan for these points, with nothing proven about it.

    `worst` may be a cached `Graph.worst`, to price the same points at many probabilities.
    """
    cases, worst = scenarios(failure), worst or cache(network._graph.worst)
    something_works = sum(chance for _, chance in cases)
    groups = [tuple(dict.fromkeys(points[i] for i in working)) for working, _ in cases]
    half = len(groups) // 2
    head, tail = both(
        len(network._graph) if network._graph.tree else 0,
        lambda: list(map(worst, groups[:half])),
        lambda: list(map(worst, groups[half:])),
    )
    priced, objective = [], 0
    for (working, chance), (vertex, cost) in zip(cases, head + tail, strict=True):
        cost = plain(network, cost)
        priced.append(Scenario(working, chance / something_works, cost, network._labels[vertex]))
        objective += chance * cost
    return Plan(
        sites=tuple(site_at(network, point) for point in points),
        failure=failure,
        expected_cost=objective / something_works,
        objective=objective,
        lower_bound=None,
        optimal=False,
        scenarios=tuple(priced),
        witness=(),
        method="evaluate",
        _totals=network._totals,
        _network=network,
    )


def plain(network: Network, value: Number) -> Number:
    """As a Python float, or a Fraction on an exact network."""
    return Fraction(value) if is_exact(network._graph.demand) else float(value)


def free_move(network: Network, cost: Number) -> Number:
    """How far a site can move at a negligible share of `cost`."""
    demand = network._graph.demand
    return 0 if is_exact(demand) or cost <= 0 else NEGLIGIBLE * cost / demand.max()


def tidy(point: Point, free: Number) -> Point:
    """Put a point that rounding left within `free` of a vertex on that vertex."""
    point = point.nearer_end_first()
    return Point.at(point.u) if point.to_u <= free else point


def site_at(network: Network, point: Point) -> Site:
    point, labels = tidy(point, 0), network._labels
    x = y = None
    if network._places is not None:
        where = network._places.as_far_as(network._graph, point)[-1]
        if np.isfinite(where).all():
            x, y = where.tolist()
    toward = None if point.u == point.v else labels[point.v]
    return Site(labels[point.u], toward, plain(network, point.to_u), x, y)


def assignment(network: Network, sites: Sequence[Site]) -> "polars.DataFrame":
    """Ties go to the earlier facility. With one facility, the `next` columns are null."""
    import polars as pl

    graph = network._graph
    best, runner_up = np.full((2, len(graph)), INFINITY, graph.demand.dtype)
    nearest, following = np.zeros((2, len(graph)), np.int64)
    for i, point in enumerate(request.points(network, sites, "Site")):
        distance = graph.distances([point])
        wins, places = distance < best, distance < runner_up
        following = np.where(wins, nearest, np.where(places, i, following))
        runner_up = np.minimum(runner_up, np.maximum(best, distance))
        nearest[wins], best = i, np.minimum(best, distance)

    demand = pl.Series(graph.demand.astype(float))
    table = {"vertex": network._labels.column(), "demand": demand}
    for name, prefix, facility, way in (
        ("nearest", "", nearest, best),
        ("next", "next_", following, runner_up),
    ):
        known = pl.Series(way < INFINITY)
        table[name] = pl.Series(facility).set(~known, None)
        table[prefix + "distance"] = pl.Series(way.astype(float)).set(~known, None)
        table[prefix + "cost"] = table[prefix + "distance"] * demand
    return pl.DataFrame(table)
