"""Lets long work say how it is going, to whoever listens."""

import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from contextvars import ContextVar
from typing import Protocol, TypeVar

from netcenter._base.numbers import INFINITY, Number

Value = TypeVar("Value")

PATIENCE = 5.0
"""Seconds for which a step may go on before the user is told of it."""


class Listener(Protocol):
    """A receiver of progress messages, such as the terminal or the log."""

    def status(self, text: str) -> None:
        """Replace the line that says what is happening now."""

    def remark(self, text: str) -> None:
        """Say once why something takes long."""

    def still_working(self, text: str) -> None:
        """Say what has kept the user waiting."""


class _Log:
    """The listener for library use, which logs long waits and ignores all other progress."""

    def status(self, text: str) -> None:
        pass

    def remark(self, text: str) -> None:
        pass

    def still_working(self, text: str) -> None:
        import logging

        logging.getLogger("netcenter").warning(text)


class _Monitor:
    """A relay that passes progress to a listener, and reports long waits from a timer thread.

    It needs the timer because a step may be silent for long inside a library.
    """

    def __init__(self, listener: Listener) -> None:
        self.listener = listener
        self.current: tuple[str, str] | None = None
        """The name of the step that is running, and all that there is to say of it."""
        self.is_over = threading.Event()

    def note(self, step: str, line: str, advice: str) -> None:
        """Record the running step and show its status line. The first call starts the timer."""
        is_first = self.current is None
        self.current = step, f"{line}. {advice}".rstrip()
        self.listener.status(line)
        if is_first:
            threading.Thread(target=self._report_long_waits, daemon=True).start()

    def _report_long_waits(self) -> None:
        """Report the running step at timer ticks, ever more rarely for the same step."""
        ticks = 0
        first_tick: dict[str, int] = {}
        while not self.is_over.wait(PATIENCE):
            assert self.current is not None
            step, text = self.current
            ticks += 1
            if ticks - first_tick.setdefault(step, ticks) + 1 in _REPORTED_TICKS:
                seconds = ticks * PATIENCE
                self.listener.still_working(f"Still working after {seconds:,.0f} s. {text}")


_REPORTED_TICKS = {4**power for power in range(12)}

_monitor: ContextVar[_Monitor | None] = ContextVar("monitor", default=None)
_stage: ContextVar[str] = ContextVar("stage", default="")
GapOf = Callable[[Number, Number], tuple[float, str]]
"""Gives the gap between an upper and a lower bound: a share, and the unit of its hundredths."""

_search: ContextVar[tuple[GapOf, str] | None] = ContextVar("search", default=None)
"""How to measure a gap, and what advice to give with it; None while no gap is to be told."""


@contextmanager
def _setting(variable: ContextVar[Value], value: Value) -> Iterator[None]:
    """Set a context variable to a value during the `with` block."""
    token = variable.set(value)
    try:
        yield
    finally:
        variable.reset(token)


@contextmanager
def listening(listener: Listener) -> Iterator[None]:
    """Send progress messages to the listener during the `with` block."""
    monitor = _Monitor(listener)
    try:
        with _setting(_monitor, monitor):
            yield
    finally:
        monitor.is_over.set()


@contextmanager
def searching(gap_of: GapOf, how_to_stop: str) -> Iterator[None]:
    """Enable reports of the optimality gap (see `gap`) during the `with` block.

    A search with no time limit gives advice on `how_to_stop`. Its long waits are then logged even
    if nobody listens.
    """
    is_logged = how_to_stop and _monitor.get() is None
    with (
        _setting(_search, (gap_of, how_to_stop)),
        listening(_Log()) if is_logged else nullcontext(),
    ):
        yield


def aside() -> AbstractContextManager[None]:
    """Return a context that hides the optimality gap, which would mislead for a subproblem."""
    return _setting(_search, None)


@contextmanager
def stage(name: str) -> Iterator[None]:
    """Prefix each status in the `with` block with the name of its problem, such as "p = 3"."""
    with _setting(_stage, f"{name}: "):
        status("Solving")
        yield


def status(step: str, detail: str = "", advice: str = "") -> None:
    """Say which step is running, and in the `detail` how far it has got."""
    if monitor := _monitor.get():
        step = _stage.get() + step
        monitor.note(step, f"{step}: {detail}" if detail else step, advice)


def gap(upper: Number, lower: Number) -> None:
    """Report the optimality gap between two bounds, if inside `searching`."""
    if (search := _search.get()) is not None and 0 < upper < INFINITY:
        gap_of, advice = search
        share, unit = gap_of(upper, lower)
        status("Searching", f"the gap to a proof is {100 * share:.2f}{unit}", advice)


def remark(text: str) -> None:
    """Tell the current listener, if there is one, why something takes long."""
    if monitor := _monitor.get():
        monitor.listener.remark(text)
