"""From lines to edges: where they meet, and what to call those places.

An end that lies on another line is first made a point of that line too. A coordinate is then a
vertex if a line ends there, or if the ways part there.
"""

from typing import NamedTuple

import numpy as np
import polars as pl

from netcenter._base.notices import inform, notice
from netcenter._base.numbers import Array
from netcenter._base.wording import counted, offer
from netcenter._distance.scatter import EARTH, on_sphere
from netcenter._geometry.gaps import snap_for
from netcenter._geometry.ground import Ground
from netcenter._geometry.levels import Levels, z_levels
from netcenter._geometry.lines import (
    LineParts,
    cut,
    endpoints_of,
    groups,
    line_of_points,
    segments_of,
    sizes,
    with_points_added,
)
from netcenter._geometry.segments import Projections, Segments, as_complex
from netcenter._model.places import Shapes
from netcenter._read.options import Join, Options
from netcenter._read.usage import mark_new_rule, used

_NEAR = 0.01
"""A loose end nearly meets a line within this share of a usual line's length, and within 1 unit."""

_MOST_TRIED = 100_000
"""Segments that are tried for crossings, if that is only for a notice."""


class Joined(NamedTuple):
    parts: LineParts
    ends: pl.Series
    """The label of every part's start, and then of every part's end."""
    endpoints: Array
    """Where each of `ends` lies."""


def join(
    lines: Shapes, levels: Levels | None, ground: Ground, name: str, options: Options
) -> Joined:
    how, snap = used(options, "join"), ground.given(used(options, "snap"), "snap")
    if ground.turn is not None:  # The date line has two names.
        half = ground.turn / 2
        lines = lines._replace(points=np.where(lines.points == (-half, np.nan), half, lines.points))
    ends = np.unique(as_complex(lines.points[endpoints_of(lines)] + 0.0))
    links = [_ends_near_ends(ends, ground, name, snap)]
    if how != "ends":
        lines, more = _meet_midway(lines, ends, links[0], levels, ground, name, how, snap)
        links.append(more)
    coordinates, coordinate = _distinct_coordinates(lines)
    coordinate = _representatives(coordinates, np.vstack(links))[coordinate]

    z_level = (
        np.zeros(len(coordinate), np.int64)
        if levels is None
        else z_levels(lines, coordinate, levels)
    )
    if z_level.any():
        mark_new_rule("levels")
        inform(
            f"{name}: kept lines on different levels apart at "
            f"{counted(len(np.unique(coordinate[z_level > 0])), 'place')}."
        )
    coordinate = coordinate + z_level * len(coordinates)

    is_vertex = np.zeros(len(coordinate), bool)
    if how != "ends":
        is_vertex = (_neighbours(lines, coordinate) != 2)[coordinate] | np.isin(
            coordinate, coordinate[endpoints_of(lines)]
        )
    parts = _without_stubs(cut(lines, is_vertex), coordinate)
    if split := int(np.count_nonzero(np.bincount(parts.line) > 1)):
        is_later = np.append(False, parts.line[1:] == parts.line[:-1])
        junctions = np.unique(coordinate[parts.shapes.start[is_later]])
        inform(
            f"{name}: cut {counted(split, 'line')} at {counted(len(junctions), 'junction')} with "
            "other lines.",
            f"To join lines only at their ends, add {offer('join', 'ends')}.",
        )
    vertices, vertex = np.unique(coordinate[endpoints_of(parts.shapes)], return_inverse=True)
    z_level, below = np.divmod(vertices, len(coordinates))
    places, place = np.unique(below, return_inverse=True)
    labels = ground.labels(_as_xy(coordinates[places])).gather(place)
    labels = (labels + " level " + pl.Series(z_level + 1).cast(pl.String)).zip_with(
        pl.Series(z_level > 0), labels
    )
    return Joined(parts, labels.gather(vertex), _as_xy(coordinates[below])[vertex])


def _as_xy(places: Array) -> Array:
    return np.column_stack([places.real, places.imag])


def _distinct_coordinates(lines: Shapes) -> tuple[Array, Array]:
    """The distinct places in order, and each point's number among them."""
    return np.unique(as_complex(lines.points + 0.0), return_inverse=True)


def _representatives(places: Array, links: Array) -> Array:
    """For each place, the one that stands for all those linked to it.

    A link is a row of two places, and a representative comes first in some link.
    """
    itself = np.arange(len(places))
    if len(links) == 0:
        return itself
    pairs = np.searchsorted(places, links)
    group, first = groups(pairs, len(places)), np.full(len(places), len(places))
    np.minimum.at(first, group[pairs[:, 0]], pairs[:, 0])
    return np.where(first[group] < len(places), first[group], itself)


def _neighbours(lines: Shapes, coordinate: Array) -> Array:
    """Count the neighbours of each coordinate. A street that is drawn twice adds none."""
    segments, count = segments_of(lines), coordinate.max() + 1
    a, b = coordinate[segments], coordinate[segments + 1]
    pairs = np.sort((np.minimum(a, b) * count + np.maximum(a, b))[a != b])
    pairs = pairs[np.append(True, pairs[1:] != pairs[:-1])[: len(pairs)]]
    return np.bincount(np.concatenate(np.divmod(pairs, count)), minlength=count)


def _without_stubs(parts: LineParts, coordinate: Array) -> LineParts:
    """Drop the parts of no length that are left where a line is cut twice at one coordinate."""
    shapes = parts.shapes
    stub = (shapes.stop - shapes.start == 2) & (
        coordinate[shapes.start] == coordinate[shapes.stop - 1]
    )
    is_first = np.append(True, parts.line[1:] != parts.line[:-1])
    only_stubs = np.bincount(parts.line, ~stub)[parts.line] == 0
    keep = ~stub | (is_first & only_stubs)
    return LineParts(shapes.take(keep), parts.line[keep])


def _ends_near_ends(ends: Array, ground: Ground, name: str, snap: float) -> Array:
    """Links between the `ends` that lie within `snap` of each other."""
    if not snap:
        return np.zeros((0, 2), complex)
    from scipy.spatial import KDTree

    space = _as_xy(ends)
    if ground.turn is not None:
        space = EARTH * on_sphere(space, ground.turn)
    pairs = KDTree(space).query_pairs(snap, output_type="ndarray")
    group = groups(pairs, len(ends))
    representative = np.unique(group, return_index=True)[1][group]
    moved = np.flatnonzero(representative != np.arange(len(ends)))
    if len(moved):
        farthest = np.linalg.norm(space - space[representative], axis=1).max()
        notice(
            f"{name}: snapped {counted(len(moved), 'line end')}; "
            f"the largest move was {ground.say(farthest)}."
        )
    return np.column_stack([ends[representative[moved]], ends[moved]])


def _meet_midway(
    lines: Shapes,
    ends: Array,
    snapped: Array,
    levels: Levels | None,
    ground: Ground,
    name: str,
    how: Join,
    snap: float,
) -> tuple[Shapes, Array]:
    """The lines with a point wherever another meets them, and links from ends to those points."""
    index = Segments(lines.points, segments_of(lines), ground)
    rounding = ground.rounding(lines.points)
    near = min(_NEAR * float(np.median(sizes(lines, ground))), 1)
    places, coordinate = _distinct_coordinates(lines)
    end_spot = np.searchsorted(places, ends)
    is_loose = _neighbours(lines, coordinate)[end_spot] <= 1
    radius = np.maximum(np.where(is_loose, near, 0), max(snap, rounding))
    projections = index.within(_as_xy(ends), radius)

    touches = projections.distance <= rounding
    misses = projections.take(~touches & ~np.isin(projections.place, projections.place[touches]))
    if len(misses.place):
        representative = _representatives(places, snapped)
        misses = _nearest_other_lines(
            misses, lines, representative[coordinate], representative[end_spot], is_loose, rounding
        )
    closed = misses.take(misses.distance <= snap)
    _note_misses(closed, misses.take(misses.distance > snap), ground, name)

    met = Projections.joined([projections.take(touches), closed])
    links = np.column_stack([ends[met.place], as_complex(met.xy + 0.0)])
    level = None if levels is None else levels.along[line_of_points(lines)]
    if how == "crossings":
        met = Projections.joined([met, index.crossings(level)])
    else:
        _note_crossings(index, level, ends, met, name)
    return with_points_added(lines, met.segment, met.along, met.xy)[0], links


def _nearest_other_lines(
    projections: Projections,
    lines: Shapes,
    coordinate: Array,
    own: Array,
    is_loose: Array,
    rounding: float,
) -> Projections:
    """For each end, the nearest of the lines that it is not on yet. `own` is each end's coordinate.

    An end that already meets another line goes only to a line that is not connected to it.
    """
    line, count = line_of_points(lines), len(lines.start)
    projections = projections.take(
        ~np.isin(
            own[projections.place] * count + line[projections.segment], coordinate * count + line
        )
    )
    segments = segments_of(lines)
    part = groups(
        np.column_stack([coordinate[segments], coordinate[segments + 1]]), coordinate.max() + 1
    )
    projections = projections.take(
        is_loose[projections.place]
        | (part[own[projections.place]] != part[coordinate[projections.segment]])
    )
    least = np.full(coordinate.max() + 1, np.inf)
    np.minimum.at(least, own[projections.place], projections.distance)
    return projections.take(projections.distance <= least[own[projections.place]] + rounding)


def _note_misses(closed: Projections, left: Projections, ground: Ground, name: str) -> None:
    if len(closed.place):
        notice(
            f"{name}: snapped {counted(len(np.unique(closed.place)), 'line end')} to a line; "
            f"the largest move was {ground.say(closed.distance.max())}."
        )
    if len(left.place):
        notice(
            f"{name}: left a gap at {counted(len(np.unique(left.place)), 'line end')}, as at "
            f"{ground.labels(left.xy[:1])[0]}.",
            f"To close gaps of up to {ground.say(left.distance.max())}, add "
            f"{offer('snap', snap_for(left.distance.max()))}.",
        )


def _note_crossings(
    index: Segments, level: Array | None, ends: Array, met: Projections, name: str
) -> None:
    stride = 1 + len(index.segments) // _MOST_TRIED
    places = np.setdiff1d(
        as_complex(index.crossings(level, stride).xy), np.append(ends, as_complex(met.xy))
    )
    if len(places):
        count = f"{'at least ' if stride > 1 else ''}{counted(len(places), 'place')}"
        notice(
            f"{name}: lines cross without a shared point at {count}, such as "
            f"{index.ground.labels(_as_xy(places[:1]))[0]}, and stay apart as at a bridge.",
            f"To join them, add {offer('join', 'crossings')}.",
        )
