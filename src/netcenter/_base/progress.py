"""Lets long work say how it is going, to whoever listens. The library itself prints nothing."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Protocol

from netcenter._base.numbers import INFINITY, Number


class Listener(Protocol):
    def status(self, text: str) -> None:
        """Replace the line that says what is happening now."""

    def remark(self, text: str) -> None:
        """Say once why something takes long."""


_listener: ContextVar[Listener | None] = ContextVar("listener", default=None)


@contextmanager
def listening(listener: Listener) -> Iterator[None]:
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


def status(text: str) -> None:
    if listener := _listener.get():
        listener.status(text)


def gap(upper: Number, lower: Number) -> None:
    """Say how far a search is from a proof."""
    if _listener.get() and 0 < upper < INFINITY:
        status(f"Searching: the gap to a proof is {float(1 - lower / upper):.2%}")


def remark(text: str) -> None:
    if listener := _listener.get():
        listener.remark(text)
