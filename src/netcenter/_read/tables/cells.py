"""From a column of cells to plain text, and what kind of values it holds."""

from dataclasses import replace
from itertools import islice

import polars as pl

from netcenter._base.errors import InputError
from netcenter._base.wording import option
from netcenter._read.tables.table import Table

BLANKS = ["", "na", "n/a", "null", "none", "-"]
"""What stands for no number."""

YES = ["true", "t", "yes", "y", "1", "-1", "on", "ja", "wahr", "oui", "si", "sí", "x"]
NO = ["false", "f", "no", "n", "0", "off", "nein", "falsch", "non"]

CURRENCY = r"^([-+]?)(?:[A-Z]{0,2}[$€£¥₹])\s*|\s*[$€£¥₹]$"
"""The sign before or after an amount of money. Its group is the amount's own sign."""

_SAMPLE = 1000


def text(table: Table, column: str) -> pl.Series:
    """Return a column's cells as trimmed text, with null for a blank.

    A number that is whole has no decimals.
    """
    cells = table.frame[column]
    if table.separator and cells.dtype == pl.String:  # A text file's are all this already.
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
            f"{table.name}, column {column!r} holds {cells.dtype}. "
            "Choose a column of text or numbers."
        ) from None


def labels(table: Table, column: str) -> pl.Series:
    """Return a column's cells as the labels of vertices, and refuse a blank."""
    cells = text(table, column)
    remedy = f"Name a vertex, or leave such rows out with {option('where', [f'{column}!='])}."
    table.refuse(cells.is_null(), column, f"the cell is blank. {remedy}")
    return cells


def words(table: Table, column: str) -> pl.Series:
    """Return a column's cells in lower case, with "" for a blank and no ".0" on a number."""
    return text(table, column).str.to_lowercase().str.strip_suffix(".0").fill_null("")


def flags(table: Table, column: str) -> pl.Series | None:
    """Return true, false or null for each row, or None if the column is not yes-or-no."""
    said = words(table, column)
    is_blank = said.is_in(BLANKS)
    if not (said.is_in(YES + NO) | is_blank).all():
        return None
    return said.is_in(YES).set(is_blank, None)


def commonest_first(table: Table, column: str) -> list[str]:
    """Return the column's different values, from the commonest to the rarest."""
    counts = text(table, column).fill_null("").rename("value").value_counts()
    return counts.sort("count", "value", descending=[True, False])["value"].to_list()


def sample(table: Table, column: str) -> pl.Series:
    """Return the column's first thousand cells that are not blank, as text.

    A column of lists or objects has none. The result is cached on the table.
    """
    if column not in table.samples:
        table.samples[column] = _first_filled(table, column)
    return table.samples[column]


def _first_filled(table: Table, column: str) -> pl.Series:
    """Work out the first cells of a column that are not blank, as text."""
    cells = table.frame[column]
    if cells.dtype.is_nested() or cells.dtype in (pl.Object, pl.Binary, pl.Duration):
        return pl.Series([], dtype=pl.String)
    for some in cells.head(_SAMPLE), cells:
        found = text(replace(table, frame=some.to_frame()), column).drop_nulls()
        if filled := list(islice((x for x in found if x.lower() not in BLANKS), _SAMPLE)):
            break
    return pl.Series(filled, dtype=pl.String)


def is_blank(table: Table, column: str) -> pl.Series:
    """Mark the rows whose cell in this column is blank."""
    cells = table.frame[column]
    return (cells if table.separator else text(table, column)).is_null()


def is_empty(table: Table, column: str) -> bool:
    """Tell whether every cell of the column is blank."""
    return len(sample(table, column)) == 0


def is_numeric(table: Table, column: str) -> bool:
    """Tell whether the column has cells, and all in its sample are written like numbers."""
    cells = sample(table, column).str.replace(CURRENCY, "${1}")
    is_number = cells.str.contains(r"^([-+]?[.,]?\d[\d.,'\s]*([eE][-+]?\d+)?|(?i:inf))$")
    return len(cells) > 0 and is_number.all()
