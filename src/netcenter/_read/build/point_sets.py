"""Points between which travel is straight. Those of all files are brought into one system."""

from dataclasses import replace

import numpy as np

from netcenter._base.errors import InputError
from netcenter._base.notices import notice
from netcenter._base.numbers import Array
from netcenter._base.wording import offer, option
from netcenter._geometry.crs import WGS84, is_mercator, transformed, turn_of
from netcenter._model.assembly import assemble
from netcenter._model.labels import Labels
from netcenter._model.network import Draft, NetworkRecord
from netcenter._model.places import DEGREES, Places, within_globe
from netcenter._read.build.demand import row_demands
from netcenter._read.maps.attach import Snapped, unique_names
from netcenter._read.options import Options
from netcenter._read.roles.nodes import NodeTable
from netcenter._read.roles.points import Points, off_the_globe, on_map, point_names
from netcenter._read.roles.stand_ins import note_strays, note_zero_points
from netcenter._read.tables import names

_FAR = 10
"""Points so many widths away from all the demand are probably in another system."""


def points_draft(source: NodeTable, options: Options) -> Draft:
    """Make the draft of a network whose vertices are points with straight travel."""
    table, points = source.table, source.points
    assert points is not None
    xy = _located(points, points.xy)
    crs = points.crs
    note_zero_points(points, source.label)
    note_strays(points)
    if crs is not None and is_mercator(crs):  # Its lengths grow with latitude.
        xy = transformed(xy, crs, WGS84)
        crs = WGS84
    if crs is None and _look_like_degrees(xy):
        notice(
            f"{table.name}: measured as on a flat map.",
            f"If the coordinates are degrees, add {offer('crs', WGS84)}.",
        )
    elif crs is None and names.is_latitude(points.axes[1] or ""):
        notice(f"{table.name}: measured as on a flat map, as {points.axes[1]!r} is not in degrees.")
    labels = Labels(point_names(table, source.label)[0])
    return Draft.of_points(row_demands(source, options), labels, Places(xy, crs, turn_of(crs)))


def in_the_system_of(points: Points, network: NetworkRecord) -> NetworkRecord:
    """Return the network by longitude and latitude, if only those tie it to some new `points`."""
    origin, places = network.origin, network.places
    assert places is not None
    is_in_metres = origin.length_unit in (None, "m") and origin.pace == 1
    if points.crs is None or origin.lonlat is None or not is_in_metres:
        return network
    if not np.isfinite(origin.lonlat).all():
        return network
    notice(
        f"{origin.files[0]}: went by its longitudes and latitudes, in metres, as "
        f"{points.table.name} is not in its grid."
    )
    draft = replace(network.draft(), places=Places(origin.lonlat, WGS84, DEGREES))
    return assemble(draft, replace(origin, lonlat=None, length_unit="m"))


def more_lonlat(lonlat: Array, points: Points, vertex: Array) -> Array:
    """Extend a network's spare longitudes and latitudes to the new vertices of some `points`."""
    is_new = vertex >= len(lonlat)
    added = np.full_like(points.xy, np.nan) if points.lonlat is None else points.lonlat
    return np.vstack([lonlat, added[is_new]])


def with_more_points(draft: Draft, points: Points, name: str | None) -> Snapped:
    """Add points without demand. One that has the name and the place of a vertex is that vertex."""
    places = draft.places
    assert places is not None
    _located(points, points.xy)
    if points.crs is None or places.crs is None:
        _check_one_system(points, places)
    xy = _located(points, on_map(points, places))
    given = point_names(points.table, name)[0]
    note_zero_points(points, name, places.xy if points.crs in (None, places.crs) else None)
    note_strays(points._replace(xy=xy), places.xy)
    vertex = draft.labels.find_texts(given)
    is_new = (vertex < 0) | ~np.isclose(places.xy[vertex], xy, rtol=1e-9, atol=0).all(axis=1)
    vertex[is_new] = len(draft.labels) + np.arange(is_new.sum())
    labels = draft.labels.extended(unique_names(given.filter(is_new), draft.labels, points.table))
    demand = np.append(draft.demand, np.zeros(is_new.sum()))
    return Snapped(
        Draft.of_points(demand, labels, replace(places, xy=np.vstack([places.xy, xy[is_new]]))),
        vertex,
    )


def _check_one_system(points: Points, places: Places) -> None:
    """Refuse or doubt new points whose coordinates do not fit those of the network.

    Where either system is not known, only the coordinates can show that the two are one.
    """
    low, high = places.xy.min(axis=0), places.xy.max(axis=0)
    gaps = np.hypot(*(points.xy - points.xy.clip(low, high)).T)
    is_far = gaps.min() > _FAR * np.hypot(*(high - low)) > 0
    sides = (places.crs, places.xy), (points.crs, points.xy)
    on_globe = [within_globe(xy) and (crs is None or bool(turn_of(crs))) for crs, xy in sides]
    in_degrees = [bool(turn_of(crs)) or (is_far and _look_like_degrees(xy)) for crs, xy in sides]
    is_one_known = places.crs is not None or points.crs is not None
    fault = f"{points.table.name} does not seem to be in the coordinate system of the demand."
    remedies = []
    if places.crs is None:
        remedies.append(f"the demand's with {option('crs', of='read')}")
    if points.crs is None:
        remedies.append(f"this file's with {option('nodes_crs', of='read')}")
    remedy = f"Name {', and '.join(remedies)}."
    if not all(on_globe) and (any(in_degrees) or (is_far and is_one_known)):
        raise InputError(f"{fault} {remedy}")
    if is_far:
        notice(
            f"{points.table.name}: took its points to be in the coordinate system of the demand, "
            "though all lie far from that.",
            f"If they are not, n{remedy[1:]}",
        )


def _look_like_degrees(xy: Array) -> bool:
    """Tell whether coordinates are small enough for degrees, and have fractions."""
    return within_globe(xy) and bool((xy % 1).any())


def _located(points: Points, xy: Array) -> Array:
    """Return `xy`, unless some point has no place."""
    if fault := off_the_globe(points):
        raise InputError(str(fault))
    if (lost := ~np.isfinite(xy).all(axis=1)).any():
        columns = " and ".join(repr(axis) for axis in points.axes if axis)
        raise InputError(
            f"{points.table.cite(lost.argmax())}: the point has no place on the map. Correct its "
            f"{columns or 'coordinates'}."
        )
    return xy
