"""How each table of a reading was interpreted, without its data. `inspect` prints this."""

from typing import Literal, NamedTuple, TypeAlias

Holding: TypeAlias = Literal["edges", "costs", "nodes", "sites"]


class ColumnSummary(NamedTuple):
    name: str
    role: str | None
    """None if the column is not used."""
    unit: str | None
    reason: str


class TableSummary(NamedTuple):
    name: str
    holds: Holding
    rows: int
    rows_used: int
    crs: str | None
    columns: tuple[ColumnSummary, ...]

    @property
    def header(self) -> list[str]:
        return [column.name for column in self.columns]
