"""A plan as map layers: its sites, its demand, and its edges by service area.

Each is a table whose column `geometry` holds WKB, or null where the place is unknown.
"""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any

import numpy as np
import polars as pl
import shapely

from netcenter._ask.assignment import service
from netcenter._base.errors import InputError, require
from netcenter._base.numbers import NEGLIGIBLE, Array
from netcenter._geometry.lines import edge_geometries, line_of_points
from netcenter._model.plan import PlanRecord
from netcenter._write.maps import crs_of
from netcenter._write.tables import assignment_table, site_table


def site_layer(plan: PlanRecord) -> pl.DataFrame:
    """Return the point layer of a plan's facilities."""
    rows = site_table(plan)
    return rows.drop("x", "y").with_columns(_wkb_points(rows.select("x", "y").to_numpy()))


def demand_layer(plan: PlanRecord) -> pl.DataFrame:
    """Return the point layer of the vertices with demand, each with its facility and its backup."""
    places = plan.network.places
    assert places is not None
    return assignment_table(plan).with_columns(_wkb_points(places.xy)).filter(pl.col("demand") > 0)


def edge_layer(plan: PlanRecord) -> pl.DataFrame:
    """Return the line layer of the network's edges, each with the facility that serves it.

    An edge that two facilities share is cut where they are equally far.
    """
    from shapely.ops import substring

    network = plan.network
    whole = network.draft()
    assert whole.places is not None
    source, target = whole.source, whole.target
    length = whole.length.astype(float)
    shapes = edge_geometries(source, target, whole.places)
    is_known = np.isfinite(whole.places.xy[source, 0] + whole.places.xy[target, 0])
    lines = np.full(len(source), None)
    if len(source):
        drawn = shapely.linestrings(np.nan_to_num(shapes.points), indices=line_of_points(shapes))
        lines[is_known] = drawn[is_known]
    points = plan.facilities.points
    facility, distance = service(plan.facilities, range(len(points)))

    # For each shared edge, how far along it each facility is, as if the edge ran on straight.
    positions: dict[int, dict[int, float]] = {}
    if network.space.is_metric:
        for i, (u, v, to_u, to_v) in enumerate(points):
            if u != v and (edge := network.space.edge(u, v)) is not None:
                positions.setdefault(edge, {})[i] = float(to_u if source[edge] == u else to_v)
        for edge in {*positions, *np.flatnonzero(facility[source] != facility[target]).tolist()}:
            u, v = source[edge], target[edge]
            own = positions.setdefault(edge, {})
            own.setdefault(facility[u], -distance[u])
            own.setdefault(facility[v], length[edge] + distance[v])
    parts = [
        (edge, *part)
        for edge in sorted(positions)
        for part in _split_edge(positions[edge], length[edge])
    ]
    uncut = np.delete(np.arange(len(source)), list(positions))
    edges = np.append(uncut, [part[0] for part in parts]).astype(np.int64)
    cut = [
        lines[e] and substring(lines[e], start, end, normalized=True) for e, _, start, end in parts
    ]
    labels = network.labels.column().cast(pl.String)
    number = pl.Series(
        np.append(facility[source[uncut]], [part[1] for part in parts]).astype(np.int64) + 1
    )
    return pl.DataFrame(
        {
            "source": labels.gather(source[edges]),
            "target": labels.gather(target[edges]),
            "length": length[edges]
            * np.append(np.ones(len(uncut)), [end - start for *_, start, end in parts]),
            "facility_number": number.set(pl.Series(np.isinf(distance[source[edges]])), None),
            "geometry": _wkb([*lines[uncut], *cut]),
        }
    )


LAYERS = {"sites": site_layer, "demand": demand_layer, "edges": edge_layer}


def as_geopandas(plan: PlanRecord, layer: str) -> Any:
    """Return a plan's layer "sites", "demand" or "edges" as a GeoDataFrame."""
    if layer not in LAYERS:
        raise InputError(f"layer must be one of {', '.join(LAYERS)}; got {layer!r}.")
    require("all", "geopandas")
    import geopandas

    if plan.network.places is None:
        raise InputError("The network has no coordinates. For a table, use plan.assignment().")
    rows = LAYERS[layer](plan)
    shapes = shapely.from_wkb(np.array(rows["geometry"].to_list(), object))
    columns = rows.drop("geometry").to_dict(as_series=False)
    return geopandas.GeoDataFrame(columns, geometry=shapes, crs=crs_of(plan.network))


def _split_edge(positions: Mapping[int, float], length: float) -> list[tuple[int, float, float]]:
    """Split an edge among facilities, and return each part as (facility, start, end).

    `positions` gives each facility's distance along the edge, which may lie beyond either end. The
    cuts are midway between neighbours, and are returned as fractions of `length`.
    """
    order = sorted(positions, key=positions.__getitem__)
    if length == 0:
        return [(order[0], 0.0, 1.0)]
    borders = [
        min(max((positions[a] + positions[b]) / 2 / length, 0), 1) for a, b in pairwise(order)
    ]
    each = zip(order, [0.0, *borders], [*borders, 1.0], strict=True)
    return [(facility, start, end) for facility, start, end in each if end - start > NEGLIGIBLE]


def _wkb_points(xy: Array) -> pl.Series:
    """Return coordinates as a geometry column of WKB points, null where they are unknown."""
    points = np.full(len(xy), None)
    is_known = np.isfinite(xy).all(axis=1)
    points[is_known] = shapely.points(xy[is_known])
    return _wkb(points)


def _wkb(shapes: Sequence[Any] | Array) -> pl.Series:
    """Return Shapely geometries as a WKB column named "geometry"."""
    return pl.Series("geometry", shapely.to_wkb(np.array(shapes, object)).tolist(), pl.Binary)
