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
    name, document = source.name, source.json
    if isinstance(document, list):
        return Table.of_records(name, list(_records(name, document)), "item")
    links = document.get("links", document.get("edges")) if isinstance(document, dict) else None
    if links is None:
        raise InputError(
            f"{name} has no 'links', 'edges' or 'features'. Export node-link JSON or GeoJSON."
        )
    listed = _records(name, document.get("nodes", []))
    nodes: list[Record] = [{"id": i} | node for i, node in enumerate(listed)]
    edges, details = _records(name, links), document.get("graph")
    if not any("id" in node for node in listed):
        _call_by_name(edges, nodes, options)
    crs = details.get("crs") if isinstance(details, dict) else None
    directed = [bool(document.get("directed"))] * len(edges)
    return graph_tables(name, edges, nodes, directed, crs, options, by_label=False)


def _records(name: str, items: Any) -> list[Record]:
    if not isinstance(items, list) or not all(isinstance(item, Mapping) for item in items):
        raise InputError(
            f"{name}: nodes and edges must be lists of objects. Export node-link JSON."
        )
    return items


def _call_by_name(edges: list[Record], nodes: list[Record], options: Options) -> None:
    """Nodes without ids go by name. D3 lets the edges give their positions in the list instead."""
    keys = list(dict.fromkeys(key for edge in edges for key in edge))
    pair = (options.source, options.target) if options.source else next(iter(end_pairs(keys)), ())
    ends = [(edge, key) for edge in edges for key in pair if key in edge]
    called = [node.get("name", node.get("label")) for node in nodes]
    by_position = all(type(edge[key]) is int and 0 <= edge[key] < len(nodes) for edge, key in ends)
    if by_position and not any(type(name) is int for name in called):
        if None in called or len(set(map(str, called))) < len(called):
            return
        for edge, key in ends:
            edge[key] = called[edge[key]]
    for node, name in zip(nodes, called, strict=True):
        node["id"] = name
