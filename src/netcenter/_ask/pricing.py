"""The one place that prices sites: always on the whole network, never from a solver's books."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cache
from typing import Any

import numpy as np

from netcenter._base.numbers import NEGLIGIBLE, Number, is_exact
from netcenter._base.threads import both
from netcenter._distance.point import Point
from netcenter._model.network import NetworkRecord
from netcenter._model.plan import Background, PlanRecord, Scenario, Site
from netcenter._solvers.scenarios import scenarios


def price(
    network: NetworkRecord,
    points: Sequence[Point],
    failure: tuple[Number, ...],
    worst: Callable[[tuple[Point, ...]], tuple[Any, Number]] | None = None,
) -> PlanRecord:
    """A plan for these points, with nothing proven about it.

    `worst` may be a cached `Graph.worst`, to price the same points at many probabilities.
    """
    cases, worst = scenarios(failure), worst or cache(network.space.worst)
    something_works = sum(chance for _, chance in cases)
    groups = [tuple(dict.fromkeys(points[i] for i in working)) for working, _ in cases]
    half = len(groups) // 2
    head, tail = both(
        len(network.space) if network.space.tree else 0,
        lambda: list(map(worst, groups[:half])),
        lambda: list(map(worst, groups[half:])),
    )
    priced = []
    objective: Number = 0
    for (working, chance), (vertex, cost) in zip(cases, head + tail, strict=True):
        cost = plain(network, cost)
        priced.append(Scenario(working, chance / something_works, cost, network.labels[vertex]))
        objective += chance * cost
    return PlanRecord(
        sites=tuple(site_at(network, point) for point in points),
        failure=failure,
        expected_cost=objective / something_works,
        objective=objective,
        lower_bound=None,
        optimal=False,
        scenarios=tuple(priced),
        witness=(),
        method="evaluate",
        background=Background(network.totals, network=network),
    )


def plain(network: NetworkRecord, value: Number) -> Number:
    """As a Python float, or a Fraction on an exact network."""
    return Fraction(value) if is_exact(network.space.demand) else float(value)


def free_move(network: NetworkRecord, cost: Number) -> Number:
    """How far a site can move at a negligible share of `cost`."""
    demand = network.space.demand
    return 0 if is_exact(demand) or cost <= 0 else NEGLIGIBLE * cost / demand.max()


def tidy(point: Point, free: Number) -> Point:
    """Put a point that rounding left within `free` of a vertex on that vertex."""
    point = point.nearer_end_first()
    return Point.at(point.u) if point.to_u <= free else point


def site_at(network: NetworkRecord, point: Point) -> Site:
    point, labels = tidy(point, 0), network.labels
    x = y = None
    if network.places is not None:
        where = network.places.as_far_as(network.space, point)[-1]
        if np.isfinite(where).all():
            x, y = where.tolist()
    toward = None if point.u == point.v else labels[point.v]
    return Site(labels[point.u], toward, plain(network, point.to_u), x, y)
