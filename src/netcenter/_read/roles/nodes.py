"""Interprets a table of nodes: which rows count, where they are, and what demand they have."""

from dataclasses import dataclass

import polars as pl

from netcenter._base.errors import InputError
from netcenter._base.notices import issue
from netcenter._base.numbers import Array
from netcenter._base.wording import option
from netcenter._model.interpretations import Holding
from netcenter._read.columns import catalogue
from netcenter._read.columns.quantities import Quantity
from netcenter._read.options import Options
from netcenter._read.roles import choice
from netcenter._read.roles.cost_columns import share_listed
from netcenter._read.roles.interpretation import BY_NAME, BY_VALUES, Interpretation, Roles
from netcenter._read.roles.matching import Vertices, lie_at_their_vertices, matches_by_location
from netcenter._read.roles.points import (
    Points,
    give_axes,
    has_points,
    name_column,
    no_coordinates,
    read_points,
    with_chosen_axes,
)
from netcenter._read.roles.rows import select_rows
from netcenter._read.roles.stand_ins import note_zero_points
from netcenter._read.roles.totals import Suspects, says_total
from netcenter._read.tables import cells
from netcenter._read.tables.table import Table
from netcenter._read.usage import used


@dataclass(frozen=True, eq=False, kw_only=True)
class NodeTable(Interpretation):
    label: str | None
    """The column that names each row's vertex or point."""
    vertex: Array | None
    """Each row's vertex, or -1 if it names none. None if the rows go by their `points`."""
    points: Points | None
    """None if the table has no coordinates, or if nothing needs them."""


def interpret_nodes(
    table: Table, known: Vertices, options: Options, *, gives_demand: bool
) -> NodeTable:
    """Interpret the table that the user gave for the demand on a network."""
    is_located = has_points(_with_rows(table))
    could_match_by_location = is_located and known.takes_points
    table, id = _with_id(table, known, options, could_match_by_location)
    rows_read = len(table.rows)
    roles = Roles(table, options)
    table = rows_that_count(table, id, known, options, roles)
    points = None
    if could_match_by_location or (is_located and known.lacks_coordinates):
        points = read_points(table, options, used(options, "nodes_crs"), known.places)

    is_id_chosen = options.id is not None
    if points and could_match_by_location and matches_by_location(points, id, known, is_id_chosen):
        is_named_by_id = id and (is_id_chosen or lie_at_their_vertices(points, id, known))
        label = id if is_named_by_id else name_column(table)
        vertex = None
    else:
        label = id
        vertex = known.find(table, id)
        if points is not None and known.lacks_coordinates:
            note_zero_points(points, id)
    demand = None
    if gives_demand:
        if vertex is not None and id is not None:
            cells.labels(table, id)  # This refuses a blank.
        _issue_caveats(table, options)
        demand = choice.demand(table, options, [label, id], required=True)
    return node_table(table, rows_read, roles, label, vertex, points, demand)


def interpret_own_nodes(
    table: Table, vertex: Array, options: Options, *, gives_demand: bool
) -> NodeTable:
    """Interpret the nodes that a graph or a model lists beside its edges. All of them count."""
    table = with_chosen_axes(table, options)
    points = read_points(table, options, None) if has_points(table) else None
    demand = None
    if gives_demand:
        _issue_caveats(table, options)
        demand = choice.demand(table, options, ["id"], required=False)
    return node_table(table, len(table.rows), Roles(table, options), "id", vertex, points, demand)


def interpret_points(table: Table, nodes: Table | None, options: Options) -> NodeTable:
    """Interpret points that are the network themselves. `nodes` may give their demand."""
    if not has_points(_with_rows(table)):
        raise no_coordinates(table)
    is_index_meant = choice.has_worded_index(table) or (nodes and table.index is not None)
    if is_index_meant and name_column(table) is None:
        table = table.with_index_first()
    rows_read = len(table.rows)
    roles = Roles(table, options)
    table = rows_that_count(table, None, None, options, roles)
    points = read_points(table, options, used(options, "crs") or used(options, "nodes_crs"))
    label = choice.own_id(table, nodes, options) or _name_to_match(table, nodes)
    demand = None if nodes else choice.demand(table, options, [label], required=False)
    return node_table(table, rows_read, roles, label, None, points, demand)


def _name_to_match(table: Table, nodes: Table | None) -> str | None:
    """Return the usual column of names, unless `nodes` go by another, such as a customer's id."""
    usual = table.column_with("index") or name_column(table)
    if nodes is None or (usual and share_listed(nodes, cells.text(table, usual))):
        return usual
    able = [x for x in table.frame.columns if choice.could_label(table, x)]
    distinct = [x for x in able if cells.text(table, x).is_unique().all()]
    return next((x for x in distinct if share_listed(nodes, cells.text(table, x)) > 0.5), usual)


def node_table(
    table: Table,
    rows_read: int,
    roles: Roles,
    label: str | None,
    vertex: Array | None,
    points: Points | None,
    demand: Quantity | None,
    holds: Holding = "nodes",
) -> NodeTable:
    """Give the columns their roles, and make the record."""
    is_usual = label is not None and (catalogue.POINT_NAME.proposed([label]) or table.is_unnamed)
    role = "name" if vertex is None else "vertex"
    roles.give(role, label, keyword="id", reason=BY_NAME if is_usual else BY_VALUES)
    roles.give_quantity("demand", demand, "demand")
    if points is not None:
        give_axes(roles, points)
    return NodeTable(
        table=table,
        holds=holds,
        rows_read=rows_read,
        roles=roles,
        crs=None if points is None else points.crs,
        demand=demand,
        label=label,
        vertex=vertex,
        points=points,
    )


def rows_that_count(
    table: Table, id: str | None, known: Vertices | None, options: Options, roles: Roles
) -> Table:
    """Return the rows of a node table that are no totals, and are not switched off.

    `id` may name some of the `known` vertices. Those are None if the table is the network.
    """
    names_vertex = pl.repeat(False, len(_with_rows(table).rows), eager=True)
    has_coordinates = names_vertex
    if table.geometry is not None:
        has_coordinates = ~names_vertex
    elif axes := choice.axis_columns(table):
        has_coordinates = cells.text(table, axes[0]).is_not_null()
    if id is not None and known is not None:
        ids = cells.text(table, id)
        names_vertex = ~says_total(ids) & ids.is_not_null()
        if not names_vertex.all():
            names_vertex |= pl.Series(known.is_known(table, id))
    is_last = pl.int_range(len(table.rows), eager=True) == len(table.rows) - 1
    unidentified = ~names_vertex & ~has_coordinates
    suspects = Suspects(
        [id] if id else [],
        unidentified if id or has_coordinates.any() else None,
        is_last & ~names_vertex & has_coordinates if table.geometry is None else None,
    )
    return select_rows(table, suspects, options, roles, known and known.table).table


def _with_rows(table: Table) -> Table:
    """Return the table, and refuse one that has no rows."""
    if len(table.rows) == 0:
        raise InputError(f"{table.name} has no rows. Give a vertex or a point in each.")
    return table


def _issue_caveats(table: Table, options: Options) -> None:
    """Give the notices that the format has about its demand, if that demand is used."""
    for each in () if options.unit_demand else table.caveats:
        issue(each)


def _with_id(
    table: Table, known: Vertices, options: Options, could_match_by_location: bool
) -> tuple[Table, str | None]:
    """Find the column, or else the index, that may name vertices. Points on a map need none."""
    if could_match_by_location and options.id is None:
        return table, next(iter(catalogue.ID.columns(table)), None)
    labels = pl.concat([known.labels.column(), known.idle])
    if id := choice.vertex(table, options, labels):
        return table, id
    if table.index is not None:
        is_listed = table.index.is_in(labels.implode())
        if is_listed.any() if table.has_own_index else is_listed.all():
            table = table.with_index_first()
            return table, table.column_with("index")
    remedy = f"Say which names the vertex with {option('id')}."
    if has_points(table):
        remedy += " Points can be put on a network only if that has coordinates."
    raise InputError(f"{table.name} has the columns {table.frame.columns}. {remedy}")
