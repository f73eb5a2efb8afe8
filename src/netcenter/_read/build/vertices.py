"""The vertices of a network: their labels and places, and the tables of nodes that list them."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import polars as pl

from netcenter._base.numbers import Array
from netcenter._model.labels import Labels
from netcenter._model.places import Places
from netcenter._read.build.edges import Edges
from netcenter._read.build.numbering import numbered, places_of_lines, places_of_points
from netcenter._read.options import Options
from netcenter._read.roles.edges import EdgeTable
from netcenter._read.roles.leftovers import recorded
from netcenter._read.roles.matching import Vertices
from netcenter._read.roles.nodes import NodeTable, interpret_nodes, interpret_own_nodes
from netcenter._read.roles.points import Points
from netcenter._read.tables import cells
from netcenter._read.tables.table import Table


class Layout(NamedTuple):
    labels: Labels
    ends: Array
    """The vertex of every edge's source, and then of every target."""
    owners: Array
    """The vertex that each row stands for, in a table of children and parents. Otherwise empty."""
    places: Places | None = None
    points: Points | None = None
    """Those that gave the `places`, unless lines did."""
    node_tables: tuple[NodeTable, ...] = ()
    """The file's own, and then the user's."""


def laid_out(source: EdgeTable, edges: Edges, nodes: Table | None, options: Options) -> Layout:
    """Number the vertices, interpret the tables of nodes, and find the vertices' coordinates.

    These come from the file's own nodes, or else from its lines, or else from `nodes`.
    """
    own = source.table.nodes
    nothing = pl.Series([], dtype=pl.String)
    owners = None if source.ends is None else source.ends.owners
    labels, (ends, owner_at, own_at) = numbered(
        edges.ends,
        nothing if owners is None else owners,
        nothing if own is None else cells.labels(own, "id"),
    )
    layout = Layout(labels, ends, owner_at)
    gives_demand = source.demand is None and not options.serve_edges
    if own is not None:
        listed = interpret_own_nodes(own, own_at, options, gives_demand=gives_demand and not nodes)
        layout = _with_table(layout, recorded(listed), source.crs)
    if layout.places is None and edges.endpoints is not None:
        layout = layout._replace(places=places_of_lines(source, edges.endpoints, ends, len(labels)))

    if nodes is not None:
        is_drawn = edges.endpoints is not None and np.isfinite(edges.endpoints).all() and not own
        lacks_coordinates = layout.points is None and not is_drawn
        known = Vertices(
            labels,
            source.summary(),
            layout.places,
            ends.reshape(2, -1),
            source.idle,
            lacks_coordinates,
        )
        listed = recorded(interpret_nodes(nodes, known, options, gives_demand=gives_demand))
        layout, listed = _with_idle_vertices(layout, listed, source.idle)
        layout = _with_table(layout, listed, source.crs, takes_coordinates=lacks_coordinates)
    if layout.places is None:
        return layout
    return layout._replace(places=replace(layout.places, shapes=edges.shapes))


def _with_table(
    layout: Layout, nodes: NodeTable, crs: str | None, *, takes_coordinates: bool = True
) -> Layout:
    """Add a table of nodes to the layout, and take the vertices' coordinates from it if allowed."""
    layout = layout._replace(node_tables=(*layout.node_tables, nodes))
    if not takes_coordinates or nodes.points is None or nodes.vertex is None:
        return layout
    places = places_of_points(nodes.points, nodes.vertex, len(layout.labels), crs)
    return layout if places is None else layout._replace(places=places, points=nodes.points)


def _with_idle_vertices(
    layout: Layout, nodes: NodeTable, idle: pl.Series
) -> tuple[Layout, NodeTable]:
    """Add the vertices that `nodes` list, though all their edges are switched off."""
    if nodes.vertex is None or nodes.label is None or len(idle) == 0:
        return layout, nodes
    ids = cells.text(nodes.table, nodes.label).fill_null("")
    stranded = idle.filter(idle.is_in(ids.filter(nodes.vertex < 0).implode()))
    labels = layout.labels.extended(stranded.unique(maintain_order=True))
    places = layout.places
    if places is not None:
        unknown = np.full((len(labels) - len(layout.labels), 2), np.nan)
        places = replace(places, xy=np.vstack([places.xy, unknown]))
    nodes = replace(nodes, vertex=labels.find_texts(ids))
    return layout._replace(labels=labels, places=places), nodes
