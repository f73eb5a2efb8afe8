"""Coordinate systems: what their numbers mean, and how to go from one to another."""

import math
import re
from importlib.util import find_spec
from typing import Any

import numpy as np

from netcenter._base.errors import InputError
from netcenter._base.notices import notice
from netcenter._base.numbers import Array
from netcenter._base.wording import offer, option
from netcenter._model.places import DEGREES, within_globe
from netcenter._read.maps.offline import proj_offline

WGS84 = "EPSG:4326"


def parse_crs(crs: str) -> Any:
    import pyproj

    try:
        return pyproj.CRS.from_user_input(crs)
    except pyproj.exceptions.CRSError:
        raise InputError(
            f"Unknown coordinate system {crs[:60]!r}. Give one like {option('crs', 'EPSG:4326')}."
        ) from None


def horizontal(crs: str) -> Any:
    """The system of x and y alone, without the heights or the datum shift wrapped around it."""
    system = parse_crs(crs)
    while system.is_compound or system.is_bound:
        system = system.sub_crs_list[0] if system.is_compound else system.source_crs
    return system


def turn_of(crs: str | None) -> float | None:
    """The units in a full circle, if the system is one of longitude and latitude."""
    if crs is None:
        return None
    if re.search(r"(?i)epsg:+4326$|crs84$|proj=longlat", crs):
        return DEGREES
    try:
        system = horizontal(crs) if find_spec("pyproj") else None
    except InputError:
        return None
    if system is None or not system.is_geographic:
        return None
    return round(float(math.tau / system.axis_info[0].unit_conversion_factor), 6)


def is_mercator(crs: str) -> bool:
    """Whether it is the projection whose lengths grow with latitude."""
    operation = horizontal(crs).coordinate_operation
    method = operation.method_name if operation else ""
    return "Mercator" in method and "Transverse" not in method and "Oblique" not in method


def believable(crs: str | None, xy: Array, name: str) -> str | None:
    """`crs`, unless it is one of longitude and latitude and these coordinates cannot be that."""
    turn = turn_of(crs)
    if turn is None or within_globe(xy, turn):
        return crs
    notice(
        f"{name}: the coordinates are too large for longitude and latitude, so their system is "
        f"unknown. Name it with {offer('crs')}."
    )
    return None


def transformed(xy: Array, source: str, target: str) -> Array:
    import pyproj

    try:
        with proj_offline():
            transformer = pyproj.Transformer.from_crs(
                parse_crs(source), parse_crs(target), always_xy=True
            )
            return np.column_stack(transformer.transform(*xy.T.tolist()))
    except pyproj.exceptions.ProjError:
        raise InputError(
            "The coordinate system is not tied to the Earth. Name one that is with "
            f"{option('crs')}."
        ) from None
