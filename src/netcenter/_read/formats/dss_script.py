"""The commands of an OpenDSS script and of the files that it includes, as words. None is run."""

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
"""A command may be cut short, and then means the first here that starts so."""

_MOST_REPEATS = 10
"""How often, on average, one line may be reached that includes another script."""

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
    place: str
    line: int
    verb: str
    """Empty for one that is not known, and for a bare `name=value`."""
    arguments: list[Argument]
    folder: Path


def in_full(word: str, names: Sequence[str]) -> str:
    """The name that a word is, or is short for; empty if there is none."""
    if word in names or not word:
        return word
    return next((name for name in names if name.startswith(word)), "")


def arguments_of(line: str) -> list[Argument]:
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


def calculated(place: str, text: str, what: str) -> float:
    """A number, or a sum in reverse Polish notation such as `5280 2 /`."""
    stack: list[Any] = []
    with suppress(IndexError, ArithmeticError, ValueError):
        for word in text.lower().replace(",", " ").split():
            if word in _OPERATIONS:
                stack[-2:] = [_OPERATIONS[word](stack[-2], stack[-1])]
            elif word in ("sqr", "sqrt", "inv"):
                stack[-1] = math.pow(stack[-1], {"sqr": 2, "sqrt": 0.5, "inv": -1}[word])
            else:
                stack.append(math.pi if word == "pi" else float(word))
        return number_at(place, stack[-1], what)
    return number_at(place, text, what)


def find_file(folder: Path, written: str) -> Path | None:
    """As Windows would: in any case, and with either slash. Never one on another computer."""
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
    """Whatever its name, it is read by the rules for a script."""
    return replace(load(str(path), encoding, may_be_empty=True), suffix=".dss")


class Script:
    def __init__(self, source: Source) -> None:
        self.source, self.size, self.files = source, 0, 0
        self.variables: dict[str, str] = {}
        self.folder = Path() if source.path is None else source.path.parent
        self.including: set[str] = set()
        self.distinct: dict[Path | None, int] = {}

    def commands(self) -> Iterator[Command]:
        return self._commands(self.source, [self.source.path])

    def _commands(self, source: Source, open_files: list[Path | None]) -> Iterator[Command]:
        self.size, self.files = self.size + len(source.data), self.files + 1
        self.distinct[source.path] = len(source.data)
        check_size(self.source.name, self.size + 1000 * self.files, sum(self.distinct.values()))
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

    def _command(self, place: str, number: int, arguments: list[Argument]) -> Command:
        arguments = [(name, self._filled_in(value)) for name, value in arguments]
        name, word = arguments[0]
        if name:
            return Command(place, number, "", arguments, self.folder)
        verb, arguments = in_full(word.lower(), _COMMANDS.split()), arguments[1:]
        if verb == "var":
            self.variables.update(arguments)
        for name, value in arguments:
            if verb == "cd" or (verb == "set" and name == "datapath"):
                folder = self.folder / value.replace("\\", "/")
                if not value.startswith(("//", "\\\\")) and os.path.isdir(folder):
                    self.folder = folder
        return Command(place, number, verb, arguments if verb else [], self.folder)

    def _filled_in(self, value: str) -> str:
        """A variable stands for a whole value, or for its part before a dot, as in @bus.1."""
        name, dot, rest = value.partition(".")
        return self.variables.get(name.lower(), name) + dot + rest if value[:1] == "@" else value

    def _included(self, command: Command, open_files: list[Path | None]) -> Iterator[Command]:
        written = command.arguments[0][1] if command.arguments else ""
        path, before = find_file(self.folder, written), self.folder
        if path is None:
            raise InputError(
                f"{command.place}: there is no file {written!r}. Put it beside the script."
            )
        if path in open_files:
            raise InputError(f"{command.place}: {written!r} includes itself. Remove that line.")
        self.including.add(command.place)
        if self.files > _MOST_REPEATS * (len(self.including) + 10):
            raise InputError(
                f"{command.place}: the scripts include one another many times over. Include each "
                "once, or save the circuit from OpenDSS."
            )
        self.folder = path.parent
        yield from self._commands(load_included(path, self.source.encoding), [*open_files, path])
        if command.verb == "redirect":
            self.folder = before
