"""Networks from plain Python: a list of edges, arrays, a matrix of costs, or points."""

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from netcenter._base import checks
from netcenter._base.errors import InputError
from netcenter._base.numbers import Array
from netcenter._base.wording import counted
from netcenter._distance.space import NetworkKind
from netcenter._model.assembly import assemble, keeps_notices
from netcenter._model.labels import Labels
from netcenter._model.network import Costs, Draft, NetworkRecord, Origin
from netcenter._model.places import DEGREES, Places, beyond_globe
from netcenter._read.objects.demand import demand_by_label, demand_for, demand_in_order, is_labelled


@keeps_notices
def from_edges(
    edges: Iterable[Any], demand: Mapping[Any, Any] | None, exact: bool, kind: NetworkKind
) -> NetworkRecord:
    """Build a network from (u, v, length) triples, and a mapping from labels to demand."""
    if demand is not None and not is_labelled(demand):
        raise InputError("demand must map labels to numbers, as in {'a': 2.5}.")
    edges = list(edges)
    lone = () if edges or demand is None else dict(demand)
    return assemble(replace(number_edges(lone, edges, demand, exact), kind=kind))


@keeps_notices
def from_arrays(
    source: ArrayLike,
    target: ArrayLike,
    length: ArrayLike,
    demand: ArrayLike | None,
    kind: NetworkKind,
) -> NetworkRecord:
    """Build a network from parallel arrays of edges, whose vertices are numbered from 0."""
    u, v = checks.vector(source, "source"), checks.vector(target, "target")
    lengths = checks.vector(length, "length")
    if not len(u) == len(v) == len(lengths):
        raise InputError(
            "source, target and length need one entry for each edge, but have "
            f"{len(u):,}, {len(v):,} and {len(lengths):,}."
        )
    lengths = checks.amounts(lengths, False, "length[{}]".format)
    demands = None
    if demand is not None and _is_positional(demand):
        demands = demand_in_order(demand, False)
    limit = checks.MOST_VERTICES if demands is None else len(demands)
    u, v = checks.vertex_numbers(u, "source", limit), checks.vertex_numbers(v, "target", limit)
    if demands is None:
        demands = _demand_for_numbered_vertices(u, v, demand)
    return assemble(Draft(u, v, lengths, demands, Labels(range(len(demands))), kind=kind))


@keeps_notices
def from_costs(
    costs: Any, demand: Any, clients: Iterable[Hashable] | None, sites: Iterable[Hashable] | None
) -> NetworkRecord:
    """Build a network from a cost matrix, with a row for each client and a column for each site."""
    matrix = _matrix(costs, "costs", "a row for each client and a column for each site")
    if not (matrix >= 0).all():
        row, column = np.argwhere(~(matrix >= 0))[0]
        raise InputError(
            f"costs[{row}, {column}] is {matrix[row, column]}; it must be 0 or more, or infinity "
            "for no route."
        )
    if hasattr(costs, "columns") and hasattr(costs, "index"):
        clients = costs.index if clients is None else clients
        sites = costs.columns if sites is None else sites
    rows = _labels(clients, len(matrix), "clients")
    columns = _labels(sites, matrix.shape[1], "sites")
    return assemble(Draft.of_costs(demand_for(demand, rows, False), rows, Costs(matrix, columns)))


@keeps_notices
def from_points(xy: Any, demand: Any, lonlat: bool) -> NetworkRecord:
    """Build a network of points with straight-line distances, from coordinates or a GeoSeries."""
    if hasattr(xy, "geom_type") and hasattr(xy, "index"):
        from netcenter._read.objects.frames import from_shapes

        return from_shapes(xy, demand, lonlat)
    points = _matrix(xy, "xy", "a row of x and y for each point")
    if points.shape[1] != 2:
        raise InputError(f"xy must have two columns, x and y, but has {points.shape[1]:,}.")
    bad = ~np.isfinite(points) | (lonlat & beyond_globe(points))
    if bad.any():
        row = bad.any(axis=1).argmax()
        wanted = "a longitude and then a latitude" if lonlat else "finite"
        raise InputError(f"xy[{row}] is {points[row].tolist()}; it must be {wanted}.")
    labels = Labels(range(len(points)))
    places = Places(points, "EPSG:4326", DEGREES) if lonlat else Places(points)
    draft = Draft.of_points(demand_for(demand, labels, False), labels, places)
    return assemble(draft, Origin(length_unit="m" if lonlat else None))


def _matrix(values: Any, name: str, layout: str) -> Array:
    """Return a private copy of `values` as a 2-D float array, with NaN for masked entries.

    If that is not possible, the error gives the argument's `name` and its expected `layout`.
    """
    try:
        matrix = np.array(
            np.ma.filled(values.astype(float), np.nan) if np.ma.isMA(values) else values,
            float,
            order="C",
        )
    except (TypeError, ValueError, OverflowError):
        matrix = np.zeros(())
    if matrix.ndim != 2 or matrix.size == 0:
        raise InputError(f"{name} must be an array of numbers, with {layout}.")
    return matrix


def _labels(given: Iterable[Hashable] | None, count: int, name: str) -> Labels:
    """Check and return the `count` distinct labels `given`, or else number them from 0."""
    if given is None:
        return Labels(range(count))
    labels = [x.item() if isinstance(x, np.generic) else x for x in given]
    if len(labels) != count or len(set(labels)) != count:
        raise InputError(
            f"{name} must be {count:,} different labels, but has {len(set(labels)):,} among its "
            f"{len(labels):,}."
        )
    return Labels(labels)


def _demand_for_numbered_vertices(u: Array, v: Array, demand: Any) -> Array:
    """Return the demand of the vertices that the edges `u`, `v` number.

    Each has 1 if `demand` is None, and otherwise what that mapping or Series gives. Numbers too
    large for so few edges are refused.
    """
    count = int(max(u.max(), v.max())) + 1 if len(u) else 0
    listed = 0 if demand is None else len(demand)
    if count > 2 * len(u) + listed:
        raise InputError(
            f"Vertices must be numbered from 0 without gaps, but {counted(len(u), 'edge')} "
            f"cannot reach {count:,} of them. For other labels, use Network.from_edges."
        )
    if demand is None:
        return np.ones(count)
    return demand_by_label(demand, Labels(range(max(count, listed))), False)


def _is_positional(demand: Any) -> bool:
    """Tell whether demand is given by position, and not by label.

    A pandas Series goes by its index, unless that just counts from 0.
    """
    if not is_labelled(demand):
        return True
    return hasattr(demand, "index") and np.array_equal(demand.index, np.arange(len(demand)))


def number_edges(
    vertices: Iterable[Hashable], edges: list[Any], demand: Mapping[Any, Any] | None, exact: bool
) -> Draft:
    """Number the vertices of (u, v, length) triples, and return them as a draft network.

    The `vertices` are numbered first, and need no edge.
    """
    number = {label: i for i, label in enumerate(vertices)}
    ends = np.zeros((2, len(edges)), np.int64)
    lengths = []
    for i, edge in enumerate(edges):
        try:
            u, v, length = edge
            ends[:, i] = number.setdefault(u, len(number)), number.setdefault(v, len(number))
        except (TypeError, ValueError):
            raise InputError(f"Edge {i} is {edge!r}; it must be (u, v, length).") from None
        lengths.append(length)
    labels = Labels(list(number))
    if any(x is None or (isinstance(x, float) and np.isnan(x)) for x in number):
        raise InputError("An edge has None or NaN for an end. Give both ends a label.")
    length = checks.amounts(lengths, exact, lambda i: f"The length of edge {tuple(edges[i])[:2]}")
    if demand is None:
        demands = checks.ones(len(labels), exact)
    else:
        demands = demand_by_label(demand, labels, exact)
    return Draft(ends[0], ends[1], length, demands, labels)
