"""Columns of lengths and of demand, with their units."""

from typing import NamedTuple

import polars as pl

from netcenter._base import checks
from netcenter._base.notices import notice
from netcenter._base.numbers import Array
from netcenter._base.wording import counted, offer
from netcenter._read.columns.units import Dimension, in_one_unit, unit_of, units_column_of
from netcenter._read.options import Options
from netcenter._read.tables.numerals import numbers
from netcenter._read.tables.table import Table


class Quantity(NamedTuple):
    """A column of lengths or of demand."""

    column: str | None
    """None if the quantity fills the table, as costs do a matrix."""
    dimension: Dimension
    unit: str | None
    units_column: str | None
    """The one that gives each row's unit, if the table has one."""

    @classmethod
    def of(cls, table: Table, column: str | None, dimension: Dimension) -> "Quantity":
        """Describe a column, with its unit resolved."""
        unit = unit_of(table, column, dimension)
        return cls(column, dimension, unit, units_column_of(table, column, dimension))

    def converted(self, table: Table, values: Array, counts: pl.Series) -> Array:
        """Return the `values` of the rows in one unit. Only those that `counts` marks need one."""
        if self.units_column is None:
            return values
        return in_one_unit(table, self.units_column, values, counts)


def amounts(table: Table, quantity: Quantity, options: Options, like: str | None = None) -> Array:
    """Return the values: finite, not negative and in one unit, which is that of `like` if given."""
    column = quantity.column
    assert column is not None
    values, written = numbers(table, column, options)
    fault = "{} is not a finite number, 0 or more. Correct it."
    table.refuse((values < 0) | ~values.is_finite(), column, fault)
    if quantity.dimension == "length":
        fault = "the length is missing. Fill it in: a pump or a switch has length 0."
        if table.geometry is not None:
            fault += f" To measure the lines instead, add {offer('length', 'geometry')}."
        table.refuse(values.is_null(), column, fault)
    elif blanks := values.null_count():
        notice(f"{table.name}: took {counted(blanks, 'blank demand')} as 0.")
    if options.exact:
        cells = written.cast(pl.String).zip_with(values.is_not_null(), pl.Series(["0"])).to_list()
        result = checks.amounts(cells, True, lambda row: table.cite(row, column))
    else:
        result = values.fill_null(0).to_numpy(writable=True)
    guide = values if like is None else numbers(table, like, options)[0]
    return quantity.converted(table, result, guide.fill_null(0) != 0)
