"""What `inspect` prints: how each table was interpreted, and the network that came of them."""

from collections.abc import Sequence
from itertools import groupby

from netcenter._base.wording import counted, some_of
from netcenter._model.interpretations import TableSummary
from netcenter._model.network import NetworkRecord
from netcenter._write.columns import table
from netcenter._write.overviews import size_rows
from netcenter._write.words import escape_controls

_MOST_LISTED = 12
"""More columns in a run that have one role, as the costs of a matrix do, share a row."""

_LONGEST_CODE = 60
"""A coordinate system with a longer text is a full definition, and is not printed."""


def inspection(parts: Sequence[NetworkRecord]) -> str:
    """Return the text of `inspect`: how each input table was read, and the size of each part.

    `parts` are the connected components of one network, or the whole of it.
    """
    tables = map(_table_text, parts[0].origin.tables)
    return "\n\n".join([*tables, *(table(size_rows(part)) for part in parts)])


def _table_text(summary: TableSummary) -> str:
    """Describe one input table: its rows, its coordinate system and the role of each column."""
    rows = counted(summary.rows, "row")
    if summary.rows_used < summary.rows:
        rows = f"{summary.rows_used:,} of {rows}"
    heading = f"{summary.name}: {rows} of {summary.holds}"
    if summary.crs is not None:
        is_code = len(summary.crs) <= _LONGEST_CODE
        heading += f", in {summary.crs if is_code else 'a coordinate system of its own'}"
    cells = [("Column", "Role", "Unit", "Why")]
    for (role, unit, reason), run in groupby(summary.columns, key=lambda column: column[1:]):
        names = [column.name for column in run]
        if role is not None and len(names) > _MOST_LISTED:
            names = [some_of(names, most=3)]
        cells += [
            (escape_controls(name), role or "unused", escape_controls(unit or ""), reason)
            for name in names
        ]
    return escape_controls(heading) + (f"\n{table(cells)}" if summary.columns else "")
