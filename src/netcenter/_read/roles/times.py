"""Which columns give the time or the speed of each row, when lengths are to become minutes."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import polars as pl

from netcenter._base.errors import InputError
from netcenter._base.numbers import Array
from netcenter._base.units import unit_called
from netcenter._base.wording import option
from netcenter._read.columns import kinds, speeds
from netcenter._read.columns.units import unit_of
from netcenter._read.options import Options
from netcenter._read.roles import choice
from netcenter._read.roles.interpretation import Roles
from netcenter._read.tables import cells, names, numerals
from netcenter._read.tables.table import Table, as_text


def time_column(table: Table, options: Options) -> str | None:
    """Return the column of times that `speed` means, if it means one. That is then the length."""
    if options.speed is None or options.length is not None or one_speed(options, table):
        return None
    is_auto = options.speed == "auto"
    for column in kinds.TIME.every(table) if is_auto else [choice.chosen(table, options, "speed")]:
        unit = unit_called(unit_of(table, column, "length"))
        if unit and unit.measures == "time":
            return column
    return None


def with_time_either_way(table: Table, column: str, options: Options) -> Table:
    """A negative time is no way. Where directions are ignored, the time back stands in for it."""
    back = names.way_back(column, table.frame.columns)
    if back is None or options.directed:
        return table
    there, other = (numerals.numbers(table, x, options)[0] for x in (column, back))
    either = there.zip_with((there >= 0).fill_null(False), other)
    return replace(table, frame=table.frame.with_columns(either))


def one_speed(options: Options, table: Table) -> float | None:
    """That of all travel, unless `speed` is "auto" or may name a column."""
    text = (as_text(options.speed) or "").strip()
    if text[:1].isalpha() or (not text[:1].isdigit() and names.like(table.frame.columns, text)):
        return None
    if not text[:1].isdigit() or not (speed := speeds.speed_in(text)):
        raise InputError(
            f"{option('speed')} takes a speed over 0, such as 50 or 25mph; a column; or 'auto'. "
            f"Got {options.speed!r}."
        )
    return speed


class Speeds(NamedTuple):
    """In km/h for each row, in its own direction and the other; NaN where the file gives none."""

    there: Array
    back: Array
    by_class: Array


def speeds_of(table: Table, options: Options, roles: Roles) -> Speeds:
    classes = np.full(len(table.rows), np.nan)
    for column in kinds.ROAD_CLASS.columns(table, roles.ends)[:1]:
        by_class = cells.words(table, column).replace_strict(
            speeds.BY_CLASS, default=None, return_dtype=pl.Float64
        )
        classes = by_class.to_numpy()
    if options.speed != "auto":
        found = [choice.chosen(table, options, "speed")]
    else:
        found = [x for x in table.frame.columns if kinds.SPEED.proposed([x])]
        found.sort(
            key=lambda x: (
                not names.way_back(x, table.frame.columns),
                x not in kinds.SPEED.columns(table),
            )
        )
    there, back = np.full((2, len(table.rows)), np.nan)
    for column in found:  # Each fills in what those before it left blank.
        other = names.way_back(column, table.frame.columns) or column
        roles.give("speed", column, other, keyword="speed")
        there = np.where(np.isnan(there), _in_km_an_hour(table, column), there)
        back = np.where(np.isnan(back), _in_km_an_hour(table, other), back)
    if np.isnan([there, back, classes]).all():
        which = "" if options.speed == "auto" else f" in column {found[0]!r}"
        raise InputError(
            f"{table.name} gives no speeds{which}. Give {option('speed')} a number in km/h, or the "
            "name of a column that has some."
        )
    return Speeds(there, back, classes)


def _in_km_an_hour(table: Table, column: str) -> Array:
    written, unit = cells.text(table, column), speeds.unit_in_header(column)
    known = {cell: speeds.speed_in(cell, unit) for cell in written.drop_nulls().unique()}
    if not known:
        return np.full(len(written), np.nan)
    return written.replace_strict(known, default=None, return_dtype=pl.Float64).to_numpy()
