"""When a search must stop: at its time limit, or at Ctrl-C."""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager


class Clock:
    not_counted = 0.0
    """Seconds in which the compiler worked. Every clock stood still then."""

    def __init__(self, seconds: float = math.inf, whole: "Clock | None" = None) -> None:
        self._deadline, self._whole = self._now() + seconds, whole
        self.was_interrupted = False

    @staticmethod
    def _now() -> float:
        return time.monotonic() - Clock.not_counted

    def seconds_left(self) -> float:
        if self._whole is not None and self._whole.expired():
            return 0
        return max(self._deadline - self._now(), 0)

    def expired(self) -> bool:
        return self.seconds_left() == 0

    def share(self, share: float) -> "Clock":
        """A clock for one part of the work, with that share of the time that is left."""
        return Clock(share * self.seconds_left(), self)

    def extended(self, seconds: float) -> "Clock":
        """A clock that runs for so much longer, unless Ctrl-C has stopped this one."""
        return Clock(0 if self.was_interrupted else self.seconds_left() + seconds)

    def interrupt(self) -> None:
        """The time is up, here and for the whole of the work."""
        self._deadline, self.was_interrupted = -math.inf, True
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
