"""Each vertex's demand: from a table of nodes, or from a column of the edges."""

import numpy as np
import polars as pl

from netcenter._base import checks
from netcenter._base.notices import inform, notice
from netcenter._base.numbers import Array, is_exact
from netcenter._base.wording import counted, offer, option
from netcenter._geometry.lines import shared_out
from netcenter._model.labels import Labels
from netcenter._read.build.edges import Edges
from netcenter._read.columns import kinds
from netcenter._read.columns.quantities import amounts
from netcenter._read.options import Options
from netcenter._read.roles import choice
from netcenter._read.tables import cells, names
from netcenter._read.tables.table import Table
from netcenter._read.usage import mark_columns


def row_demands(table: Table, column: str | None, options: Options) -> Array:
    if column is None:
        return checks.ones(len(table.rows), options.exact)
    mark_columns(table, column)
    return amounts(table, column, "demand", options)


def summed_at(vertex: Array, values: Array, count: int) -> Array:
    """For each of `count` vertices. A row whose `vertex` is -1 is left out."""
    demand, inside = checks.ones(count, is_exact(values)) * 0, vertex >= 0
    with np.errstate(over="ignore"):
        np.add.at(demand, vertex[inside], values[inside])
    return demand


def listed_demand(table: Table, id: str, values: Array, vertex: Array, labels: Labels) -> Array:
    """From rows that name their `vertex`. Rows for one add up, and one with no row has none."""
    if (lost := (vertex < 0) & (values > 0)).any():
        label = cells.labels(table, id)[int(lost.argmax())]
        fault = labels.unknown(label, "demand at")
        if table.headless and lost[0]:
            fault += f" If its first row names the columns, add {offer('header', True)}."
        table.refuse(pl.Series(lost), id, fault)
    if strays := int((vertex < 0).sum()):
        inform(
            f"{table.name}: ignored {counted(strays, 'row')} without demand for vertices not in "
            "the network."
        )
    note_sums(table, vertex, len(labels))
    return summed_at(vertex, values, len(labels))


def note_sums(table: Table, vertex: Array, count: int) -> None:
    rows = np.bincount(vertex[vertex >= 0], minlength=count)
    if shared := int((rows > 1).sum()):
        inform(
            f"{table.name}: summed {rows[rows > 1].sum():,} demand rows at "
            f"{counted(shared, 'vertex', 'vertices')}."
        )
    if unlisted := int((rows == 0).sum()):
        inform(
            f"{table.name}: gave demand 0 to {counted(unlisted, 'vertex', 'vertices')} not listed."
        )


def edge_demand_column(edges: Edges, nodes: Table | None, options: Options) -> str | None:
    """The column of the edges that gives demand, unless the nodes give it."""
    table, of_nodes = edges.table, [] if nodes is None else nodes.frame.columns
    if options.demand is not None:
        only_edges_have_it = names.like(table.frame.columns, options.demand) and not names.like(
            of_nodes, options.demand
        )
        if nodes is None or only_edges_have_it:
            return choice.chosen(table, options, "demand")
        return None
    if options.unit_demand or (nodes is not None and kinds.DEMAND.columns(nodes)):
        return None
    if nodes is not None and (nodes.is_unnamed or nodes.geometry is not None):
        return None
    return choice.usual(table, kinds.OWN_DEMAND, option("demand"), list(edges.columns.values()))


def edge_demand(
    edges: Edges, column: str, ends: Array, owners: Array, count: int, options: Options
) -> Array:
    """At each row's own vertex if it has one, and otherwise half at each end."""
    values = row_demands(edges.table, column, options)
    if edges.owners is not None:
        inform(f"{edges.table.name}: put each row's {column!r} at the vertex that the row is for.")
        return summed_at(owners, values, count)
    notice(f"{edges.table.name}: put half of each edge's {column!r} at each of its ends.")
    size = np.ones(len(edges.row)) if edges.length is None else edges.length.astype(float)
    return summed_at(ends, np.tile(shared_out(values, edges.row, size) / 2, 2), count)
