"""From distances to minutes."""

import re

import numpy as np

from netcenter._base import checks
from netcenter._base.errors import InputError
from netcenter._base.notices import inform, notice
from netcenter._base.numbers import Array
from netcenter._base.units import Unit, unit_called
from netcenter._base.wording import offer, option, some_of
from netcenter._read.options import Options
from netcenter._read.roles.edges import EdgeTable
from netcenter._read.roles.times import Speeds
from netcenter._read.tables.table import Table, as_text
from netcenter._read.usage import mark


def minutes_per_unit(
    table: Table, unit: str | None, speed: float | None, options: Options
) -> float:
    """Return the minutes for one `unit`, which is a time unless there is one `speed` in km/h."""
    known = _known(table, unit)
    if known.measures == "time":
        if speed is not None:
            raise InputError(
                f"{table.name}: its lengths are times already. Leave out "
                f"{option('speed', options.speed)}, or name a column of distances with "
                f"{option('length')}."
            )
        return float(known.size / 60)
    if speed is None:
        raise InputError(f"{table.name} has no edges with speeds. Give {option('speed')} a number.")
    if (typed := as_text(options.speed) or "")[-1:].isdigit():
        _note_assumed_unit(table, f"the speed {typed}", known, f"{typed}mph")
    return _at_one_km_an_hour(known) / speed


def in_minutes(
    there: Array, back: Array, unit: str | None, source: EdgeTable, row: Array, options: Options
) -> tuple[Array, Array]:
    """Convert the lengths of the edges in each direction. Each edge comes from some `row`."""
    table = source.table
    lengths = np.array([there, back], float)
    if isinstance(source.speed, Speeds):
        known = _known(table, unit)
        if source.speed.unitless:
            what = f"the speeds in {some_of(source.speed.unitless)}"
            _note_assumed_unit(table, what, known, f"{options.speed} mph")
        minutes = lengths * _at_one_km_an_hour(known)
        minutes /= _speeds(table, source.speed, row, lengths[0], options)
    else:
        minutes = lengths * minutes_per_unit(table, unit, source.speed, options)
    there, back = (checks.amounts(x, options.exact, lambda i: table.cite(row[i])) for x in minutes)
    return there, back


def _known(table: Table, unit: str | None) -> Unit:
    """Return the unit of the lengths, and refuse one from which no time follows."""
    mark("speed")
    known = unit_called(unit)
    if known is None or not known.is_length:
        raise InputError(
            f"{table.name}: its lengths have no known unit, so they give no time. Add "
            f"{offer('length_unit', 'm')}, or whichever it is."
        )
    return known


def _note_assumed_unit(table: Table, what: str, distance: Unit, in_mph: str) -> None:
    """Say that speeds were taken for km/h, as a doubt if the distances are not metric."""
    if distance.name in ("in", "ft", "yd", "kft", "mi"):
        notice(
            f"{table.name}: took {what} for km/h, though its lengths are in {distance.name}.",
            f"For mph, add {offer('speed', in_mph)}.",
        )
    elif re.search(r"[(\[/]", what):
        notice(
            f"{table.name}: took {what} for km/h, as the header's unit is not known.",
            "Write it like km/h, mph or m/s.",
        )
    else:
        inform(f"{table.name}: took {what} for km/h.")


def _at_one_km_an_hour(distance: Unit) -> float:
    """Return the minutes that one of the unit takes."""
    return float(distance.size * 60 / 1000)


def _speeds(table: Table, stated: Speeds, row: Array, length: Array, options: Options) -> Array:
    """Return a row of speeds for each direction. What the file leaves out is guessed."""
    there, back, guess = stated.there[row], stated.back[row], stated.guess[row]
    direction = 0 * there if table.one_way is None else table.one_way[row]
    given = np.array([np.where(direction < 0, back, there), np.where(direction > 0, there, back)])
    is_blank = np.isnan(given)
    usual = np.median(given[~is_blank] if not is_blank.all() else guess[~np.isnan(guess)])
    speeds = np.where(is_blank, np.nan_to_num(guess, nan=usual), given)
    if is_blank.any():
        share = (is_blank * length).sum() / (2 * length.sum() or 1)
        how = "by each road's class"
        if np.isnan(guess[is_blank.any(axis=0)]).all():
            how = f"as the usual {usual:.3g} km/h"
        notice(f"{table.name}: guessed the speed {how} for {100 * share:.3g}% of the length.")
    if not options.directed and (speeds[0] != speeds[1]).any():
        inform(f"{table.name}: took the lower speed where the two directions differ.")
        speeds[:] = speeds.min(axis=0)
    return speeds
