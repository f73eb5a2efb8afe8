"""Turns the solvers' points and numbers into the sites, labels and figures of a plan."""

from collections.abc import Hashable, Sequence
from fractions import Fraction

import numpy as np

from netcenter._base.numbers import NEGLIGIBLE, Number, is_exact
from netcenter._distance.point import Point
from netcenter._distance.space import Client
from netcenter._model.network import NetworkRecord
from netcenter._model.plan import Site


def as_number(network: NetworkRecord, value: Number) -> Number:
    """Return a Python float, or a Fraction on an exact network."""
    return Fraction(value) if is_exact(network.space.demand) else float(value)


def negligible_move(network: NetworkRecord, cost: Number) -> Number:
    """Return how far a site can move while changing `cost` by only a negligible share."""
    demand = network.space.demand
    return 0 if is_exact(demand) or cost <= 0 else NEGLIGIBLE * cost / demand.max()


def snapped(point: Point, tolerance: Number) -> Point:
    """Return the point, moved onto a vertex if rounding left it within `tolerance` of one."""
    point = point.nearer_end_first()
    return Point.at(point.u) if point.to_u <= tolerance else point


def with_new_snapped(sites: Sequence[Point], existing: int, tolerance: Number) -> list[Point]:
    """Return the sites with all but the first `existing` snapped to vertices within `tolerance`."""
    return [*sites[:existing], *(snapped(point, tolerance) for point in sites[existing:])]


def site_at(network: NetworkRecord, point: Point) -> Site:
    """Convert a solver's point to a public `Site`, with its labels and any known coordinates."""
    point = snapped(point, 0)
    labels = network.site_labels
    x = y = None
    polyline = network.geometry_to(point) if network.costs is None else None
    if polyline is not None and np.isfinite(polyline[-1]).all():
        x, y = polyline[-1].tolist()
    toward = None if point.is_vertex else labels[point.v]
    return Site(labels[point.u], toward, as_number(network, point.to_u), x, y)


def client_name(network: NetworkRecord, client: Client) -> Hashable:
    """Return a client's label, or a `Site` if the client is a point between vertices."""
    if not isinstance(client, Point):
        return network.labels[client]
    site = site_at(network, client)
    return site.vertex if site.toward is None else site
