"""From an edge table and a node table to a network. Every format passes through here."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import polars as pl

from netcenter._base import checks
from netcenter._base.errors import InputError
from netcenter._base.notices import notice
from netcenter._base.numbers import Array
from netcenter._base.wording import offer, option, some_of
from netcenter._distance.graph import simple_edges
from netcenter._geometry.lines import edge_geometries
from netcenter._model.assembly import kind_of_edges
from netcenter._model.labels import Labels
from netcenter._model.network import Draft, NetworkRecord, Origin
from netcenter._model.places import Places
from netcenter._read.build.demand import (
    edge_demand,
    edge_demand_column,
    note_sums,
    row_demands,
    summed_at,
)
from netcenter._read.build.edges import Edges, read_edges
from netcenter._read.build.listings import Listing, Taken, finished, with_listed_demand
from netcenter._read.build.minutes import in_minutes
from netcenter._read.build.numbering import note_case, numbered, places_of_lines, places_of_points
from netcenter._read.build.one_way import as_arcs, lengths_back
from netcenter._read.build.unit_names import demand_unit, length_unit
from netcenter._read.columns import kinds
from netcenter._read.maps.attach import Move, Placing, attach
from netcenter._read.options import Options
from netcenter._read.roles import choice
from netcenter._read.roles.lengths import measured
from netcenter._read.roles.node_rows import (
    are_points,
    id_column,
    lie_at_their_vertices,
    rows_that_count,
    with_points_spelt_out,
    without_total_ids,
)
from netcenter._read.roles.points import has_points, name_column, read_points
from netcenter._read.roles.roads import streets_of
from netcenter._read.tables import cells
from netcenter._read.tables.table import Table
from netcenter._read.usage import current, enter


def build(
    edge_table: Table, nodes: Table | None, options: Options, each_component: bool = False
) -> NetworkRecord:
    """A graph file's own nodes count as vertices, and give way to `nodes` for the demand."""
    if options.costs or options.straight_line:
        from netcenter._read.build.edgeless import build_without_edges

        return build_without_edges(edge_table, nodes, options)
    own = edge_table.nodes
    if nodes is None and own is None and options.id is not None:
        raise InputError(
            f"{option('id')} names a column of a node table. Give that with {option('nodes')}."
        )
    if nodes is not None:
        nodes = with_points_spelt_out(nodes, options)
    edges = read_edges(
        edge_table, options, any(x is not None and has_points(x) for x in (own, nodes))
    )
    if nodes is not None:
        nodes = rows_that_count(nodes, options)
    elif own is not None:
        enter("nodes", own)
    is_located = edges.endpoints is not None or (own is not None and has_points(own))
    labels, ends, owners, listings = _vertices(edges, nodes, is_located, options)

    taken: Taken = edges.columns | dict.fromkeys(("id", "demand", "x", "y"))
    places = _places(edges, ends, listings, len(labels), taken, options)
    source, target = ends.reshape(2, -1)
    length = _lengths(edges, source, target, labels, places, options)
    kind = kind_of_edges(options.directed, options.serve_edges)
    draft = Draft(
        source, target, length, checks.ones(len(labels), options.exact), labels, places, kind
    )
    note_case(edges.table.name, labels)
    _note_cost_table(edges.table, draft)
    unit = length_unit(edges.table, taken["length"], draft, options)
    streets = streets_of(edges.table)
    draft = replace(draft, streets=streets and streets.take(edges.row))
    back = lengths_back(draft, edges, options)
    if options.speed is not None:
        length, back = in_minutes(length, back, unit, edges, options)
        draft, unit = replace(draft, length=length), "min"
    if options.directed:
        draft = as_arcs(draft, edges, back)

    listing, move = listings[-1] if listings else None, None
    column = None if options.serve_edges else edge_demand_column(edges, nodes or own, options)
    if options.serve_edges:
        if nodes is not None or options.demand or (own and kinds.DEMAND.columns(own)):
            notice(
                "Every point of every edge has demand 1, so the vertices' own demand is not used."
            )
    elif column:
        taken["demand"] = column
        draft = replace(
            draft, demand=edge_demand(edges, column, ends, owners, len(labels), options)
        )
    elif listing and nodes and is_located and are_points(*listing, draft, options):
        placing = Placing(options.attach, options.reach, each_component)
        draft, move = _with_demand_points(draft, listing, placing, taken, options)
    elif listing:
        draft = with_listed_demand(draft, listing, taken, options, required=nodes is not None)

    mattered = {"join": edges.is_cut, "attach": len(draft.labels) > len(labels)}
    origin = Origin(
        files=tuple(table.name for table in (edge_table, nodes) if table is not None),
        columns=taken,
        line_vertices=0 if edges.endpoints is None or own is not None else len(labels),
        new_rules=(*(rule for rule in mattered if mattered[rule]), *current().new_rules),
        reach=options.reach,
        nodes_crs=options.nodes_crs,
        length_unit=unit,
        is_extract=edge_table.is_extract and nodes is None,
        largest_move=move,
        demand_unit=demand_unit(edges.table if column else nodes or own, taken["demand"], options),
    )
    return finished(draft, origin, options)


def _note_cost_table(table: Table, draft: Draft) -> None:
    """Its rows go from one set of places to another, or join every place to every other."""
    count = len(draft.source)
    if count < max(6, len(draft.labels)) or table.geometry is not None:
        return
    is_source, is_target = (
        np.bincount(x, minlength=len(draft.labels)) > 0 for x in (draft.source, draft.target)
    )
    sources, targets = int(is_source.sum()), int(is_target.sum())
    is_full = count >= max(9, sources * (targets - 1)) or (
        count == sources * targets and min(sources, targets) > 1
    )
    is_each_pair_once = 2 * count == len(draft.labels) * (len(draft.labels) - 1) and count == len(
        simple_edges(draft.source, draft.target, draft.length, directed=False)
    )
    if (
        is_full
        or is_each_pair_once
        or (not (is_source & is_target).any() and count >= 1.5 * max(sources, targets))
    ):
        notice(
            f"{table.name} looks like a table of costs, but was read as a network, in which a "
            "route may pass through other places.",
            f"If it is a table, add {offer('costs', True)}.",
        )


def _vertices(
    edges: Edges, nodes: Table | None, is_located: bool, options: Options
) -> tuple[Labels, Array, Array, list[Listing]]:
    """The labels; the numbers of the edges' ends and owners; the file's own nodes, and `nodes`."""
    own, id = edges.table.nodes, None
    own_ids = node_ids = owners = stranded = pl.Series([], dtype=pl.String)
    if own is not None:
        own_ids = cells.labels(own, "id")
    if nodes is not None and (
        id := id_column(nodes, pl.concat([edges.ends, own_ids]), options, is_located)
    ):
        nodes = without_total_ids(nodes, id, edges.ends, options)
        node_ids = cells.text(nodes, id).fill_null("")
    if edges.owners is not None:
        owners = edges.owners
    if edges.idle is not None:  # A listed vertex stays, though all its edges are switched off.
        stranded = edges.idle.filter(edges.idle.is_in(node_ids.implode()))
    labels, (ends, owner_at, own_at, _, node_at) = numbered(
        [edges.ends, owners, own_ids, stranded], node_ids
    )
    listings = [] if own is None else [Listing(own, "id", own_at)]
    if nodes is not None:
        listings.append(Listing(nodes, id, node_at))
    return labels, ends, owner_at, listings


def _places(
    edges: Edges,
    ends: Array,
    listings: Sequence[Listing],
    count: int,
    taken: Taken,
    options: Options,
) -> Places | None:
    """From the lines if every edge has one; else from the first table that gives coordinates."""
    table, places = edges.table, None
    crs = options.crs or table.crs
    if edges.endpoints is None or not np.isfinite(edges.endpoints).all() or table.nodes is not None:
        for nodes, id, vertex in listings:
            if places is None and id is not None and has_points(nodes):
                points = read_points(
                    nodes, replace(options, nodes_crs=None) if nodes is table.nodes else options
                )
                places = places_of_points(points, vertex, count, crs)
                taken["x"], taken["y"] = points.axes
    if places is None and edges.endpoints is not None:
        places = places_of_lines(edges, ends, count, crs)
    return None if places is None else replace(places, shapes=edges.shapes)


def _lengths(
    edges: Edges,
    source: Array,
    target: Array,
    labels: Labels,
    places: Places | None,
    options: Options,
) -> Array:
    """Those that were given, or else measured: an edge without a line is straight."""
    if edges.length is not None:
        return edges.length
    xy = np.full((len(labels), 2), np.nan) if places is None else places.xy
    lost = np.intersect1d(np.flatnonzero(np.isnan(xy[:, 0])), np.append(source, target))
    if places is None or len(lost):
        raise InputError(
            f"{edges.table.name}: lengths cannot be measured, as there are no coordinates for "
            f"{some_of([labels[v] for v in lost[:20]], len(lost), 20)}. Give them some, or count "
            f"edges with {option('unit_lengths', True)} in place of {option('length')}."
        )
    size = measured(edge_geometries(source, target, places), places.crs, edges.table)
    return checks.amounts(size, options.exact, lambda i: edges.table.place(edges.row[i]))


def _with_demand_points(
    draft: Draft, listing: Listing, placing: Placing, taken: Taken, options: Options
) -> tuple[Draft, Move | None]:
    nodes, id, vertex = listing
    points = read_points(nodes, options)
    by_id = id is not None and (
        options.id is not None or lie_at_their_vertices(points, vertex, draft)
    )
    name = id if by_id else name_column(nodes)
    column = choice.demand(nodes, options, [name, id], required=True)
    taken.update(id=name, demand=column, x=points.axes[0], y=points.axes[1])
    values = row_demands(nodes, column, options)
    draft, vertex, move = attach(draft, points, name, placing, values)
    if placing.attach == "vertex":
        note_sums(nodes, vertex, len(draft.labels))
    return replace(draft, demand=summed_at(vertex, values, len(draft.labels))), move
