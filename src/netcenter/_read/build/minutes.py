"""From distances to minutes."""

import numpy as np

from netcenter._base import checks
from netcenter._base.errors import InputError
from netcenter._base.notices import inform, notice
from netcenter._base.numbers import Array
from netcenter._base.units import Unit, unit_called
from netcenter._base.wording import offer, option
from netcenter._read.build.edges import Edges
from netcenter._read.options import Options
from netcenter._read.roles.times import one_speed, speeds_of
from netcenter._read.tables.table import Table
from netcenter._read.usage import used


def minutes_per_unit(table: Table, unit: str | None, options: Options) -> float:
    """The minutes for one `unit`, where there are no edges to have speeds of their own."""
    known, speed = _known(table, unit, options), one_speed(options, table)
    if known.measures == "time":
        return _minutes_in(known)
    if speed is None:
        raise InputError(f"{table.name} has no edges with speeds. Give {option('speed')} a number.")
    return _at_one_km_an_hour(known) / speed


def in_minutes(
    there: Array, back: Array, unit: str | None, edges: Edges, options: Options
) -> tuple[Array, Array]:
    """The lengths of the edges in each direction."""
    table, known = edges.table, _known(edges.table, unit, options)
    lengths = np.array([there, back], float)
    if known.measures == "time" or one_speed(options, table):
        minutes = lengths * minutes_per_unit(table, unit, options)
    else:
        minutes = lengths * _at_one_km_an_hour(known) / _speeds(edges, lengths[0], options)
    there, back = (
        checks.amounts(x, options.exact, lambda i: table.place(edges.row[i])) for x in minutes
    )
    return there, back


def _known(table: Table, unit: str | None, options: Options) -> Unit:
    speed, known = used(options, "speed"), unit_called(unit)
    if known is None or not known.is_length:
        raise InputError(
            f"{table.name}: its lengths have no known unit, so they give no time. Add "
            f"{offer('length_unit', 'm')}, or whichever it is."
        )
    if known.measures == "time" and one_speed(options, table):
        raise InputError(
            f"{table.name}: its lengths are times already. Leave out {option('speed', speed)}."
        )
    return known


def _minutes_in(time: Unit) -> float:
    return float(time.size / 60)


def _at_one_km_an_hour(distance: Unit) -> float:
    """The minutes that one of the unit takes."""
    return float(distance.size * 60 / 1000)


def _speeds(edges: Edges, length: Array, options: Options) -> Array:
    """A row for each direction. What the file leaves out is guessed."""
    table = edges.table
    there, back, by_class = (each[edges.row] for each in speeds_of(table, options))
    way = 0 * there if table.one_way is None else table.one_way[edges.row]
    given = np.array([np.where(way < 0, back, there), np.where(way > 0, there, back)])
    is_blank = np.isnan(given)
    usual = np.median(given[~is_blank] if not is_blank.all() else by_class[~np.isnan(by_class)])
    speeds = np.where(is_blank, np.nan_to_num(by_class, nan=usual), given)
    if is_blank.any():
        share = (is_blank * length).sum() / (2 * length.sum() or 1)
        how = "by each road's class"
        if np.isnan(by_class[is_blank.any(axis=0)]).all():
            how = f"as the usual {usual:.3g} km/h"
        notice(f"{table.name}: guessed the speed {how} for {100 * share:.3g}% of the length.")
    if not options.directed and (speeds[0] != speeds[1]).any():
        inform(f"{table.name}: took the lower speed where the two directions differ.")
        speeds[:] = speeds.min(axis=0)
    return speeds
