"""From paths to a network."""

from dataclasses import replace

from netcenter._base import progress
from netcenter._base.kernel import compiler_loading
from netcenter._base.notices import notice
from netcenter._base.wording import offer
from netcenter._model.assembly import keeps_notices
from netcenter._model.network import NetworkRecord
from netcenter._read.build.network import build
from netcenter._read.formats.inputs import Input, open_input
from netcenter._read.options import Options
from netcenter._read.roles.leftovers import naming_leftovers
from netcenter._read.tables.table import Table


@keeps_notices
def read_network(
    path: str, nodes: str | None, options: Options, each_component: bool = False
) -> NetworkRecord:
    """Read a network from its file, and from any file of demand."""
    progress.status(f"Reading {path}")
    with naming_leftovers(options):
        file = open_input(path, options.encoding)
        is_edge_list = not (options.costs or options.straight_line) and file.format == "text"
        with compiler_loading(file.source.data.count(b"\n") if is_edge_list else 0):
            main, listed = _tables(file, path, nodes, options)
            del file
            return build(main, listed, options, each_component)


def _tables(
    file: Input, path: str, nodes: str | None, options: Options
) -> tuple[Table, Table | None]:
    """Read the network's own table, and that of the demand if there is one."""
    names_a_node_part = file.format != "openstreetmap" and getattr(
        options, f"node_{file.part_word}", None
    )
    if options.straight_line:  # The file is points, so an option for nodes may choose its part.
        own = file.with_chosen_part(options)
        if own.source.part is None and names_a_node_part:
            own = file.with_chosen_part(options, "node_")
        main = own.table("nodes", options)
        nodes = None if nodes == path else nodes
    else:
        main = file.with_chosen_part(options).table("edges", options)
        if nodes is None and names_a_node_part:
            whole = file._replace(source=replace(file.source, part=None))
            return main, whole.with_chosen_part(options, "node_").table("nodes", options)
    if nodes is not None and not (main.nodes and nodes == path):
        other = file if nodes == path else open_input(nodes, options.encoding)
        return main, other.with_chosen_part(options, "node_").table("nodes", options)
    if not (options.unit_demand or options.serve_edges):
        for part in main.unread:
            notice(
                f"{file.source.name}: did not read {file.part_word} {part!r}.",
                f"To take demand from it, add {offer('nodes', f'{file.source.name}:{part}')}.",
            )
    return main, None
