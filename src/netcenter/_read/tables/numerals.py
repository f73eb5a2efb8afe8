"""Parses a column of cells as numbers, in any common notation."""

import polars as pl

from netcenter._base.notices import notice
from netcenter._base.wording import offer, option
from netcenter._read.options import Options
from netcenter._read.tables import names
from netcenter._read.tables.cells import BLANKS, CURRENCY, is_numeric, text
from netcenter._read.tables.table import Table
from netcenter._read.usage import used

_EITHER = r"^[-+]?[1-9]\d{0,2}[.,]\d{3}$"
"""1,234 and 1.234 each have two readings."""


def numbers(table: Table, column: str, options: Options) -> tuple[pl.Series, pl.Series]:
    """Parse a column as numbers, whatever its decimal mark, and refuse a cell that is none.

    Returns them as floats with null for a blank, and as text in plain notation.
    """
    cells = table.frame[column]
    if cells.dtype.is_numeric():
        return cells.cast(pl.Float64).fill_nan(None), cells
    cells = text(table, column)
    values = cells.cast(pl.Float64, strict=False)
    all_normalised = values.null_count() == cells.null_count() and options.decimal != ","
    if table.separator:
        used(options, "decimal")
    if all_normalised and (table.separator == "," or not cells.str.contains(_EITHER).any()):
        return values, cells

    stored = _stored(table, column, values)
    typed = cells.str.replace("−", "-", literal=True).str.replace(CURRENCY, "${1}")
    typed = typed.set(stored | typed.str.to_lowercase().is_in(BLANKS).fill_null(False), None)
    if typed.null_count() < len(typed):
        used(options, "decimal")
    point = options.decimal or _decimal_mark(table, column, typed, options)
    group = rf"[\s'’{',' if point == '.' else '.'}]"
    grouped = typed.str.contains(
        rf"^[-+]?[1-9]\d{{0,2}}({group}\d{{2,3}})*{group}\d{{3}}([{point}]\d*)?$"
    )
    normalised = typed.str.replace_all(group, "").zip_with(grouped.fill_null(False), typed)
    mixed = (
        "{} does not use the column's decimal mark. "
        f"Write every number in the same notation, or see {option('decimal')}."
    )
    if point == ",":
        table.refuse(normalised.str.contains(".", literal=True), column, mixed)
        normalised = normalised.str.replace(",", ".", literal=True)
    normalised = cells.zip_with(stored, normalised)
    values = normalised.cast(pl.Float64, strict=False)
    bad = values.is_null() & typed.is_not_null()
    table.refuse(bad & normalised.str.contains(r"^\d*,\d+$"), column, mixed)
    table.refuse(bad, column, "{} is not a number. Write digits only, with any unit in the header.")
    return values, normalised


def _stored(table: Table, column: str, values: pl.Series) -> pl.Series:
    """Mark the `values` that the file holds as numbers, which have no decimal mark to doubt."""
    if table.by_program or table.frame[column].dtype != pl.String:
        return values.is_not_null()
    return values.is_not_null() & table.rows.is_in(table.stored.get(column, []))


def _typed(table: Table, column: str) -> pl.Series:
    """Return the cells that a person typed as text, with null for those stored as numbers."""
    cells = text(table, column)
    return cells.set(_stored(table, column, cells.cast(pl.Float64, strict=False)), None)


def _decimal_mark(table: Table, column: str, cells: pl.Series, options: Options) -> str:
    """Decide whether a column's decimals follow a point or a comma.

    Cells that have only one reading settle it: in this column, or else in another.
    """
    doubtful = cells.str.contains(_EITHER).fill_null(False)
    if (mark := _shown_mark(cells)) or not doubtful.any():
        return mark or "."
    commas = cells.str.contains(",", literal=True).any()
    semicolons = table.separator == ";"
    shown = {
        mark: name
        for name in _other_quantities(table, column, options)
        if (mark := _shown_mark(_typed(table, name)))
    }
    if not (commas or semicolons or "," in shown):
        return "."
    if commas and semicolons:  # Dates, versions and coordinates have points even in such a file.
        shown.pop(".", None)
    if len(shown) != 1:
        fault = (
            f"{{}} may have a decimal mark or a thousands mark. Add {option('decimal', '.')} or "
            f"{option('decimal', ',')}"
        )
        table.refuse(doubtful, column, fault + " to say which character marks decimals.")
    ((mark, name),) = shown.items()
    notice(
        f"{table.name}: took {mark!r} for the decimal mark in column {column!r}, as in {name!r}.",
        f"To change that, add {offer('decimal')}.",
    )
    return mark


def _shown_mark(cells: pl.Series) -> str | None:
    """Return the decimal mark that most unambiguous cells use, or None if none shows one."""
    sure = cells.filter(~cells.str.contains(_EITHER))
    comma = sure.str.contains(r"^[^,]*,[^.,]*$|^[^,]*\.\d{3}\.\d{3}$").sum()
    point = sure.str.contains(r"^[^.]*\.[^.,]*$|^[^.]*,\d{2,3},\d{3}$").sum()
    return "," if comma > point else "." if point else None


def _other_quantities(table: Table, column: str, options: Options) -> list[str]:
    """Return the other columns of numbers, without those of labels such as 1.2."""
    every = table.frame.columns
    skipped = {column, *names.matching(every, names.ID)}
    skipped.update(*names.end_pairs(every))
    for given in filter(None, (options.source, options.target, options.id)):
        skipped.update(names.like(every, str(given)))
    return [c for c in every if not table.headless and c not in skipped and is_numeric(table, c)]
