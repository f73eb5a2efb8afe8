"""When a search must stop: at its time limit, or at Ctrl-C."""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager


class Clock:
    """A deadline for a run, or for one part of the `whole` run.

    Once it has expired it stays so, since work may have been abandoned for it.
    """

    not_counted = 0.0
    """Seconds in which the compiler worked. Every clock stood still then."""

    _paused_at: float | None = None

    def __init__(self, seconds: float = math.inf, whole: "Clock | None" = None) -> None:
        self._deadline = self._now() + seconds
        self._whole = whole
        self._has_expired = False
        self._overtime: dict[float, Clock] = {}
        self.was_interrupted = False

    @classmethod
    def pause_all(cls) -> None:
        """Stop every clock, in every thread, until `resume_all`."""
        cls._paused_at = time.monotonic()

    @classmethod
    def resume_all(cls) -> None:
        """Restart every clock after `pause_all`, without counting the pause."""
        if cls._paused_at is not None:
            cls.not_counted += time.monotonic() - cls._paused_at
            cls._paused_at = None

    @classmethod
    def _now(cls) -> float:
        return (cls._paused_at or time.monotonic()) - cls.not_counted

    def seconds_left(self) -> float:
        left = self._deadline - self._now()
        if self._whole is not None:
            left = min(left, self._whole.seconds_left())
        if left <= 0:
            self._has_expired = True
        return 0 if self._has_expired else left

    def expired(self) -> bool:
        return self.seconds_left() == 0

    def hold_back(self, seconds: float) -> None:
        """Bring the deadline forward by `seconds`, but by at most a third of the time left."""
        self._deadline -= min(seconds, self.seconds_left() / 3)

    def share(self, share: float) -> "Clock":
        """Return a clock for one part of the work, with that share of the time that is left."""
        return Clock(share * self.seconds_left(), self)

    def overtime(self, seconds: float) -> "Clock":
        """Return a clock that expires so long after the time limit of the whole run.

        Steps that go on into overtime therefore share it, and their delays do not add up.
        """
        if self._whole is not None:
            return self._whole.overtime(seconds)
        if seconds not in self._overtime:
            self._overtime[seconds] = Clock(self._deadline + seconds - self._now())
        return self._overtime[seconds]

    def interrupt(self) -> None:
        """Make this clock expire at once, along with that of the whole run and its overtime."""
        self._deadline = -math.inf
        self._overtime.clear()
        self.was_interrupted = True
        if self._whole is not None:
            self._whole.interrupt()

    @contextmanager
    def catching_ctrl_c(self) -> Iterator[None]:
        """Catch the first Ctrl-C in the `with` block, and make the clock expire.

        The code after the block can then return the best plan so far.
        """
        try:
            yield
        except KeyboardInterrupt:
            if self.was_interrupted:
                raise
            self.interrupt()
