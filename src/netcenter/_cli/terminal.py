"""Standard error: notices, progress and errors."""

import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from netcenter._base import progress
from netcenter._base.errors import NetcenterWarning
from netcenter._base.notices import Routine
from netcenter._base.wording import naming_flags
from netcenter._write.words import visible


def say(kind: str, message: object) -> None:
    if sys.stderr is not None:
        with suppress(OSError):  # With nowhere to say it, the exit code must do.
            print(f"{kind}: {visible(message)}", file=sys.stderr)


def _note(warning: Warning | str) -> None:
    text = warning.args[0] if isinstance(warning, NetcenterWarning) else Routine(warning)
    say("Note", text if isinstance(text, Routine) else f"[may change the answer] {text}")


class Terminal:
    """Shows a spinner with the latest status, if a person is watching."""

    def __init__(self) -> None:
        self.spinner: Any = None
        self.said: set[str] = set()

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

    def remark(self, text: str) -> None:
        if text not in self.said:
            self.said.add(text)
            say("Note", text)


@contextmanager
def working() -> Iterator[None]:
    """Show progress and notices while the body runs. Print results after it."""
    terminal = Terminal()
    with warnings.catch_warnings(), progress.listening(terminal), naming_flags():
        warnings.simplefilter("default", NetcenterWarning)
        warnings.showwarning = lambda message, *_, **__: _note(message)
        try:
            yield
        finally:
            if terminal.spinner is not None:
                terminal.spinner.stop()
