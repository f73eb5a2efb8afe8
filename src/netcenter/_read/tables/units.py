"""Units: as a column gives them for each row, or as a header names them."""

import re
from collections.abc import Mapping
from fractions import Fraction

import numpy as np
import polars as pl

from netcenter._base.notices import notice, routine
from netcenter._base.numbers import Array
from netcenter._read.options import Options
from netcenter._read.roles import names
from netcenter._read.tables.cells import text
from netcenter._read.tables.table import Table

_KINDS = [
    {
        "mm": "0.001",
        "cm": "0.01",
        "m meter meters metre metres": "1",
        "km kilometer kilometers kilometre kilometres": "1000",
        "in inch inches": "0.0254",
        "ft foot feet": "0.3048",
        "yd yard yards": "0.9144",
        "kft": "304.8",
        "mi mile miles": "1609.344",
    },
    {"w": "1", "kw": "1000", "mw": "1000000"},
    {"va": "1", "kva": "1000", "mva": "1000000"},
]
_OTHERS = "s min h l/s lps gpm m3/h m3/s m³/h m³/s ha people persons"
_SCALES = [{w: Fraction(x) for words, x in kind.items() for w in words.split()} for kind in _KINDS]


def in_one_unit(table: Table, quantity: str, values: Array, options: Options) -> Array:
    """Where a units column is mixed, convert the `values` of `quantity` to its commonest unit."""
    named = names.matching(table.frame.columns, names.UNITS)
    for column in named:
        _convert(table, column, values, options)
    ends = {end for pair in names.end_pairs(table.frame.columns) for end in pair}
    for column, cells in table.frame.to_dict().items():
        if column not in (*named, *ends) and cells.dtype == pl.String and _mixes_units(cells):
            notice(
                f"{table.name}: column {column!r} seems to mix units, and was not applied.",
                f"If they are the units of {quantity!r}, call that column 'unit'.",
            )
    return values


def _mixes_units(cells: pl.Series) -> bool:
    top = {cell.strip().lower() for cell in cells.drop_nulls().head(100)}
    return any(top <= scale.keys() for scale in _SCALES) and cells.drop_nulls().n_unique() > 1


def _convert(table: Table, column: str, values: Array, options: Options) -> None:
    written, counts = text(table, column).fill_null(""), pl.Series(values != 0)
    units = written.replace("mW", "milliwatt").str.to_lowercase().str.strip_chars(".")
    found = _commonest_first(units.filter(counts))
    if len(found) < 2:
        return
    scale = max(_SCALES, key=lambda kind: len(kind.keys() & set(found)))
    fault = "the units are mixed, and {} cannot be converted. Put every row in one unit."
    table.refuse(~units.is_in(list(scale)) & counts, column, fault)
    for unit in found[1:]:
        factor = scale[unit] / scale[found[0]]
        values[(units == unit).to_numpy()] *= factor if options.exact else np.float64(factor)
    kept, *others = (written.filter(units == unit)[0] for unit in found)
    routine(
        f"{table.name}: column {column!r} mixes units; converted "
        f"{int(units.is_in(found[1:]).sum()):,} of the rows from {', '.join(others)} to {kept}."
    )


def _commonest_first(units: pl.Series) -> list[str]:
    return (
        units.rename("unit").value_counts().sort("count", "unit", descending=True)["unit"].to_list()
    )


def unit_in(cell: str | None) -> str | None:
    """The unit that a cell such as "km" or "[kW]" consists of."""
    word = (cell or "").strip("[]() .").removeprefix("in ")
    known = any(word.lower() in scale for scale in _SCALES) or word.lower() in _OTHERS.split()
    return word if known else None


def _by_spelling(*groups: str) -> dict[str, str]:
    """Each group is a unit's name, and then other ways to write it."""
    return {word.lower(): group.split()[0] for group in groups for word in group.split()}


LENGTH_UNITS = _by_spelling(
    "m meter meters metre metres",
    "km kilometer kilometers kilometre kilometres",
    "ft foot feet",
    "mi mile miles",
    "yd yard yards",
    "kft",
    "cm",
    "mm",
    "in inch inches",
    "s sec seconds",
    "min mins minutes",
    "h hours",
)
DEMAND_UNITS = _by_spelling(
    "kW pkw",
    "MW pmw",
    "W",
    "kVA",
    "MVA",
    "kWh",
    "L/s lps",
    "gpm",
    "m³/h m3/h m3h",
    "m³/s m3/s",
    "ha",
    "people persons population pop residents inhabitants",
    "customers",
    "households",
)


def unit_of(table: Table, column: str, known: Mapping[str, str]) -> str | None:
    """From a column of units, the format, or the header: "Length (ft)", "length_m" or "LoadKW"."""
    for units in names.matching(table.frame.columns, names.UNITS):
        counts = ~text(table, column).str.contains(r"^[0.,]*$").fill_null(True)
        written = text(table, units).fill_null("").str.to_lowercase().str.strip_chars(".")
        for commonest in _commonest_first(written.filter(counts))[:1]:
            if commonest in known:
                return known[commonest]
    if unit := table.units.get(column):
        return known.get(unit.lower(), unit)
    for inside in re.findall(r"[(\[](?:in )?([^()\[\]]*?)\.?[)\]]", column):
        if inside.lower() in known:
            return known[inside.lower()]
    last = re.split(r"[\s_.-]+", column.strip(" ."))[-1].lower()
    endings = [last, re.sub(r"^(length|len|distance|dist|load|demand)", "", last)]
    return next((known[word] for word in endings if word in known and word != "in"), None)
