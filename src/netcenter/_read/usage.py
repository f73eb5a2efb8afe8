"""The account of one reading. Whatever is used is marked here, so that the rest can be named."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Any

from netcenter._read.options import Options
from netcenter._read.tables.table import Table


@dataclass
class Account:
    options: list[tuple[str, Any]] = field(default_factory=list)
    """With the value that was used, since a step may work on a copy with other values."""
    tables: list[tuple[str, Table]] = field(default_factory=list)
    """The rows that count of each, after what it holds: "edges", "costs", "nodes" or "sites"."""
    columns: set[tuple[str, str, str | None]] = field(default_factory=set)
    rules: set[int] = field(default_factory=set)
    """The positions in `where` of those that some table has a column for."""
    rules_of_network: set[int] = field(default_factory=set)
    """Those that the network's own table took. They go no further."""
    new_rules: list[str] = field(default_factory=list)
    """The rules by which this reading differs from that of an earlier release."""

    def has_used(self, table: Table, column: str) -> bool:
        return (table.name, table.row_word, column) in self.columns


_account: ContextVar[Account | None] = ContextVar("account", default=None)


def current() -> Account:
    """Outside any reading, marks go to an account that nobody looks at."""
    return _account.get() or Account()


def is_open() -> bool:
    return _account.get() is not None


@contextmanager
def keeping(account: Account) -> Iterator[None]:
    token = _account.set(account)
    try:
        yield
    finally:
        _account.reset(token)


def mark(keyword: str, value: object) -> None:
    current().options.append((keyword, value))


def used(options: Options, keyword: str) -> Any:
    """The value of an option, for a step that is about to act on it."""
    value = getattr(options, keyword)
    mark(keyword, value)
    return value


def enter(holding: str, table: Table) -> Table:
    """A table whose columns must be accounted for."""
    current().tables.append((holding, table))
    return table


def mark_columns(table: Table, *columns: str | None) -> None:
    current().columns.update((table.name, table.row_word, column) for column in columns)


def mark_new_rule(rule: str) -> None:
    """So that `verify` can say why an older plan no longer fits."""
    current().new_rules.append(rule)
