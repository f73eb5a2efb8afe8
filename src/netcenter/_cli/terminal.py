"""Standard error: notices, progress and errors."""

import sys
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

from netcenter._base import progress
from netcenter._base.notices import Notice, hearing
from netcenter._base.wording import naming_flags
from netcenter._write.words import visible


def say(kind: str, message: object) -> None:
    if sys.stderr is not None:
        with suppress(OSError):  # With nowhere to say it, the exit code must do.
            print(f"{kind}: {visible(message)}", file=sys.stderr)


class Terminal:
    """Shows notices, and a spinner with the latest status if a person is watching."""

    def __init__(self) -> None:
        self.spinner: Any = None
        self.said: set[str] = set()
        self.notices: dict[Notice, None] = {}

    def hear(self, heard: Notice) -> None:
        """What may change the answer is said at once. The rest waits for `finish`."""
        self.notices[heard] = None
        if heard.may_change_answer:
            self.remark(f"[may change the answer] {heard}")

    def finish(self) -> None:
        if self.spinner is not None:
            self.spinner.stop()
        if informational := [each for each in self.notices if not each.may_change_answer]:
            say("Note", _one_line(informational))

    def status(self, text: str) -> None:
        if self.spinner is None and not (sys.stderr and sys.stderr.isatty()):
            return
        from rich.console import Console
        from rich.live import Live
        from rich.spinner import Spinner
        from rich.text import Text

        if self.spinner is None:
            console = Console(file=sys.stderr)
            self.spinner = Live(
                Spinner("dots"), console=console, transient=True, redirect_stdout=False
            )
            self.spinner.start()
        self.spinner.get_renderable().update(text=Text(visible(text)))

    def still_working(self, text: str) -> None:
        say("Note", text)

    def remark(self, text: str) -> None:
        if text not in self.said:
            self.said.add(text)
            say("Note", text)


def _one_line(notices: Iterable[Notice]) -> str:
    """A file that several of them begin with is named only by the first."""
    sentences, last_file = [], None
    for each in notices:
        file, colon, rest = str(each).partition(": ")
        sentences.append(rest[:1].upper() + rest[1:] if colon and file == last_file else str(each))
        last_file = file
    return " ".join(sentences)


@contextmanager
def working() -> Iterator[Terminal]:
    """Show progress and notices while the body runs. Print results after it."""
    terminal = Terminal()
    with (
        warnings.catch_warnings(),
        hearing(terminal.hear),
        progress.listening(terminal),
        naming_flags(),
    ):
        warnings.showwarning = lambda message, *_, **__: terminal.remark(str(message))
        try:
            yield terminal
        finally:
            terminal.finish()
