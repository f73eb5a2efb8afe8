"""Networks from other libraries' objects: data frames and NetworkX graphs."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import polars as pl

from netcenter._base import checks
from netcenter._base.errors import InputError, counted
from netcenter._model.network import Network, Origin, assemble, number_edges
from netcenter._model.places import Places
from netcenter._read.build import build
from netcenter._read.edges import wkt_shapes
from netcenter._read.formats import gdal
from netcenter._read.maps.crs import WGS84, believable, turn_of
from netcenter._read.options import Options
from netcenter._read.table import Role, Table
from netcenter._read.tables import names


def from_frame(edges: Any, nodes: Any, keywords: Mapping[str, Any]) -> Network:
    options = Options(**keywords)
    listed = None if nodes is None else _table(nodes, "nodes", options)
    return build(_table(edges, "edges", options), listed, options)


def _table(frame: Any, role: Role, options: Options) -> Table:
    name = f"The table of {role}"
    if isinstance(frame, pl.DataFrame | pl.LazyFrame):
        table = Table.of(name, frame.lazy().collect())
    elif hasattr(frame, "reset_index") and hasattr(frame, "columns"):
        table = _from_pandas(name, frame, role, options)
    else:
        raise InputError(
            f"{role} must be a pandas, Polars or GeoPandas table; got {type(frame).__name__}."
        )
    return replace(table, rows=table.rows - 1, row_word="row")


def _from_pandas(name: str, frame: Any, role: Role, options: Options) -> Table:
    """Column by column, which needs no PyArrow. A named index counts as columns."""
    frame = frame.reset_index([x for x in frame.index.names if x and x not in frame.columns])
    shape = getattr(frame, "active_geometry_name", None)
    series, stored = {}, {}
    for label, (key, values) in zip(
        names.distinct(list(map(str, frame.columns))), frame.items(), strict=True
    ):
        if key != shape:
            plain = isinstance(values.dtype, np.dtype) and values.dtype.kind in "iuf"
            series[label] = gdal.column(
                values.to_numpy() if plain else values.to_numpy(object, na_value=None)
            )
            if not plain:
                stored[label] = [i for i, x in enumerate(values) if not isinstance(x, str)]
    if shape is None:
        return Table.of(name, pl.DataFrame(series), stored=stored)
    crs = frame.crs and frame.crs.to_string()
    lines = frame.geometry.to_numpy()
    table = gdal.with_geometry(name, pl.DataFrame(series), lines, crs, role, options)
    return replace(table, stored=stored)


def from_networkx(graph: Any, length: str, demand: str | Mapping[Any, Any] | None) -> Network:
    if not hasattr(graph, "is_directed"):
        raise InputError(f"Expected a NetworkX graph, got {type(graph).__name__}.")
    edges, notices = list(graph.edges(data=True)), []
    for u, v, attributes in edges:
        if length not in attributes:
            raise InputError(
                f"Edge {(u, v)} has no attribute {length!r}; it has {list(attributes)}. "
                "Name the one that holds its length with length=."
            )
    if graph.is_directed():
        notices.append(f"Ignored the direction of {counted(len(edges), 'edge')}.")
    if demand is None and any("demand" in node for _, node in graph.nodes(data=True)):
        notices.append("Gave every vertex demand 1. To use the nodes' own, pass demand='demand'.")
    if isinstance(demand, str):
        name, demand = demand, {v: x for v, x in graph.nodes(data=demand) if x is not None}
        if not demand:
            known = sorted(
                {str(key) for _, attributes in graph.nodes(data=True) for key in attributes}
            )
            raise InputError(f"No node has an attribute {name!r}. Give demand= one of {known}.")
        if unlisted := len(graph) - len(demand):
            notices.append(
                f"Gave demand 0 to {counted(unlisted, 'vertex', 'vertices')} without {name!r}."
            )
    parts = number_edges(graph, [(u, v, data[length]) for u, v, data in edges], demand, False)
    places = _places(graph, edges, notices)
    return assemble(*parts, places, Origin(notices=tuple(notices)))


def _places(graph: Any, edges: list[Any], notices: list[str]) -> Places | None:
    """From `x` and `y`, `lon` and `lat` or `pos`, with OSMnx's `crs` and edge `geometry`."""
    nodes = [attributes for _, attributes in graph.nodes(data=True)]
    for keys in ("x", "y"), ("lon", "lat"), ("Longitude", "Latitude"), ("pos",):
        if not any(keys[0] in node for node in nodes):
            continue
        found = [[node.get(key) for key in keys] for node in nodes]
        pairs = [np.ravel(np.array(each, object))[:2] for each in found]
        xy = np.array(
            [[checks.number(x, False) for x in (*pair, None)[:2]] for pair in pairs], float
        )
        if np.isfinite(xy).any():
            crs = WGS84 if keys[0].lower().startswith("lon") else graph.graph.get("crs")
            crs = None if crs is None else believable(str(crs), xy, "The graph", notices)
            lines = Table.of_records(
                "", [{"geometry": data.get("geometry")} for *_, data in edges], ""
            )
            return Places(xy, crs, turn_of(crs), wkt_shapes(lines))
    return None
