"""Text in aligned columns."""

import unicodedata
from collections.abc import Sequence


def table(rows: Sequence[Sequence[str]], right: Sequence[int] = ()) -> str:
    """Render rows as aligned text columns, aligning those numbered in `right` to the right."""
    widths = [max(map(width_of, column)) for column in zip(*rows, strict=True)]

    def padded(i: int, cell: str) -> str:
        """Pad a cell with spaces to the width of column `i`."""
        space = " " * (widths[i] - width_of(cell))
        return space + cell if i in right else cell + space

    return "\n".join("  ".join(padded(*each) for each in enumerate(row)).rstrip() for row in rows)


def width_of(text: str) -> int:
    """Return a text's width in a terminal: wide characters count 2, and combining marks 0."""
    return sum(
        1 + (unicodedata.east_asian_width(c) in "WF") for c in text if not unicodedata.combining(c)
    )
