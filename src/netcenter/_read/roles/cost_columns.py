"""What the data shows of a column in a table of costs, however that is laid out."""

import re

import polars as pl

from netcenter._read.columns import catalogue
from netcenter._read.roles import choice
from netcenter._read.tables import cells
from netcenter._read.tables.table import Table


def numbers_the_rows(table: Table, column: str) -> bool:
    """Tell whether a column is only the running index that a program wrote."""
    some = cells.sample(table, column).to_list()
    counting = [str(i) for i in range(len(some) + 1)]
    return bool(catalogue.BOOKKEEPING.proposed([column])) and some in (counting[:-1], counting[1:])


def is_whole(table: Table, column: str) -> bool:
    """Tell whether no number in the column's sample has a fraction."""
    return not cells.sample(table, column).str.contains(r"[.,]\d*[1-9]").any()


def family(table: Table, column: str) -> list[str]:
    """Return the columns that are numbered or lettered like this one, as Site 1 and Site 2 are."""

    def stem(name: str) -> str | None:
        found = re.fullmatch(r"(.*?)(\d+|(?<=[ _])[A-Za-z])", name)
        return found and found[1]

    own = stem(column)
    return [column] if own is None else [x for x in table.frame.columns if stem(x) == own]


def share_listed(nodes: Table | None, labels: pl.Series) -> float:
    """Return the share of the rows of `nodes` that have these labels, in its best column."""
    if nodes is None:
        return 0
    able = [x for x in nodes.frame.columns if choice.could_label(nodes, x)]
    return max((choice.share_among(nodes, x, labels) for x in able), default=0)


def holds_costs(table: Table, column: str) -> bool:
    """Tell whether a column of a matrix holds costs. Any odd cells in it are refused later."""
    has_number = cells.sample(table, column).str.contains(r"^([-+]?[.,]?\d|(?i:inf)$)").any()
    return has_number or any(cells.is_numeric(table, x) for x in family(table, column)[:3])
