"""What a table says of its rows as roads: their names, their levels, and what is closed off."""

from typing import NamedTuple

import numpy as np
import polars as pl

from netcenter._base.notices import notice
from netcenter._base.numbers import Array
from netcenter._base.wording import counted, offer
from netcenter._geometry.z_levels import ZLevels
from netcenter._model.streets import CLOSED_OFF, Streets
from netcenter._read.columns import catalogue, speeds
from netcenter._read.roles.interpretation import Roles
from netcenter._read.tables import cells
from netcenter._read.tables.table import Table


class Roads(NamedTuple):
    """Each is for every row, and is None if the table says nothing of the kind."""

    streets: Streets | None
    levels: ZLevels | None


def roads_of(table: Table, roles: Roles, *, needs_levels: bool) -> Roads:
    """Read each row's street name, what closes it to points, and if needed its z-levels."""

    def first(column_type: catalogue.ColumnType, role: str) -> str | None:
        column = next(iter(column_type.columns(table, roles.ends)), None)
        if column not in roles:
            roles.give(role, column)
        return column

    for column in catalogue.ROAD_CLASS.every(table, list(roles)):
        _note_paths(table, column)
    is_bridge = _is_marked(table, first(catalogue.BRIDGE, "bridge"))
    is_tunnel = _is_marked(table, first(catalogue.TUNNEL, "tunnel"))
    closed_off = _closed_off(table, is_bridge, is_tunnel, first(catalogue.ROAD_CLASS, "road class"))
    streets = _streets(table, first(catalogue.STREET, "street name"), closed_off)
    if not needs_levels:
        return Roads(streets, None)
    layer, start, end = (
        _whole_numbers(table, first(column_type, "z-level"))
        for column_type in (catalogue.LAYER, catalogue.START_LEVEL, catalogue.END_LEVEL)
    )
    return Roads(streets, _levels(is_bridge.astype(np.int64) - is_tunnel, layer, start, end))


def _note_paths(table: Table, column: str) -> None:
    """Give a notice if a column of road classes has footpaths among the roads."""
    said = cells.words(table, column)
    paths = said.filter(said.is_in(speeds.PATHS))
    if len(paths) and said.is_in(list(speeds.ROADS)).any():
        rule = f"{column}!={','.join(paths.unique().sort())}"
        notice(
            f"{table.name}: took {counted(len(paths), 'path')}, such as {paths[0]!r} in column "
            f"{column!r}, for roads like any other.",
            f"For vehicles, add {offer('where', [rule])}.",
        )


def _is_marked(table: Table, column: str | None) -> Array:
    """Mark the rows that a column such as `bridge` marks, with any word but no.

    A passage through a building is at its door, and so is no tunnel.
    """
    if column is None:
        return np.zeros(len(table.rows), bool)
    ordinary = [*cells.NO, *cells.BLANKS, "building_passage"]
    return ~cells.words(table, column).is_in(ordinary).to_numpy()


def _closed_off(table: Table, is_bridge: Array, is_tunnel: Array, classes: str | None) -> Array:
    """Return for each row why no point should be put on it, as a position in `CLOSED_OFF`."""
    closed_off = np.zeros(len(table.rows), np.int8)
    closed_off[is_bridge] = CLOSED_OFF.index("bridge")
    closed_off[is_tunnel] = CLOSED_OFF.index("tunnel")
    if classes is not None:
        for road_class in "motorway", "ferry":
            is_one = cells.words(table, classes).str.starts_with(road_class).to_numpy()
            closed_off[is_one] = CLOSED_OFF.index(road_class)
    return closed_off


def _streets(table: Table, column: str | None, closed_off: Array) -> Streets | None:
    """Number the street names of a column. Returns None if nothing is known of any street."""
    if column is None:
        nameless = np.full(len(closed_off), -1, np.int32)
        return Streets(nameless, closed_off, []) if closed_off.any() else None
    written = cells.text(table, column).replace(["FIXME", "fixme"], None)
    names = written.drop_nulls().unique(maintain_order=True)
    name = written.cast(pl.Enum(names)).to_physical().cast(pl.Int32).fill_null(-1)
    return Streets(name.to_numpy(), closed_off, names.to_list())


def _whole_numbers(table: Table, column: str | None) -> Array | None:
    """Return a column as integers, with 0 for any other cell."""
    if column is None:
        return None
    return cells.words(table, column).cast(pl.Int64, strict=False).fill_null(0).to_numpy()


def _levels(
    along: Array, layer: Array | None, start: Array | None, end: Array | None
) -> ZLevels | None:
    """Combine the columns of z-levels, or return None if all rows are on one level.

    `along` is 1 on a bridge and -1 in a tunnel.
    """
    if layer is not None:
        along = np.where(layer == 0, along, layer)
    if start is not None and end is not None and np.ptp(np.append(start, end)):
        # Between its ends, a line is on the level that is the farther from the ground.
        by_ends = np.where(abs(start) > abs(end), start, end)
        return ZLevels(start, np.where(by_ends == 0, along, by_ends), end, are_ends_given=True)
    return ZLevels(along, along, along, are_ends_given=False) if np.ptp(along) else None
