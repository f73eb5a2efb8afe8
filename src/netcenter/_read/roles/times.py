"""Which columns give the time or the speed of each row, when lengths are to become minutes."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import polars as pl

from netcenter._base.errors import InputError
from netcenter._base.numbers import Array
from netcenter._base.units import Unit, unit_called
from netcenter._base.wording import option
from netcenter._read.columns import catalogue, speeds
from netcenter._read.columns.quantities import Quantity
from netcenter._read.columns.units import unit_of
from netcenter._read.options import Options
from netcenter._read.roles import choice
from netcenter._read.roles.interpretation import Roles
from netcenter._read.tables import cells, names, numerals
from netcenter._read.tables.table import Table, as_text
from netcenter._read.usage import used


def time_column(table: Table, options: Options) -> str | None:
    """Return the column of times that `speed` means, if it means one. That is then the length."""
    if options.speed is None or options.length is not None or one_speed(options, table):
        return None
    chosen, _ = _asked_for(table, options)
    for column in catalogue.TIME.every(table) if chosen is None else [chosen]:
        unit = unit_called(unit_of(table, column, "length"))
        if unit and unit.measures == "time":
            return column
    return None


def with_time_in_either_direction(table: Table, column: str, options: Options) -> Table:
    """Replace each negative time, which is no route, by the time back if directions are ignored."""
    back = names.reverse_column(column, table.frame.columns)
    if back is None or options.directed:
        return table
    there, other = (numerals.numbers(table, x, options)[0] for x in (column, back))
    either = there.zip_with((there >= 0).fill_null(False), other)
    return replace(table, frame=table.frame.with_columns(either))


def one_speed(options: Options, table: Table) -> float | None:
    """Return the speed of all travel in km/h, or None if `speed` is "auto" or a column."""
    text = (as_text(options.speed) or "").strip()
    if text[:1].isalpha() or (not text[:1].isdigit() and names.like(table.frame.columns, text)):
        return None
    if not text[:1].isdigit() or not (speed := speeds.speed_in(text)):
        raise InputError(
            f"{option('speed')} takes a speed over 0, such as 50 or 25mph; a column; or 'auto'. "
            f"Got {options.speed!r}."
        )
    return speed


def _asked_for(table: Table, options: Options) -> tuple[str | None, Unit | None]:
    """Return the column that `speed` names, unless it is "auto"; and any unit typed after that."""
    text: str = used(options, "speed").strip()
    name, _, last = text.rpartition(" ")
    unit = None if names.like(table.frame.columns, text) or not name else unit_called(last)
    if unit is None or unit.measures != "speed":
        name = text
        unit = None
    return None if name == "auto" else choice.named(table, name, option("speed")), unit


class Speeds(NamedTuple):
    """These are in km/h for each row, and NaN where the file gives none."""

    there: Array
    back: Array
    """For the direction from the row's target to its source."""
    guess: Array
    """What is usual for the road's class, or for its kind of zone."""
    unitless: list[str]
    """The columns that have numbers for which nothing gives a unit."""


def speeds_of(table: Table, options: Options, roles: Roles) -> Speeds:
    """Read each row's speed in both directions, with a guess for where it has none."""
    there, back, guess = np.full((3, len(table.rows)), np.nan)
    for column in catalogue.ROAD_CLASS.columns(table, roles.ends)[:1]:
        guess = _looked_up(cells.words(table, column), speeds.BY_CLASS)
    chosen, typed_unit = _asked_for(table, options)
    unitless = []
    for column in _speed_columns(table) if chosen is None else [chosen]:
        other = names.reverse_column(column, table.frame.columns) or column
        quantity = Quantity.of(table, column, "speed")
        unit = typed_unit or unit_called(quantity.unit)
        if unit is None and cells.text(table, column).str.contains(r"[1-9][\d.,]*\W*$").any():
            unitless.append(column)
        roles.give("speed", column, other, keyword="speed", unit=unit.name if unit else None)
        roles.give("unit of speed", quantity.units_column)
        # Each column fills in what those before it left blank.
        for known, name in (there, column), (back, other):
            stated = _in_km_an_hour(table, name, unit, quantity)
            known[np.isnan(known)] = stated[np.isnan(known)]
        zones = cells.words(table, column).str.replace("^.*:", "")
        in_zone = _looked_up(zones, speeds.USUAL_IN_ZONE)
        guess = np.where(np.isnan(in_zone), guess, in_zone)
    if np.isnan([there, back, guess]).all():
        which = "" if chosen is None else f" in column {chosen!r}"
        raise InputError(
            f"{table.name} gives no speeds{which}. Give {option('speed')} a number in km/h, or the "
            "name of a column that has some."
        )
    return Speeds(there, back, guess, unitless)


def _speed_columns(table: Table) -> list[str]:
    """Return the columns of speeds: first any with a reverse column, then the likeliest."""
    header = table.frame.columns
    likeliest = catalogue.SPEED.columns(table)
    found = [column for column in header if catalogue.SPEED.proposed([column])]
    return sorted(found, key=lambda x: (not names.reverse_column(x, header), x not in likeliest))


def _in_km_an_hour(table: Table, column: str, unit: Unit | None, quantity: Quantity) -> Array:
    """Return a column of speeds in km/h, with NaN where a cell gives none."""
    written = cells.text(table, column)
    size = 1 if unit is None else float(unit.size)
    known = {cell: speeds.speed_in(cell, size) for cell in written.drop_nulls().unique()}
    values = _looked_up(written, known)
    return quantity.converted(table, values, pl.Series(values > 0))


def _looked_up(words: pl.Series, values: Mapping[str, float | None]) -> Array:
    """Return the value of each word, with NaN for one that has none."""
    if not values:
        return np.full(len(words), np.nan)
    found = words.replace_strict(values, default=None, return_dtype=pl.Float64)
    return found.to_numpy(writable=True)
