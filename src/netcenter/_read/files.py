"""From paths to a network."""

from netcenter._base import progress
from netcenter._base.notices import notice
from netcenter._base.wording import offer
from netcenter._model.network import NetworkRecord, keeps_notices
from netcenter._read.build import build
from netcenter._read.formats.known import read_table
from netcenter._read.options import Options
from netcenter._read.source import load


@keeps_notices
def read_network(
    path: str, nodes: str | None, options: Options, each_piece: bool = False
) -> NetworkRecord:
    progress.status(f"Reading {path}")
    file = load(path, options.encoding)
    edges, listed = read_table(file, "edges", options), None
    if nodes is not None and not (edges.nodes and nodes == path):
        listed = read_table(
            file if nodes == path else load(nodes, options.encoding), "nodes", options
        )
    elif edges.node_sheet and not options.unit_demand:
        notice(
            f"{file.name}: did not read sheet {edges.node_sheet!r}. "
            f"To take demand from it, give the workbook to {offer('nodes')} too."
        )
    del file
    return build(edges, listed, options, each_piece)
