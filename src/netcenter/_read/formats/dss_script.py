"""Parses an OpenDSS script, and the files that it includes, into commands. None is run."""

import math
import operator
import os
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from netcenter._base.errors import InputError
from netcenter._read.formats.limits import MOST_NESTING, check_size, too_deep
from netcenter._read.formats.models import number_at
from netcenter._read.formats.source import Source, load

_PAIRS = r"""\[([^\]]*)\]?|\(([^)]*)\)?|\{([^}]*)\}?|"([^"]*)"?|'([^']*)'?"""
_WORD = re.compile(rf"(!|//)|(=)|{_PAIRS}|((?:(?!//)[^\s,=!])+)")

_COMMANDS = (
    "new edit more m ~ select save show solve enable disable plot reset compile set dump open "
    "close redirect help quit next panel sample clear about calcvoltagebases setkvbase buildy get "
    "init export fileedit voltages currents powers losses allocateloads buscoords makebuslist "
    "reduce rotate cd doscmd estimate reconductor rephase setbusxy obfuscate latlongcoords "
    "batchedit variable reprocessbuses relcalc var cleanup remove clearall"
)
"""An abbreviated command means the first of these that starts with it."""

_MOST_REPEATS = 10
"""A line that includes another script may be reached this many times, on average."""

_OPERATIONS = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "^": math.pow,
}

Argument = tuple[str, str]
"""A name in lower case, which is empty if the value goes by its position, and the value."""


class Command(NamedTuple):
    """One parsed command, with the folder against which its file names are resolved."""

    location: str
    """The file and line, as messages give them."""
    line: int
    verb: str
    """The command's full name. It is empty for an unknown command and for a bare `name=value`."""
    arguments: list[Argument]
    folder: Path


def expand_abbreviation(word: str, names: Sequence[str]) -> str:
    """Return `word` if it is among `names`, or else the first name that it abbreviates, or ""."""
    if word in names or not word:
        return word
    return next((name for name in names if name.startswith(word)), "")


def arguments_of(line: str) -> list[Argument]:
    """Split a line of a script into (name, value) pairs, up to any comment."""
    arguments: list[Argument] = []
    name = ""
    for match in _WORD.finditer(line):
        if match[1]:
            break
        if match[2]:
            name = arguments.pop()[1].lower() if arguments else ""
        else:
            arguments.append((name, match[match.lastindex or 0]))
            name = ""
    return arguments


def evaluate_number(location: str, text: str, what: str) -> float:
    """Evaluate a number, or an expression in reverse Polish notation such as `5280 2 /`.

    If `text` is neither, the error names its `location` and `what` it should have given.
    """
    stack: list[Any] = []
    with suppress(IndexError, ArithmeticError, ValueError):
        for word in text.lower().replace(",", " ").split():
            if word in _OPERATIONS:
                stack[-2:] = [_OPERATIONS[word](stack[-2], stack[-1])]
            elif word in ("sqr", "sqrt", "inv"):
                stack[-1] = math.pow(stack[-1], {"sqr": 2, "sqrt": 0.5, "inv": -1}[word])
            else:
                stack.append(math.pi if word == "pi" else float(word))
        return number_at(location, stack[-1], what)
    return number_at(location, text, what)


def find_file(folder: Path, written: str) -> Path | None:
    """Return the path of the file that a script names, or None if there is none.

    As on Windows, case is ignored and either slash will do. The suffix .dss may be left out. A path
    on another computer is never followed.
    """
    written = written.strip().replace("\\", "/")
    if written.startswith("//") or "\0" in written:
        return None
    for name in written, f"{written}.dss":
        path = folder
        with suppress(OSError):
            for part in Path(name).parts:
                alike = (each for each in path.iterdir() if each.name.lower() == part.lower())
                path = path / part if (path / part).exists() else next(alike, path / part)
            if path.is_file():
                return path.resolve()
    return None


def load_included(path: Path, encoding: str | None = None) -> Source:
    """Load a file that a script names, and decode it as a script whatever its suffix."""
    return replace(load(str(path), encoding, may_be_empty=True), suffix=".dss")


class Script:
    """A parser that follows a script's includes, and tracks its variables and current folder."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.size = 0
        self.files = 0
        self.variables: dict[str, str] = {}
        self.folder = Path() if source.path is None else source.path.parent
        self.include_lines: set[str] = set()
        self.file_sizes: dict[Path | None, int] = {}

    def commands(self) -> Iterator[Command]:
        """Yield the script's commands in order, with those of included files in their place."""
        return self._commands(self.source, [self.source.path])

    def _commands(self, source: Source, open_files: list[Path | None]) -> Iterator[Command]:
        """Yield the commands of one file. `open_files` is the chain of includes that led to it."""
        self.size = self.size + len(source.data)
        self.files = self.files + 1
        self.file_sizes[source.path] = len(source.data)
        check_size(self.source.name, self.size + 1000 * self.files, sum(self.file_sizes.values()))
        if len(open_files) > MOST_NESTING:
            raise too_deep(self.source.name)
        in_comment = False
        for number, line in enumerate(source.text.decode().split("\n"), 1):
            if in_comment or line.lstrip().startswith("/*"):
                in_comment = "*/" not in line
            elif arguments := arguments_of(re.sub(r"^\s*~", "~ ", line)):
                command = self._command(f"{source.name}, line {number}", number, arguments)
                if command.verb in ("redirect", "compile"):
                    yield from self._included(command, open_files)
                else:
                    yield command

    def _command(self, location: str, number: int, arguments: list[Argument]) -> Command:
        """Build the command on line `number`, and apply any change of variable or folder."""
        arguments = [(name, self._substituted(value)) for name, value in arguments]
        name, word = arguments[0]
        if name:
            return Command(location, number, "", arguments, self.folder)
        verb = expand_abbreviation(word.lower(), _COMMANDS.split())
        arguments = arguments[1:]
        if verb == "var":
            self.variables.update(arguments)
        for name, value in arguments:
            if verb == "cd" or (verb == "set" and name == "datapath"):
                folder = self.folder / value.replace("\\", "/")
                if not value.startswith(("//", "\\\\")) and os.path.isdir(folder):
                    self.folder = folder
        return Command(location, number, verb, arguments if verb else [], self.folder)

    def _substituted(self, value: str) -> str:
        """Return `value` with its @variable, if any, replaced.

        A variable stands for a whole value, or for its part before a dot, as in @bus.1.
        """
        name, dot, rest = value.partition(".")
        return self.variables.get(name.lower(), name) + dot + rest if value[:1] == "@" else value

    def _included(self, command: Command, open_files: list[Path | None]) -> Iterator[Command]:
        """Yield the commands of the file that a Redirect or Compile command includes.

        Redirect restores the current folder afterwards, and Compile does not. A missing file, a
        cycle and excessive repetition are refused.
        """
        written = command.arguments[0][1] if command.arguments else ""
        path = find_file(self.folder, written)
        before = self.folder
        if path is None:
            raise InputError(
                f"{command.location}: there is no file {written!r}. Put it beside the script."
            )
        if path in open_files:
            raise InputError(f"{command.location}: {written!r} includes itself. Remove that line.")
        self.include_lines.add(command.location)
        if self.files > _MOST_REPEATS * (len(self.include_lines) + 10):
            raise InputError(
                f"{command.location}: the scripts include one another many times over. Include "
                "each once, or save the circuit from OpenDSS."
            )
        self.folder = path.parent
        yield from self._commands(load_included(path, self.source.encoding), [*open_files, path])
        if command.verb == "redirect":
            self.folder = before
