"""Puts points on a network: each on its nearest edge, as a vertex of its own."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import polars as pl

from netcenter._base.errors import InputError
from netcenter._base.notices import inform, notice
from netcenter._base.numbers import Array
from netcenter._base.wording import counted, offer
from netcenter._geometry.ground import Ground
from netcenter._geometry.lines import edge_geometries, groups, sizes, straight
from netcenter._geometry.segments import Projections, Segments
from netcenter._model.components import FRAGMENT
from netcenter._model.labels import Labels
from netcenter._model.network import Draft
from netcenter._model.places import DEGREES, Places
from netcenter._read.maps.reach import within_reach
from netcenter._read.maps.targets import Targets
from netcenter._read.options import Attach
from netcenter._read.roles.points import Points, on_map, point_names
from netcenter._read.tables.table import Table
from netcenter._read.usage import mark, mark_new_rule

_DETOUR = 0.25
"""To avoid a stray fragment, a point moves at most this share of the network's width."""

_NEAR = 500
"""To avoid a motorway or the like, a point goes up to so many metres farther."""

_SAME = 1e-7
"""A point lies at a vertex if it is within this share of the network's width."""


@dataclass(frozen=True)
class Placing:
    """How points are put on a network."""

    attach: Attach = "edge"
    reach: float | str | None = None
    each_component: bool = False
    """Every component is to be solved, so none is a stray fragment."""
    renames_vertices: bool = False
    """The vertices are only labelled by their coordinates, so a point on one gives it its name."""


Move = tuple[float, str]
"""How far a point was moved, in the unit of the lengths, and a sentence on it."""


class Placed(NamedTuple):
    draft: Draft
    vertex: Array
    """For each point; -1 if it was set aside."""
    largest_move: Move | None = None
    """Among the points that count."""


def attach(
    draft: Draft,
    points: Points,
    name_column: str | None,
    placing: Placing,
    demand: Array | None = None,
) -> Placed:
    """`demand` is given if the points are the network's demand. It is not added here."""
    places, table = draft.places, points.table
    assert places is not None
    if places.crs is None and places.lengths_fit_globe(draft.source, draft.target, draft.length):
        places = replace(places, turn=DEGREES)
    mark("attach")
    mark("reach")
    ground, vertex = Ground.of(places), np.full(len(points.xy), -1)
    reach = None if placing.reach is None else ground.given(placing.reach, "reach")
    conversion = _length_per_ground_unit(draft, ground)

    if placing.attach == "vertex" or len(draft.source) == 0:
        located = np.flatnonzero(np.isfinite(places.xy[:, 0]))
        dots = straight(places.xy[located], places.xy[located])
        projections = within_reach(
            Segments(dots.points, dots.start, ground), points, places, reach, demand
        )
        vertex[projections.place] = located[projections.segment // 2]
    else:
        targets = Targets(draft, ground)
        projections, width = _nearest_edges(
            targets, points, places, reach, placing.each_component, demand
        )
        names, is_named = point_names(table.take(projections.place), name_column)
        found = _same_vertices(targets, projections, names, _SAME * width)
        if demand is not None:  # A nameless load on a vertex is that vertex's.
            under = _vertices_under(targets, projections, _SAME * width)
            found = np.where(is_named, found, under)
            if placing.renames_vertices:
                under = np.where(is_named & (found < 0), under, -1)
                targets.draft, renamed = _renamed(draft, under, names, table)
                found[renamed], draft = under[renamed], targets.draft
        is_new = found < 0
        found[is_new] = len(draft.labels) + np.arange(is_new.sum())
        vertex[projections.place] = found
        draft = targets.split(
            projections.take(is_new), unused_names(names.filter(is_new), draft.labels, table)
        )

    move = projections.distance * ground.shrinking(projections.xy)
    inform(
        f"{table.name}: moved {counted(len(move), 'point')} to the nearest {placing.attach}; the "
        f"largest move was {ground.say(move.max())} "
        f"({table.row_word} {table.rows[int(projections.place[move.argmax()])]})."
    )
    if demand is not None:
        move = np.where(demand[projections.place] > 0, move, 0)
    place = table.place(projections.place[move.argmax()])
    said = f"{place} lies {ground.say(move.max())} from the {placing.attach} that it was put on."
    return Placed(draft, vertex, (float(move.max() * conversion), said))


def _renamed(draft: Draft, under: Array, names: pl.Series, table: Table) -> tuple[Draft, Array]:
    """Give each vertex that lies `under` some points the name of the first. Returns those too."""
    vertices, firsts = np.unique(under, return_index=True)
    vertices, firsts = vertices[vertices >= 0], firsts[vertices >= 0]
    if len(firsts) == 0:
        return draft, firsts
    mark_new_rule("names")
    new = unused_names(names.gather(firsts), draft.labels, table)
    return replace(draft, labels=Labels(draft.labels.values.clone().scatter(vertices, new))), firsts


def _length_per_ground_unit(draft: Draft, ground: Ground) -> float:
    """The length that one unit of distance on the ground usually comes to."""
    assert draft.places is not None
    some = np.arange(0, len(draft.source), 1 + len(draft.source) // 10_000)
    lines = edge_geometries(
        draft.source[some], draft.target[some], draft.places.take(slice(None), some)
    )
    drawn = (
        sizes(lines, ground) * ground.shrinking(lines.points[lines.start]) if len(some) else some
    )
    is_drawn = drawn > 0
    return (
        float(draft.length[some][is_drawn].sum() / drawn[is_drawn].sum()) if is_drawn.any() else 0
    )


def _nearest_edges(
    targets: Targets,
    points: Points,
    places: Places,
    reach: float | None,
    each_component: bool,
    demand: Array | None,
) -> tuple[Projections, float]:
    """Project each point, onto an edge that can serve it if one is near. Also return the width."""
    name, ground, draft = points.table.name, targets.ground, targets.draft
    if not targets.is_located.any():
        raise InputError(f"{name} cannot be placed, as no edge has coordinates at both ends.")
    if unlocated := int((~targets.is_located).sum()):
        notice(f"{name}: no point can go to {counted(unlocated, 'edge')} without coordinates.")
    index = targets.index(targets.is_located)
    projections, xy = within_reach(index, points, places, reach, demand), on_map(points, places)

    solved = targets.is_located & _will_be_solved(draft, each_component, demand is None)
    longest = np.full(len(projections.place), _DETOUR * index.width if reach is None else reach)
    projections, moves = _moved_onto(solved, targets, projections, xy, longest)
    if len(moves):
        fragment = "a disconnected fragment"
        if draft.kind == "one-way":
            fragment += ", or a street that cannot be both reached and left"
            mark_new_rule("placing")
        inform(
            f"{name}: {counted(len(moves), 'point')} went past {fragment}, up to "
            f"{ground.say(moves.max())} to the main network.",
            f"To limit that, add {offer('reach')}.",
        )
    if draft.streets is not None:
        near = ground.given(f"{_NEAR}m", "reach") if ground.unit else _NEAR
        longest = np.minimum(projections.distance + near, np.inf if reach is None else reach)
        projections, moves = _moved_onto(
            solved & (draft.streets.closed_off == 0), targets, projections, xy, longest
        )
        if len(moves):
            mark_new_rule("placing")
            inform(
                f"{name}: {counted(len(moves), 'point')} went past a motorway, tunnel, bridge or "
                "ferry to another road."
            )
    return projections, index.width


def _moved_onto(
    wanted: Array, targets: Targets, projections: Projections, xy: Array, longest: Array
) -> tuple[Projections, Array]:
    """Snap each point to a `wanted` edge, if one is within its limit. Also return those moves."""
    wanted = np.bincount(targets.twin, wanted, len(wanted)) > 0
    strays = np.flatnonzero(~wanted[targets.line_of_point[projections.segment]])
    if len(strays) == 0 or not wanted.any():
        return projections, np.zeros(0)
    other = targets.index(wanted).nearest(xy[projections.place[strays]])
    other = other.take(other.distance <= longest[strays[other.place]])
    moved = strays[other.place]
    other = other._replace(place=projections.place[moved])
    projections = Projections.joined(
        [projections.take(np.delete(np.arange(len(projections.place)), moved)), other]
    )
    return projections.take(projections.place.argsort()), other.distance


def _will_be_solved(draft: Draft, each_component: bool, demand_is_known: bool) -> Array:
    """For each edge, whether its component is neither a stray fragment nor known to lack demand.

    With one-way travel, a component is a part in which every place can be reached and left. A river
    has no such part to speak of, so there the directions are left aside.
    """
    pairs, size = np.column_stack([draft.source, draft.target]), draft.length.astype(float)
    for strongly in (True, False) if draft.kind == "one-way" else (False,):
        component = groups(pairs, len(draft.labels), strongly=strongly)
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
    targets: Targets, projections: Projections, names: pl.Series, near: float
) -> Array:
    """Return the vertex that already has a point's name and lies at its projection, or -1."""
    assert targets.draft.places is not None
    namesake = targets.draft.labels.find_texts(names)
    is_there = targets.ground.apart(targets.draft.places.xy[namesake], projections.xy) <= near
    return np.where(is_there, namesake, -1)


def _vertices_under(targets: Targets, projections: Projections, near: float) -> Array:
    """The vertex on which a point itself lies, or -1."""
    assert targets.draft.places is not None
    line, found = targets.line_of_point[projections.segment], np.full(len(projections.place), -1)
    for end in targets.first[line], targets.last[line]:
        off = (
            targets.ground.apart(targets.draft.places.xy[end], projections.xy)
            + projections.distance
        )
        found = np.where(off <= near, end, found)
    return found


def unused_names(names: pl.Series, labels: Labels, table: Table) -> pl.Series:
    """A name that some other vertex has gets its file's name added."""
    is_taken, addition = pl.Series(labels.find_texts(names) >= 0), f" ({table.short_name})"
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
