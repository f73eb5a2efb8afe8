"""Node-link JSON, as NetworkX and D3 write it. A bare list is taken for a list of rows."""

from collections.abc import Mapping
from typing import Any

from netcenter._base.errors import InputError
from netcenter._read.formats.graph_records import Record, graph_tables
from netcenter._read.formats.source import Source
from netcenter._read.options import Options
from netcenter._read.tables.names import end_pairs
from netcenter._read.tables.table import Contents, Table


def read(source: Source, contents: Contents, options: Options) -> Table:
    """Read node-link JSON as a table of edges with its nodes attached, or a list as plain rows."""
    name = source.name
    document = source.json
    if isinstance(document, list):
        return Table.of_records(name, list(_records(name, document)), "item")
    links = document.get("links", document.get("edges")) if isinstance(document, dict) else None
    if links is None:
        raise InputError(
            f"{name} has no 'links', 'edges' or 'features'. Export node-link JSON or GeoJSON."
        )
    listed = _records(name, document.get("nodes", []))
    nodes: list[Record] = [{"id": i} | node for i, node in enumerate(listed)]
    edges = _records(name, links)
    details = document.get("graph")
    if not any("id" in node for node in listed):
        _use_names_as_ids(edges, nodes, options)
    crs = details.get("crs") if isinstance(details, dict) else None
    directed = [bool(document.get("directed"))] * len(edges)
    return graph_tables(name, edges, nodes, directed, crs, options, by_label=False)


def _records(name: str, items: Any) -> list[Record]:
    """Return `items` unchanged, after checking that it is a list of JSON objects."""
    if not isinstance(items, list) or not all(isinstance(item, Mapping) for item in items):
        raise InputError(
            f"{name}: nodes and edges must be lists of objects. Export node-link JSON."
        )
    return items


def _use_names_as_ids(edges: list[Record], nodes: list[Record], options: Options) -> None:
    """Give nodes that have no ids their names for ids, in place.

    D3 lets edges refer to nodes by position in the list. Such ends are changed to names too, unless
    a name is missing or repeated, in which case the positions stay the ids.
    """
    keys = list(dict.fromkeys(key for edge in edges for key in edge))
    pair = (options.source, options.target) if options.source else next(iter(end_pairs(keys)), ())
    ends = [(edge, key) for edge in edges for key in pair if key in edge]
    node_names = [node.get("name", node.get("label")) for node in nodes]
    by_position = all(type(edge[key]) is int and 0 <= edge[key] < len(nodes) for edge, key in ends)
    if by_position and not any(type(name) is int for name in node_names):
        if None in node_names or len(set(map(str, node_names))) < len(node_names):
            return
        for edge, key in ends:
            edge[key] = node_names[edge[key]]
    for node, name in zip(nodes, node_names, strict=True):
        node["id"] = name
