"""Workbooks: xlsx, xls and ods."""

import io
import re
import zipfile
from dataclasses import replace
from typing import Any

import polars as pl

from netcenter._errors import InputError, counted
from netcenter._io import grid
from netcenter._io.source import Source, check_size
from netcenter._io.table import Options, Role, Table

MOST_CELLS = 200_000_000


def read_workbook(source: Source, role: Role, options: Options) -> Table:
    """The sheet that the user named, or else the one whose header suits the role."""
    import fastexcel

    wanted, flag = (
        (options.sheet, "--sheet") if role == "edges" else (options.node_sheet, "--node-sheet")
    )
    try:
        _check_archive(source, options)
        book = fastexcel.read_excel(source.data)
        if wanted is not None and wanted not in book.sheet_names:
            raise InputError(
                f"{source.name} has no sheet {wanted!r}. Give {flag} one of {book.sheet_names}."
            )
        grids = {name: _cells(book, name) for name in ([wanted] if wanted else book.sheet_names)}
    except (fastexcel.FastExcelError, zipfile.BadZipFile) as error:
        reason = str(error).splitlines()[0]
        raise InputError(
            f"{source.name} cannot be read as a workbook ({reason}). Save it as CSV."
        ) from None

    def suits(name: str, role: Role) -> bool:
        return grid.header_row(grids[name].head(grid.TOP).rows(), role, options) is not None

    found = [name for name, cells in grids.items() if cells.height]
    if role == "nodes" and wanted is None:
        found = [name for name in found if not suits(name, "edges")]
    found = [name for name in found if suits(name, role)] or found
    if not found:
        raise InputError(
            f"{source.name} has no sheet that holds {role}. Add one, or name it with {flag}."
        )
    if len(found) > 1:
        raise InputError(
            f"{source.name}: the sheets {found} could each hold the {role}. Choose with {flag}."
        )
    name, stored = f"{source.name}, sheet {found[0]!r}", _number_rows(book, found[0])
    table = grid.to_table(name, grids[found[0]], role, options, stored=stored)
    others = (other for other in grids if other != found[0] and not suits(other, "edges"))
    return replace(table, node_sheet=next((x for x in others if suits(x, "nodes")), None))


def _number_rows(book: Any, name: str) -> list[list[int]]:
    """Asked for booleans, fastexcel converts numbers but not text, which tells the two apart."""
    flags = book.load_sheet(name, header_row=None, skip_rows=0, dtypes="boolean").to_polars()
    return [(column.is_not_null().arg_true() + 1).to_list() for column in flags]


def _cells(book: Any, name: str) -> pl.DataFrame:
    """As text. fastexcel rounds numbers to nine decimals for that, so the digits are put back."""
    text, numbers = (
        book.load_sheet(name, header_row=None, skip_rows=0, dtypes=kind).to_polars()
        for kind in ("string", "float")
    )
    columns = []
    for cells, values in zip(text, numbers, strict=True):
        rounded = (cells.cast(pl.Float64, strict=False) != values).fill_null(False)
        columns.append(values.cast(pl.String).zip_with(rounded, cells))
    return pl.DataFrame(columns)


def _check_archive(source: Source, options: Options) -> None:
    """A sheet is held whole in memory, out to its farthest cell."""
    if not source.data.startswith(b"PK"):
        return
    with zipfile.ZipFile(io.BytesIO(source.data)) as archive:
        check_size(
            source.name, sum(part.file_size for part in archive.infolist()), len(source.data)
        )
        for part in archive.namelist():
            if re.fullmatch(r"xl/worksheets/[^/]+\.xml", part):
                xml = archive.read(part)
                _note_uncalculated(source.name, xml, options)
                last_row = re.search(rb'r="(\d+)"', xml[xml.rfind(b"<row ") :][:200])
                columns = 1
                for letters in set(re.findall(rb' r="([A-Z]{2,3})\d', xml)):
                    columns = max(
                        columns, sum((c - 64) * 26**i for i, c in enumerate(letters[::-1]))
                    )
                if last_row and int(last_row[1]) * columns > MOST_CELLS:
                    raise InputError(
                        f"{source.name} has a sheet that spans over {MOST_CELLS:,} cells. "
                        "Delete stray cells far from the table."
                    )


def _note_uncalculated(name: str, xml: bytes, options: Options) -> None:
    """Programs that write formulas without working them out store 0 for every result."""
    count = xml.count(b"</f><v>0</v>")
    message = (
        f"{name}: the result of {counted(count, 'formula')} is stored as 0, and read so. "
        "If that is wrong, open the workbook in a spreadsheet, recalculate it and save it."
    )
    if count and count == xml.count(b"</f>") and message not in options.notices:
        options.notices.append(message)
