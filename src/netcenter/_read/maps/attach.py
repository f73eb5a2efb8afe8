"""Snaps points to a network: each to its nearest edge, as a vertex of its own."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import polars as pl

from netcenter._base.errors import InputError
from netcenter._base.notices import inform, notice
from netcenter._base.numbers import Array
from netcenter._base.wording import counted, offer
from netcenter._geometry.ground import Ground
from netcenter._geometry.lines import (
    connected_components_of,
    edge_geometries,
    rough_lengths,
    straight,
)
from netcenter._geometry.segments import Projections, SegmentIndex
from netcenter._model.components import FRAGMENT
from netcenter._model.labels import Labels
from netcenter._model.network import Draft
from netcenter._model.places import DEGREES, Places
from netcenter._read.maps.far_points import within_reach
from netcenter._read.maps.snap_edges import SnapEdges
from netcenter._read.options import Attach
from netcenter._read.roles.points import Points, on_map, point_names
from netcenter._read.tables.table import Table
from netcenter._read.usage import mark, mark_new_rule

_FRAGMENT_DETOUR = 0.25
"""To avoid a stray fragment, a point moves at most this share of the network's width."""

_MOTORWAY_DETOUR = 500
"""To avoid a motorway or the like, a point goes up to so many metres farther."""

_VERTEX_TOLERANCE = 1e-7
"""A point lies at a vertex if it is within this share of the network's width."""


@dataclass(frozen=True)
class SnapOptions:
    """The options for snapping points to a network."""

    attach: Attach = "edge"
    reach: float | str | None = None
    """A point that is farther than this from the network is set aside."""
    each_component: bool = False
    """Every component is to be solved, so none is a stray fragment."""
    renames_vertices: bool = False
    """The vertices are only labelled by their coordinates, so a point on one gives it its name."""


Move = tuple[float, str]
"""How far a point was moved, in the unit of the lengths, and a sentence on it."""


class Snapped(NamedTuple):
    """A network with points snapped to it, and the vertex that each point became."""

    draft: Draft
    vertex: Array
    """The vertex of each point, or -1 if the point was set aside."""
    largest_move: Move | None = None
    """The longest snapping distance. If the points are demand, only those with some count."""


def attach(
    draft: Draft,
    points: Points,
    name_column: str | None,
    placing: SnapOptions,
    demand: Array | None = None,
) -> Snapped:
    """Snap points to their nearest edges or vertices, splitting edges at the new vertices.

    `name_column` holds the points' labels. `demand` is given if the points are the network's
    demand. It guides the snapping and the notices, but is not added to the network here.
    """
    places = draft.places
    table = points.table
    assert places is not None
    if places.crs is None and places.lengths_fit_globe(draft.source, draft.target, draft.length):
        places = replace(places, turn=DEGREES)
    mark("attach")
    mark("reach")
    ground = Ground.of(places)
    vertex = np.full(len(points.xy), -1)
    reach = None if placing.reach is None else ground.given(placing.reach, "reach")
    conversion = _length_per_ground_unit(draft, ground)

    if placing.attach == "vertex" or len(draft.source) == 0:
        located = np.flatnonzero(np.isfinite(places.xy[:, 0]))
        dots = straight(places.xy[located], places.xy[located])
        projections = within_reach(
            SegmentIndex(dots.points, dots.start, ground), points, places, reach, demand
        )
        vertex[projections.query] = located[projections.segment // 2]
    else:
        edges = SnapEdges(draft, ground)
        projections, width = _nearest_edges(
            edges, points, places, reach, placing.each_component, demand
        )
        names, is_named = point_names(table.take(projections.query), name_column)
        found = _same_vertices(edges, projections, names, _VERTEX_TOLERANCE * width)
        if demand is not None:  # A nameless load on a vertex is that vertex's.
            under = _vertices_under(edges, projections, _VERTEX_TOLERANCE * width)
            found = np.where(is_named, found, under)
            if placing.renames_vertices:
                under = np.where(is_named & (found < 0), under, -1)
                edges.draft, renamed = _renamed(draft, under, names, table)
                found[renamed] = under[renamed]
                draft = edges.draft
        is_new = found < 0
        found[is_new] = len(draft.labels) + np.arange(is_new.sum())
        vertex[projections.query] = found
        draft = edges.split(
            projections.take(is_new), unique_names(names.filter(is_new), draft.labels, table)
        )

    move = projections.distance * ground.ground_scale(projections.xy)
    inform(
        f"{table.name}: moved {counted(len(move), 'point')} to the nearest {placing.attach}; the "
        f"largest move was {ground.formatted(move.max())} "
        f"({table.row_word} {table.rows[int(projections.query[move.argmax()])]})."
    )
    if demand is not None:
        move = np.where(demand[projections.query] > 0, move, 0)
    location = table.cite(projections.query[move.argmax()])
    distance = ground.formatted(move.max())
    sentence = f"{location} lies {distance} from the {placing.attach} that it was put on."
    return Snapped(draft, vertex, (float(move.max() * conversion), sentence))


def _renamed(draft: Draft, under: Array, names: pl.Series, table: Table) -> tuple[Draft, Array]:
    """Name each vertex after the first point that lies on it.

    `under` holds the vertex under each point, or -1. Return the relabelled network, and the indices
    of the points that gave their names.
    """
    vertices, firsts = np.unique(under, return_index=True)
    firsts = firsts[vertices >= 0]
    vertices = vertices[vertices >= 0]
    if len(firsts) == 0:
        return draft, firsts
    mark_new_rule("names")
    new = unique_names(names.gather(firsts), draft.labels, table)
    return replace(draft, labels=Labels(draft.labels.values.clone().scatter(vertices, new))), firsts


def _length_per_ground_unit(draft: Draft, ground: Ground) -> float:
    """Estimate the edge length, such as minutes, per unit of ground distance, from a sample."""
    assert draft.places is not None
    sample = np.arange(0, len(draft.source), 1 + len(draft.source) // 10_000)
    lines = edge_geometries(
        draft.source[sample], draft.target[sample], draft.places.take(slice(None), sample)
    )
    drawn = (
        rough_lengths(lines, ground) * ground.ground_scale(lines.points[lines.start])
        if len(sample)
        else sample
    )
    is_drawn = drawn > 0
    return (
        float(draft.length[sample][is_drawn].sum() / drawn[is_drawn].sum()) if is_drawn.any() else 0
    )


def _nearest_edges(
    edges: SnapEdges,
    points: Points,
    places: Places,
    reach: float | None,
    each_component: bool,
    demand: Array | None,
) -> tuple[Projections, float]:
    """Project each point onto its nearest edge, preferring one from which it can be served.

    A point goes past a stray fragment, motorway, tunnel, bridge or ferry if another edge is near
    enough. Return the projections and the width of the network.
    """
    name = points.table.name
    ground = edges.ground
    draft = edges.draft
    if not edges.is_located.any():
        raise InputError(f"{name} cannot be placed, as no edge has coordinates at both ends.")
    if unlocated := int((~edges.is_located).sum()):
        notice(f"{name}: no point can go to {counted(unlocated, 'edge')} without coordinates.")
    index = edges.index(edges.is_located)
    projections = within_reach(index, points, places, reach, demand)
    xy = on_map(points, places)

    solved = edges.is_located & _will_be_solved(draft, each_component, demand is None)
    limit = np.full(
        len(projections.query), _FRAGMENT_DETOUR * index.width if reach is None else reach
    )
    projections, moves = _moved_onto(solved, edges, projections, xy, limit)
    if len(moves):
        fragment = "a disconnected fragment"
        if draft.kind == "one-way":
            fragment += ", or a street that cannot be both reached and left"
            mark_new_rule("placing")
        inform(
            f"{name}: {counted(len(moves), 'point')} went past {fragment}, up to "
            f"{ground.formatted(moves.max())} to the main network.",
            f"To limit that, add {offer('reach')}.",
        )
    if draft.streets is not None:
        detour = ground.given(f"{_MOTORWAY_DETOUR}m", "reach") if ground.unit else _MOTORWAY_DETOUR
        limit = np.minimum(projections.distance + detour, np.inf if reach is None else reach)
        projections, moves = _moved_onto(
            solved & (draft.streets.closed_off == 0), edges, projections, xy, limit
        )
        if len(moves):
            mark_new_rule("placing")
            inform(
                f"{name}: {counted(len(moves), 'point')} went past a motorway, tunnel, bridge or "
                "ferry to another road."
            )
    return projections, index.width


def _moved_onto(
    wanted: Array, edges: SnapEdges, projections: Projections, xy: Array, limit: Array
) -> tuple[Projections, Array]:
    """Snap each point to a `wanted` edge instead, if one is within its `limit`.

    Return all the projections, and the new distances of the points that changed edge.
    """
    wanted = np.bincount(edges.twin, wanted, len(wanted)) > 0
    strays = np.flatnonzero(~wanted[edges.line_of_point[projections.segment]])
    if len(strays) == 0 or not wanted.any():
        return projections, np.zeros(0)
    other = edges.index(wanted).nearest(xy[projections.query[strays]])
    other = other.take(other.distance <= limit[strays[other.query]])
    moved = strays[other.query]
    other = other._replace(query=projections.query[moved])
    projections = Projections.joined(
        [projections.take(np.delete(np.arange(len(projections.query)), moved)), other]
    )
    return projections.take(projections.query.argsort()), other.distance


def _will_be_solved(draft: Draft, each_component: bool, demand_is_known: bool) -> Array:
    """Mark the edges whose component is neither a stray fragment nor known to lack demand.

    With one-way travel, components are strongly connected. If those hold under half of the length,
    as in a river, the directions are ignored.
    """
    pairs = np.column_stack([draft.source, draft.target])
    size = draft.length.astype(float)
    for strongly in (True, False) if draft.kind == "one-way" else (False,):
        component = connected_components_of(pairs, len(draft.labels), strongly=strongly)
        is_inside = component[draft.source] == component[draft.target]
        if 2 * size[is_inside].sum() >= size.sum():
            break
    length = np.bincount(component[draft.source], size * is_inside, component.max() + 1)
    wanted = np.ones(len(length), bool)
    if demand_is_known and draft.demand.any():
        wanted = np.bincount(component, draft.demand > 0) > 0
    if not each_component:
        wanted &= length >= FRAGMENT * length[wanted].max()
    solved: Array = wanted[component[draft.source]] & is_inside
    return solved


def _same_vertices(
    edges: SnapEdges, projections: Projections, names: pl.Series, tolerance: float
) -> Array:
    """Return, for each point, the vertex of the same name at its projection, or -1."""
    assert edges.draft.places is not None
    namesake = edges.draft.labels.find_texts(names)
    is_there = edges.ground.distance(edges.draft.places.xy[namesake], projections.xy) <= tolerance
    return np.where(is_there, namesake, -1)


def _vertices_under(edges: SnapEdges, projections: Projections, tolerance: float) -> Array:
    """Return, for each point, the end of its edge on which the point itself lies, or -1."""
    assert edges.draft.places is not None
    line = edges.line_of_point[projections.segment]
    found = np.full(len(projections.query), -1)
    for end in edges.first[line], edges.last[line]:
        off = (
            edges.ground.distance(edges.draft.places.xy[end], projections.xy) + projections.distance
        )
        found = np.where(off <= tolerance, end, found)
    return found


def unique_names(names: pl.Series, labels: Labels, table: Table) -> pl.Series:
    """Make `names` distinct from `labels` and one another, by adding the file's name to clashes."""
    is_taken = pl.Series(labels.find_texts(names) >= 0)
    addition = f" ({table.short_name})"
    if is_taken.any():
        first = names.filter(is_taken)[0]
        inform(
            f"{table.name}: other vertices have the names of "
            f"{counted(int(is_taken.sum()), 'point')}, so {first!r} is now {first + addition!r}, "
            "and so on."
        )
    while (is_taken := is_taken | ~names.is_first_distinct()).any():
        names = (names + addition).zip_with(is_taken, names)
        is_taken = pl.Series(labels.find_texts(names) >= 0)
    return names
