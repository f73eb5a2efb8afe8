"""What EPANET's and SWMM's .inp files share: sections of rows, with comments after a semicolon."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import NamedTuple

from netcenter._base.errors import InputError
from netcenter._base.notices import Notice, notice
from netcenter._base.wording import counted
from netcenter._read.formats.detection import INP_HEADING
from netcenter._read.formats.models import Place, number_at
from netcenter._read.formats.source import Source

_HEADING = re.compile(INP_HEADING)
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


def sections(source: Source, known: str) -> defaultdict[str, list[Row]]:
    """`known` lists the format's headings. One that is cut short stands for the whole."""
    found: defaultdict[str, list[Row]] = defaultdict(list)
    heading = ""
    for number, line in enumerate(source.text.split(b"\n"), 1):
        if start := _HEADING.match(line):
            written = start[1].decode().upper()
            alike = (x for x in known.split() if len(written) > 3 and x.startswith(written))
            heading = written if written in known.split() else next(alike, written)
            if heading == "END":
                break
        elif words := [a or b for a, b in _WORD.findall(line.partition(b";")[0].decode())]:
            found[heading].append(Row(source.name, number, words))
    for heading in sorted(found.keys() - known.split()):
        which = f"section [{heading}], which is not known" if heading else "what has no heading"
        notice(f"{found[heading][0].place}: skipped {which}.")
    return found


def setting(rows: Sequence[Row], key: str, default: str) -> str:
    """The word after the last that starts with `key`. Both engines look no further than that."""
    found = [row for row in rows if row.words[0].upper().startswith(key) and len(row.words) > 1]
    return found[-1].words[1] if found else default


def defined(rows: Iterable[Row], name: Callable[[str], str] = str) -> dict[str, Row]:
    """The rows by the name that each gives."""
    found: dict[str, Row] = {}
    for row in rows:
        if (earlier := found.setdefault(name(row.words[0]), row)) is not row:
            raise InputError(
                f"{row.place}: {row.words[0]!r} is defined on line {earlier.line} too. Rename one."
            )
    return found


def unused(source: Source, rows: Mapping[str, list[Row]], sections: Iterable[str]) -> list[Notice]:
    """For those of the `sections` that have rows. They would add to the demand."""
    return [
        Notice(f"{source.name}: the demand leaves out the {counted(len(rows[x]), 'row')} of [{x}].")
        for x in sections
        if rows[x]
    ]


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
