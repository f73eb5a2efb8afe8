"""What EPANET's and SWMM's .inp files share: sections of rows, with comments after a semicolon."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import NamedTuple

from netcenter._base.errors import InputError
from netcenter._base.notices import Notice, notice
from netcenter._base.wording import counted
from netcenter._read.formats.detection import INP_HEADING
from netcenter._read.formats.models import Coordinate, number_at
from netcenter._read.formats.source import Source

_HEADING = re.compile(INP_HEADING)
_WORD = re.compile(r'"([^"]*)"?|(\S+)')


class Row(NamedTuple):
    """One line of an .inp section, split into words."""

    file: str
    line: int
    words: list[str]

    @property
    def location(self) -> str:
        """Return the file and line, as messages give them."""
        return f"{self.file}, line {self.line}"

    def word(self, position: int, what: str) -> str:
        """Return the word at `position`, or raise an error that says `what` is missing."""
        if position >= len(self.words):
            raise InputError(f"{self.location}: {what} is missing. Correct it.")
        return self.words[position]

    def number(self, position: int, what: str) -> float:
        """Return the word at `position` as a number. `what` describes it in an error."""
        return number_at(self.location, self.word(position, what), what)

    def point(self) -> Coordinate:
        """Return the x and y that follow the row's name."""
        return self.number(1, "x"), self.number(2, "y")


def sections(source: Source, known: str) -> defaultdict[str, list[Row]]:
    """Split an .inp file into rows, grouped by upper-case section heading.

    `known` lists the format's headings, separated by spaces. An abbreviated heading stands for the
    full one, and an unknown heading gets a notice.
    """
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
        notice(f"{found[heading][0].location}: skipped {which}.")
    return found


def setting(rows: Sequence[Row], key: str, default: str) -> str:
    """Return the value in the last row whose first word starts with `key`, or `default`.

    Neither EPANET nor SWMM looks further into the keyword than that.
    """
    found = [row for row in rows if row.words[0].upper().startswith(key) and len(row.words) > 1]
    return found[-1].words[1] if found else default


def rows_by_name(rows: Iterable[Row], name: Callable[[str], str] = str) -> dict[str, Row]:
    """Index rows by their first word, as normalised by `name`, and refuse duplicates."""
    found: dict[str, Row] = {}
    for row in rows:
        if (earlier := found.setdefault(name(row.words[0]), row)) is not row:
            raise InputError(
                f"{row.location}: {row.words[0]!r} is defined on line {earlier.line} too. "
                "Rename one."
            )
    return found


def unused_demand_notices(
    source: Source, rows: Mapping[str, list[Row]], sections: Iterable[str]
) -> list[Notice]:
    """Return a notice for each of the `sections` that has rows, which the demand leaves out."""
    return [
        Notice(f"{source.name}: the demand leaves out the {counted(len(rows[x]), 'row')} of [{x}].")
        for x in sections
        if rows[x]
    ]


def bends_by_link(
    rows: Sequence[Row], name: Callable[[str], str] = str
) -> defaultdict[str, list[Coordinate]]:
    """Group the points of [VERTICES] by their link, whose name is normalised by `name`."""
    found: defaultdict[str, list[Coordinate]] = defaultdict(list)
    for row in rows:
        found[name(row.words[0])].append(row.point())
    return found


def node_in(
    row: Row, position: int, nodes: Mapping[str, str], name: Callable[[str], str] = str
) -> str:
    """Return the node that a row names at `position`, spelt as in its definition.

    `nodes` maps each name, as normalised by `name`, to that spelling. An unknown node is refused.
    """
    word = row.word(position, "a node")
    if name(word) not in nodes:
        raise InputError(
            f"{row.location}: there is no node {word!r}. Define it, or correct the name."
        )
    return nodes[name(word)]
