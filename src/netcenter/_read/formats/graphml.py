"""GraphML, straight from the XML: NetworkX would skip key defaults and merge edges."""

from typing import Any
from xml.etree import ElementTree
from xml.parsers import expat

from netcenter._base.errors import InputError
from netcenter._read.formats.graph_records import Record, graph_tables
from netcenter._read.formats.grid import is_number
from netcenter._read.formats.limits import MOST_NESTING, too_deep
from netcenter._read.formats.source import Source
from netcenter._read.options import Options
from netcenter._read.tables.table import Contents, Table


def read(source: Source, contents: Contents, options: Options) -> Table:
    """Read a GraphML graph as a table of edges, with its nodes attached."""
    name = source.name
    root = _parse_xml(name, source.text)
    graphs = root.findall("graph")
    if root.tag != "graphml" or len(graphs) != 1 or root.find(".//hyperedge") is not None:
        raise InputError(
            f"{name} is not GraphML with one graph of plain edges. Export it as that, or as CSV."
        )
    keys = {key.get("id"): key for key in root.findall("key")}
    attribute_names = {id: key.get("attr.name") or str(id) for id, key in keys.items()}

    def record(element: ElementTree.Element, *own: str) -> Record:
        """Return an element's data by name, with key defaults and its `own` XML attributes."""
        found: Record = {
            attribute_names[id]: key.findtext("default")
            for id, key in keys.items()
            if key.get("for", "all") in (element.tag, "all") and key.findtext("default")
        }
        for cell in element.findall("data"):
            if len(cell) == 0:
                found[attribute_names.get(cell.get("key"), str(cell.get("key")))] = cell.text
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
    directed = [edge.get("directed", default) == "true" for edge in root.iter("edge")]
    by_label = root.find(".//NodeLabel") is not None
    return graph_tables(
        name, edges, nodes, directed, record(graphs[0]).get("crs"), options, by_label=by_label
    )


def _is_mere_group(node: ElementTree.Element, ends: set[Any]) -> bool:
    """Tell whether a node only frames a nested graph, with no edge or number of its own."""
    if node.find("graph") is None or node.get("id") in ends:
        return False
    return not any(is_number(cell.text) for cell in node.findall("data"))


def _parse_xml(name: str, data: bytes) -> ElementTree.Element:
    """Parse XML into a tree whose tags have no namespace prefixes.

    No entity is ever declared, expanded or fetched, and deep nesting is refused.
    """
    builder = ElementTree.TreeBuilder()
    parser = expat.ParserCreate("utf-8")
    depth = 0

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

    parser.StartElementHandler = start
    parser.EndElementHandler = end
    parser.CharacterDataHandler = builder.data
    parser.EntityDeclHandler = parser.SkippedEntityHandler = entity
    try:
        parser.Parse(data.lstrip(), True)
    except expat.ExpatError as error:
        raise InputError(f"{name} is not valid XML: {error}. Export it again.") from None
    return builder.close()
