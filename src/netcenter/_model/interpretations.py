"""How each table of a reading was interpreted, without its data. `inspect` prints this."""

from typing import Literal, NamedTuple, TypeAlias

Holding: TypeAlias = Literal["edges", "costs", "nodes", "sites"]


class ColumnSummary(NamedTuple):
    """The role and unit that one column was given, and the reason."""

    name: str
    role: str | None
    """None if the column is not used."""
    unit: str | None
    reason: str


class TableSummary(NamedTuple):
    """What one input table holds, how many of its rows were used, and the role of each column."""

    name: str
    holds: Holding
    rows: int
    rows_used: int
    crs: str | None
    columns: tuple[ColumnSummary, ...]

    @property
    def header(self) -> list[str]:
        return [column.name for column in self.columns]
