"""Small parts of messages."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar

_in_command: ContextVar[bool] = ContextVar("in_command", default=False)


def counted(count: int, one: str, many: str | None = None) -> str:
    """Put a count before its noun: "1 edge", "2,000 edges"."""
    return f"{count:,} {one if count == 1 else many or one + 's'}"


@contextmanager
def naming_flags() -> Iterator[None]:
    """Make messages name command-line flags, not Python keywords, during the `with` block."""
    token = _in_command.set(True)
    try:
        yield
    finally:
        _in_command.reset(token)


def is_for_command() -> bool:
    """Tell whether messages are being written for a user of the command line."""
    return _in_command.get()


def either(command: str, python: str) -> str:
    """Return the first text for a user of the command, and the second for a program."""
    return command if is_for_command() else python


def option(keyword: str, value: object = None, of: str | None = None) -> str:
    """Format an option as the reader would type it: `--unit-lengths` or `unit_lengths=True`.

    `of` is the function that takes it, if that is not the one that the reader has just called.
    """
    return either(_as_flag(keyword, value), _as_keyword(keyword, value, of))


def offer(keyword: str, value: object = None, of: str | None = None) -> str:
    """Format an option that is suggested as another way to read the data.

    From Python, the text names the flag as well as the keyword.

    Such advice stays with the network, and its reader may later be a user of the command.
    """
    flag = _as_flag(keyword, value)
    return either(flag, f"{_as_keyword(keyword, value, of)} ({flag})")


def _as_flag(keyword: str, value: object) -> str:
    """Format a keyword and its value as command-line flags, such as `--length-unit km`."""
    name = keyword.replace("_", "-")
    if value is None or value is True:
        return f"--{name}"
    if value is False:
        return f"--no-{name}"
    if isinstance(value, dict):
        return " ".join(f"--{name} {_quoted(f'{k}=' + ','.join(v))}" for k, v in value.items())
    values = value if isinstance(value, list) else [value]
    return " ".join(f"--{name} {_quoted(str(each))}" for each in values)


def _quoted(word: str) -> str:
    """Put a word in double quotes if a shell might need them."""
    return f'"{word}"' if re.search(r"[^\w.,:=/+-]", word) else word


def _as_keyword(keyword: str, value: object, function: str | None) -> str:
    """Format a Python keyword argument, such as `length_unit='km' in read()`."""
    typed = f"{keyword}=" if value is None else f"{keyword}={value!r}"
    return typed if function is None else f"{typed} in {function}()"


def some_of(items: Sequence[object], count: int | None = None, most: int = 5) -> str:
    """List up to `most` items, quoted, and say how many more there are of `count` in all."""
    more = (len(items) if count is None else count) - min(most, len(items))
    shown = ", ".join(map(repr, items[:most]))
    return f"{shown} and {more:,} more" if more else shown
