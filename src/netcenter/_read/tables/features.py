"""Tables that have geometry: the features of a map layer, or rows that spell it out."""

from dataclasses import replace

import numpy as np
import polars as pl

from netcenter._base.errors import InputError
from netcenter._base.notices import inform, notice
from netcenter._base.numbers import Array
from netcenter._base.wording import counted, offer, option
from netcenter._geometry.lines import line_of_points, shapes_of
from netcenter._model.places import Shapes
from netcenter._read.tables.table import Contents, Table

_GEOMETRY_TYPES = "point", "line", "polygon"


def with_geometry(
    table: Table, geometry: Array | None, crs: str | None, contents: Contents
) -> Table:
    """Attach a shape to each row, and keep only the rows whose shapes suit the `contents`.

    Where shapes share a layer, the edges are the lines, and the nodes are the rest.
    """
    import shapely

    if geometry is None or shapely.is_missing(geometry).all():
        return table
    if len(table.rows) == 0:  # A layer without attributes.
        table = replace(table, rows=pl.int_range(1, len(geometry) + 1, eager=True))
    table = replace(table, geometry=geometry, crs=crs)
    dimension = np.where(shapely.is_empty(geometry), -1, shapely.get_dimensions(geometry))
    other = np.isin(dimension, (0, 2) if contents == "edges" else 1)
    wanted = "lines" if contents == "edges" else "points"
    if other.any() and (other | (dimension < 0)).all():
        raise InputError(
            f"{table.name} holds {_GEOMETRY_TYPES[dimension[other.argmax()]]}s, "
            f"and no {wanted}. Give lines "
            f"for the edges, and points or polygons with {option('nodes')}. For straight travel "
            f"between points, add {offer('straight_line', True)}."
        )
    for other_dimension in np.unique(dimension[other]):
        skipped = counted(
            int((dimension == other_dimension).sum()), _GEOMETRY_TYPES[other_dimension]
        )
        inform(f"{table.name}: took the {wanted} for the {contents}, and not its {skipped}.")
    return table.take(np.flatnonzero(~other)) if other.any() else table


def single_lines(table: Table) -> tuple[Shapes, Array]:
    """Split every feature into single lines. Returns those, and the row of each."""
    import shapely

    parts = table.geometry
    row = np.arange(len(table.rows))
    assert parts is not None
    while (shapely.get_type_id(parts) > shapely.GeometryType.LINEARRING).any():
        parts, whole = shapely.get_parts(parts, return_index=True)
        is_line = shapely.get_dimensions(parts) == 1
        parts = parts[is_line]
        row = row[whole[is_line]]
    is_drawn = shapely.get_num_coordinates(parts) > 1
    parts, row = parts[is_drawn], row[is_drawn]
    lines = shapes_of(parts)
    if not (is_finite := np.isfinite(lines.points).all(axis=1)).all():
        where = table.cite(row[line_of_points(lines)[is_finite.argmin()]])
        raise InputError(f"{where} has coordinates that are not finite. Mend its line.")
    return lines, row


def whole_lines(table: Table) -> Shapes:
    """Return one line for each row, merged from its parts. It may be empty."""
    import shapely

    assert table.geometry is not None
    lines = table.geometry.copy()
    several = shapely.get_num_geometries(lines) > 1
    lines[several] = shapely.line_merge(lines[several])
    return shapes_of(lines)


def note_heights(table: Table) -> None:
    """Give a notice if the lines have Z coordinates that differ, since those are ignored."""
    import shapely

    assert table.geometry is not None
    heights = shapely.get_coordinates(table.geometry[shapely.has_z(table.geometry)], include_z=True)
    if len(np.unique(heights[np.isfinite(heights[:, 2]), 2])) > 1:
        notice(
            f"{table.name}: ignored the lines' heights (Z).",
            f"To count slopes, put lengths in a column and name it with {offer('length')}.",
        )
