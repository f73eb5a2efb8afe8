"""From an edge table and a node table to a network. Every format passes through here."""

from dataclasses import replace

import numpy as np

from netcenter._base import checks
from netcenter._base.errors import InputError
from netcenter._base.notices import notice
from netcenter._base.numbers import Array
from netcenter._base.wording import offer, option, some_of
from netcenter._geometry.lines import edge_geometries
from netcenter._model.assembly import kind_of_edges
from netcenter._model.network import Draft, NetworkRecord, Origin
from netcenter._read.build.demand import (
    edge_demand,
    note_sums,
    row_demands,
    summed_at,
    with_listed_demand,
)
from netcenter._read.build.edges import Edges, as_arcs, edges_of, lengths_back
from netcenter._read.build.finishing import finished, main_columns
from netcenter._read.build.minutes import in_minutes
from netcenter._read.build.numbering import note_case
from netcenter._read.build.unit_names import LengthUnits, length_units
from netcenter._read.build.vertices import Layout, laid_out
from netcenter._read.columns import catalogue
from netcenter._read.maps.attach import Move, SnapOptions, attach
from netcenter._read.maps.measuring import measure_lengths
from netcenter._read.options import Options
from netcenter._read.roles.edges import EdgeTable, interpret_edges
from netcenter._read.roles.every_pair import note_cost_table
from netcenter._read.roles.geometry import with_written_points
from netcenter._read.roles.leftovers import recorded
from netcenter._read.roles.nodes import NodeTable
from netcenter._read.tables.table import Table
from netcenter._read.usage import current


def build(
    table: Table, nodes: Table | None, options: Options, each_component: bool = False
) -> NetworkRecord:
    """Make a network from its own table, and any table of `nodes` that gives the demand.

    A graph file's own nodes count as vertices, but `nodes` overrides their demand.
    """
    if nodes is not None:
        nodes = with_written_points(nodes, options)
    if options.costs or options.straight_line:
        from netcenter._read.build.edgeless import build_without_edges

        return build_without_edges(table, nodes, options)
    if nodes is None and table.nodes is None and options.id is not None:
        raise InputError(
            f"{option('id')} names a column of a node table. Give that with {option('nodes')}."
        )
    source = recorded(interpret_edges(table, nodes, options))
    edges = edges_of(source, options)
    layout = laid_out(source, edges, nodes, options)
    draft, units = _with_lengths(source, edges, layout, options)

    listed = layout.node_tables[-1] if layout.node_tables else None
    move = None
    if options.serve_edges:
        if nodes or options.demand or (table.nodes and catalogue.DEMAND.columns(table.nodes)):
            notice(
                "Every point of every edge has demand 1, so the vertices' own demand is not used."
            )
        listed = None
    elif source.demand is not None:
        demand = edge_demand(source, edges, layout.ends, layout.owners, len(layout.labels), options)
        draft = replace(draft, demand=demand)
        listed = None
    elif listed is not None and listed.vertex is not None:
        draft = with_listed_demand(draft, listed, listed.vertex, options)
    elif listed is not None:
        placing = SnapOptions(options.attach, options.reach, each_component, source.pair is None)
        draft, move = _with_demand_points(draft, listed, placing, options)

    if nodes is None and not (source.demand or (listed and listed.demand)):
        _note_even_roads(source, options)

    length = None if options.unit_lengths else "geometry"
    if source.lengths.quantity is not None:
        length = source.lengths.quantity.column
    points = listed.points if listed and listed.vertex is None else layout.points
    mattered = {"join": edges.is_cut, "attach": len(draft.labels) > len(layout.labels)}
    origin = Origin(
        files=tuple(each.name for each in (table, nodes) if each is not None),
        columns=main_columns(
            source.pair, length, listed.label if listed else None, listed or source, points
        ),
        line_vertices=0 if edges.endpoints is None or table.nodes else len(layout.labels),
        new_rules=(*(rule for rule in mattered if mattered[rule]), *current().new_rules),
        reach=options.reach,
        length_unit=units.own,
        shown_unit=units.shown,
        is_extract=table.is_extract and nodes is None,
        largest_move=move,
        is_from_openstreetmap=table.is_extract,
    )
    return finished(draft, origin, [source, *layout.node_tables], options)


def _note_even_roads(source: EdgeTable, options: Options) -> None:
    """Give a notice if the network is one of roads, and every vertex has demand 1 unasked."""
    roles = {role.name for role in source.roles.values()}
    is_roads = options.speed is not None or roles & {"road class", "street name"}
    if is_roads and not (options.unit_demand or options.serve_edges):
        notice(
            f"{source.table.name}: with no file of demand, every junction and dead end counts "
            "alike, whoever lives there.",
            f"To go by people, add {offer('nodes')}.",
        )


def _with_lengths(
    source: EdgeTable, edges: Edges, layout: Layout, options: Options
) -> tuple[Draft, LengthUnits]:
    """Return the network with demand 1 at each vertex, and the unit of its lengths."""
    table = source.table
    labels = layout.labels
    streets = source.roads.streets
    tails, heads = layout.ends.reshape(2, -1)
    draft = Draft(
        tails,
        heads,
        _measured(table, edges, layout, options) if edges.length is None else edges.length,
        checks.ones(len(labels), options.exact),
        labels,
        layout.places,
        kind_of_edges(options.directed, options.serve_edges),
        streets=streets and streets.take(edges.row),
    )
    note_case(table.name, labels)
    note_cost_table(table, draft)
    unit, shown = length_units(table, source.lengths.quantity, draft, options)
    back = lengths_back(draft, source, edges.row, options)
    if options.speed is not None:
        there, back = in_minutes(draft.length, back, unit, source, edges.row, options)
        draft = replace(draft, length=there)
        unit = "min"
    if options.directed:
        assert table.one_way is not None
        draft = as_arcs(draft, table.one_way[edges.row], back)
    return draft, LengthUnits(unit, shown)


def _measured(table: Table, edges: Edges, layout: Layout, options: Options) -> Array:
    """Measure the edges once their vertices have places. One without a line is straight."""
    labels, places = layout.labels, layout.places
    xy = np.full((len(labels), 2), np.nan) if places is None else places.xy
    lost = np.intersect1d(np.flatnonzero(np.isnan(xy[:, 0])), layout.ends)
    if places is None or len(lost):
        raise InputError(
            f"{table.name}: lengths cannot be measured, as there are no coordinates for "
            f"{some_of([labels[v] for v in lost[:20]], len(lost), 20)}. Give them some, or count "
            f"edges with {option('unit_lengths', True)} instead of {option('length')}."
        )
    tails, heads = layout.ends.reshape(2, -1)
    size = measure_lengths(edge_geometries(tails, heads, places), places.crs, table)
    return checks.amounts(size, options.exact, lambda i: table.cite(edges.row[i]))


def _with_demand_points(
    draft: Draft, nodes: NodeTable, placing: SnapOptions, options: Options
) -> tuple[Draft, Move | None]:
    """Put points of demand on the network. Also returns the largest move that one made."""
    assert nodes.points is not None
    values = row_demands(nodes, options)
    draft, vertex, move = attach(draft, nodes.points, nodes.label, placing, values)
    if placing.attach == "vertex":
        note_sums(nodes.table, vertex, len(draft.labels))
    return replace(draft, demand=summed_at(vertex, values, len(draft.labels))), move
