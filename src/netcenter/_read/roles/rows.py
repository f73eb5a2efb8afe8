"""Which rows count: those that the user chose, that are in service, and that are no totals."""

import polars as pl

from netcenter._base.errors import InputError
from netcenter._base.notices import inform, notice
from netcenter._base.wording import counted, offer, option
from netcenter._read import usage
from netcenter._read.columns import kinds
from netcenter._read.options import Options
from netcenter._read.tables import cells, filters, names, numerals
from netcenter._read.tables.table import Table


def switched_off(table: Table, options: Options, *, is_network: bool) -> pl.Series:
    """The rows that `where` leaves out, or else that a column such as `in_service` does."""
    off = pl.repeat(False, len(table.rows), eager=True)
    rules = filters.rules_for(table, options, is_network)
    for rule in rules:
        off |= ~filters.obeys(table, rule, options)
    ruled = [rule.column for rule in rules]
    for kind, means_off in (kinds.IS_ON, False), (kinds.IS_OFF, True):
        for column in kind.every(table, ruled):
            off |= _says(table, column, means_off)
    if len(off) and off.all():
        raise InputError(
            f"{table.name}: every row is switched off. Choose some with {option('where')}."
        )
    return off


def _says(table: Table, column: str, means_off: bool) -> pl.Series:
    """The rows that a yes-or-no column switches off."""
    usage.mark_columns(table, column)
    answers = cells.flags(table, column)
    assert answers is not None
    if (dropped := (answers == means_off).fill_null(False)).any():
        keep = offer("where", {column: cells.commonest_first(table, column)})
        notice(
            f"{table.name}: dropped {counted(int(dropped.sum()), 'row')} that column {column!r} "
            "switches off.",
            f"To keep them, add {keep}." if can_be_chosen(table, column) else "",
        )
    return dropped


def can_be_chosen(table: Table, column: str) -> bool:
    """Whether a rule on this column would reach this table, and not stop at the network's."""
    for _, network in usage.current().tables[:1]:
        is_other = (network.name, network.row_word) != (table.name, table.row_word)
        if is_other and names.like(network.frame.columns, column):
            return False
    return True


def without_totals(
    table: Table, suspect: pl.Series, options: Options, by_sum: bool = True
) -> Table:
    """A `suspect` row names no vertex. It is a total if it says so, or if it sums the others."""
    if not suspect.any():
        return table
    is_total = pl.repeat(False, len(suspect), eager=True)
    for column in table.frame.select(pl.col(pl.String, pl.Categorical)):
        says_so = column.filter(suspect).cast(pl.String).str.contains(names.TOTAL)
        is_total.scatter(suspect.arg_true().filter(says_so), True)
    if by_sum and suspect.sum() == 1 and suspect[-1] and len(suspect) > 2 and not is_total[-1]:
        for name in kinds.LENGTH.columns(table) or kinds.DEMAND.columns(table):
            values = numerals.numbers(table, name, options)[0].fill_null(0)
            is_total |= (values - float(values[:-1].sum())).abs() < 1e-3 * values
    if not (is_total := is_total & suspect).any():
        return table
    inform(
        f"{table.name}: skipped {counted(int(is_total.sum()), 'row')} of totals, from "
        f"{table.row_word} {table.rows.filter(is_total)[0]}."
    )
    return table.without(is_total)
