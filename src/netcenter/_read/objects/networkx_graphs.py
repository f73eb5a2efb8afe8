"""Networks from NetworkX graphs."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from netcenter._base import checks
from netcenter._base.errors import InputError
from netcenter._base.notices import notice
from netcenter._base.wording import counted
from netcenter._distance.space import NetworkKind
from netcenter._geometry.crs import WGS84, crs_text, plausible_crs, turn_of
from netcenter._geometry.lines import shapes_of
from netcenter._model.assembly import assemble, keeps_notices
from netcenter._model.network import NetworkRecord, Origin
from netcenter._model.places import Places, Shapes
from netcenter._read.objects.arrays import number_edges


@keeps_notices
def from_networkx(
    graph: Any, length: str, demand: str | Mapping[Any, Any] | None, kind: NetworkKind
) -> NetworkRecord:
    """Build a network from a NetworkX graph, whose edge attribute `length` gives the lengths.

    `demand` is the name of a node attribute, a mapping from nodes, or None for 1 at each.
    """
    if not hasattr(graph, "is_directed"):
        raise InputError(f"Expected a NetworkX graph, got {type(graph).__name__}.")
    edges = list(graph.edges(data=True))
    for u, v, attributes in edges:
        if length not in attributes:
            raise InputError(
                f"Edge {(u, v)} has no attribute {length!r}; it has {list(attributes)}. "
                "Name the one that holds its length with length=."
            )
    if graph.is_directed() and kind != "one-way":
        notice(
            f"Ignored the direction of {counted(len(edges), 'edge')}.",
            "To honour it, pass directed=True.",
        )
    if kind == "one-way" and not graph.is_directed():
        edges += [(v, u, attributes) for u, v, attributes in edges]
    if demand is None and any("demand" in node for _, node in graph.nodes(data=True)):
        notice("Gave every vertex demand 1.", "To use the nodes' own, pass demand='demand'.")
    if isinstance(demand, str):
        name = demand
        demand = {v: x for v, x in graph.nodes(data=name) if x is not None}
        if not demand:
            known = sorted(
                {str(key) for _, attributes in graph.nodes(data=True) for key in attributes}
            )
            raise InputError(f"No node has an attribute {name!r}. Give demand= one of {known}.")
        if unlisted := len(graph) - len(demand):
            notice(f"Gave demand 0 to {counted(unlisted, 'vertex', 'vertices')} without {name!r}.")
    draft = number_edges(graph, [(u, v, data[length]) for u, v, data in edges], demand, False)
    origin = Origin(is_from_openstreetmap=any("osmid" in data for _, _, data in edges))
    return assemble(replace(draft, places=_places(graph, edges), kind=kind), origin)


def _places(graph: Any, edges: list[Any]) -> Places | None:
    """Return the coordinates and edge geometry of a graph, or None if its nodes have none.

    They come from `x` and `y`, `lon` and `lat`, or `pos`, with OSMnx's `crs` and edge `geometry`.
    """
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
            crs = plausible_crs(crs_text(crs), xy, "The graph")
            return Places(
                xy, crs, turn_of(crs), _shapes([data.get("geometry") for *_, data in edges])
            )
    return None


def _shapes(lines: list[Any]) -> Shapes | None:
    """Convert Shapely lines, or their WKT, to edge geometry, or return None if there are none.

    Anything that is not a line leaves its edge straight.
    """
    if all(line is None for line in lines):
        return None
    import shapely

    geometry = shapely.from_wkt([str(line) for line in lines], on_invalid="ignore")
    geometry[shapely.get_dimensions(geometry) != 1] = None
    return shapes_of(geometry)
