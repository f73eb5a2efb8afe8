"""Which rows count: those that the user chose, that are in service, and that are no totals."""

from collections.abc import Iterable

import polars as pl

from netcenter._base.errors import InputError
from netcenter._base.notices import notice, routine
from netcenter._base.wording import counted, offer, option, some_of
from netcenter._read.options import Options
from netcenter._read.roles import columns, names
from netcenter._read.tables import cells, numerals
from netcenter._read.tables.table import Role, Table, as_text

_YES = ["true", "t", "yes", "y", "1", "-1", "on", "ja", "wahr", "oui", "si", "sí", "x"]
_NO = ["false", "f", "no", "n", "0", "off", "nein", "falsch", "non"]


def flags(table: Table, column: str) -> pl.Series | None:
    """True, False or null for each row; None unless it is a yes-or-no column."""
    said = words(table, column)
    is_blank = said.is_in(cells.BLANKS)
    if not (said.is_in(_YES + _NO) | is_blank).all():
        return None
    return said.is_in(_YES).set(is_blank, None)


def words(table: Table, column: str) -> pl.Series:
    """In lower case, with "" for a blank and no ".0" on a whole number."""
    return cells.text(table, column).str.to_lowercase().str.strip_suffix(".0").fill_null("")


def switched_off(table: Table, role: Role, options: Options) -> pl.Series:
    """The rows that `where` leaves out, or else that a column such as `in_service` does."""
    off = pl.repeat(False, len(table.rows), eager=True)
    where = options.where if role == "edges" and options.where else {}
    chosen = {columns.named(table, name, option("where")): x for name, x in where.items()}
    for column, values in chosen.items():
        off |= _not_among(table, column, values)

    free = [column for column in table.frame.columns if column not in chosen]
    on_names, off_names = names.matching(free, names.IS_ON), names.matching(free, names.IS_OFF)
    for column in on_names + off_names + names.matching(free, names.STATUS):
        is_set = flags(table, column) if column in on_names + off_names else None
        if is_set is None:
            if role == "edges":
                _note_status(table, column)
        elif (dropped := (is_set == (column in off_names)).fill_null(False)).any():
            off |= dropped
            keep = f" To keep them, add {offer('where', {column: _values(table, column)})}."
            notice(
                f"{table.name}: dropped {counted(int(dropped.sum()), 'row')} that column "
                f"{column!r} switches off.{keep if role == 'edges' else ''}"
            )
    if len(off) and off.all():
        raise InputError(
            f"{table.name}: every row is switched off. Choose some with {option('where')}."
        )
    return off


def _values(table: Table, column: str) -> list[str]:
    """The commonest first."""
    counts = cells.text(table, column).fill_null("").rename("value").value_counts()
    return counts.sort("count", "value", descending=[True, False])["value"].to_list()


def _not_among(table: Table, column: str, given: object) -> pl.Series:
    """Case does not matter, nor does it how a yes or a no is spelt."""
    values = given if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    said, kept = words(table, column), pl.repeat(False, len(table.rows), eager=True)
    is_flag = flags(table, column) is not None
    for value in values:
        word = (as_text(value) or "").strip().lower().removesuffix(".0")
        matches = said == word
        if is_flag and not matches.any():
            matches = said.is_in(next((each for each in (_YES, _NO) if word in each), [word]))
        if not matches.any():
            notice(f"{table.name}: no row has {value!r} in column {column!r}.")
        kept |= matches
    if not kept.any():
        raise InputError(
            f"{table.name}: {option('where')} keeps no row. Column {column!r} holds "
            f"{some_of(_values(table, column), most=10)}."
        )
    if not kept.all():
        routine(
            f"{table.name}: kept {int(kept.sum()):,} of {len(kept):,} rows, by column {column!r}."
        )
    return ~kept


def _note_status(table: Table, column: str) -> None:
    """A closed switch conducts and a closed valve does not, so nothing is dropped unasked."""
    if not table.frame[column].dtype.is_nested() and len(values := _values(table, column)) > 1:
        notice(
            f"{table.name}: every row counts, whatever its {column!r} ({some_of(values)}).",
            f"To keep only some, add for instance {offer('where', {column: values[:1]})}.",
        )


def without_totals(
    table: Table, suspect: pl.Series, options: Options, by_sum: bool = True
) -> Table:
    """A `suspect` row names no vertex. It is a total if it says so, or if it sums the others."""
    if not suspect.any():
        return table
    is_total = pl.repeat(False, len(suspect), eager=True)
    for column in table.frame.select(pl.col(pl.String)):
        is_total |= column.str.contains(names.TOTAL).fill_null(False)
    if by_sum and suspect.sum() == 1 and suspect[-1] and len(suspect) > 2 and not is_total[-1]:
        for name in names.matching(table.frame.columns, names.LENGTH + names.DEMAND):
            values = numerals.numbers(table, name, options)[0].fill_null(0)
            is_total |= (values - float(values[:-1].sum())).abs() < 1e-3 * values
    if not (is_total := is_total & suspect).any():
        return table
    routine(
        f"{table.name}: skipped {counted(int(is_total.sum()), 'row')} of totals, from "
        f"{table.row_word} {table.rows.filter(is_total)[0]}."
    )
    return table.without(is_total)
