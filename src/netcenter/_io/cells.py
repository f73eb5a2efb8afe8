"""From a column of cells to labels or numbers."""

from fractions import Fraction

import numpy as np
import polars as pl

from netcenter import _checks
from netcenter._errors import InputError
from netcenter._io import names
from netcenter._io.table import Options, Table
from netcenter._numbers import Array

_BLANKS = ["", "na", "n/a", "null", "none", "-"]
_EITHER = r"^[-+]?[1-9]\d{0,2}[.,]\d{3}$"
"""1,234 and 1.234 each have two readings."""

_SCALES = [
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


def text(table: Table, column: str) -> pl.Series:
    """Trimmed, with null for a blank. A number that is whole has no decimals."""
    cells = table.frame[column]
    if table.separator:  # A text file's cells are all this already.
        return cells
    if cells.dtype.is_float():
        cells = cells.fill_nan(None)
        whole = cells.cast(pl.Int64, strict=False)
        return whole.cast(pl.String).zip_with(
            (whole == cells).fill_null(False), cells.cast(pl.String)
        )
    try:
        cells = cells.cast(pl.String).str.normalize("NFC").str.replace_all("\xa0", " ")
        return cells.str.strip_chars().replace("", None)
    except pl.exceptions.PolarsError:
        raise InputError(
            f"{table.name}, column {column!r} holds {cells.dtype}. Name a plain column."
        ) from None


def labels(table: Table, column: str) -> pl.Series:
    cells = text(table, column)
    table.refuse(cells.is_null(), column, "the cell is blank. Name a vertex, or delete the row.")
    return cells


def is_numeric(table: Table, column: str) -> bool:
    cells = table.frame[column].drop_nulls().head(1000)
    if cells.dtype == pl.String:
        cells = cells.filter(~cells.str.to_lowercase().is_in(_BLANKS))
        return (
            len(cells) > 0
            and cells.str.contains(r"^\s*[-+]?[.,]?\d[\d.,'\s]*([eE][-+]?\d+)?$").all()
        )
    return len(cells) > 0 and cells.dtype.is_numeric()


def amounts(table: Table, column: str, options: Options, *, blank_is_zero: bool) -> Array:
    """Lengths or demands: finite, not negative, and in one unit."""
    values, written = numbers(table, column, options)
    fault = "{} is not a finite number, 0 or more. Correct it."
    table.refuse((values < 0) | ~values.is_finite(), column, fault)
    if not blank_is_zero:
        table.refuse(
            values.is_null(), column, "the length is missing. Fill it in, or delete the row."
        )
    elif blanks := values.null_count():
        options.notices.append(
            f"{table.name}: took {blanks:,} blank demand{'s' * (blanks > 1)} as 0."
        )
    if options.exact:
        cells = written.cast(pl.String).zip_with(values.is_not_null(), pl.Series(["0"])).to_list()
        result = _checks.amounts(cells, True, lambda row: table.place(row, column))
    else:
        result = values.fill_null(0).to_numpy(writable=True)
    return _in_one_unit(table, result, options)


def numbers(table: Table, column: str, options: Options) -> tuple[pl.Series, pl.Series]:
    """As floats with null for a blank, and as written but in plain notation."""
    cells = table.frame[column]
    if cells.dtype.is_numeric():
        return cells.cast(pl.Float64).fill_nan(None), cells
    cells = text(table, column)
    values = cells.cast(pl.Float64, strict=False)
    if (
        values.null_count() == cells.null_count()
        and table.separator != ";"
        and options.decimal != ","
    ):
        return values, cells

    cells = cells.set(cells.str.to_lowercase().is_in(_BLANKS).fill_null(False), None)
    cells = cells.str.replace("−", "-", literal=True)
    point = options.decimal or _decimal_mark(table, column, cells)
    group = rf"[\s'’{',' if point == '.' else '.'}]"
    grouped = cells.str.contains(
        rf"^[-+]?[1-9]\d{{0,2}}({group}\d{{2,3}})*{group}\d{{3}}([{point}]\d*)?$"
    )
    plain = cells.str.replace_all(group, "").zip_with(grouped.fill_null(False), cells)
    if point == ",":
        table.refuse(plain.str.contains(".", literal=True), column, _MIXED)
        plain = plain.str.replace(",", ".", literal=True)
    values = plain.cast(pl.Float64, strict=False)
    bad = values.is_null() & cells.is_not_null()
    table.refuse(bad & plain.str.contains(r"^\d*,\d+$"), column, _MIXED)
    table.refuse(bad, column, "{} is not a number. Write digits only, with any unit in the header.")
    return values, plain


_MIXED = "{} does not use the column's decimal mark. Write every number one way, or see --decimal."


def _decimal_mark(table: Table, column: str, cells: pl.Series) -> str:
    """From the cells that can be read only one way: in this column, or else in another."""
    doubtful = cells.str.contains(_EITHER).fill_null(False)
    for name in [column, *table.frame.columns]:
        if name == column or (doubtful.any() and is_numeric(table, name)):
            sure = cells if name == column else text(table, name)
            sure = sure.filter(~sure.str.contains(_EITHER))
            comma = sure.str.contains(r"^[^,]*,[^.,]*$|^[^,]*\.\d{3}\.\d{3}$").sum()
            point = sure.str.contains(r"^[^.]*\.[^.,]*$|^[^.]*,\d{2,3},\d{3}$").sum()
            if comma or point:
                return "," if comma > point else "."
    if table.separator == ";" or cells.str.contains(",", literal=True).any():
        fault = "{} may have a decimal mark or a thousands mark. Add --decimal . or --decimal ,"
        table.refuse(doubtful, column, fault + " to say which character marks decimals.")
    return "."


def _in_one_unit(table: Table, values: Array, options: Options) -> Array:
    """Where a units column is mixed, convert to its commonest unit."""
    for column in names.matching(table.frame.columns, names.UNITS):
        units = text(table, column).str.to_lowercase().str.strip_chars(".").fill_null("")
        counts = units.filter(pl.Series(values != 0)).rename("unit").value_counts()
        if len(counts) < 2:
            continue
        found = counts.sort("count", "unit", descending=True)["unit"].to_list()
        scales = [
            {w: Fraction(x) for words, x in kind.items() for w in words.split()} for kind in _SCALES
        ]
        scale = max(scales, key=lambda kind: len(kind.keys() & set(found)))
        unknown = ~units.is_in(list(scale)) & pl.Series(values != 0)
        fault = "the units are mixed, and {} cannot be converted. Put every row in one unit."
        table.refuse(unknown, column, fault)
        for unit in found[1:]:
            factor = scale[unit] / scale[found[0]]
            values[(units == unit).to_numpy()] *= factor if options.exact else np.float64(factor)
        options.notices.append(
            f"{table.name}: column {column!r} mixes units; converted "
            f"{int(units.is_in(found[1:]).sum()):,} of the rows from {', '.join(found[1:])} to "
            f"{found[0]}."
        )
    return values
