"""Nodes a layer of lines: finds the junctions, cuts the lines into edges and labels the vertices.

An endpoint that lies on another line is first made a point of that line too. A coordinate is then a
vertex if a line ends there, or if lines branch there. Coordinates are held as the complex numbers x
+ iy, so that they can be sorted and compared.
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
from netcenter._geometry.lines import (
    LineParts,
    connected_components_of,
    cut,
    endpoints_of,
    line_of_points,
    rough_lengths,
    segments_of,
    with_points_added,
)
from netcenter._geometry.segments import Projections, SegmentIndex, as_complex
from netcenter._geometry.z_levels import ZLevels, z_levels
from netcenter._model.places import Shapes
from netcenter._read.options import Join, Options
from netcenter._read.usage import mark_new_rule, used

_NEAR_MISS = 0.01
"""A dangle is a near miss within this share of the median line's length, and within 1 unit."""

_MOST_TRIED = 100_000
"""At most this many segments are tested for crossings, if that is only for a notice."""


class Joined(NamedTuple):
    """The edges that result from cutting lines at their junctions, with their endpoints."""

    parts: LineParts
    ends: pl.Series
    """The label of every part's start, and then of every part's end."""
    endpoints: Array
    """The x and y of each of `ends`."""


def join(
    lines: Shapes, levels: ZLevels | None, ground: Ground, name: str, options: Options
) -> Joined:
    """Cut lines into edges where they meet, and label each vertex by its coordinates.

    The option `join` says whether lines meet only at endpoints, also where they touch, or also
    where they cross. Gaps within `snap` are closed, and lines on different z-`levels` stay apart.
    `name` is the file's, for notices.
    """
    how = used(options, "join")
    snap = ground.given(used(options, "snap"), "snap")
    if ground.turn is not None:  # The date line has two names.
        half = ground.turn / 2
        lines = lines._replace(points=np.where(lines.points == (-half, np.nan), half, lines.points))
    ends = np.unique(as_complex(lines.points[endpoints_of(lines)] + 0.0))
    links = [_snap_endpoints(ends, ground, name, snap)]
    if how != "ends":
        lines, more = _add_junctions(lines, ends, links[0], levels, ground, name, how, snap)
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
            f"{counted(len(np.unique(coordinate[z_level > 0])), 'query')}."
        )
    coordinate = coordinate + z_level * len(coordinates)

    is_vertex = np.zeros(len(coordinate), bool)
    if how != "ends":
        is_vertex = (_degrees(lines, coordinate) != 2)[coordinate] | np.isin(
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
    distinct, inverse = np.unique(below, return_inverse=True)
    labels = ground.labels(_as_xy(coordinates[distinct])).gather(inverse)
    labels = (labels + " level " + pl.Series(z_level + 1).cast(pl.String)).zip_with(
        pl.Series(z_level > 0), labels
    )
    return Joined(parts, labels.gather(vertex), _as_xy(coordinates[below])[vertex])


def _as_xy(coordinates: Array) -> Array:
    """Convert complex coordinates to rows of x and y."""
    return np.column_stack([coordinates.real, coordinates.imag])


def _distinct_coordinates(lines: Shapes) -> tuple[Array, Array]:
    """Return the distinct coordinates, sorted as complex numbers, and each point's index."""
    return np.unique(as_complex(lines.points + 0.0), return_inverse=True)


def _representatives(coordinates: Array, links: Array) -> Array:
    """Return, for each coordinate, the index of the one that represents all those linked to it.

    `coordinates` is sorted. A link is a row of two coordinates, and a representative comes first in
    some link. A coordinate with no link represents itself.
    """
    itself = np.arange(len(coordinates))
    if len(links) == 0:
        return itself
    pairs = np.searchsorted(coordinates, links)
    group = connected_components_of(pairs, len(coordinates))
    first = np.full(len(coordinates), len(coordinates))
    np.minimum.at(first, group[pairs[:, 0]], pairs[:, 0])
    return np.where(first[group] < len(coordinates), first[group], itself)


def _degrees(lines: Shapes, coordinate: Array) -> Array:
    """Count the distinct neighbours of each coordinate. A street that is drawn twice adds none.

    `coordinate` holds the index of the coordinate of each point of the lines.
    """
    segments = segments_of(lines)
    count = coordinate.max() + 1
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


def _snap_endpoints(ends: Array, ground: Ground, name: str, snap: float) -> Array:
    """Link the endpoints that lie within `snap` of each other, and give a notice of the moves.

    Each row of the result holds a cluster's representative and an endpoint that moves to it.
    """
    if not snap:
        return np.zeros((0, 2), complex)
    from scipy.spatial import KDTree

    space = _as_xy(ends)
    if ground.turn is not None:
        space = EARTH * on_sphere(space, ground.turn)
    pairs = KDTree(space).query_pairs(snap, output_type="ndarray")
    group = connected_components_of(pairs, len(ends))
    representative = np.unique(group, return_index=True)[1][group]
    moved = np.flatnonzero(representative != np.arange(len(ends)))
    if len(moved):
        farthest = np.linalg.norm(space - space[representative], axis=1).max()
        notice(
            f"{name}: snapped {counted(len(moved), 'line end')}; "
            f"the largest move was {ground.formatted(farthest)}."
        )
    return np.column_stack([ends[representative[moved]], ends[moved]])


def _add_junctions(
    lines: Shapes,
    ends: Array,
    snapped: Array,
    levels: ZLevels | None,
    ground: Ground,
    name: str,
    how: Join,
    snap: float,
) -> tuple[Shapes, Array]:
    """Insert a point in each line wherever another line's endpoint touches it or snaps to it.

    If `how` is "crossings", points are inserted where lines cross too. `snapped` holds the links
    already made between endpoints. Return the new lines, and links from endpoints to the inserted
    points.
    """
    index = SegmentIndex(lines.points, segments_of(lines), ground)
    rounding = ground.rounding(lines.points)
    near = min(_NEAR_MISS * float(np.median(rough_lengths(lines, ground))), 1)
    coordinates, coordinate = _distinct_coordinates(lines)
    end_coordinate = np.searchsorted(coordinates, ends)
    is_dangle = _degrees(lines, coordinate)[end_coordinate] <= 1
    radius = np.maximum(np.where(is_dangle, near, 0), max(snap, rounding))
    projections = index.within(_as_xy(ends), radius)

    touches = projections.distance <= rounding
    misses = projections.take(~touches & ~np.isin(projections.query, projections.query[touches]))
    if len(misses.query):
        representative = _representatives(coordinates, snapped)
        misses = _nearest_other_lines(
            misses,
            lines,
            representative[coordinate],
            representative[end_coordinate],
            is_dangle,
            rounding,
        )
    closed = misses.take(misses.distance <= snap)
    _note_gaps(closed, misses.take(misses.distance > snap), ground, name)

    met = Projections.joined([projections.take(touches), closed])
    links = np.column_stack([ends[met.query], as_complex(met.xy + 0.0)])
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
    is_dangle: Array,
    rounding: float,
) -> Projections:
    """Keep each endpoint's projection onto the nearest line that it is not on yet.

    An endpoint that is not a dangle goes only to a line in another component. `own` holds the index
    of each endpoint's coordinate, and `coordinate` that of each point of the lines.
    """
    line = line_of_points(lines)
    count = len(lines.start)
    projections = projections.take(
        ~np.isin(
            own[projections.query] * count + line[projections.segment], coordinate * count + line
        )
    )
    segments = segments_of(lines)
    component = connected_components_of(
        np.column_stack([coordinate[segments], coordinate[segments + 1]]), coordinate.max() + 1
    )
    projections = projections.take(
        is_dangle[projections.query]
        | (component[own[projections.query]] != component[coordinate[projections.segment]])
    )
    least = np.full(coordinate.max() + 1, np.inf)
    np.minimum.at(least, own[projections.query], projections.distance)
    return projections.take(projections.distance <= least[own[projections.query]] + rounding)


def _note_gaps(closed: Projections, left: Projections, ground: Ground, name: str) -> None:
    """Report the gaps between endpoints and lines that snapping `closed`, and those it `left`."""
    if len(closed.query):
        notice(
            f"{name}: snapped {counted(len(np.unique(closed.query)), 'line end')} to a line; "
            f"the largest move was {ground.formatted(closed.distance.max())}."
        )
    if len(left.query):
        notice(
            f"{name}: left a gap at {counted(len(np.unique(left.query)), 'line end')}, as at "
            f"{ground.labels(left.xy[:1])[0]}.",
            f"To close gaps of up to {ground.formatted(left.distance.max())}, add "
            f"{offer('snap', snap_for(left.distance.max()))}.",
        )


def _note_crossings(
    index: SegmentIndex, level: Array | None, ends: Array, met: Projections, name: str
) -> None:
    """Give a notice if lines on one level cross without a junction, and so are not joined."""
    stride = 1 + len(index.segments) // _MOST_TRIED
    coordinates = np.setdiff1d(
        as_complex(index.crossings(level, stride).xy), np.append(ends, as_complex(met.xy))
    )
    if len(coordinates):
        count = f"{'at least ' if stride > 1 else ''}{counted(len(coordinates), 'query')}"
        notice(
            f"{name}: lines cross without a shared point at {count}, such as "
            f"{index.ground.labels(_as_xy(coordinates[:1]))[0]}, and stay apart as at a bridge.",
            f"To join them, add {offer('join', 'crossings')}.",
        )
