"""Networks without edges: a table of costs, or points without edges."""

from dataclasses import replace

import numpy as np
import polars as pl

from netcenter._base.errors import InputError
from netcenter._model.network import Draft, NetworkRecord, Origin
from netcenter._read.build.cost_matrix import costs_draft, with_unrouted_clients
from netcenter._read.build.demand import with_listed_demand
from netcenter._read.build.finishing import finished, main_columns
from netcenter._read.build.minutes import minutes_per_unit
from netcenter._read.build.numbering import places_of_points
from netcenter._read.build.point_sets import points_draft
from netcenter._read.build.unit_names import length_units
from netcenter._read.options import Options
from netcenter._read.roles.choice import has_worded_index
from netcenter._read.roles.geometry import with_written_points
from netcenter._read.roles.leftovers import recorded
from netcenter._read.roles.long_table import LongTable, interpret_long_table, site_and_client
from netcenter._read.roles.matching import Vertices
from netcenter._read.roles.matrix import MatrixTable, interpret_matrix
from netcenter._read.roles.nodes import NodeTable, interpret_nodes, interpret_points
from netcenter._read.roles.times import one_speed
from netcenter._read.tables import cells
from netcenter._read.tables.table import Table


def build_without_edges(table: Table, nodes: Table | None, options: Options) -> NetworkRecord:
    """Make a network from a table of costs, or from points with straight travel.

    `nodes` may give the demand, and the places of a table's clients.
    """
    own: NodeTable | LongTable | MatrixTable = recorded(_interpreted(table, nodes, options))
    if isinstance(own, NodeTable):
        draft = points_draft(own, options)
        length = None
        idle = pl.Series([], dtype=pl.String)
    else:
        draft = costs_draft(own, options)
        length = own.cost
        idle = own.idle
    unit, shown = length_units(table, length, draft, options)
    conversion = 1.0
    if options.speed is not None:
        conversion = minutes_per_unit(table, unit, one_speed(options, table), options)
        unit = "min"
        if draft.costs is not None:
            minutes = draft.costs.matrix * conversion
            draft = replace(draft, costs=draft.costs._replace(matrix=minutes))
    listed = None
    if nodes is not None:
        known = Vertices(
            draft.labels, own.summary(), idle=idle, lacks_coordinates=draft.places is None
        )
        listed = recorded(interpret_nodes(nodes, known, options, gives_demand=True))
        draft = _with_nodes(draft, listed, idle, options)

    pair = (own.site, own.client) if isinstance(own, LongTable) else None
    label = None if isinstance(own, LongTable) else own.label
    origin = Origin(
        files=tuple(each.name for each in (table, nodes) if each is not None),
        columns=main_columns(
            pair,
            length.column if length else None,
            listed.label if listed else label,
            listed or own,
            own.points if isinstance(own, NodeTable) else None,
        ),
        length_unit=unit,
        shown_unit=shown,
        pace=conversion,
        lonlat=own.points.lonlat if isinstance(own, NodeTable) and own.points else None,
    )
    return finished(draft, origin, [own, listed] if listed else [own], options)


def _interpreted(
    table: Table, nodes: Table | None, options: Options
) -> NodeTable | LongTable | MatrixTable:
    """Interpret the network's own table as points, as a long table or as a matrix."""
    if options.straight_line:
        return interpret_points(with_written_points(table, options), nodes, options)
    if len(table.rows) == 0 or table.frame.width == 0:
        raise InputError(f"{table.name} holds no costs. Give a row for each client.")
    if has_worded_index(table):
        table = table.with_index_first()
    if pair := site_and_client(table, nodes, options):
        return interpret_long_table(table, pair, nodes, options)
    return interpret_matrix(table, nodes, options)


def _with_nodes(draft: Draft, nodes: NodeTable, idle: pl.Series, options: Options) -> Draft:
    """Give the draft the demand of a node table, and its places if it has none.

    A client whose rows were all switched off is left out here too.
    """
    assert nodes.label is not None
    assert nodes.vertex is not None
    is_idle = cells.text(nodes.table, nodes.label).is_in(idle.implode()).to_numpy()
    vertex = nodes.vertex
    if draft.costs is not None:
        draft, vertex = with_unrouted_clients(draft, nodes, (vertex < 0) & ~is_idle, options)
    if draft.places is None and nodes.points is not None:
        places = places_of_points(nodes.points, vertex, len(draft.labels), options.crs)
        draft = replace(draft, places=places)
    rows = np.flatnonzero((vertex >= 0) | ~is_idle)
    kept = replace(nodes, table=nodes.table.take(rows))
    return with_listed_demand(draft, kept, vertex[rows], options)
