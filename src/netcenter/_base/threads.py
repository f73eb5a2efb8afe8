"""Threads: a second core for independent sweeps, and a way to leave a long call."""

import threading
from collections.abc import Callable, Sequence
from contextvars import copy_context
from typing import TypeVar

First = TypeVar("First")
Second = TypeVar("Second")

WORTH_A_THREAD = 200_000


def both(
    size: int, first: Callable[[], First], second: Callable[[], Second]
) -> tuple[First, Second]:
    """Both results, side by side if each sweeps so many vertices that it pays.

    NumPy and Numba run without the GIL.
    """
    if size < WORTH_A_THREAD:
        return first(), second()
    from concurrent.futures import ThreadPoolExecutor

    with ThreadPoolExecutor(1) as pool:
        later = pool.submit(copy_context().run, second)
        return first(), later.result()


def interruptibly(call: Callable[[], First]) -> First:
    """The result of a long call into a library that would not hear Ctrl-C, such as HiGHS.

    Such a call cannot be stopped. After Ctrl-C it runs on unheeded, until it or the process ends.
    """
    from concurrent.futures import Future, wait

    outcome: Future[First] = Future()

    def run() -> None:
        try:
            outcome.set_result(call())
        except BaseException as error:
            outcome.set_exception(error)

    threading.Thread(target=run, daemon=True).start()
    while not outcome.done():
        wait([outcome], timeout=0.1)  # On Windows, a wait without a timeout is deaf too.
    return outcome.result()


def in_parallel(size: int, work: Callable[[First], Second], items: Sequence[First]) -> list[Second]:
    """`work` on each item, in two halves side by side if `size` says that it pays."""
    half = len(items) // 2
    head, tail = both(
        size if half else 0,
        lambda: list(map(work, items[:half])),
        lambda: list(map(work, items[half:])),
    )
    return head + tail
