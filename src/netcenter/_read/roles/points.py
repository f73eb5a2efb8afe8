"""A layer or table of points, brought onto a network's map."""

from typing import NamedTuple

import numpy as np
import polars as pl

from netcenter._base.errors import InputError
from netcenter._base.notices import notice
from netcenter._base.numbers import Array
from netcenter._geometry.crs import WGS84, believable, transformed
from netcenter._model.places import Places, within_globe
from netcenter._read.columns import kinds
from netcenter._read.options import Options
from netcenter._read.roles import choice
from netcenter._read.tables import cells, numerals
from netcenter._read.tables.table import Table

_MOSTLY = 0.9
"""A column of names may repeat a few, which then get their row added."""


class Points(NamedTuple):
    """`xy` is NaN for a row that has no place."""

    table: Table
    xy: Array
    crs: str | None
    axes: tuple[str | None, str | None] = None, None
    """The columns that gave x and y."""


def has_points(table: Table) -> bool:
    return table.geometry is not None or choice.coordinates(table)[0] is not None


def read_points(table: Table, options: Options, given: str | None) -> Points:
    """`given` is the system that the user named. A polygon stands for a point inside it."""
    if table.geometry is None:
        axes, is_lonlat = choice.coordinates(table)
        assert axes is not None
        xy = np.column_stack(
            [numerals.numbers(table, axis, options)[0].to_numpy() for axis in axes]
        )
        xy[~np.isfinite(xy).all(axis=1)] = np.nan
        crs = WGS84 if is_lonlat and within_globe(xy) else table.crs
        return Points(table, xy, given or crs, axes)

    import shapely

    geometry = table.geometry.copy()
    is_polygon = shapely.get_dimensions(geometry) == 2
    if is_polygon.any():
        notice(
            f"{table.name}: a point midway across each polygon stands for all of it.",
            "To choose that point yourself, give a layer of points.",
        )
    geometry[is_polygon] = shapely.point_on_surface(geometry[is_polygon])
    counts = shapely.get_num_coordinates(geometry)
    if (counts > 1).any():
        raise InputError(
            f"{table.place((counts > 1).argmax())} is not a single point. Make each its own "
            "feature."
        )
    xy = np.full((len(geometry), 2), np.nan)
    xy[counts == 1] = shapely.get_coordinates(geometry)
    return Points(table, xy, believable(given or table.crs, xy, table.name))


def on_map(points: Points, places: Places) -> Array:
    """Their coordinates in the network's system; infinite where they cannot be in it."""
    xy = points.xy
    if points.crs and places.crs and points.crs != places.crs:
        xy = transformed(xy, points.crs, places.crs)
    impossible = ~np.isfinite(xy).all(axis=1)
    if places.turn is not None:
        impossible |= (np.abs(xy) > (places.turn, places.turn / 4)).any(axis=1)
    return np.where(np.reshape(impossible, (-1, 1)), np.inf, xy)


def point_names(table: Table, column: str | None) -> tuple[pl.Series, Array]:
    """A distinct name for each row, and whether the row gave it. The others go by their number."""
    numbered = f"{table.short_name} " + table.rows.cast(pl.String)
    if column is None:
        return numbered, np.zeros(len(numbered), bool)
    given = cells.text(table, column)
    repeated = given + f" ({table.row_word} " + table.rows.cast(pl.String) + ")"
    distinct = repeated.zip_with(given.is_duplicated(), given)
    return distinct.zip_with(given.is_not_null(), numbered), given.is_not_null().to_numpy()


def name_column(table: Table) -> str | None:
    """One whose values tell the rows apart: a usual one, or else the first of words or codes."""
    usual = kinds.POINT_NAME.every(table)
    for column in usual:
        given = cells.text(table, column).drop_nulls()
        if given.is_unique().sum() >= _MOSTLY * len(given):
            return column
    for column in table.frame.columns if len(table.rows) > 1 else ():
        if choice.could_label(table, column):
            given = cells.text(table, column)
            if not given.null_count() and given.is_unique().all():
                return column
    return next(iter(usual), None)
