"""Interprets a table of nodes: which rows count, where they are, and what demand they have."""

from dataclasses import dataclass

import polars as pl

from netcenter._base.errors import InputError
from netcenter._base.notices import issue
from netcenter._base.numbers import Array
from netcenter._base.wording import option
from netcenter._model.labels import Labels
from netcenter._model.tables import Holding, TableSummary
from netcenter._read.columns import kinds
from netcenter._read.columns.quantities import Quantity
from netcenter._read.options import Options
from netcenter._read.roles import choice
from netcenter._read.roles.interpretation import BY_NAME, BY_VALUES, Interpretation, Roles
from netcenter._read.roles.matching import Vertices, goes_by_place, lie_at_their_vertices
from netcenter._read.roles.points import Points, has_points, name_column, read_points
from netcenter._read.roles.rows import switched_off, without_totals
from netcenter._read.tables import cells, names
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
    rows_read, roles = len(table.rows), Roles(table, options)
    table = rows_that_count(table, options, roles, known.table)
    is_located = has_points(table)
    could_go_by_place = is_located and known.takes_points
    id = _id_column(table, known, options, could_go_by_place)
    if id is not None and not is_located:
        table = _without_total_ids(table, id, known.labels, options)
    points = None
    if could_go_by_place or (is_located and known.lacks_places):
        points = read_points(table, options, used(options, "nodes_crs"))

    is_id_chosen = options.id is not None
    if points and could_go_by_place and goes_by_place(points, id, known, is_id_chosen):
        is_named_by_id = id and (is_id_chosen or lie_at_their_vertices(points, id, known))
        label, vertex = id if is_named_by_id else name_column(table), None
    else:
        label, vertex = id, known.find(table, id)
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
    points = read_points(table, options, None) if has_points(table) else None
    demand = None
    if gives_demand:
        _issue_caveats(table, options)
        demand = choice.demand(table, options, ["id"], required=False)
    return node_table(table, len(table.rows), Roles(table, options), "id", vertex, points, demand)


def interpret_points(table: Table, nodes: Table | None, options: Options) -> NodeTable:
    """Interpret points that are the network themselves. `nodes` may give their demand."""
    rows_read, roles = len(table.rows), Roles(table, options)
    table = rows_that_count(table, options, roles, None)
    if not has_points(table):
        raise InputError(
            f"{table.name} has no coordinates. Give it columns x and y, or lon and lat."
        )
    if (name := name_column(table)) is not None:
        is_last = pl.int_range(len(table.rows), eager=True) == len(table.rows) - 1
        says_total = cells.text(table, name).str.contains(names.TOTAL).fill_null(False)
        table = without_totals(table, is_last & says_total, options, by_sum=False)
    points = read_points(table, options, used(options, "crs") or used(options, "nodes_crs"))
    label = choice.own_id(table, nodes, options) or name
    demand = None if nodes else choice.demand(table, options, [label], required=False)
    return node_table(table, rows_read, roles, label, None, points, demand)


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
    is_usual = label is not None and (kinds.POINT_NAME.proposed([label]) or table.is_unnamed)
    role = "name" if vertex is None else "vertex"
    roles.give(role, label, keyword="id", reason=BY_NAME if is_usual else BY_VALUES)
    roles.give_quantity("demand", demand, "demand")
    if points is not None:
        roles.give("x", points.axes[0])
        roles.give("y", points.axes[1])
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
    table: Table, options: Options, roles: Roles, network: TableSummary | None
) -> Table:
    if len(table.rows) == 0:
        raise InputError(f"{table.name} has no rows. Give a vertex or a point in each.")
    if table.geometry is None and (axes := choice.coordinates(table)[0]):
        table = without_totals(table, cells.text(table, axes[0]).is_null(), options, by_sum=False)
    off = switched_off(table, options, roles, network)
    return table.without(off) if off.any() else table


def _issue_caveats(table: Table, options: Options) -> None:
    for each in () if options.unit_demand else table.caveats:
        issue(each)


def _id_column(
    table: Table, known: Vertices, options: Options, could_go_by_place: bool
) -> str | None:
    """Return the column that may name vertices. Points that can go on the map need none."""
    if could_go_by_place and options.id is None:
        return next(iter(kinds.ID.columns(table)), None)
    if id := choice.vertex(table, options, pl.concat([known.labels.column(), known.idle])):
        return id
    remedy = f"Say which names the vertex with {option('id')}."
    if has_points(table):
        remedy += " Points can be put on a network only if that has coordinates."
    raise InputError(f"{table.name} has the columns {table.frame.columns}. {remedy}")


def _without_total_ids(table: Table, id: str, labels: Labels, options: Options) -> Table:
    ids = cells.text(table, id)
    suspect = ids.str.contains(names.TOTAL).fill_null(True)
    if not suspect.any():
        return table
    is_vertex = ids.is_in(labels.column().implode()).fill_null(False)
    return without_totals(table, suspect & ~is_vertex, options)
