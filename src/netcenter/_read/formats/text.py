"""CSV, TSV and whitespace lists: from text to a grid of cells."""

import csv
import io
import re
from collections import Counter

import numpy as np
import polars as pl

from netcenter._base.errors import InputError
from netcenter._base.notices import inform, notice
from netcenter._base.wording import counted, option
from netcenter._read.formats import grid
from netcenter._read.formats.limits import MOST_EMPTINESS, is_mostly_empty
from netcenter._read.formats.source import Source
from netcenter._read.options import Options
from netcenter._read.tables.table import Contents, Table
from netcenter._read.usage import used

MOST_COLUMNS = 10_000
_SEPARATORS = "\t;|, "
_COMMENT = re.compile(rb"^[ \t]*(#+|%+|//)(.*)", re.MULTILINE)
_SAMPLE = 2**20
_BATCH = 2**24
"""Bytes of a large table of costs that are split at a time."""
_REPEATS = 5
"""A column is stored as categories if its values occur this many times each, on average."""
_LONG_TAIL = 16
"""This many separators at the end of a row are cut off, so that they make no columns."""


def read(source: Source, contents: Contents, options: Options) -> Table:
    """Read delimited text as a table, detecting its separator, comments and header."""
    name = source.name
    data = source.text
    separator = {"tab": "\t", "\\t": "\t", "space": " "}.get(
        used(options, "separator"), options.separator
    )
    if hint := re.match(rb'"?sep=(.)"?.?.?\n', data):  # Excel's own way to name it.
        separator = separator or hint[1].decode(errors="replace")
        data = data[hint.end() - 1 :]
    if data.startswith(b"```"):  # Pasted from Markdown.
        data = re.sub(rb"(?m)^```.*", b"", data)
    if separator is not None and (len(separator.encode()) != 1 or separator in '"\n'):
        raise InputError(
            f"{option('separator')} takes one character, 'tab' or 'space'; got {separator!r}."
        )
    sample = [line for line in _top_lines(data) if not _COMMENT.match(line)] or _top_lines(data)
    separator = separator or _find_separator(sample, contents, options)
    top = [_cells(line, separator) for line in sample]
    data = _without_comments(name, data, separator, top, contents, options)
    if options.costs and len(data) > 2 * _BATCH:
        cells = _split_in_batches(name, data, separator)
    else:
        cells = grid.trimmed(split_cells(name, data, separator))
    table = grid.to_table(name, cells, contents, options, separator)
    if b'"' in data:
        _note_quoted_rows(table, separator)
    return table


def _note_quoted_rows(table: Table, separator: str) -> None:
    """Give a notice if a quoted cell seems to have swallowed whole rows.

    Two stray quotation marks make one valid cell of all the rows between them.
    """
    for cells in table.frame.select(pl.col(pl.String)):
        wide = cells.str.count_matches(separator, literal=True) >= table.frame.width - 1
        if len(rows := (wide & cells.str.contains("\n", literal=True)).arg_true()):
            notice(
                f"{table.cite(rows[0], cells.name)}: read several lines as one quoted cell.",
                "If they are rows, remove the quotation marks.",
            )


def _split_in_batches(name: str, data: bytes, separator: str) -> pl.DataFrame:
    """Split a large text into cells a batch at a time, to save memory.

    A long table of costs repeats its ids, so columns with many repeats are stored as categories.
    """
    parts: list[pl.DataFrame] = []
    start = 0
    repeating = []
    while start < len(data):
        end = data.find(b"\n", start + _BATCH) + 1 or len(data)
        quotes = data.count(b'"', start, end)
        while quotes % 2 and end < len(data):  # The line ends inside a quoted cell.
            later = data.find(b"\n", max(data.find(b'"', end), end)) + 1 or len(data)
            quotes = quotes + data.count(b'"', end, later)
            end = later
        above = sum(part.height for part in parts)
        part = grid.trimmed(split_cells(name, data[start:end], separator, above))
        if not parts:
            repeating = [x.name for x in part if _REPEATS * x.n_unique() <= part.height]
        parts.append(part.cast({x: pl.Categorical for x in repeating if x in part.columns}))
        start = end
    return pl.concat(parts, how="diagonal", rechunk=False)


def split_cells(name: str, data: bytes, separator: str, rows_above: int = 0) -> pl.DataFrame:
    """Split delimited text into a frame of strings, with a row for each record, even if blank.

    Short rows are padded with nulls. `rows_above` is added to the row number in the error for a
    stray quotation mark.
    """
    if separator == " " and (b"  " in data or b"\t" in data or b"\n " in data or data[:1] == b" "):
        data = re.sub(rb'("[^"\n]*")|^[ \t]+|([ \t])[ \t]*', _one_space, data, flags=re.MULTILINE)
    _check_width(name, _top_width(data, separator) - 1)
    if (separator.encode() * _LONG_TAIL + b"\n") in data:
        mark = re.escape(separator.encode())
        data = re.sub(rb"(?m)(?<!%b)%b{%d,}+$" % (mark, mark, _LONG_TAIL), b"", data)
    width = _top_width(data, separator)
    if width > MOST_EMPTINESS:
        _check_span(name, data, separator, width)
    if _quotes_are_regular(data, separator):
        header = separator.join(map(str, range(width))).encode() + b"\n"
        try:
            return pl.read_csv(header + data, separator=separator, infer_schema=False)
        except pl.exceptions.PolarsError:
            pass  # A row is longer than those at the top; the slow way keeps it, to be reported.
    records: list[list[str]] = []
    lines = io.StringIO(re.sub(r'("[^"\n]*") +(?=[,;|\t\n])', r"\1", data.decode()))
    try:
        records.extend(csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True))
    except csv.Error as error:
        raise InputError(
            f"{name}, row {rows_above + len(records) + 1}: a quotation mark is not closed or out "
            "of place "
            f'({error}). Inside a quoted cell, write it twice: "6"" pipe".'
        ) from None
    width = max(map(len, records), default=0)
    _check_width(name, width)
    _check_span(name, data, separator, width)
    cells = pl.Series(records, dtype=pl.List(pl.String))
    return pl.DataFrame({str(i): cells.list.get(i, null_on_oob=True) for i in range(width)})


def _one_space(match: re.Match[bytes]) -> bytes:
    """Return the replacement for a match: quoted text stays, an indent goes, a gap is one space."""
    return match[1] or (b" " if match[2] else b"")


def _top_width(data: bytes, separator: str) -> int:
    """Return one more than the most cells in any of the first rows.

    The extra column lets a stray cell further down be seen.
    """
    return 1 + max((len(_cells(line, separator)) for line in _top_lines(data)), default=0)


def _check_span(name: str, data: bytes, separator: str, width: int) -> None:
    """Refuse a text that would be mostly empty once every row is padded to `width` cells."""
    rows = data.count(b"\n")
    mark = separator.encode()
    if is_mostly_empty(rows * width, rows + data.count(mark)):
        counts = [line.count(mark) for line in data.split(b"\n")]
        raise InputError(
            f"{name}, row {counts.index(max(counts)) + 1} has {max(counts) + 1:,} cells, far more "
            "than the other rows. Delete the columns that hold nothing."
        )


def _check_width(name: str, width: int) -> None:
    """Refuse a table with more than `MOST_COLUMNS` columns."""
    if width > MOST_COLUMNS:
        raise InputError(f"{name} has over {MOST_COLUMNS:,} columns. Give one edge in each row.")


def _top_lines(data: bytes) -> list[bytes]:
    """Return the first lines that are not blank, as a sample for detecting the layout."""
    return [
        line for line in data[:_SAMPLE].split(b"\n", 20 * grid.TOP)[: 20 * grid.TOP] if line.strip()
    ][: 2 * grid.TOP]


def _cells(line: bytes, separator: str) -> list[str]:
    """Split one line into its cells, honouring quotation marks."""
    text = line.decode(errors="ignore")
    text = " ".join(text.split()) if separator == " " else text
    try:
        return [
            c.strip()
            for c in next(csv.reader([text], delimiter=separator, skipinitialspace=True), [])
        ]
    except csv.Error:  # One very long cell.
        return text.split(separator)


def _find_separator(lines: list[bytes], contents: Contents, options: Options) -> str:
    """Detect the separator from a sample of lines.

    The best is one that yields a known header, or else the one that gives most rows the same number
    of cells. Of two that do so equally well, the one that leaves more numbers wins.
    """

    def merit(separator: str) -> tuple[bool, bool, bool, float, int]:
        """Return a sort key that is larger for a more likely separator."""
        rows = [_cells(line, separator) for line in lines]
        headers = (
            i
            for i, row in enumerate(rows)
            if 1 < len(row) <= MOST_COLUMNS and grid.is_header(row, contents, options)
        )
        header = next(headers, None)
        widths = [len(row) for row in rows[header or 0 :]]
        width, count = Counter(reversed(widths)).most_common(1)[0] if rows else (0, 0)
        splits = width > 1
        if separator == " " and any(
            re.search(rb"[;|]|,\D|(STRING|POINT) ?\(", line) for line in lines[-3:]
        ):
            splits = False
        numbers = sum(grid.is_number(cell) for row in rows[-5:] for cell in row[:100])
        known = header is not None
        regularity = count / max(len(widths), 1)
        return splits and known, splits and separator != " ", splits, regularity, numbers

    best = max(_SEPARATORS, key=merit)
    if best == "," and not merit(best)[0] and _is_spaced(lines):
        return " "
    return best


def _is_spaced(lines: list[bytes]) -> bool:
    """Tell whether the lines are like "a b 1,5": three cells, in which a comma is no separator."""
    rows = [line.decode(errors="ignore").split() for line in lines]
    regular = all(len(row) == 3 and grid.is_number(row[2]) for row in rows)
    return regular and all(line.count(b",") < 2 for line in lines)


def _without_comments(
    name: str,
    data: bytes,
    separator: str,
    top: list[list[str]],
    contents: Contents,
    options: Options,
) -> bytes:
    """Return the text with its comment lines blanked, so that rows keep their numbers.

    A label may begin with # too, so a line that looks like the sample rows in `top` is kept as
    data. A header that is commented out is restored.
    """
    if not any(mark in data for mark in (b"#", b"%", b"//")):
        return data
    width = Counter(map(len, top)).most_common(1)[0][0] if top else 0
    needs_header = not any(grid.is_header(row, contents, options) for row in top)
    has_no_numbers = not any(grid.is_number(cell) for row in top for cell in row[1:])
    quotes = position = skipped = 0
    marked: dict[bytes, int] = {}

    def replacement(line: re.Match[bytes]) -> bytes:
        """Return what a line with a comment mark becomes: itself, a header, or nothing."""
        nonlocal quotes, position, skipped, needs_header
        quotes += data.count(b'"', position, line.start())
        position = line.start()
        if quotes % 2:  # Inside a quoted cell.
            return line[0]
        cells = _cells(line[2], separator)
        if needs_header and len(cells) == width and grid.is_header(cells, contents, options):
            needs_header = False
            return line[0] if not cells[0] else line[2]
        like_data = len(cells) == width and (has_no_numbers or any(map(grid.is_number, cells[1:])))
        if like_data and not line[2][:1].isspace():
            marked.setdefault(line[1] + cells[0].encode(), position)
            return line[0]
        if like_data:
            skipped += 1
        position = line.end()
        return b""

    cleaned = _COMMENT.sub(replacement, data)
    for label, start in list(marked.items())[: grid.TOP]:
        bare = re.escape(label.lstrip(b"#%/"))
        if (
            bare
            and re.search(rb'(?m)(^|[\t;|, "])' + bare + rb'[\t;|, "]', cleaned)
            and cleaned.count(label) == 1
        ):
            raise InputError(
                f"{name}, row {data.count(10, 0, start) + 1}: {label.decode()!r} may be a label or "
                "the start of a comment. Put quotes around a label, or a space after a comment's "
                "mark."
            )
    if skipped:
        inform(f"{name}: skipped {counted(skipped, 'commented-out row')}.")
    if marked:
        first = next(iter(marked)).decode()
        notice(f"{name}: read rows that begin like {first!r} as data, not as comments.")
    return cleaned


def _quotes_are_regular(data: bytes, separator: str) -> bool:
    """Tell whether quotes only surround whole cells, which Polars relies on to find the rows."""
    if b'"' not in data:
        return True
    text = np.frombuffer(b"\n" + data + b"\n", np.uint8)
    quotes = np.flatnonzero(text == ord('"'))
    beside = np.append(text[quotes[::2] - 1], text[quotes[1::2] + 1])
    return len(quotes) % 2 == 0 and bool(np.isin(beside, list(f'"\n{separator}'.encode())).all())
