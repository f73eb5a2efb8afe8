"""Columns of lengths and of demand, with their units."""

import polars as pl

from netcenter._base import checks
from netcenter._base.notices import notice
from netcenter._base.numbers import Array
from netcenter._base.wording import counted, offer
from netcenter._read.columns.units import Quantity, in_one_unit
from netcenter._read.options import Options
from netcenter._read.tables.numerals import numbers
from netcenter._read.tables.table import Table


def amounts(
    table: Table, column: str, quantity: Quantity, options: Options, like: str | None = None
) -> Array:
    """Finite, not negative, and in one unit: that of the column `like`, if one is given."""
    values, written = numbers(table, column, options)
    fault = "{} is not a finite number, 0 or more. Correct it."
    table.refuse((values < 0) | ~values.is_finite(), column, fault)
    if quantity == "length":
        fault = "the length is missing. Fill it in: a pump or a switch has length 0."
        if table.geometry is not None:
            fault += f" To measure the lines instead, add {offer('length', 'geometry')}."
        table.refuse(values.is_null(), column, fault)
    elif blanks := values.null_count():
        notice(f"{table.name}: took {counted(blanks, 'blank demand')} as 0.")
    if options.exact:
        cells = written.cast(pl.String).zip_with(values.is_not_null(), pl.Series(["0"])).to_list()
        result = checks.amounts(cells, True, lambda row: table.place(row, column))
    else:
        result = values.fill_null(0).to_numpy(writable=True)
    guide = values if like is None else numbers(table, like, options)[0]
    return in_one_unit(table, quantity, result, guide.fill_null(0) != 0)
