"""The one place that prices sites: always on the whole network, never from a solver's books."""

import math
from collections.abc import Callable, Hashable, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cache, partial

import numpy as np

from netcenter._ask import request
from netcenter._base.checks import ones
from netcenter._base.numbers import NEGLIGIBLE, Array, Number, is_exact
from netcenter._base.threads import in_parallel
from netcenter._distance import scenario_costs
from netcenter._distance.distribution import is_beyond
from netcenter._distance.facilities import Facilities
from netcenter._distance.point import Point
from netcenter._distance.scenario_costs import totals, worst_loss
from netcenter._distance.space import Client, Space
from netcenter._model.network import NetworkRecord
from netcenter._model.plan import Background, PlanRecord, Scenario, Site
from netcenter._solvers.outages import Outages, expected
from netcenter._solvers.scenarios import (
    MOST_LISTED,
    Case,
    chance_of_each_count,
    listed,
    risky,
    scenarios,
)


def price(
    network: NetworkRecord,
    points: Sequence[Point],
    failure: tuple[Number, ...],
    worst: Callable[[tuple[Point, ...]], tuple[Client, Number]] | None = None,
) -> PlanRecord:
    """A plan for these points, with nothing proven about it.

    `worst` may be a cached `Space.worst`, to price the same points at many probabilities.
    """
    space, cases, count = network.space, listed(failure), len(risky(failure))
    is_quick_alone = count < 2 or (count == 2 and (space.tree is not None or worst is not None))
    worst = worst or cache(space.worst)
    facilities = Facilities(space, points, failure)

    def each_alone(some: Sequence[Case]) -> list[tuple[Client, Number]]:
        groups = [tuple(dict.fromkeys(points[i] for i in working)) for working, _ in some]
        return in_parallel(len(space) if space.tree else 0, worst, groups)

    if is_quick_alone or space.kind == "served-edges":
        found = each_alone(cases)
        objective = _total(network, cases, found)
        if count > MOST_LISTED:
            objective = _total(network, scenarios(failure), each_alone(scenarios(failure)))
    else:
        found = [space.worst_at(facilities.while_working(working)) for working, _ in cases]
        if count > MOST_LISTED:
            objective = _expected_worst(facilities)
        else:
            objective = _total(network, cases, found)
    something_works = sum(chance for _, chance in cases)
    if count > MOST_LISTED:
        something_works = sum(chance_of_each_count(failure)[1:])
    priced = [
        Scenario(
            working, chance / something_works, plain(network, cost), client_name(network, client)
        )
        for (working, chance), (client, cost) in zip(cases, found, strict=True)
    ]
    return _plan(network, facilities, priced, plain(network, objective), something_works)


def _expected_worst(facilities: Facilities) -> Number:
    numbers, distances = facilities.merged()
    outages = Outages([facilities.failure[i] for i in numbers])
    costs = [facilities.space.costs(distance)[:, None] for distance in distances]
    objective: Number = expected(outages.chances, outages.worst_costs(costs))[0]
    return objective


def price_surviving(network: NetworkRecord, points: Sequence[Point], lost: int) -> PlanRecord:
    """By the worst cost if any `lost` facilities fail.

    That scenario is listed, with no probability.
    """
    zero = plain(network, 0)
    plan = price(network, points, (zero,) * len(points))
    if lost == 0:
        return plan
    facilities = plan.facilities
    client, cost, down = worst_loss(facilities, lost)
    working, cost = tuple(np.delete(np.arange(len(points)), down).tolist()), plain(network, cost)
    priced = [*plan.scenarios, Scenario(working, zero, cost, client_name(network, client))]
    return replace(_plan(network, facilities, priced, cost, 1), survive=lost)


def with_demand_alike(network: NetworkRecord) -> NetworkRecord:
    """Where demand only says who must be reached, and so each cost is a distance."""
    space = network.space
    alike = ones(len(space), is_exact(space.demand)) * (space.demand > 0)
    return replace(network, space=space.with_demand(alike))


def price_sum(
    network: NetworkRecord,
    points: Sequence[Point],
    failure: tuple[Number, ...],
    within: Number | None,
) -> PlanRecord:
    """By the total of demand x distance; or, given `within`, by the demand that is missed."""
    space = network.space
    facilities = Facilities(space, points, failure)
    something_works = 1 - math.prod(failure)
    workings, chances = zip(*listed(failure), strict=True)
    costs = totals(facilities, workings, partial(summands, space, within))
    farthest = scenario_costs.farthest(facilities, workings)
    priced = [
        Scenario(working, chance / something_works, cost, network.labels[client])
        for working, chance, cost, (client, _) in zip(
            workings, chances, costs, farthest, strict=True
        )
    ]
    if within is None:
        return _plan(
            network, facilities, priced, facilities.expected_sum(np.asarray, 0), something_works
        )
    plan = _plan(
        network, facilities, priced, facilities.expected_sum(lambda x: is_beyond(x, within), 1), 1
    )
    return replace(plan, within=within)


def summands(space: Space, within: Number | None, distance: Array) -> Array:
    """Return each client's demand x distance; or, given `within`, its demand if that is missed."""
    return space.costs(distance) if within is None else space.demand * is_beyond(distance, within)


def sum_over_clients(space: Space, distance: Array, within: Number | None) -> float:
    return float(summands(space, within, distance).sum())


def _total(
    network: NetworkRecord, cases: Sequence[Case], found: Sequence[tuple[Client, Number]]
) -> Number:
    return sum(
        chance * plain(network, cost) for (_, chance), (_, cost) in zip(cases, found, strict=True)
    )


def _plan(
    network: NetworkRecord,
    facilities: Facilities,
    priced: Sequence[Scenario],
    objective: Number,
    something_works: Number,
) -> PlanRecord:
    return PlanRecord(
        sites=tuple(map(cache(partial(site_at, network)), facilities.points)),
        failure=tuple(facilities.failure),
        expected_cost=objective / something_works,
        objective=objective,
        lower_bound=None,
        optimal=False,
        scenarios=tuple(priced),
        witness=(),
        method="evaluate",
        background=Background.of(network, facilities),
    )


def attached(plan: PlanRecord, network: NetworkRecord) -> PlanRecord:
    """Return a plan that was made or saved elsewhere, with its sites on this network."""
    if plan.background.network is network and plan.background.facilities is not None:
        return plan
    facilities = Facilities(
        network.space, request.points(network, plan.sites, "Site"), plan.failure
    )
    units = Background.of(network).units
    background = replace(plan.background, network=network, units=units, facilities=facilities)
    return replace(plan, background=background)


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
    point, labels = tidy(point, 0), network.site_labels
    x = y = None
    course = network.course_to(point) if network.costs is None else None
    if course is not None and np.isfinite(course[-1]).all():
        x, y = course[-1].tolist()
    toward = None if point.is_vertex else labels[point.v]
    return Site(labels[point.u], toward, plain(network, point.to_u), x, y)


def client_name(network: NetworkRecord, client: Client) -> Hashable:
    """Its label; or a `Site`, for a point between vertices."""
    if not isinstance(client, Point):
        return network.labels[client]
    site = site_at(network, client)
    return site.vertex if site.toward is None else site
