"""Interprets a table of sites: which rows are meant, and whether they are vertices or points."""

from dataclasses import replace

import numpy as np

from netcenter._base.errors import InputError
from netcenter._base.notices import inform, notice
from netcenter._base.wording import offer, some_of
from netcenter._model.labels import Labels
from netcenter._model.network import NetworkRecord
from netcenter._read.columns import catalogue
from netcenter._read.options import Options
from netcenter._read.roles import choice
from netcenter._read.roles.geometry import with_written_points
from netcenter._read.roles.interpretation import Roles
from netcenter._read.roles.matching import Vertices, lie_at_their_vertices
from netcenter._read.roles.nodes import NodeTable, node_table, rows_that_count
from netcenter._read.roles.points import (
    Points,
    has_points,
    name_column,
    no_coordinates,
    read_points,
)
from netcenter._read.tables import cells
from netcenter._read.tables.table import Table
from netcenter._read.usage import used


def vertices_of(network: NetworkRecord) -> Vertices:
    """Return what a table of sites is matched with. A table of costs has no room for points."""
    return Vertices(
        network.site_labels,
        next(iter(network.origin.tables), None),
        network.places if network.costs is None else None,
        np.array([network.space.source, network.space.target]),
    )


def interpret_sites(
    table: Table, network: NetworkRecord, marks: catalogue.ColumnType | None, options: Options
) -> NodeTable:
    """Decide which rows of a table are sites, and whether they are vertices or points.

    `marks` is the type of yes-or-no column that may choose among the rows. With None, every row is
    to be a point.
    """
    known = vertices_of(network)
    table = with_written_points(table, options)
    rows_read = len(table.rows)
    roles = Roles(table, options)
    table = rows_that_count(table, None, known, options, roles)
    marking = None if marks is None else _marking_column(table, marks, known.labels)
    if marking is not None and marking not in roles:
        table = _marked_by(table, marking)
        roles.give("filter", marking)
    rest = table if marking is None else replace(table, frame=table.frame.drop(marking))

    if known.takes_points and has_points(rest):
        points = read_points(rest, options, used(options, "nodes_crs"), known.places)
        if marks is None or network.space.kind == "points" or not _names_vertices(points, known):
            name = name_column(rest)
            return node_table(table, rows_read, roles, name, None, points, None, "sites")
    elif marks is None:
        raise no_coordinates(table)
    column = _label_column(rest, known.labels)
    vertex = known.find(table, column)
    return node_table(table, rows_read, roles, column, vertex, None, None, "sites")


def _marking_column(table: Table, column_type: catalogue.ColumnType, labels: Labels) -> str | None:
    """Return the column, such as `existing`, that chooses among the rows."""
    for column in column_type.proposed(table.frame.columns) if table.frame.width > 1 else ():
        if cells.is_empty(table, column):
            continue
        if cells.flags(table, column) is not None:
            return column
        if cells.sample(table, column).str.contains(r"^\d[\d.,/-]{2}").all():  # Years or prices.
            continue
        names_sites = choice.share_among(table, column, labels.column()) > 0
        names_points = has_points(table) and cells.text(table, column).is_unique().all()
        if not (names_sites or (column_type is catalogue.IS_CANDIDATE and names_points)):
            return column
    return None


def _marked_by(table: Table, column: str) -> Table:
    """Return the rows for which a yes-or-no column says yes, and refuse any other column."""
    marks = cells.flags(table, column)
    if marks is None or not marks.any():
        values = cells.commonest_first(table, column)
        first = next((x for x in values if x.lower() in cells.YES), max(values, key=bool))
        raise InputError(
            f"{table.name}: column {column!r} should say yes for each site that is meant, but "
            f"holds {some_of(values)}. To choose by it, add for instance "
            f"{offer('where', {column: [first]})}."
        )
    inform(
        f"{table.name}: took the {int(marks.sum()):,} of {len(marks):,} rows that column "
        f"{column!r} marks."
    )
    return table.without(~marks.fill_null(False))


def _names_vertices(points: Points, known: Vertices) -> bool:
    """Tell whether a table that has coordinates is just a list of the network's own vertices."""
    for column in catalogue.SITE_ID.columns(points.table)[:1]:
        if points.table.geometry is None and known.share_known(points.table, column) == 1:
            return lie_at_their_vertices(points, column, known)
    return False


def _label_column(table: Table, labels: Labels) -> str:
    """Return the column that names the sites' vertices."""
    remedy = "a file that has only that column"
    if column := choice.naming(table, catalogue.SITE_ID, labels.column(), remedy):
        return column
    if table.geometry is not None or table.frame.width == 0:
        raise InputError(f"{table.name} names no vertices. Put their labels in a column 'node'.")
    if table.frame.width > 1:
        notice(
            f"{table.name}: took the sites from its first column alone.",
            "To use another, call it 'node'.",
        )
    return table.frame.columns[0]
