"""GML, the Graph Modelling Language."""

import re

from netcenter._base.errors import InputError
from netcenter._read.formats.graph_records import Record, graph_tables
from netcenter._read.formats.limits import check_brackets
from netcenter._read.formats.source import Source
from netcenter._read.options import Options
from netcenter._read.tables.table import Contents, Table


def read(source: Source, contents: Contents, options: Options) -> Table:
    """Read a GML graph as a table of edges, with its nodes attached."""
    import networkx

    name = source.name
    data = source.text
    check_brackets(name, data)
    # NetworkX refuses repeated edges unless told, and reads 1e3 as 1 followed by a key.
    text = re.sub(
        r'#[^\n]*|"[^"]*"|\bmultigraph\s+\d|(?<=\s)([-+]?\d+)([eE][-+]?\d+)\b',
        _repaired_token,
        data.decode(),
    )
    text = re.sub(r"\bgraph\s*\[", "graph [ multigraph 1 ", text, count=1)
    try:
        graph = networkx.parse_gml(text, label=None)
    except (networkx.NetworkXError, AttributeError, TypeError, ValueError, IndexError) as error:
        raise InputError(f"{name} is not valid GML: {error}. Export it again.") from None
    nodes = [_with_graphics(attributes) | {"id": v} for v, attributes in graph.nodes(data=True)]
    edges = [attributes | {"source": u, "target": v} for u, v, attributes in graph.edges(data=True)]
    directed = [graph.is_directed()] * len(edges)
    return graph_tables(
        name, edges, nodes, directed, graph.graph.get("crs"), options, by_label=True
    )


def _repaired_token(match: re.Match[str]) -> str:
    """Return the replacement for a matched token, so that NetworkX parses it correctly.

    A number such as 1e3 gets a decimal point, a quoted string stays as it is, and a comment or
    `multigraph` flag is removed.
    """
    if match[1]:
        return f"{match[1]}.0{match[2]}"
    return match[0] if match[0].startswith('"') else ""


def _with_graphics(attributes: Record) -> Record:
    """Return a node's attributes, with x and y from its `graphics` block unless it has them."""
    drawn = attributes.get("graphics")
    return {k: drawn[k] for k in "xy" if isinstance(drawn, dict) and k in drawn} | attributes
