"""Lets long work say how it is going, to whoever listens."""

import threading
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


PATIENCE = 5.0
"""Seconds of searching without a time limit, after which the user is first told."""


class _Watch:
    """Speaks from a timer, since a search may be silent for long inside a library."""

    def __init__(self, how_to_stop: str | None) -> None:
        self.how_to_stop, self.listener, self.gap = how_to_stop, _listener.get(), 1.0
        self.is_started, self.is_over = False, threading.Event()

    def note(self, gap: float) -> None:
        self.gap = gap
        if self.how_to_stop and not self.is_started:
            self.is_started = True
            threading.Thread(target=self._speak, daemon=True).start()

    def _speak(self) -> None:
        pause = PATIENCE
        while not self.is_over.wait(pause):
            import logging

            say = self.listener.remark if self.listener else logging.getLogger("netcenter").warning
            say(f"Still searching: the gap to a proof is {self.gap:.2%}. {self.how_to_stop}")
            pause *= 4


_watch: ContextVar[_Watch | None] = ContextVar("watch", default=None)


@contextmanager
def searching(how_to_stop: str | None) -> Iterator[None]:
    """While the body runs, its `gap` is heard. With advice to give, a long wait is explained."""
    token = _watch.set(watch := _Watch(how_to_stop))
    try:
        yield
    finally:
        watch.is_over.set()
        _watch.reset(token)


@contextmanager
def aside() -> Iterator[None]:
    """The body solves another problem on the way, whose gap would mislead."""
    token = _watch.set(None)
    try:
        yield
    finally:
        _watch.reset(token)


def status(text: str) -> None:
    if listener := _listener.get():
        listener.status(text)


def gap(upper: Number, lower: Number) -> None:
    """Say how far a search is from a proof."""
    if (watch := _watch.get()) is not None and 0 < upper < INFINITY:
        watch.note(float(1 - lower / upper))
        status(f"Searching: the gap to a proof is {watch.gap:.2%}")


def remark(text: str) -> None:
    if listener := _listener.get():
        listener.remark(text)
