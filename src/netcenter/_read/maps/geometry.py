"""What lines and points say about a network: its ends, its lengths, and where demand falls."""

import numpy as np
import polars as pl

from netcenter._base.errors import InputError
from netcenter._base.notices import notice
from netcenter._base.numbers import Array
from netcenter._base.wording import counted, offer, option
from netcenter._model.places import DEGREES, Places, Shapes, within_globe
from netcenter._read.maps.crs import WGS84, is_mercator, parse_crs, transformed, turn_of
from netcenter._read.options import Options
from netcenter._read.table import Table


def shapes_of(geometry: Array) -> Shapes:
    import shapely

    counts = shapely.get_num_coordinates(geometry)
    return Shapes(shapely.get_coordinates(geometry), counts.cumsum() - counts, counts.cumsum())


def single_lines(table: Table, *, whole: bool) -> tuple[Array, Array]:
    """Each feature's line, or else each of its parts, with the row that it came from."""
    import shapely

    assert table.geometry is not None
    lines = table.geometry.copy()
    if (absent := shapely.get_num_coordinates(lines) < 2).any():
        raise InputError(
            f"{table.place(absent.argmax())} has no line. Draw it, or delete the feature."
        )
    if not whole:
        parts, rows = shapely.get_parts(lines, return_index=True)
        return parts[~shapely.is_empty(parts)], rows[~shapely.is_empty(parts)]
    several = shapely.get_num_geometries(lines) > 1
    lines[several] = shapely.line_merge(lines[several], directed=False)
    return lines, np.arange(len(lines))


def measure(table: Table, lines: Array, crs: str | None) -> Array:
    """Metres along the ellipsoid for lon/lat and Mercator; otherwise the map's own units."""
    import shapely

    points = shapely.get_coordinates(lines)
    if not np.isfinite(points).all():
        raise InputError(f"{table.name} has coordinates that are not finite. Mend its lines.")
    if crs is None and within_globe(points):
        raise InputError(
            f"{table.name} names no coordinate system, and its coordinates may be degrees. "
            f"Add {option('crs', 'EPSG:4326')} if they are, or else the code of its projection."
        )
    turn = turn_of(crs)
    if crs is None or (turn is None and not is_mercator(crs)):
        lengths: Array = shapely.length(lines)
        return lengths
    if turn is not None and not within_globe(points, turn):
        raise InputError(
            f"{table.name} claims longitude and latitude, but its coordinates are too large. "
            f"Add {option('crs')}."
        )
    if turn != DEGREES:
        points = transformed(points, crs, WGS84)
    return _summed(lines, parse_crs(WGS84).get_geod().line_lengths(*points.T))


def rough_lengths(lines: Array, turn: float | None) -> Array:
    """Good enough to compare one line with another, even with no coordinate system."""
    import shapely

    with np.errstate(all="ignore"):
        points = _in_space(shapely.get_coordinates(lines), turn)
        return _summed(lines, np.linalg.norm(np.diff(points, axis=0), axis=1))


def _summed(lines: Array, steps: Array) -> Array:
    """By line, the `steps` from each point to the next, without the jumps between parts."""
    import shapely

    parts, owner = shapely.get_parts(lines, return_index=True)
    part = np.repeat(np.arange(len(parts)), shapely.get_num_coordinates(parts))
    return np.bincount(owner[part[1:]], steps * (part[1:] == part[:-1]), len(lines))


def note_gaps(name: str, tips: Array, ends: Array, places: Places) -> None:
    """Columns that only look like ids, such as years, join lines that lie far apart."""
    with np.errstate(all="ignore"):
        tips, at = (_in_space(xy, places.turn) for xy in (tips, places.xy[ends]))
        other = np.roll(tips, len(tips) // 2, axis=0)
        gap = np.minimum(np.linalg.norm(at - tips, axis=1), np.linalg.norm(at - other, axis=1))
        far = int((gap > np.median(np.linalg.norm(tips - other, axis=1)) / 2).sum())
    if far:
        notice(
            f"{name}: the id columns join {counted(far, 'line end')} to lines that lie up to "
            f"{_span(np.nanmax(gap), places.turn)} away. To join by place instead, add "
            f"{offer('snap')}."
        )


def is_in_degrees(lengths: Array, lines: Array) -> bool:
    """Whether a length column merely measures lon/lat lines as if they were flat."""
    import shapely

    return bool(np.allclose(lengths.astype(float), shapely.length(lines), rtol=1e-2, atol=1e-6))


def join_ends(
    tips: Array, turn: float | None, name: str, options: Options
) -> tuple[pl.Series, Array]:
    """A label and a place for each line end; ends that coincide or are within `snap` share them."""
    if turn is not None:  # The date line has two names.
        tips = np.where(tips == (-turn / 2, np.nan), turn / 2, tips)
    places, vertex = np.unique(tips + 0.0, axis=0, return_inverse=True)
    if options.snap:
        from scipy.sparse import coo_array
        from scipy.sparse.csgraph import connected_components
        from scipy.spatial import KDTree

        space = _in_space(places, turn)
        near = KDTree(space).query_pairs(options.snap, output_type="ndarray")
        links = coo_array((np.ones(len(near)), near.T), shape=(len(places),) * 2)
        group = connected_components(links, directed=False)[1]
        leader = np.unique(group, return_index=True)[1][group]
        if moved := np.count_nonzero(leader != np.arange(len(places))):
            farthest = np.linalg.norm(space - space[leader], axis=1).max()
            notice(
                f"{name}: snapped {counted(int(moved), 'line end')}; "
                f"the largest move was {_span(farthest, turn)}."
            )
        vertex = leader[vertex]
    for rounded in places.round(6 if turn else 2), places:
        x, y = (pl.Series(axis + 0.0).cast(pl.String).str.strip_suffix(".0") for axis in rounded.T)
        labels = "(" + x + " " + y + ")"
        if labels.n_unique() == len(labels):
            break
    return labels.gather(vertex.ravel()), places[vertex.ravel()]


def points_of(table: Table) -> Array:
    import shapely

    if (odd := shapely.get_num_coordinates(table.geometry) != 1).any():
        raise InputError(
            f"{table.place(odd.argmax())} is not a single point. Make it one, or delete it."
        )
    points: Array = shapely.get_coordinates(table.geometry)
    return points


def nearest_vertices(table: Table, points: Array, crs: str | None, places: Places) -> Array:
    from scipy.spatial import KDTree

    if crs and places.crs and crs != places.crs:
        points = transformed(points, crs, places.crs)
    known = np.flatnonzero(np.isfinite(places.xy).all(axis=1))
    if (lost := ~np.isfinite(points).all(axis=1)).any():
        raise InputError(
            f"{table.place(lost.argmax())} has no place on the network's map. "
            "Check its coordinates."
        )
    if not (crs and places.crs) and within_globe(points) != within_globe(places.xy[known]):
        raise InputError(
            f"{table.name} and the network are not in one coordinate system. "
            "Save both in the same one."
        )
    move, nearest = KDTree(_in_space(places.xy[known], places.turn)).query(
        _in_space(points, places.turn)
    )
    notice(
        f"{table.name}: moved {counted(len(points), 'point')} to the nearest vertex; "
        "the largest move "
        f"was {_span(move.max(), places.turn)} ({table.row_word} "
        f"{table.rows[int(move.argmax())]})."
    )
    vertices: Array = known[nearest]
    return vertices


def _in_space(xy: Array, turn: float | None) -> Array:
    """Coordinates in which nearby points are their true distance apart: metres for lon/lat."""
    if turn is None:
        return xy
    lon, lat = xy.T * (2 * np.pi / turn)
    return 6_371_008.8 * np.column_stack(
        [np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)]
    )


def _span(distance: float, turn: float | None) -> str:
    return f"{distance:,.{0 if distance >= 100 else 3}f} {'m' if turn else 'map units'}"
