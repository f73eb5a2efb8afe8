"""From paths to a network."""

from dataclasses import replace

from netcenter._base import progress
from netcenter._base.kernel import compiler_loading
from netcenter._base.notices import notice
from netcenter._base.wording import offer
from netcenter._model.assembly import keeps_notices
from netcenter._model.network import NetworkRecord
from netcenter._read.build.network import build
from netcenter._read.formats import text
from netcenter._read.formats.known import format_of, read_table
from netcenter._read.formats.source import Source, load
from netcenter._read.options import Options
from netcenter._read.tables.table import Table


@keeps_notices
def read_network(
    path: str, nodes: str | None, options: Options, each_piece: bool = False
) -> NetworkRecord:
    progress.status(f"Reading {path}")
    file = load(path, options.encoding)
    is_edge_list = not (options.costs or options.straight_line) and format_of(file) is text
    with compiler_loading(file.data.count(b"\n") if is_edge_list else 0):
        edges, listed = _tables(file, path, nodes, options)
        del file
        return build(edges, listed, options, each_piece)


def _tables(
    file: Source, path: str, nodes: str | None, options: Options
) -> tuple[Table, Table | None]:
    if options.straight_line:  # The file is points, so the choices for it are those for nodes.
        own = replace(
            options,
            node_layer=options.layer or options.node_layer,
            node_sheet=options.sheet or options.node_sheet,
        )
        edges, nodes = read_table(file, "nodes", own), None if nodes == path else nodes
    else:
        edges = read_table(file, "edges", options)
    if nodes is not None and not (edges.nodes and nodes == path):
        return edges, read_table(
            file if nodes == path else load(nodes, options.encoding), "nodes", options
        )
    if edges.node_sheet and not options.unit_demand:
        notice(
            f"{file.name}: did not read sheet {edges.node_sheet!r}.",
            f"To take demand from it, give the workbook to {offer('nodes')} too.",
        )
    return edges, None
