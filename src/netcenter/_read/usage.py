"""The usage log of one reading, from which unused options are named. It decides nothing."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Any

from netcenter._read.options import Options


@dataclass
class Usage:
    options: set[str] = field(default_factory=set)
    """The keywords of those that some step acted on."""
    rules: set[int] = field(default_factory=set)
    """The positions in `where` of those that some table has a column for."""
    new_rules: list[str] = field(default_factory=list)
    """The rules by which this reading differs from that of an earlier release."""


_usage: ContextVar[Usage] = ContextVar("usage")


def current() -> Usage:
    """Outside any reading, marks go to a log that nobody looks at."""
    return _usage.get(Usage())


@contextmanager
def logged() -> Iterator[Usage]:
    token = _usage.set(usage := Usage())
    try:
        yield usage
    finally:
        _usage.reset(token)


def mark(keyword: str) -> None:
    current().options.add(keyword)


def used(options: Options, keyword: str) -> Any:
    """Return the value of an option, for a step that is about to act on it."""
    mark(keyword)
    return getattr(options, keyword)


def mark_new_rule(rule: str) -> None:
    """Record a rule, so that `verify` can say why an older plan no longer fits."""
    current().new_rules.append(rule)
