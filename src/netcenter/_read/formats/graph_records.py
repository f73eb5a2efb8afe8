"""GraphML, GML and node-link JSON."""

import json
import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from typing import Any
from xml.etree import ElementTree
from xml.parsers import expat

import numpy as np

from netcenter._base.errors import InputError, counted
from netcenter._base.notices import notice
from netcenter._read.options import Options
from netcenter._read.source import MOST_NESTING, too_deep
from netcenter._read.table import Table, as_text
from netcenter._read.tables.grid import is_number

Record = dict[str, Any]


def parse_json(name: str, data: bytes) -> Any:
    _check_brackets(name, data)
    try:
        return json.loads(data)
    except ValueError as error:
        raise InputError(f"{name} is not valid JSON: {error}. Export it again.") from None


def read_node_link(name: str, document: Any, options: Options) -> Table:
    """As NetworkX and D3 write it. A bare list is taken for a list of rows."""
    if isinstance(document, list):
        return Table.of_records(name, list(_records(name, document)), "item")
    links = document.get("links", document.get("edges")) if isinstance(document, dict) else None
    if links is None:
        raise InputError(
            f"{name} has no 'links', 'edges' or 'features'. Export node-link JSON or GeoJSON."
        )
    nodes: list[Record] = [
        {"id": i} | node for i, node in enumerate(_records(name, document.get("nodes", [])))
    ]
    listed = document.get("nodes") or [{}]
    edges, details = _records(name, links), document.get("graph")
    if not any("id" in node for node in listed) and any(
        isinstance(e.get("source"), str) for e in edges
    ):
        nodes = [node | {"id": node.get("name", node.get("label"))} for node in nodes]
    crs = details.get("crs") if isinstance(details, dict) else None
    directed = len(edges) * bool(document.get("directed"))
    return _tables(name, edges, nodes, directed, crs, options, by_label=False)


def read_gml(name: str, data: bytes, options: Options) -> Table:
    import networkx

    _check_brackets(name, data)
    # NetworkX refuses repeated edges unless told, and reads 1e3 as 1 followed by a key.
    text = re.sub(
        r'"[^"]*"|\bmultigraph\s+\d|(?<=\s)([-+]?\d+)([eE][-+]?\d+)\b', _mended, data.decode()
    )
    text = re.sub(r"\bgraph\s*\[", "graph [ multigraph 1 ", text, count=1)
    try:
        graph = networkx.parse_gml(text, label=None)
    except (networkx.NetworkXError, AttributeError, TypeError, ValueError, IndexError) as error:
        raise InputError(f"{name} is not valid GML: {error}. Export it again.") from None
    nodes = [_with_graphics(attributes) | {"id": v} for v, attributes in graph.nodes(data=True)]
    edges = [attributes | {"source": u, "target": v} for u, v, attributes in graph.edges(data=True)]
    directed = len(edges) * graph.is_directed()
    return _tables(name, edges, nodes, directed, graph.graph.get("crs"), options, by_label=True)


def _mended(match: re.Match[str]) -> str:
    return f"{match[1]}.0{match[2]}" if match[1] else match[0] * match[0].startswith('"')


def _with_graphics(attributes: Record) -> Record:
    drawn = attributes.get("graphics")
    return {k: drawn[k] for k in "xy" if isinstance(drawn, dict) and k in drawn} | attributes


def read_graphml(name: str, data: bytes, options: Options) -> Table:
    """Straight from the XML: NetworkX would skip key defaults and merge edges that share an id."""
    root = _parse_xml(name, data)
    graphs = root.findall("graph")
    if root.tag != "graphml" or len(graphs) != 1 or root.find(".//hyperedge") is not None:
        raise InputError(
            f"{name} is not GraphML with one graph of plain edges. Export it as that, or as CSV."
        )
    keys = {key.get("id"): key for key in root.findall("key")}
    called = {id: key.get("attr.name") or str(id) for id, key in keys.items()}

    def record(element: ElementTree.Element, *own: str) -> Record:
        found: Record = {
            called[id]: key.findtext("default")
            for id, key in keys.items()
            if key.get("for", "all") in (element.tag, "all") and key.findtext("default")
        }
        for cell in element.findall("data"):
            if len(cell) == 0:
                found[called.get(cell.get("key"), str(cell.get("key")))] = cell.text
            for drawn in cell.iter():  # yEd keeps labels and positions in its drawing.
                if drawn.tag in ("NodeLabel", "EdgeLabel") and (drawn.text or "").strip():
                    found.setdefault("label", drawn.text)
                elif drawn.tag == "Geometry":
                    x, y = drawn.get("x", ""), drawn.get("y", "")
                    found = {"x": x, "y": y[1:] if y.startswith("-") else "-" + y} | found
        return found | {key: element.get(key) for key in own}

    edges = [record(edge, "source", "target") for edge in root.iter("edge")]
    ends = {edge[end] for edge in edges for end in ("source", "target")}
    nodes = [record(node, "id") for node in root.iter("node") if not _is_mere_group(node, ends)]
    default = str(graphs[0].get("edgedefault") == "directed").lower()
    directed = sum(edge.get("directed", default) == "true" for edge in root.iter("edge"))
    by_label = root.find(".//NodeLabel") is not None
    return _tables(
        name, edges, nodes, directed, record(graphs[0]).get("crs"), options, by_label=by_label
    )


def _is_mere_group(node: ElementTree.Element, ends: set[Any]) -> bool:
    """Whether a node only frames a nested graph, with no edge and no number of its own."""
    if node.find("graph") is None or node.get("id") in ends:
        return False
    return not any(is_number(cell.text) for cell in node.findall("data"))


def _parse_xml(name: str, data: bytes) -> ElementTree.Element:
    """Tags lose their prefixes. No entity is ever declared, expanded or fetched."""
    builder, parser, depth = ElementTree.TreeBuilder(), expat.ParserCreate("utf-8"), 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal depth
        if (depth := depth + 1) > MOST_NESTING:
            raise too_deep(name)
        builder.start(tag.rpartition(":")[2], attributes)

    def end(tag: str) -> None:
        nonlocal depth
        depth -= 1
        builder.end(tag.rpartition(":")[2])

    def entity(*_: object) -> None:
        raise InputError(f"{name} uses XML entities, which are never expanded. Remove its DOCTYPE.")

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler = builder.data
    parser.EntityDeclHandler = parser.SkippedEntityHandler = entity
    try:
        parser.Parse(data.lstrip(), True)
    except expat.ExpatError as error:
        raise InputError(f"{name} is not valid XML: {error}. Export it again.") from None
    return builder.close()


def _check_brackets(name: str, data: bytes) -> None:
    bare = re.sub(rb'"(?:[^"\\\n]++|\\.)*+"?', b"", data)
    brackets = np.frombuffer(bare.translate(None, bytes(set(range(256)) - set(b"[]{}"))), np.uint8)
    if np.where(np.isin(brackets, list(b"[{")), 1, -1).cumsum().max(initial=0) > MOST_NESTING:
        raise too_deep(name)


def _records(name: str, items: Any) -> list[Record]:
    if not isinstance(items, list) or not all(isinstance(item, Mapping) for item in items):
        raise InputError(
            f"{name}: nodes and edges must be lists of objects. Export node-link JSON."
        )
    return items


def _tables(
    name: str,
    edges: list[Record],
    nodes: list[Record],
    directed: int,
    crs: Any,
    options: Options,
    *,
    by_label: bool,
) -> Table:
    """Vertices go by the attribute that `--id` names, or `by_label` if distinct, or by id."""
    if directed:
        notice(f"{name}: ignored the direction of {counted(directed, 'edge')}.")
    chosen = options.id if any(options.id in node for node in nodes) else None
    if attribute := chosen or ("label" if by_label else None):
        labels = [(as_text(node.get(attribute)) or "").strip() for node in nodes]
        unfit = [label for label, count in Counter(labels).items() if count > 1 or not label]
        fault = f"{attribute!r} is {f'{unfit[0]!r} twice' if unfit and unfit[0] else 'missing'}"
        if unfit and chosen:
            raise InputError(
                f"{name}: node attribute {fault}. Give --id one that tells all nodes apart."
            )
        if unfit and any(labels):
            notice(f"{name}: vertices go by their ids, because {fault}.")
        if not unfit:
            label = {as_text(node["id"]): text for node, text in zip(nodes, labels, strict=True)}
            for record, key in [(n, "id") for n in nodes] + [
                (e, k) for e in edges for k in ("source", "target")
            ]:
                record[key] = label.get(as_text(record.get(key)), record.get(key))
    listed = Table.of_records(name, list(nodes), "node") if nodes else None
    table = Table.of_records(name, list(edges), "edge")
    return replace(table, nodes=listed, crs=crs if isinstance(crs, str) else None)
