"""Resolves the unit of a column: from a column of units, the format, or its header."""

from collections import Counter
from typing import Literal

import numpy as np
import polars as pl

from netcenter._base.notices import inform
from netcenter._base.numbers import Array, is_exact
from netcenter._base.units import Unit, unit_called
from netcenter._read.columns import catalogue
from netcenter._read.columns.headers import unit_in_header
from netcenter._read.tables import cells, names
from netcenter._read.tables.table import Table

Dimension = Literal["length", "demand", "speed"]
"""A length may be a distance or a time."""


def in_one_unit(table: Table, units_column: str, values: Array, counts: pl.Series) -> Array:
    """Convert the `values` of the rows to the commonest unit in a mixed column of units.

    Only the rows that are marked in `counts` need a unit.
    """
    found = _commonest_first(cells.text(table, units_column).fill_null("").filter(counts))
    if len(found) > 1:
        _convert(table, units_column, found, values, counts)
    return values


def units_column_of(table: Table, column: str | None, dimension: Dimension) -> str | None:
    """Return the column that gives the unit of each cell of `column`, if there is one.

    With no `column`, the quantity fills the table.
    """
    for units in catalogue.UNITS.every(table):
        known = [x for x in map(unit_called, cells.sample(table, units).unique()) if x]
        fitting = [unit for unit in known if _dimension(unit) == dimension]
        if fitting and (column is None or _owner(table, units, fitting[0], column) == column):
            return units
    return None


def _dimension(unit: Unit) -> Dimension:
    """Tell whether a unit is one of length, of speed or of demand."""
    return "length" if unit.is_length else "speed" if unit.measures == "speed" else "demand"


def _owner(table: Table, units: str, unit: Unit, column: str) -> str | None:
    """Return the one column that a column of `units` is about. `column` is one that it may be.

    That is the one that its name gives, as in length_unit. Otherwise it is the nearest before it,
    or else after it, of those that could be in such a `unit`.
    """
    header = table.frame.columns
    subject = catalogue.subject_of(units)
    if subject and (named := [x for x in header if names.key(x) == subject]):
        return named[0]
    column_type = catalogue.MEASURED_IN.get(unit.measures, catalogue.AMOUNT)
    if subject and not (column_type.proposed([subject]) or subject in names.key(column)):
        return None
    if subject and catalogue.DIMENSION.proposed([subject]) and subject not in names.key(column):
        return None
    able = [
        x
        for x in header
        if (
            x == column
            or (column_type.proposed([x]) and not (subject and catalogue.DIMENSION.proposed([x])))
        )
        and (unit_in_header(x) or unit).measures == unit.measures
    ]
    before = [x for x in able if header.index(x) < header.index(units)]
    return before[-1] if before else next(iter(able), None)


def _commonest_first(written: pl.Series) -> dict[str, list[str]]:
    """Map the name of each unit to its spellings in the cells, the commonest unit first."""
    spellings: dict[str, list[str]] = {}
    tally: Counter[str] = Counter()
    for word, count in written.rename("unit").value_counts().sort("unit").rows():
        name = unit.name if (unit := unit_called(word)) else word.lower()
        spellings.setdefault(name, []).append(word)
        tally[name] += count
    order = sorted(tally, key=lambda name: (tally[name], name.lower()), reverse=True)
    return {name: spellings[name] for name in order}


def _convert(
    table: Table, column: str, found: dict[str, list[str]], values: Array, counts: pl.Series
) -> None:
    """Overwrite the `values`, scaled to the first of the units `found`, and say so."""
    written = cells.text(table, column).fill_null("")
    units = {name: unit for name in found if (unit := unit_called(found[name][0]))}
    kept = next(iter(units.values()), None)
    alike = {name: unit for name, unit in units.items() if kept and unit.measures == kept.measures}
    convertible = [word for name in alike for word in found[name]]
    fault = "the units are mixed, and {} cannot be converted. Put every row in one unit."
    table.refuse(~written.is_in(convertible) & counts, column, fault)
    assert kept is not None
    del alike[kept.name]
    for name, unit in alike.items():
        factor = unit.size / kept.size
        values[written.is_in(found[name]).to_numpy()] *= (
            factor if is_exact(values) else np.float64(factor)
        )
    changed = int((counts & ~written.is_in(found[kept.name])).sum())
    inform(
        f"{table.name}: column {column!r} mixes units; converted {changed:,} of the rows from "
        f"{', '.join(found[name][0] for name in alike)} to {found[kept.name][0]}."
    )


def unit_in(cell: str | None) -> str | None:
    """Return the unit that a cell such as "km" or "[kW]" consists of, or None."""
    word = (cell or "").strip("[]() .").removeprefix("in ")
    return word if unit_called(word) else None


def unit_of(table: Table, column: str | None, dimension: Dimension) -> str | None:
    """Return the name of the column's unit. With no `column`, the quantity fills the table."""

    def suitable(unit: Unit | None) -> str | None:
        return unit.name if unit and _dimension(unit) == dimension else None

    if units := units_column_of(table, column, dimension):
        written = cells.text(table, units).fill_null("")
        if column is not None:
            is_zero = cells.text(table, column).str.contains(r"^[0.,]*$").fill_null(True)
            written = written.filter(~is_zero)
        if name := suitable(unit_called(next(iter(_commonest_first(written)), ""))):
            return name
    if column is None:
        return None
    if given := table.units.get(column):
        return suitable(unit_called(given)) or given
    return suitable(unit_in_header(column))
