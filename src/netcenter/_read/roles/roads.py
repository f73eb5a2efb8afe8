"""What a table says of its rows as roads: their names, their levels, and what is closed off."""

import numpy as np
import polars as pl

from netcenter._base.numbers import Array
from netcenter._geometry.levels import Levels
from netcenter._model.streets import CLOSED_OFF, Streets
from netcenter._read.columns import kinds
from netcenter._read.tables import cells
from netcenter._read.tables.table import Table


def streets_of(table: Table) -> Streets | None:
    """For each row. None if the table says nothing of the kind."""
    closed_off = np.zeros(len(table.rows), np.int8)
    closed_off[_is_marked(table, kinds.BRIDGE)] = CLOSED_OFF.index("bridge")
    closed_off[_is_marked(table, kinds.TUNNEL)] = CLOSED_OFF.index("tunnel")
    for column in kinds.ROAD_CLASS.columns(table)[:1]:
        for kind in "motorway", "ferry":
            is_one = cells.words(table, column).str.starts_with(kind).to_numpy()
            closed_off[is_one] = CLOSED_OFF.index(kind)
    for column in kinds.STREET.columns(table)[:1]:
        written = cells.text(table, column).replace(["FIXME", "fixme"], None)
        names = written.drop_nulls().unique(maintain_order=True)
        name = written.cast(pl.Enum(names)).to_physical().cast(pl.Int32).fill_null(-1)
        return Streets(name.to_numpy(), closed_off, names.to_list())
    return (
        Streets(np.full(len(closed_off), -1, np.int32), closed_off, [])
        if closed_off.any()
        else None
    )


def _is_marked(table: Table, kind: kinds.Kind) -> Array:
    """Any word but no marks a row, as "viaduct" does. A way through a building is at its door."""
    for column in kind.columns(table)[:1]:
        ordinary = [*cells.NO, *cells.BLANKS, "building_passage"]
        return ~cells.words(table, column).is_in(ordinary).to_numpy()
    return np.zeros(len(table.rows), bool)


def levels_of(table: Table) -> Levels | None:
    """For each row. None if all are on one level."""

    def numbers(kind: kinds.Kind) -> Array | None:
        for column in kind.columns(table)[:1]:
            return cells.words(table, column).cast(pl.Int64, strict=False).fill_null(0).to_numpy()
        return None

    along = _is_marked(table, kinds.BRIDGE).astype(np.int64) - _is_marked(table, kinds.TUNNEL)
    if (layer := numbers(kinds.LAYER)) is not None:
        along = np.where(layer == 0, along, layer)
    start, end = numbers(kinds.START_LEVEL), numbers(kinds.END_LEVEL)
    if start is not None and end is not None and np.ptp(np.append(start, end)):
        # Between its ends, a line is on the level that is the farther from the ground.
        by_ends = np.where(abs(start) > abs(end), start, end)
        return Levels(start, np.where(by_ends == 0, along, by_ends), end, are_ends_given=True)
    return Levels(along, along, along, are_ends_given=False) if np.ptp(along) else None
