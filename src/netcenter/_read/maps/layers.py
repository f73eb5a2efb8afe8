"""Tables that have geometry: the features of a map layer, or rows that spell it out."""

from dataclasses import replace

import numpy as np
import polars as pl

from netcenter._base.errors import InputError
from netcenter._base.notices import inform, notice
from netcenter._base.numbers import Array
from netcenter._base.wording import counted, offer, option
from netcenter._geometry.crs import WGS84
from netcenter._geometry.lines import line_of_points, shapes_of
from netcenter._model.places import Shapes, within_globe
from netcenter._read.options import Options
from netcenter._read.roles import kinds, names
from netcenter._read.tables import cells, numerals
from netcenter._read.tables.table import Role, Table

_WKT = (
    r"(?is)^(?:SRID=(\d+);)?\s*((?:MULTI)?(?:LINESTRING|POINT|POLYGON)\s*[ZM]*\s*(?:\(|EMPTY).*)$"
)
_KINDS = "point", "line", "polygon"


def with_geometry(table: Table, geometry: Array | None, crs: str | None, role: Role) -> Table:
    """Where shapes share a layer, the edges are the lines, and the nodes are the rest."""
    import shapely

    if geometry is None or shapely.is_missing(geometry).all():
        return table
    if len(table.rows) == 0:  # A layer without attributes.
        table = replace(table, rows=pl.int_range(1, len(geometry) + 1, eager=True))
    table = replace(table, geometry=geometry, crs=crs)
    dimension = np.where(shapely.is_empty(geometry), -1, shapely.get_dimensions(geometry))
    other = np.isin(dimension, (0, 2) if role == "edges" else 1)
    wanted = "lines" if role == "edges" else "points"
    if other.any() and (other | (dimension < 0)).all():
        raise InputError(
            f"{table.name} holds {_KINDS[dimension[other.argmax()]]}s, and no {wanted}. Give lines "
            f"for the edges, and points or polygons with {option('nodes')}. For straight travel "
            f"between points, add {offer('straight_line', True)}."
        )
    for kind in np.unique(dimension[other]):
        skipped = counted(int((dimension == kind).sum()), _KINDS[kind])
        inform(f"{table.name}: took the {wanted} for the {role}, and not its {skipped}.")
    return table.take(np.flatnonzero(~other)) if other.any() else table


def with_written_geometry(table: Table, role: Role, options: Options) -> Table:
    """The table with the shapes in its WKT column, or for edges in columns like x1, y1, x2, y2."""
    if table.geometry is not None:
        return table
    for column in table.frame.select(pl.col(pl.String)):
        is_named = kinds.GEOMETRY.proposed([column.name])
        if (column if is_named else column.head(1)).str.contains(_WKT).any():
            return _with_wkt(table, column.name, role)
    if role == "edges" and (axes := names.end_points(table.frame.columns)):
        import shapely

        xy = np.column_stack(
            [numerals.numbers(table, axis, options)[0].to_numpy() for axis in axes]
        )
        known, geometry = np.isfinite(xy).all(axis=1), np.full(len(xy), None)
        geometry[known] = shapely.linestrings(xy[known].reshape(-1, 2, 2))
        is_lonlat = "lat" in names.key(axes[1]) and within_globe(xy[known].reshape(-1, 2))
        crs = WGS84 if is_lonlat else table.crs
        return replace(table, geometry=geometry, crs=crs, is_written=True)
    return table


def _with_wkt(table: Table, column: str, role: Role) -> Table:
    import shapely

    text = cells.text(table, column)
    geometry = shapely.from_wkt(text.str.extract(_WKT, 2).to_numpy(), on_invalid="ignore")
    is_blank = text.str.to_lowercase().is_in([*cells.BLANKS, "nan"]).fill_null(True)
    damaged = pl.Series(shapely.is_missing(geometry)) & ~is_blank
    codes = text.str.extract(_WKT, 1).drop_nulls().unique()
    crs = f"EPSG:{codes[0]}" if len(codes) == 1 else table.crs
    plain = replace(table, frame=table.frame.drop(column), is_written=True)
    if role == "nodes" or not names.end_pairs(table.frame.columns):
        table.refuse(damaged, column, "{} is not a line, point or polygon in WKT. Correct it.")
        return with_geometry(plain, geometry, crs, role)

    # The rows name their ends, so each is an edge with or without its line.
    if damaged.any():
        count = counted(int(damaged.sum()), "cell")
        notice(f"{table.name}: {count} of column {column!r} cannot be read as WKT.")
    is_line = shapely.get_dimensions(geometry) == 1
    geometry[~is_line] = None
    return replace(plain, geometry=geometry, crs=crs) if is_line.any() else table


def single_lines(table: Table) -> tuple[Shapes, Array]:
    """The single lines of all features, and the row of each."""
    import shapely

    parts, row = table.geometry, np.arange(len(table.rows))
    assert parts is not None
    while (shapely.get_type_id(parts) > shapely.GeometryType.LINEARRING).any():
        parts, whole = shapely.get_parts(parts, return_index=True)
        is_line = shapely.get_dimensions(parts) == 1
        parts, row = parts[is_line], row[whole[is_line]]
    is_drawn = shapely.get_num_coordinates(parts) > 1
    parts, row = parts[is_drawn], row[is_drawn]
    lines = shapes_of(parts)
    if not (is_finite := np.isfinite(lines.points).all(axis=1)).all():
        place = table.place(row[line_of_points(lines)[is_finite.argmin()]])
        raise InputError(f"{place} has coordinates that are not finite. Mend its line.")
    return lines, row


def whole_lines(table: Table) -> Shapes:
    """One line for each row, which may be empty."""
    import shapely

    assert table.geometry is not None
    lines = table.geometry.copy()
    several = shapely.get_num_geometries(lines) > 1
    lines[several] = shapely.line_merge(lines[several])
    return shapes_of(lines)


def note_heights(table: Table) -> None:
    import shapely

    assert table.geometry is not None
    heights = shapely.get_coordinates(table.geometry[shapely.has_z(table.geometry)], include_z=True)
    if len(np.unique(heights[np.isfinite(heights[:, 2]), 2])) > 1:
        notice(
            f"{table.name}: ignored the lines' heights (Z).",
            f"To count slopes, put lengths in a column and name it with {offer('length')}.",
        )
