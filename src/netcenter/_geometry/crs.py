"""Coordinate systems: what their numbers mean, and how to go from one to another."""

import ast
import math
import re
from contextlib import suppress
from typing import Any

import numpy as np

from netcenter._base.errors import InputError, require
from netcenter._base.notices import notice
from netcenter._base.numbers import Array
from netcenter._base.wording import offer, option
from netcenter._geometry.offline import proj_offline
from netcenter._model.places import DEGREES, within_globe

WGS84 = "EPSG:4326"


def parse_crs(crs: str) -> Any:
    """Return the `pyproj.CRS` for a text, or raise `InputError` if it is unknown."""
    require("geo", "pyproj")
    import pyproj

    try:
        return pyproj.CRS.from_user_input(crs)
    except pyproj.exceptions.CRSError:
        raise InputError(
            f"Unknown coordinate system {crs[:60]!r}. Give its EPSG code with {option('crs')}."
        ) from None


def crs_text(crs: object) -> str | None:
    """Normalise a CRS to text that PROJ accepts.

    Old OSMnx files hold a Python dict of its parameters, or "+init=...".
    """
    if isinstance(crs, str) and crs.lstrip().startswith("{'") and len(crs) < 1000:
        with suppress(ValueError, SyntaxError):
            crs = ast.literal_eval(crs)
    if isinstance(crs, dict):
        crs = " ".join(f"+{key}" if x is True else f"+{key}={x}" for key, x in crs.items())
    if code := re.match(r"(?i)\s*\+init=epsg:(\d+)", str(crs)):
        return f"EPSG:{code[1]}"
    return None if crs is None else str(crs)


def horizontal(crs: str) -> Any:
    """Return the horizontal CRS alone, without a vertical CRS or datum shift wrapped around it."""
    system = parse_crs(crs)
    while system.is_compound or system.is_bound:
        system = system.sub_crs_list[0] if system.is_compound else system.source_crs
    return system


def turn_of(crs: str | None) -> float | None:
    """Return the angular units in a full circle (360 for degrees), or None if not geographic."""
    if crs is None:
        return None
    if re.search(r"(?i)epsg:+4326$|crs84$|proj=longlat", crs):
        return DEGREES
    system = known_system(crs)
    if system is None or not system.is_geographic:
        return None
    return round(float(math.tau / system.axis_info[0].unit_conversion_factor), 6)


def known_system(crs: str | None) -> Any:
    """Return the horizontal part of a CRS, or None if it is unknown or pyproj is missing."""
    try:
        return None if crs is None else horizontal(crs)
    except InputError:
        return None


def is_mercator(crs: str | None) -> bool:
    """Tell whether the CRS is a normal Mercator projection, whose scale grows with latitude."""
    system = known_system(crs)
    operation = None if system is None else system.coordinate_operation
    method = operation.method_name if operation else ""
    return "Mercator" in method and "Transverse" not in method and "Oblique" not in method


def plausible_crs(crs: str | None, xy: Array, name: str) -> str | None:
    """Return `crs`, or None with a notice if it is geographic and `xy` are out of its range."""
    turn = turn_of(crs)
    if turn is None or within_globe(xy, turn):
        return crs
    notice(
        f"{name}: the coordinates are too large for longitude and latitude, so their system is "
        "unknown.",
        f"Name it with {offer('crs')}.",
    )
    return None


def transformed(xy: Array, source: str, target: str) -> Array:
    """Reproject coordinates from the `source` CRS to the `target` CRS, without going online."""
    systems = parse_crs(source), parse_crs(target)
    import pyproj

    try:
        with proj_offline():
            transformer = pyproj.Transformer.from_crs(*systems, always_xy=True)
            return np.column_stack(transformer.transform(*(xy.T if len(xy) > 1 else xy.T.tolist())))
    except pyproj.exceptions.ProjError:
        raise InputError(
            "The coordinate system is not tied to the Earth. Name one that is with "
            f"{option('crs')}."
        ) from None


def require_geo() -> None:
    """Raise `InputError` unless the 'geo' extra is installed."""
    require("geo", "pyogrio", "pyproj")
