"""Writes an Excel workbook, in which text stays text whatever it looks like."""

import io
import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import polars as pl
import xlsxwriter

from netcenter._base.errors import InputError
from netcenter._write.account import Block, Paragraph
from netcenter._write.columns import width_of
from netcenter._write.saving import save

MOST_ROWS = 2**20 - 1
"""The rows that a sheet can hold under its header."""

_LONGEST_TEXT = 32_767
"""The characters that a cell can hold."""

_WIDEST = 45
_ROWS_FOR_WIDTH = 200
"""A column is made to fit so many of its first rows, up to the widest."""


def check_rows(path: Path, rows: int) -> None:
    """Refuse a table that is too long for a sheet."""
    if rows > MOST_ROWS:
        raise InputError(
            f"{path} would need {rows:,} rows, and a sheet holds {MOST_ROWS:,}. Write .csv."
        )


def write_workbook(path: Path, tables: Mapping[str, pl.DataFrame], summary: list[Block]) -> None:
    """Write a sheet for each of the `tables`, and then the sheet "summary"."""
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        bold = book.add_format({"bold": True})
        for name, table in tables.items():
            check_rows(path, table.height)
            sheet = _Sheet(path, book.add_worksheet(name), bold)
            sheet.add_table(table.columns, table.rows())
            sheet.cells.freeze_panes(1, 0)
            sheet.cells.autofilter(0, 0, table.height, table.width - 1)
        sheet = _Sheet(path, book.add_worksheet("summary"), bold)
        for block in summary:
            sheet.add_block(block)
    save(path, buffer.getvalue())


class _Sheet:
    """A worksheet that is filled from the top down."""

    def __init__(self, path: Path, cells: Any, bold: Any) -> None:
        self.path = path
        self.cells = cells
        self.bold = bold
        self.row = 0
        self.widths: dict[int, int] = {}

    def add_block(self, block: Block) -> None:
        """Add a paragraph, with a row for each line, or a table with its title and notes."""
        if isinstance(block, Paragraph):
            lines = block.lines
        else:
            self.row += 1
            if block.title:
                self.add_row([block.title], self.bold)
            self.add_table(block.header, block.rows)
            lines = [*block.notes, ""]
        for line in lines:
            self.add_row([line])

    def add_table(self, header: list[str], rows: list[Any]) -> None:
        """Add a bold header and its rows, and widen the columns to fit."""
        for column, cells in enumerate(zip(header, *rows[:_ROWS_FOR_WIDTH], strict=True)):
            texts = (f"{x:.9g}" if isinstance(x, float) else str(x) for x in cells)
            width = min(max(map(width_of, texts)) + 3, _WIDEST)
            self.widths[column] = max(width, self.widths.get(column, 0))
            self.cells.set_column(column, column, self.widths[column])
        self.add_row(header, self.bold)
        for row in rows:
            self.add_row(row)

    def add_row(self, values: Any, style: Any = None) -> None:
        """Add one row. Anything but a truth value or a finite number is written as text."""
        for column, value in enumerate(values):
            if isinstance(value, bool):
                self.cells.write_boolean(self.row, column, value)
            elif isinstance(value, int | float) and math.isfinite(value) and not _is_long_id(value):
                self.cells.write_number(self.row, column, value)
            elif value is not None:
                self._write_text(column, str(value), style)
        self.row += 1

    def _write_text(self, column: int, text: str, style: Any) -> None:
        """Write text that no spreadsheet will take for a formula, a link or a number."""
        if len(text) > _LONGEST_TEXT:
            raise InputError(
                f"{self.path}: the text {text[:30]!r}... is too long for a cell. Write .csv."
            )
        if text.startswith("<r>"):  # In one part, XlsxWriter would pass this on as markup.
            self.cells.write_rich_string(self.row, column, text[0], text[1], text[2:])
        else:
            self.cells.write_string(self.row, column, text, style)


def _is_long_id(value: float) -> bool:
    """Tell whether a whole number has more digits than a spreadsheet keeps."""
    return isinstance(value, int) and abs(value) >= 10**15
