"""What every reader is given, and what it hands back."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any, Literal, SupportsInt

import polars as pl

from netcenter._base.errors import InputError
from netcenter._base.notices import Notice
from netcenter._base.numbers import Array
from netcenter._read.tables import names

Contents = Literal["edges", "nodes"]
"""What a table is wanted for."""

_SLICE = 2**20


@dataclass(frozen=True, eq=False)
class Table:
    """Named columns, with enough of their origin to say where a bad cell is."""

    name: str
    frame: pl.DataFrame
    rows: pl.Series
    """What the user's program would call each row."""
    row_word: str = "row"
    separator: str | None = None
    headless: bool = False
    geometry: Array | None = None
    crs: str | None = None
    is_written: bool = False
    """The geometry comes from its cells, and not from a map layer."""
    nodes: "Table | None" = None
    """The vertices, where the same file lists them."""
    one_way: Array | None = None
    """If the format says so: 1 for a row that is an arc, -1 for one that runs backward, else 0."""
    unread: Sequence[str] = ()
    """Other sheets or layers of the same file that seem to hold demand."""
    stored: Mapping[str, list[int]] = field(default_factory=dict)
    """By column, the `rows` whose cells the file holds as numbers, though they are text here."""
    units: Mapping[str, str] = field(default_factory=dict)
    """By column, the unit that the file gives apart from the column's name."""
    roles: Mapping[str, str] = field(default_factory=dict)
    """By column, the role that the format itself gives it."""
    index: pl.Series | None = None
    """The labels of an unnamed pandas index, as text. They name the rows where no column does."""
    caveats: Sequence[Notice] = ()
    """What the format has to say about the demand, should it come from this table."""
    is_extract: bool = False
    """It is cut from a larger map, which leaves stray fragments."""
    by_program: bool = False
    """In such a format, even text that reads as a plain number is one."""

    @classmethod
    def of(cls, name: str, frame: pl.DataFrame, **details: Any) -> "Table":
        """Make a table from a frame, with its rows numbered from 1."""
        return cls(name, frame, pl.int_range(1, frame.height + 1, eager=True), **details)

    @classmethod
    def of_records(cls, name: str, records: list[Mapping[str, Any]], word: str) -> "Table":
        """Make a table of text from a mapping for each row. `word` is what a row is called."""
        keys = dict.fromkeys(key for record in records for key in record)
        columns = [pl.Series(str(k), [as_text(r.get(k)) for r in records], pl.String) for k in keys]
        return cls.of(name, pl.DataFrame(columns), row_word=word, by_program=True)

    @cached_property
    def samples(self) -> dict[str, pl.Series]:
        """This is the cache in which `cells.sample` keeps each column's sample."""
        return {}

    @property
    def short_name(self) -> str:
        """Return the name of the table's sheet or layer, or else the stem of its file's name."""
        if part := re.search(r", (?:sheet|layer) ['\"](.*)['\"]$", self.name):
            return part[1]
        return (
            "point" if self.name.startswith("The table") else Path(self.name).name.partition(".")[0]
        )

    @property
    def is_unnamed(self) -> bool:
        """Tell whether columns go by position: there is no header, or it only counts them."""
        return self.headless or self.frame.columns == [str(i) for i in range(self.frame.width)]

    @property
    def path(self) -> str:
        """Return the table's file as the user would type it, with any sheet or layer."""
        return re.sub(r", (?:sheet|layer) ['\"](.*)['\"]$", r":\1", self.name)

    def without(self, dropped: pl.Series) -> "Table":
        return self.take((~dropped).arg_true().to_numpy())

    def take(self, rows: Array) -> "Table":
        frame = self.frame[rows] if self.frame.width else self.frame
        geometry = None if self.geometry is None else self.geometry[rows]
        one_way = None if self.one_way is None else self.one_way[rows]
        index = None if self.index is None else self.index.gather(rows)
        taken = replace(self, frame=frame, rows=self.rows.gather(rows), index=index)
        return replace(taken, geometry=geometry, one_way=one_way)

    @property
    def has_own_index(self) -> bool:
        """Tell whether the table has an index that does more than count its rows from 0."""
        return self.index is not None and not (self.index == self.rows.cast(pl.String)).all()

    def column_with(self, role: str) -> str | None:
        """Return the column that has this role in `roles`, if one has."""
        return next((column for column, own in self.roles.items() if own == role), None)

    def with_index_first(self) -> "Table":
        """Return the table with its index as a first column."""
        assert self.index is not None
        name = names.distinct([*self.frame.columns, "index"])[-1]
        frame = pl.DataFrame([self.index.rename(name), *self.frame])
        return replace(self, frame=frame, index=None, roles={**self.roles, name: "index"})

    def slices(self) -> Iterator[tuple[slice, "Table"]]:
        """Yield the table some rows at a time, so that a very long one needs little memory."""
        cells_only = replace(self, geometry=None, one_way=None, index=None)
        for start in range(0, len(self.rows), _SLICE):
            span = slice(start, start + _SLICE)
            yield span, replace(cells_only, frame=self.frame[span], rows=self.rows[span])

    def first_rows(self, *columns: str) -> "Table":
        """Return the first row with each combination of values in these columns."""

        def firsts(table: Table) -> Table:
            is_first = pl.struct(pl.all()).is_first_distinct()
            return table.without(~table.frame[list(columns)].select(is_first).to_series())

        parts = [firsts(part) for _, part in self.slices()]
        frame = pl.concat(x.frame for x in parts)
        rows = pl.concat([x.rows for x in parts])
        return firsts(replace(parts[0], frame=frame, rows=rows))

    def cite(self, row: SupportsInt, column: str | None = None) -> str:
        """Describe where a row or a cell is, for a message: "pipes.csv, row 3, column 'km'"."""
        cell = f", column {column!r}" if column else ""
        return f"{self.name}, {self.row_word} {self.rows[int(row)]}{cell}"

    def refuse(self, bad: pl.Series, column: str, fault: str) -> None:
        """Raise an error for the first `bad` row, if any. `{}` in `fault` stands for its cell."""
        if bad.any():
            row = bad.arg_true()[0]
            others = int(bad.sum()) - 1
            cell = self.frame[column][row]
            shown = (
                "a blank" if cell is None else repr(cell[:60] if isinstance(cell, str) else cell)
            )
            more = f" The same goes for {others:,} more." if others else ""
            raise InputError(f"{self.cite(row, column)}: {fault.replace('{}', shown)}{more}")


def as_text(value: Any) -> str | None:
    """Return a Python value as the text of a cell: 1.0 is "1", and NaN is None."""
    if isinstance(value, float):
        return None if value != value else str(int(value) if value.is_integer() else value)
    return None if value is None else str(value)


def as_column(values: Any) -> pl.Series:
    """Convert a NumPy array to a Polars column. Anything but numbers becomes text."""
    if values.dtype.kind in "iuf":
        return pl.Series(values)
    return pl.Series([as_text(value) for value in values.tolist()], dtype=pl.String)
