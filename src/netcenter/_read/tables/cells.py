"""From a column of cells to plain text."""

import polars as pl

from netcenter._base.errors import InputError
from netcenter._read.tables.table import Table

BLANKS = ["", "na", "n/a", "null", "none", "-"]
"""What stands for no number."""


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
        cells = cells.filter(~cells.str.to_lowercase().is_in(BLANKS))
        return (
            len(cells) > 0
            and cells.str.contains(r"^\s*[-+]?[.,]?\d[\d.,'\s]*([eE][-+]?\d+)?$").all()
        )
    return len(cells) > 0 and cells.dtype.is_numeric()
