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
    """The terminal, Python and the report each put these parts together for their own reader."""

    happened: str
    remedy: str = ""
    """How to have it otherwise. Only this part offers options."""
    may_change_answer: bool = True

    def __str__(self) -> str:
        return f"{self.happened} {self.remedy}".rstrip()


Hearer = Callable[[Notice], None]


def _warn(heard: Notice) -> None:
    """Issue a `NetcenterWarning` that points at the caller's own line."""
    package = os.path.dirname(os.path.dirname(__file__)) + os.sep
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_code.co_filename.startswith(package):
        frame, level = frame.f_back, level + 1
    warnings.warn(NetcenterWarning(str(heard)), stacklevel=level)


_hearer: ContextVar[Hearer] = ContextVar("hearer", default=_warn)


def notice(happened: str, remedy: str = "") -> None:
    """Tell of something that may change the answer."""
    issue(Notice(happened, remedy))


def inform(happened: str, remedy: str = "") -> None:
    """Tell of something that does not put the answer in doubt."""
    issue(Notice(happened, remedy, may_change_answer=False))


def issue(given: Notice) -> None:
    _hearer.get()(given)


@contextmanager
def hearing(hearer: Hearer) -> Iterator[None]:
    """While the body runs, notices go to `hearer` alone."""
    token = _hearer.set(hearer)
    try:
        yield
    finally:
        _hearer.reset(token)


def with_notices(work: Callable[[], Result]) -> tuple[Result, tuple[Notice, ...]]:
    """The result of `work`, and the notices that it gave, each once. They are not issued."""
    gathered: list[Notice] = []
    with hearing(gathered.append):
        return work(), tuple(dict.fromkeys(gathered))


@contextmanager
def overhearing() -> Iterator[list[Notice]]:
    """Gives a list that gathers the body's notices. They are issued as usual too."""
    gathered: list[Notice] = []
    usual = _hearer.get()

    def hear(heard: Notice) -> None:
        gathered.append(heard)
        usual(heard)

    with hearing(hear):
        yield gathered
