"""Standard error: notices, progress and errors."""

import sys
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

from netcenter._base import progress
from netcenter._base.notices import Notice, redirect_notices
from netcenter._base.wording import naming_flags
from netcenter._write.words import escape_controls


def say(prefix: str, message: object) -> None:
    """Print a message on standard error after a prefix such as "Error", if that is possible."""
    if sys.stderr is not None:
        with suppress(OSError):  # With nowhere to say it, the exit code must do.
            print(f"{prefix}: {escape_controls(message)}", file=sys.stderr)


def is_at_terminal() -> bool:
    """Tell whether a person is watching, which is so if standard error is a terminal."""
    return bool(sys.stderr and sys.stderr.isatty())


class Terminal:
    """A listener that shows notices on standard error, and a spinner if that is a terminal."""

    def __init__(self) -> None:
        self.spinner: Any = None
        self.printed: set[str] = set()
        self.notices: dict[Notice, None] = {}

    def hear(self, notice: Notice) -> None:
        """Record a notice, and print it at once if it may change the answer.

        The others wait for `finish`.
        """
        self.notices[notice] = None
        if notice.may_change_answer:
            self.remark(f"[may change the answer] {notice}")

    def finish(self) -> None:
        """Stop the spinner, and print the informational notices as one line."""
        if self.spinner is not None:
            self.spinner.stop()
        if informational := [each for each in self.notices if not each.may_change_answer]:
            say("Note", _one_line(informational))

    def status(self, text: str) -> None:
        """Show the text beside the spinner, if standard error is a terminal."""
        if self.spinner is None and not is_at_terminal():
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
        self.spinner.get_renderable().update(text=Text(escape_controls(text)))

    def still_working(self, text: str) -> None:
        """Print a note on what has kept the user waiting."""
        say("Note", text)

    def remark(self, text: str) -> None:
        """Print a note, unless the same one has been printed already."""
        if text not in self.printed:
            self.printed.add(text)
            say("Note", text)


def _one_line(notices: Iterable[Notice]) -> str:
    """Join the notices into one line, naming a file only once if several in a row begin with it."""
    sentences = []
    last_file = None
    for each in notices:
        file, colon, rest = str(each).partition(": ")
        sentences.append(rest[:1].upper() + rest[1:] if colon and file == last_file else str(each))
        last_file = file
    return " ".join(sentences)


@contextmanager
def working() -> Iterator[Terminal]:
    """Show progress, notices and warnings on standard error while the `with` block runs.

    Print results after the block, when the spinner has stopped.
    """
    terminal = Terminal()
    with (
        warnings.catch_warnings(),
        redirect_notices(terminal.hear),
        progress.listening(terminal),
        naming_flags(),
    ):
        warnings.showwarning = lambda message, *_, **__: terminal.remark(str(message))
        try:
            yield terminal
        finally:
            terminal.finish()
