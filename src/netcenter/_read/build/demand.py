"""Each vertex's demand: from a table of nodes, or from a column of the edges."""

from dataclasses import replace

import numpy as np
import polars as pl

from netcenter._base import checks
from netcenter._base.notices import inform, notice
from netcenter._base.numbers import Array, is_exact
from netcenter._base.wording import counted, offer
from netcenter._geometry.lines import shared_out
from netcenter._model.labels import Labels
from netcenter._model.network import Draft
from netcenter._read.build.edges import Edges
from netcenter._read.columns.quantities import amounts
from netcenter._read.options import Options
from netcenter._read.roles.edges import EdgeTable
from netcenter._read.roles.interpretation import Interpretation
from netcenter._read.roles.nodes import NodeTable
from netcenter._read.tables import cells
from netcenter._read.tables.table import Table


def row_demands(source: Interpretation, options: Options) -> Array:
    """Return the demand of each row of a table, which is 1 if it gives none."""
    if source.demand is None:
        return checks.ones(len(source.table.rows), options.exact)
    return amounts(source.table, source.demand, options)


def with_listed_demand(draft: Draft, nodes: NodeTable, vertex: Array, options: Options) -> Draft:
    """Give demand to the `vertex` that each row names."""
    if nodes.demand is not None:
        assert nodes.label is not None
        values = row_demands(nodes, options)
        return replace(
            draft, demand=_listed_demand(nodes.table, nodes.label, values, vertex, draft.labels)
        )
    if strays := int((vertex < 0).sum()):
        inform(
            f"{nodes.table.name}: ignored {counted(strays, 'row')} for vertices not in the network."
        )
    return draft


def summed_at(vertex: Array, values: Array, count: int) -> Array:
    """Sum the `values` of the rows at each of `count` vertices, leaving out those at -1."""
    demand = checks.ones(count, is_exact(values)) * 0
    inside = vertex >= 0
    with np.errstate(over="ignore"):
        np.add.at(demand, vertex[inside], values[inside])
    return demand


def _listed_demand(table: Table, id: str, values: Array, vertex: Array, labels: Labels) -> Array:
    """Sum the rows' demand at the `vertex` that each names, and refuse an unknown one.

    A vertex with no row has none.
    """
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
    """Say how many vertices have several rows of demand, and how many have none."""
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


def edge_demand(
    source: EdgeTable, edges: Edges, ends: Array, owners: Array, count: int, options: Options
) -> Array:
    """Put each row's demand at its own vertex if it has one, and otherwise half at each end."""
    assert source.demand is not None
    name, column = source.table.name, source.demand.column
    values = row_demands(source, options)
    if len(owners):
        inform(f"{name}: put each row's {column!r} at the vertex that the row is for.")
        return summed_at(owners, values, count)
    notice(f"{name}: put half of each edge's {column!r} at each of its ends.")
    size = np.ones(len(edges.row)) if edges.length is None else edges.length.astype(float)
    return summed_at(ends, np.tile(shared_out(values, edges.row, size) / 2, 2), count)
