"""When a search must stop: at its time limit, or at Ctrl-C."""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager


class Clock:
    """A deadline. Once it has expired it stays so, since work may have been abandoned for it."""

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
        """Expire so much sooner, but by no more than a third of the time that is left."""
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
        """End the time at once: here, for the whole run, and in its overtime."""
        self._deadline = -math.inf
        self._overtime.clear()
        self.was_interrupted = True
        if self._whole is not None:
            self._whole.interrupt()

    @contextmanager
    def hearing_ctrl_c(self) -> Iterator[None]:
        """Ctrl-C ends the body, so that the code after it can hand back the best plan so far."""
        try:
            yield
        except KeyboardInterrupt:
            if self.was_interrupted:
                raise
            self.interrupt()
