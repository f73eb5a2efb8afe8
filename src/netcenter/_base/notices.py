"""Says what was guessed, merged or set aside."""

import os
import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple, TypeVar

from netcenter._base.errors import NetcenterWarning

Result = TypeVar("Result")


class Notice(NamedTuple):
    """A message about something that was guessed, merged or set aside.

    The terminal, Python and the report each put its parts together for their own reader.
    """

    happened: str
    remedy: str = ""
    """How to have it otherwise. Only this part offers options."""
    may_change_answer: bool = True

    def __str__(self) -> str:
        return f"{self.happened} {self.remedy}".rstrip()


Handler = Callable[[Notice], None]


def _warn(given: Notice) -> None:
    """Issue a `NetcenterWarning` that points at the caller's own line."""
    package = os.path.dirname(os.path.dirname(__file__)) + os.sep
    frame = sys._getframe()
    level = 1
    while frame.f_back and frame.f_code.co_filename.startswith(package):
        frame = frame.f_back
        level += 1
    warnings.warn(NetcenterWarning(str(given)), stacklevel=level)


_handler: ContextVar[Handler] = ContextVar("handler", default=_warn)


def notice(happened: str, remedy: str = "") -> None:
    """Issue a notice of something that may change the answer."""
    issue(Notice(happened, remedy))


def inform(happened: str, remedy: str = "") -> None:
    """Issue a notice of something that does not put the answer in doubt."""
    issue(Notice(happened, remedy, may_change_answer=False))


def issue(given: Notice) -> None:
    """Pass a notice to the current handler, which by default issues a Python warning."""
    _handler.get()(given)


@contextmanager
def redirect_notices(handler: Handler) -> Iterator[None]:
    """Send notices to `handler`, and nowhere else, during the `with` block."""
    token = _handler.set(handler)
    try:
        yield
    finally:
        _handler.reset(token)


def with_notices(work: Callable[[], Result]) -> tuple[Result, tuple[Notice, ...]]:
    """Call `work`, and return its result and its distinct notices, without issuing them."""
    gathered: list[Notice] = []
    with redirect_notices(gathered.append):
        return work(), tuple(dict.fromkeys(gathered))


@contextmanager
def record_notices() -> Iterator[list[Notice]]:
    """Yield a list that records the notices of the `with` block, which are also issued as usual."""
    gathered: list[Notice] = []
    usual = _handler.get()

    def record(given: Notice) -> None:
        gathered.append(given)
        usual(given)

    with redirect_notices(record):
        yield gathered
