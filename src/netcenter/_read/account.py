"""The account of one reading. Whatever is used is marked here, so that the rest can be named."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Any

from netcenter._read.options import Options


@dataclass
class Account:
    options: list[tuple[str, Any]] = field(default_factory=list)
    """With the value that was used, since a step may work on a copy with other values."""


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
