"""Which rows the user chose, and which are in service."""

import polars as pl

from netcenter._base.errors import InputError
from netcenter._base.notices import inform, notice
from netcenter._base.wording import counted, offer, option
from netcenter._model.tables import TableSummary
from netcenter._read.columns import kinds
from netcenter._read.options import Options
from netcenter._read.roles.interpretation import Roles
from netcenter._read.tables import cells, filters, names, numerals
from netcenter._read.tables.table import Table


def switched_off(
    table: Table, options: Options, roles: Roles, network: TableSummary | None
) -> pl.Series:
    """Mark the rows that `where` leaves out, or else that a column such as `in_service` does.

    `network` is the network's own table, or None if this is that table.
    """
    off = pl.repeat(False, len(table.rows), eager=True)
    rules = filters.rules_for(table, options, network)
    for rule in rules:
        off |= ~filters.obeys(table, rule, options)
        roles.give("filter", rule.column, keyword="where")
    for kind, means_off in (kinds.IS_ON, False), (kinds.IS_OFF, True):
        for column in kind.every(table, list(roles)):
            off |= _says(table, column, means_off, network)
            roles.give("filter", column)
    if len(off) and off.all():
        raise InputError(
            f"{table.name}: every row is switched off. Choose some with {option('where')}."
        )
    return off


def _says(table: Table, column: str, means_off: bool, network: TableSummary | None) -> pl.Series:
    """Mark the rows that a yes-or-no column switches off."""
    answers = cells.flags(table, column)
    assert answers is not None
    if (dropped := (answers == means_off).fill_null(False)).any():
        keep = offer("where", {column: cells.commonest_first(table, column)})
        notice(
            f"{table.name}: dropped {counted(int(dropped.sum()), 'row')} that column {column!r} "
            "switches off.",
            f"To keep them, add {keep}." if can_be_chosen(table, column, network) else "",
        )
    return dropped


def can_be_chosen(table: Table, column: str, network: TableSummary | None) -> bool:
    """Tell whether a rule on this column would reach this table, and not stop at the network's."""
    return network is None or network.name == table.name or not names.like(network.header, column)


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
