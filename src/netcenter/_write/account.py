"""Holds the description of a plan as paragraphs and tables, and renders it as text or HTML.

The report shows the same blocks, and lays each out by its role.
"""

import textwrap
from collections.abc import Iterable, Sequence
from html import escape
from typing import NamedTuple, TypeAlias

from netcenter._write.columns import table


class Paragraph(NamedTuple):
    """A paragraph holds lines of text, and a `role` by which the report finds it."""

    role: str
    lines: list[str]
    is_wrapped: bool = True


class TextTable(NamedTuple):
    """A table holds formatted cells and footnotes, and a `role` by which the report finds it."""

    role: str
    title: str
    header: list[str]
    rows: list[list[str]]
    numeric: Sequence[int]
    """The numbers of the columns that hold figures."""
    notes: Sequence[str] = ()

    @classmethod
    def of(
        cls,
        role: str,
        title: str,
        cells: Sequence[dict[str, str]],
        notes: Sequence[str] = (),
        texts: Iterable[str] = (),
    ) -> "TextTable":
        """Build a table from rows that are keyed by column heading.

        All columns count as numeric except the first and those whose headings are in `texts`.
        """
        header = list(cells[0])
        numeric = [i for i, name in enumerate(header) if i and name not in texts]
        return cls(role, title, header, [list(row.values()) for row in cells], numeric, notes)

    def aligned(self) -> str:
        """Render the header and rows as text columns, with the numeric ones aligned right."""
        return table([self.header, *self.rows], right=self.numeric)


Block: TypeAlias = Paragraph | TextTable


class Account(NamedTuple):
    """An account is the full description of a plan, as sections of paragraphs and tables."""

    sections: list[list[Block]]
    for_report: list[Paragraph]
    """What is explained only to a reader who did not ask the question."""

    @property
    def blocks(self) -> list[Block]:
        """Return the paragraphs and tables of all sections, in order."""
        return [block for section in self.sections for block in section]

    def lines(self, *roles: str) -> list[str]:
        """Return the lines of the paragraphs that have these roles."""
        paragraphs = [x for x in (*self.blocks, *self.for_report) if isinstance(x, Paragraph)]
        return [line for role in roles for x in paragraphs if x.role == role for line in x.lines]

    def tables(self, role: str) -> list[TextTable]:
        """Return the tables that have this role."""
        return [x for x in self.blocks if isinstance(x, TextTable) and x.role == role]

    def text(self) -> str:
        """Render the sections as text for a terminal."""
        sections = ([line for block in each for line in _as_text(block)] for each in self.sections)
        return "\n\n".join("\n".join(lines) for lines in sections if lines)

    def html(self) -> str:
        """Render the sections as HTML for a notebook."""
        body = "".join(map(_as_html, self.blocks))
        return f'<div class="tex2jax_ignore mathjax_ignore">{body}</div>'


def wrapped(lines: Sequence[str]) -> list[str]:
    """Wrap each line to 100 columns, without breaking words."""
    return [textwrap.fill(x, 100, break_long_words=False, break_on_hyphens=False) for x in lines]


def _as_text(block: Block) -> list[str]:
    """Render a paragraph or a table as lines for a terminal."""
    if isinstance(block, Paragraph):
        return wrapped(block.lines) if block.is_wrapped else block.lines
    return [*_caption(block), block.aligned(), *wrapped(block.notes)]


def _as_html(block: Block) -> str:
    """Render a paragraph or a table as HTML."""
    if isinstance(block, Paragraph):
        return _tagged("p", block.lines)
    rows = [_tagged("th", block.header), *(_tagged("td", row) for row in block.rows)]
    grid = f"<table><tr>{'</tr><tr>'.join(rows)}</tr></table>"
    return _tagged("p", _caption(block)) + grid + _tagged("p", block.notes)


def _caption(block: TextTable) -> list[str]:
    """Return a table's title as one line, or no lines if it has none."""
    return [f"{block.title}:"] if block.title else []


def _tagged(tag: str, texts: Sequence[str]) -> str:
    """Escape each text, enclose it in the HTML element `tag`, and join the results."""
    return "".join(f"<{tag}>{escape(text)}</{tag}>" for text in texts)
