"""Lines as arrays of points: measuring them, and cutting them.

The lines here are packed: each has at least two points, and starts where the one before stopped.
A segment goes by the number of its first point.
"""

from typing import NamedTuple

import numpy as np

from netcenter._base import checks
from netcenter._base.errors import InputError
from netcenter._base.numbers import Array, is_exact
from netcenter._base.wording import option
from netcenter._geometry.crs import WGS84, is_mercator, parse_crs, transformed, turn_of
from netcenter._geometry.ground import Ground
from netcenter._model.places import DEGREES, Places, Shapes, within_globe


class LineParts(NamedTuple):
    """Parts of lines, and the line that each is part of."""

    shapes: Shapes
    line: Array


def shapes_of(geometry: Array) -> Shapes:
    """Convert Shapely geometries to `Shapes`. A missing geometry has no points."""
    import shapely

    counts = shapely.get_num_coordinates(geometry).astype(np.int64)
    return Shapes(shapely.get_coordinates(geometry), counts.cumsum() - counts, counts.cumsum())


def straight(start: Array, end: Array) -> Shapes:
    """Return a two-point line from each `start` to its `end`."""
    first = 2 * np.arange(len(start))
    return Shapes(np.stack([start, end], axis=1).reshape(-1, 2), first, first + 2)


def line_of_points(lines: Shapes) -> Array:
    """Return, for each point, the number of the line that it belongs to."""
    return np.repeat(np.arange(len(lines.start)), lines.stop - lines.start)


def segments_of(lines: Shapes) -> Array:
    """Return every segment of the lines, as the index of its first point."""
    return np.delete(np.arange(len(lines.points)), lines.stop - 1)


def packed(shapes: Shapes, backward: Array | None = None) -> Shapes:
    """Copy the lines into consecutive runs of points, reversing those marked `backward`."""
    counts = shapes.stop - shapes.start
    stop = counts.cumsum()
    along = np.arange(counts.sum()) - np.repeat(stop - counts, counts)
    index = np.repeat(shapes.start, counts) + along
    if backward is not None:
        turned = np.repeat(shapes.stop - 1, counts) - along
        index = np.where(np.repeat(backward, counts), turned, index)
    return Shapes(shapes.points[index], stop - counts, stop)


def edge_geometries(source: Array, target: Array, places: Places) -> Shapes:
    """Return each edge's polyline, from its source to its target; straight if it has none."""
    start, end = places.xy[source], places.xy[target]
    chords = straight(start, end)
    own = places.shapes
    if own is None:
        return chords
    drawn = own.stop - own.start > 1
    extra = len(own.points)
    shapes = Shapes(
        np.vstack([own.points, chords.points]),
        np.where(drawn, own.start, chords.start + extra),
        np.where(drawn, own.stop, chords.stop + extra),
    )
    ground = Ground.of(places)
    first = shapes.points[shapes.start]
    last = shapes.points[shapes.stop - 1]
    forward = ground.distance(first, start) + ground.distance(last, end)
    return packed(shapes, ground.distance(first, end) + ground.distance(last, start) < forward)


def summed(shapes: Shapes, step: Array) -> Array:
    """Sum, along each line, the values `step` that are given from each point to the next."""
    if len(shapes.start) == 0:
        return step[:0]
    bounds = np.column_stack([shapes.start, shapes.stop - 1]).ravel()
    return np.add.reduceat(np.append(step, 0), bounds)[::2]


def rough_lengths(shapes: Shapes, ground: Ground) -> Array:
    """Return each line's approximate length, which is good enough to compare lines."""
    with np.errstate(all="ignore"):
        return summed(shapes, ground.distance(shapes.points[:-1], shapes.points[1:]))


def measure(shapes: Shapes, crs: str | None, name: str) -> Array:
    """Return each line's length: geodesic metres for lon/lat and Mercator, else map units.

    `name` names the layer in an error.
    """
    points = shapes.points
    turn = turn_of(crs)
    if crs is not None:
        parse_crs(crs)
    if crs is None or (turn is None and not is_mercator(crs)):
        return rough_lengths(shapes, Ground(crs, None))
    if turn is not None and not within_globe(points, turn):
        raise InputError(
            f"{name} claims longitude and latitude, but its coordinates are too large. "
            f"Name their system with {option('crs')}."
        )
    if turn != DEGREES:
        points = transformed(points, crs, WGS84)
    return summed(shapes, parse_crs(WGS84).get_geod().line_lengths(*points.T))


def shared_out(amount: Array, owner: Array, size: Array) -> Array:
    """Divide each `amount` among the parts whose `owner` it is, in proportion to their `size`."""
    size = np.where(np.bincount(owner, size)[owner] > 0, size, 1.0)
    whole = np.bincount(owner, size)[owner]
    if is_exact(amount):
        size = checks.amounts(size, True, str)
        total = amount * 0
        np.add.at(total, owner, size)
        whole = total[owner]
    share: Array = np.where(size == whole, amount[owner], amount[owner] * size / whole)
    return share


def with_points_added(
    lines: Shapes, segment: Array, along: Array, xy: Array
) -> tuple[Shapes, Array]:
    """Insert each point of `xy` into its `segment`; return the lines and the new points' indices.

    `along` orders the points that go into the same segment.
    """
    order = np.lexsort((along, segment))
    ordered = segment[order]
    number = np.empty(len(order), np.int64)
    number[order] = ordered + 1 + np.arange(len(order))
    points = np.insert(lines.points, ordered + 1, xy[order], axis=0)
    start, stop = (each + np.searchsorted(ordered, each) for each in (lines.start, lines.stop))
    return Shapes(points, start, stop), number


def cut(lines: Shapes, here: Array) -> LineParts:
    """Split the lines at the points that the mask `here` marks."""
    here = here.copy()
    here[lines.start] = here[lines.stop - 1] = True
    marks = np.flatnonzero(here)
    line = line_of_points(lines)[marks]
    within = line[:-1] == line[1:]
    return LineParts(
        Shapes(lines.points, marks[:-1][within], marks[1:][within] + 1), line[1:][within]
    )


def connected_components_of(pairs: Array, count: int, *, strongly: bool = False) -> Array:
    """Return the connected component of each of `count` items, with `pairs` as the edges.

    If `strongly`, the pairs are arcs and the components are strongly connected.

    If they are to be linked `strongly`, each pair leads one way, and a group is linked both ways.
    """
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    matrix = coo_array((np.ones(len(pairs)), pairs.T), shape=(count, count))
    group: Array = connected_components(matrix, directed=strongly, connection="strong")[1]
    return group


def endpoints_of(shapes: Shapes) -> Array:
    """Return the index of the first point of each line, and then of the last point of each."""
    return np.append(shapes.start, shapes.stop - 1)
