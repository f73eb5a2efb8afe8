"""Notices for columns that were not used, but could change the answer."""

from collections.abc import Sequence

from netcenter._base.notices import notice
from netcenter._base.wording import offer
from netcenter._read.roles import names
from netcenter._read.tables import cells
from netcenter._read.tables.table import Table


def note_demands(table: Table, taken: Sequence[str | None], remedy: str | None = None) -> None:
    free = [column for column in table.frame.columns if column not in taken]
    for column in names.matching(free, ["|".join(names.DEMAND + names.LIKELY_DEMAND)]):
        if cells.is_numeric(table, column):
            how = remedy or f"To use it, add {offer('demand', column)}."
            notice(f"{table.name}: column {column!r} was not taken for demand.", how)
