"""Notices for columns that were not used, but could change the answer."""

from collections.abc import Sequence

import numpy as np
import polars as pl

from netcenter._base.notices import notice
from netcenter._base.wording import counted, offer
from netcenter._read.table import Table
from netcenter._read.tables import cells, names
from netcenter._read.tables.rows import words

_BOTH_WAYS = ["no", "n", "false", "f", "0", "b", "both", "two-way", "twoway", "undirected"]


def note_directions(table: Table) -> None:
    if table.one_way is not None and table.one_way.any():
        notice(
            f"{table.name}: ignored the direction of "
            f"{counted(int(np.count_nonzero(table.one_way)), 'edge')}."
        )
        return
    every = table.frame.columns
    for column in names.matching(every, names.ONE_WAY):
        _note_one_way(table, column, ~words(table, column).is_in(_BOTH_WAYS + cells.BLANKS))
    for column in names.matching(every, ["type"]):  # Gephi's way.
        if table.frame[column].dtype == pl.String:
            _note_one_way(table, column, table.frame[column] == "Directed")
    for column in names.matching(every, names.REVERSE_COST):
        notice(
            f"{table.name}: ignored column {column!r}, so each edge is as long in both directions."
        )


def _note_one_way(table: Table, column: str, is_one_way: pl.Series) -> None:
    if count := int(is_one_way.sum()):
        notice(
            f"{table.name}: ignored the direction of {counted(count, 'edge')}, in column "
            f"{column!r}."
        )


def note_demands(table: Table, taken: Sequence[str | None], remedy: str | None = None) -> None:
    free = [column for column in table.frame.columns if column not in taken]
    for column in names.matching(free, ["|".join(names.DEMAND + names.LIKELY_DEMAND)]):
        if cells.is_numeric(table, column):
            how = remedy or f"To use it, add {offer('demand', column)}."
            notice(f"{table.name}: column {column!r} was not taken for demand. {how}")
