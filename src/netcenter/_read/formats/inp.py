"""What EPANET's and SWMM's .inp files share: sections of rows, with comments after a semicolon."""

import re
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from netcenter._base.errors import InputError
from netcenter._read.formats.models import Place, number_at
from netcenter._read.formats.source import Source

_HEADING = re.compile(rb"(?m)^[ \t]*\[([A-Za-z_]+)\]")
_WORD = re.compile(r'"([^"]*)"?|(\S+)')


class Row(NamedTuple):
    file: str
    line: int
    words: list[str]

    @property
    def place(self) -> str:
        return f"{self.file}, line {self.line}"

    def word(self, position: int, what: str) -> str:
        if position >= len(self.words):
            raise InputError(f"{self.place}: {what} is missing. Correct it.")
        return self.words[position]

    def number(self, position: int, what: str) -> float:
        return number_at(self.place, self.word(position, what), what)

    def point(self) -> Place:
        return self.number(1, "x"), self.number(2, "y")


def headings(source: Source) -> set[str]:
    """Those of an .inp file, or of any text that starts like one."""
    if source.suffix != ".inp" and not re.match(rb"(;.*\s+)*\[[A-Za-z]", source.start):
        return set()
    return {heading.decode().upper() for heading in _HEADING.findall(source.text)}


def sections(source: Source) -> defaultdict[str, list[Row]]:
    found: defaultdict[str, list[Row]] = defaultdict(list)
    heading = ""
    for number, line in enumerate(source.text.split(b"\n"), 1):
        if start := _HEADING.match(line):
            heading = start[1].decode().upper()
            if heading == "END":
                break
        elif words := [a or b for a, b in _WORD.findall(line.partition(b";")[0].decode())]:
            found[heading].append(Row(source.name, number, words))
    return found


def setting(rows: Sequence[Row], key: str, default: str) -> str:
    """The last value that is given for `key`, in capitals."""
    for row in reversed(rows):
        *name, value = (word.upper() for word in row.words)
        if " ".join(name) == key:
            return value
    return default


def courses_by_link(
    rows: Sequence[Row], name: Callable[[str], str] = str
) -> defaultdict[str, list[Place]]:
    found: defaultdict[str, list[Place]] = defaultdict(list)
    for row in rows:
        found[name(row.words[0])].append(row.point())
    return found


def node_in(
    row: Row, position: int, nodes: Mapping[str, str], name: Callable[[str], str] = str
) -> str:
    """The node that a row refers to, as the file spelt it where it defined it."""
    word = row.word(position, "a node")
    if name(word) not in nodes:
        raise InputError(f"{row.place}: there is no node {word!r}. Define it, or correct the name.")
    return nodes[name(word)]
