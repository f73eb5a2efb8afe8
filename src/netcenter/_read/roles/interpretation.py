"""What was decided about one table. Later steps read this record, and decide nothing again."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from netcenter._base.wording import option
from netcenter._model.interpretations import ColumnSummary, Holding, TableSummary
from netcenter._read.columns.quantities import Quantity
from netcenter._read.options import Options
from netcenter._read.tables.table import Table

BY_NAME, BY_VALUES = "by its name", "by its values"
_BY_FORMAT = "by the format"


class Role(NamedTuple):
    name: str | None
    """None for a column that is set aside, and of which nothing more needs to be said."""
    reason: str
    unit: str | None = None


class Roles(dict[str, Role]):
    """The role of each column, while a table is being interpreted."""

    def __init__(self, table: Table, options: Options) -> None:
        super().__init__({x: Role(role, _BY_FORMAT) for x, role in table.roles.items()})
        self._options = options
        self._is_unnamed = table.is_unnamed
        self._fixed = table.roles

    def give(
        self,
        role: str | None,
        *columns: str | None,
        keyword: str | None = None,
        reason: str = BY_NAME,
        unit: str | None = None,
    ) -> None:
        """Give some columns a role. `keyword` is the option with which the user could choose it."""
        is_chosen = keyword is not None and getattr(self._options, keyword) is not None
        if keyword and is_chosen and not (keyword == "speed" and self._options.uses_own_speeds):
            reason = f"chosen with {option(keyword)}"
        elif role and all(self._fixed.get(column or "") == role for column in columns):
            reason = _BY_FORMAT
        elif reason == BY_NAME and self._is_unnamed:
            reason = "by its position"
        self.update({x: Role(role, reason, unit) for x in columns if x is not None})

    @property
    def ends(self) -> list[str]:
        """Return the columns of an edge's ends, whose cells are names whatever they look like."""
        return [column for column, role in self.items() if role.name in ("source", "target")]

    def give_quantity(self, role: str, quantity: Quantity | None, keyword: str) -> None:
        """Give a role to a quantity's column, and to the column of its units."""
        if quantity is not None:
            self.give(role, quantity.column, keyword=keyword, unit=quantity.unit)
            self.give(f"unit of {role}", quantity.units_column)


@dataclass(frozen=True, eq=False, kw_only=True)
class Interpretation:
    table: Table
    """The rows that count."""
    holds: Holding
    rows_read: int
    roles: Mapping[str, Role]
    """A column that has no entry is a leftover."""
    crs: str | None = None
    demand: Quantity | None = None
    """None if the table gives no demand."""

    def summary(self) -> TableSummary:
        """Return the record without its data, as `inspect` prints it."""
        unused = Role(None, "")
        columns = tuple(
            ColumnSummary(column, role.name, role.unit, role.reason)
            for column in dict.fromkeys([*self.table.frame.columns, *self.table.roles])
            for role in [self.roles.get(column, unused)]
        )
        rows = len(self.table.rows)
        return TableSummary(self.table.name, self.holds, self.rows_read, rows, self.crs, columns)
