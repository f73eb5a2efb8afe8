"""Threads: a second core for independent sweeps, and a way to leave a long call."""

import math
import threading
import time
from collections.abc import Callable, Sequence
from contextvars import copy_context
from typing import TypeVar

First = TypeVar("First")
Second = TypeVar("Second")

WORTH_A_THREAD = 200_000
"""From this many vertices on, a second thread saves more time than it takes to start."""

ABANDONED_THREAD = "netcenter long call"
"""The name of a thread that may outlive its caller."""


def both(
    size: int,
    first: Callable[[], First],
    second: Callable[[], Second],
    is_abandoned: threading.Event | None = None,
) -> tuple[First, Second]:
    """Call two functions and return both results, using two threads if `size` is large enough.

    `size` is the number of vertices that each visits. After an error or Ctrl-C, `is_abandoned` is
    set, so that a long `second` can stop and need not be waited for.

    NumPy and Numba run without the GIL.
    """
    if size < WORTH_A_THREAD:
        return first(), second()
    from concurrent.futures import ThreadPoolExecutor

    with ThreadPoolExecutor(1) as pool:
        later = pool.submit(copy_context().run, second)
        try:
            return first(), later.result()
        finally:
            if is_abandoned is not None:
                is_abandoned.set()


def interruptibly(
    call: Callable[[], First],
    seconds: float = math.inf,
    meanwhile: Callable[[], bool] | None = None,
) -> First:
    """Run `call` in a thread and return its result, so that Ctrl-C or a timeout ends the wait.

    This is for long calls into a library that ignores Ctrl-C, such as HiGHS.

    Such a call cannot be stopped. After Ctrl-C, or the `TimeoutError` that is raised when the
    `seconds` are over, it runs on unheeded until it ends. If it takes a while,
    `meanwhile` is called again and again, until that returns True.
    """
    import atexit
    from concurrent.futures import Future, wait

    outcome: Future[First] = Future()

    def run() -> None:
        try:
            outcome.set_result(call())
        except BaseException as error:
            outcome.set_exception(error)

    deadline = time.monotonic() + seconds
    thread = threading.Thread(target=run, name=ABANDONED_THREAD, daemon=True)
    thread.start()
    pause = 0.1  # On Windows, an endless wait is deaf too.
    while not wait([outcome], timeout=pause).done:
        pause = 0.1 if meanwhile is None or meanwhile() else 0
        if time.monotonic() > deadline:
            atexit.register(thread.join)  # Python could crash if it shut down around the call.
            raise TimeoutError
    return outcome.result()


def in_parallel(size: int, work: Callable[[First], Second], items: Sequence[First]) -> list[Second]:
    """Return `work(item)` for each item, using two threads if `size` is large enough."""
    half = len(items) // 2
    head, tail = both(
        size if half else 0,
        lambda: list(map(work, items[:half])),
        lambda: list(map(work, items[half:])),
    )
    return head + tail
