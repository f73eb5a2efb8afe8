"""Geometry that a table spells out in its cells: as WKT, or as the coordinates of both ends."""

from dataclasses import replace

import numpy as np
import polars as pl

from netcenter._base.errors import InputError
from netcenter._base.notices import notice
from netcenter._base.wording import counted
from netcenter._geometry.crs import WGS84
from netcenter._read.columns import catalogue
from netcenter._read.options import Options
from netcenter._read.roles.points import (
    Points,
    could_be_degrees,
    has_points,
    off_the_globe,
    with_chosen_axes,
)
from netcenter._read.tables import cells, names, numerals
from netcenter._read.tables.features import with_geometry
from netcenter._read.tables.table import Contents, Table

_WKT = (
    r"(?is)^(?:SRID=(\d+);)?\s*((?:MULTI)?(?:LINESTRING|POINT|POLYGON)\s*[ZM]*\s*(?:\(|EMPTY).*)$"
)


def with_written_geometry(table: Table, contents: Contents, options: Options) -> Table:
    """Return the table with shapes from its WKT column, or from columns like x1, y1, x2, y2."""
    if table.geometry is not None:
        return table
    for column in table.frame.select(pl.col(pl.String)):
        is_named = catalogue.GEOMETRY.proposed([column.name])
        if (column if is_named else column.head(1)).str.contains(_WKT).any():
            return _with_wkt(table, column.name, contents)
    if contents == "edges" and (axes := names.end_points(table.frame.columns)):
        import shapely

        xy = np.column_stack(
            [numerals.numbers(table, axis, options)[0].to_numpy() for axis in axes]
        )
        known = np.isfinite(xy).all(axis=1)
        geometry = np.full(len(xy), None)
        geometry[known] = shapely.linestrings(xy[known].reshape(-1, 2, 2))
        crs = table.crs
        if "lat" in names.key(axes[1]) and could_be_degrees(xy[known].reshape(-1, 2)):
            crs = WGS84
            for end in slice(0, 2), slice(2, 4):
                x, y = axes[end]
                if fault := off_the_globe(Points(table, xy[:, end], crs, (x, y))):
                    raise InputError(str(fault))
        roles = {**table.roles, **dict.fromkeys(axes, "geometry")}
        return replace(table, geometry=geometry, crs=crs, is_written=True, roles=roles)
    return table


def _with_wkt(table: Table, column: str, contents: Contents) -> Table:
    """Return the table with the shapes parsed from a column of WKT, instead of that column."""
    import shapely

    text = cells.text(table, column)
    geometry = shapely.from_wkt(text.str.extract(_WKT, 2).to_numpy(), on_invalid="ignore")
    is_blank = text.str.to_lowercase().is_in([*cells.BLANKS, "nan"]).fill_null(True)
    damaged = pl.Series(shapely.is_missing(geometry)) & ~is_blank
    codes = text.str.extract(_WKT, 1).drop_nulls().unique()
    crs = f"EPSG:{codes[0]}" if len(codes) == 1 else table.crs
    roles = {**table.roles, column: "geometry"}
    without_wkt = replace(table, frame=table.frame.drop(column), is_written=True, roles=roles)
    if contents == "nodes" or not names.end_pairs(table.frame.columns):
        table.refuse(damaged, column, "{} is not a line, point or polygon in WKT. Correct it.")
        return with_geometry(without_wkt, geometry, crs, contents)

    # The rows name their ends, so each is an edge with or without its line.
    if damaged.any():
        count = counted(int(damaged.sum()), "cell")
        notice(f"{table.name}: {count} of column {column!r} cannot be read as WKT.")
    is_line = shapely.get_dimensions(geometry) == 1
    geometry[~is_line] = None
    return replace(without_wkt, geometry=geometry, crs=crs) if is_line.any() else table


def with_written_points(table: Table, options: Options) -> Table:
    """Return a table of nodes with the shapes of its WKT column, unless it has coordinates."""
    table = with_chosen_axes(table, options)
    return table if has_points(table) else with_written_geometry(table, "nodes", options)
