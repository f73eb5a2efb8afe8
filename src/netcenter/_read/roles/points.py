"""A layer or table of points, brought onto a network's map."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import polars as pl

from netcenter._base.errors import InputError
from netcenter._base.notices import Notice, notice, with_notices
from netcenter._base.numbers import Array
from netcenter._base.wording import option
from netcenter._geometry.crs import WGS84, plausible_crs, transformed, turn_of
from netcenter._model.places import Places, beyond_globe, within_globe
from netcenter._read.columns import catalogue
from netcenter._read.options import Options
from netcenter._read.roles import choice
from netcenter._read.roles.interpretation import Roles
from netcenter._read.tables import cells, names, numerals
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
    lonlat: Array | None = None
    """Longitudes and latitudes that the table has as well, if the system of `xy` is not known."""


def with_chosen_axes(table: Table, options: Options) -> Table:
    """Give the columns that `x` and `y` name their roles, if this table has both."""
    if options.x is None or options.y is None:
        return table
    x, y = choice.lookup(table, options.x), choice.lookup(table, options.y)
    if not (x and y):
        return table
    axes = {choice.chosen(table, options, axis): axis for axis in ("x", "y")}
    if len(axes) == 1:
        raise InputError(f"{option('x')} and {option('y')} both name {x[0]!r}. Name two columns.")
    return replace(table, roles={**table.roles, **axes}, geometry=None)


def has_points(table: Table) -> bool:
    return table.geometry is not None or bool(choice.axes_of(table))


def no_coordinates(table: Table) -> InputError:
    """Return the error for a table whose points have no clear coordinates."""
    return InputError(
        f"{table.name} has no coordinates that netcenter can identify. Name their columns with "
        f"{option('x', of='read')} and {option('y', of='read')}, or call them x and y, or lon "
        "and lat."
    )


def give_axes(roles: Roles, points: Points) -> None:
    """Give the columns of the points' coordinates their roles."""
    if points.lonlat is not None:
        roles.give("spare coordinate", *choice.axis_columns(points.table))
    for axis, column in zip("xy", points.axes, strict=True):
        roles.give(axis, column, keyword=axis if column in points.table.roles else None)


def read_points(
    table: Table, options: Options, given: str | None, places: Places | None = None
) -> Points:
    """Read each row's coordinates, and decide what system they are in.

    `given` is the system that the user named, and `places` the map that the points are for.
    """
    if table.geometry is not None:
        return _of_shapes(table, given)
    first, *others = choice.axes_of(table)
    points = _of_columns(table, first, options, given)
    if points.crs is not None or not others:
        return points
    try:
        second, _ = with_notices(lambda: _of_columns(table, others[0], options, None))
    except InputError:
        return points
    if second.crs is None or off_the_globe(second):
        return points
    if places is not None and places.crs is not None and not _lie_on(points.xy, places):
        return second
    return points._replace(lonlat=second.xy)


def _lie_on(xy: Array, places: Places) -> bool:
    """Tell whether most of some coordinates lie on a map, or within its width of it."""
    low, high = np.nanmin(places.xy, axis=0), np.nanmax(places.xy, axis=0)
    width = (high - low).max()
    return bool(((xy >= low - width) & (xy <= high + width)).all(axis=1).mean() > 0.5)


def _of_columns(table: Table, axes: tuple[str, str], options: Options, given: str | None) -> Points:
    """Read points from two columns of numbers."""
    xy = np.column_stack([numerals.numbers(table, axis, options)[0].to_numpy() for axis in axes])
    xy[~np.isfinite(xy).all(axis=1)] = np.nan
    is_lonlat = names.is_latitude(axes[1]) and could_be_degrees(xy)
    return Points(table, xy, given or (WGS84 if is_lonlat else table.crs), axes)


def could_be_degrees(xy: Array) -> bool:
    """Tell whether coordinates are degrees but for a few slips, or but for being swapped."""
    located = xy[np.isfinite(xy[:, 0])]
    is_off = beyond_globe(located).any(axis=1)
    return bool(2 * is_off.sum() <= len(located)) or within_globe(located[:, ::-1])


def off_the_globe(points: Points) -> Notice | None:
    """Name the first row whose longitude or latitude is impossible, if there is one."""
    turn = turn_of(points.crs)
    if turn is None or within_globe(points.xy, turn):
        return None
    row, axis = np.argwhere(beyond_globe(points.xy, turn))[0]
    remedy = "Correct it."
    if within_globe(points.xy[:, ::-1], turn):
        remedy = "Longitude and latitude seem to be swapped. Swap them back."
    elif within_globe(points.xy[row, ::-1], turn):
        remedy = "Correct it: this row's longitude and latitude may be swapped."
    elif not could_be_degrees(points.xy):
        remedy = f"If these are not degrees, name their system with {option('crs')}."
    coordinate = "latitude" if axis else "longitude"
    where = points.table.cite(row, points.axes[axis])
    return Notice(f"{where}: {points.xy[row, axis]:.10g} is no {coordinate}.", remedy)


def _of_shapes(table: Table, given: str | None) -> Points:
    """Read points from a layer's shapes. A polygon stands for a point inside it."""
    assert table.geometry is not None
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
            f"{table.cite((counts > 1).argmax())} is not a single point. Make each its own feature."
        )
    xy = np.full((len(geometry), 2), np.nan)
    xy[counts == 1] = shapely.get_coordinates(geometry)
    crs = given or table.crs
    # GeoJSON is in degrees by default, and a drawing in whole numbers is often saved so.
    has_slips = could_be_degrees(xy) and (np.nan_to_num(xy) % 1).any()
    return Points(table, xy, crs if has_slips else plausible_crs(crs, xy, table.name))


def on_map(points: Points, places: Places) -> Array:
    """Return the points' coordinates in the network's system, or infinity where impossible."""
    xy = points.xy
    if points.crs and places.crs and points.crs != places.crs:
        xy = transformed(xy, points.crs, places.crs)
    impossible = ~np.isfinite(xy).all(axis=1)
    if places.turn is not None:
        impossible |= beyond_globe(xy, places.turn).any(axis=1)
    return np.where(np.reshape(impossible, (-1, 1)), np.inf, xy)


def point_names(table: Table, column: str | None) -> tuple[pl.Series, Array]:
    """Return a distinct name for each row, and whether the row gave it.

    A row that gives none goes by its number.
    """
    numbered = f"{table.short_name} " + table.rows.cast(pl.String)
    if column is None:
        return numbered, np.zeros(len(numbered), bool)
    given = cells.text(table, column)
    repeated = given + f" ({table.row_word} " + table.rows.cast(pl.String) + ")"
    distinct = repeated.zip_with(given.is_duplicated(), given)
    return distinct.zip_with(given.is_not_null(), numbered), given.is_not_null().to_numpy()


def name_column(table: Table) -> str | None:
    """Return a column that tells the rows apart: a usual one, or the first of text or codes."""
    usual = catalogue.POINT_NAME.every(table)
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
