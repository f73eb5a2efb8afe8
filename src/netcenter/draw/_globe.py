"""Ties a map to the globe, where its coordinate system allows that."""

import numpy as np

from netcenter._base.errors import InputError
from netcenter._base.numbers import Array
from netcenter._geometry.crs import WGS84, transformed
from netcenter._model.places import DEGREES, Places


def to_lonlat(places: Places, xy: Array) -> Array | None:
    """Convert a map's coordinates to longitude and latitude, or return None if that is not known.

    Degrees are taken as they are, even past the date line.
    """
    if places.turn == DEGREES:
        return xy
    if places.crs is None:
        return None
    try:
        lonlat = transformed(xy, places.crs, WGS84)
    except InputError:  # The system is a local one, or pyproj is not installed.
        return None
    return lonlat if np.isfinite(lonlat).all() else None


def from_lonlat(places: Places, lonlat: Array) -> Array:
    """Convert longitude and latitude to the coordinates of a map that is on the globe."""
    if places.turn == DEGREES:
        return lonlat
    assert places.crs is not None
    return transformed(lonlat, WGS84, places.crs)


def openstreetmap_link(places: Places, xy: Array) -> str | None:
    """Return the address of a marker at this point on openstreetmap.org, if it is on the globe."""
    lonlat = to_lonlat(places, xy[None])
    if lonlat is None:
        return None
    lon, lat = f"{(lonlat[0, 0] + 180) % 360 - 180:.5f}", f"{lonlat[0, 1]:.5f}"
    return f"https://www.openstreetmap.org/?mlat={lat}&mlon={lon}#map=16/{lat}/{lon}"
