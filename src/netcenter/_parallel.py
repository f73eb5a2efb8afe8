"""Uses a second core for independent sweeps, which NumPy and Numba run without the GIL."""

from collections.abc import Callable
from contextvars import copy_context
from typing import TypeVar

First = TypeVar("First")
Second = TypeVar("Second")

WORTH_A_THREAD = 200_000


def both(
    size: int, first: Callable[[], First], second: Callable[[], Second]
) -> tuple[First, Second]:
    """Both results, side by side if each sweeps so many vertices that it pays."""
    if size < WORTH_A_THREAD:
        return first(), second()
    from concurrent.futures import ThreadPoolExecutor

    with ThreadPoolExecutor(1) as pool:
        later = pool.submit(copy_context().run, second)
        return first(), later.result()
