"""Which rows count: those that are no totals, that the user chose, and that are in service."""

from typing import NamedTuple

import polars as pl

from netcenter._base.errors import InputError
from netcenter._base.notices import inform, notice
from netcenter._base.wording import counted, offer, option
from netcenter._model.interpretations import TableSummary
from netcenter._read.columns import catalogue
from netcenter._read.options import Options
from netcenter._read.roles.interpretation import Roles
from netcenter._read.roles.totals import Suspects, total_rows
from netcenter._read.tables import cells, filters, names
from netcenter._read.tables.table import Table


class Selection(NamedTuple):
    table: Table
    """The rows that count."""
    switched_off: Table


def select_rows(
    table: Table, suspects: Suspects, options: Options, roles: Roles, network: TableSummary | None
) -> Selection:
    """Drop a table's totals, and split the rest into rows that count and rows switched off.

    `network` is the network's own table, or None if this is that table.
    """
    is_total, is_false, is_doubtful = total_rows(table, suspects, options)
    if is_doubtful.any():
        notice(
            f"{table.cite(is_doubtful.argmax())} is called a total, but does not quite add up, so "
            "it was taken for a place.",
            "If it is a total, delete it.",
        )
    if is_total.any():
        inform(
            f"{table.name}: skipped {counted(int(is_total.sum()), 'row')} of totals, from "
            f"{table.row_word} {table.rows[int(is_total.argmax())]}."
        )
        table = table.without(pl.Series(is_total))
        is_false = is_false[~is_total]
    off = switched_off(table, options, roles, network)
    if (is_false := is_false & ~off.to_numpy()).any():
        raise InputError(
            f"{table.cite(is_false.argmax())} is called a total and names no place, but it is not "
            "the sum of the other rows. Correct the row, or delete it."
        )
    return Selection(table.without(off) if off.any() else table, table.without(~off))


def switched_off(
    table: Table, options: Options, roles: Roles, network: TableSummary | None
) -> pl.Series:
    """Mark the rows that `where` leaves out, or else that a column such as `in_service` does."""
    off = pl.repeat(False, len(table.rows), eager=True)
    rules = filters.rules_for(table, options, network)
    for rule in rules:
        off |= ~filters.obeys(table, rule, options)
        roles.give("filter", rule.column, keyword="where")
    for column_type, means_off in (catalogue.IS_ON, False), (catalogue.IS_OFF, True):
        for column in column_type.every(table, list(roles)):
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
    if answers.null_count() and answers.drop_nulls().all() and not means_off:
        marks = [x for x in cells.commonest_first(table, column) if x.lower() not in cells.BLANKS]
        remedy = f"If a blank means no, add {offer('where', {column: marks})}."
        notice(
            f"{table.name}: kept {counted(answers.null_count(), 'row')} whose {column!r} is blank.",
            remedy if can_be_chosen(table, column, network) else "",
        )
    return dropped


def can_be_chosen(table: Table, column: str, network: TableSummary | None) -> bool:
    """Tell whether a rule on this column would reach this table, and not stop at the network's."""
    return network is None or network.name == table.name or not names.like(network.header, column)
