"""Says what was guessed, merged or set aside."""

import os
import sys
import warnings
from collections.abc import Callable
from contextvars import ContextVar
from typing import TypeVar

from netcenter._base.errors import NetcenterWarning

Result = TypeVar("Result")

_gathered: ContextVar[list[str] | None] = ContextVar("gathered", default=None)


class Routine(str):
    """The text of a notice that does not put the answer in doubt. Any other may."""


def notice(message: str) -> None:
    """Issue a `NetcenterWarning` that points at the caller's own line."""
    if (gathered := _gathered.get()) is not None:
        gathered.append(message)
        return
    package = os.path.dirname(os.path.dirname(__file__)) + os.sep
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_code.co_filename.startswith(package):
        frame, level = frame.f_back, level + 1
    warnings.warn(NetcenterWarning(message), stacklevel=level)


def routine(message: str) -> None:
    notice(Routine(message))


def with_notices(work: Callable[[], Result]) -> tuple[Result, tuple[str, ...]]:
    """The result of `work`, and the notices that it gave, each once. They are not issued."""
    gathered: list[str] = []
    token = _gathered.set(gathered)
    try:
        return work(), tuple(dict.fromkeys(gathered))
    finally:
        _gathered.reset(token)
