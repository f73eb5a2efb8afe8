"""Workbooks: xlsx, xls and ods."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import polars as pl

from netcenter._base.errors import InputError
from netcenter._base.notices import notice
from netcenter._read.formats import grid
from netcenter._read.formats.archives import DAMAGE
from netcenter._read.formats.source import Source
from netcenter._read.formats.workbook_xml import Extent, checked_and_repaired
from netcenter._read.options import Options
from netcenter._read.tables.table import Contents, Table


def read(source: Source, contents: Contents, options: Options) -> Table:
    """Read the sheet that the user named, or else the visible one whose header suits `contents`."""
    with _opened(source) as (book, extents):
        return _read_sheet(source, book, extents, contents, options)


def sheets(source: Source, wanted: Collection[str]) -> dict[str, pl.DataFrame]:
    """Return the cells, as text, of each `wanted` sheet that the workbook has."""
    with _opened(source) as (book, extents):
        names = [name for name in book.sheet_names if name in wanted]
        for name in names:
            if extents.get(name, Extent()).is_sparse:
                raise InputError(extents[name].sparse_message(f"{source.name}, sheet {name!r}"))
        return {name: _cells(book, name)[0] for name in names}


@contextmanager
def _opened(source: Source) -> Iterator[tuple[Any, dict[str, Extent]]]:
    """Open a workbook, and yield it with the extents of its sheets.

    Damage is raised as an `InputError`, even if it shows only later inside the `with` block.
    """
    import fastexcel

    try:
        data, extents = checked_and_repaired(source)
        yield fastexcel.read_excel(data), extents
    except InputError:
        raise
    except BaseException as error:
        # A panic in the reader's Rust code has a class that cannot be imported.
        is_panic = type(error).__name__ == "PanicException"
        if not is_panic and not isinstance(error, (fastexcel.FastExcelError, *DAMAGE)):
            raise
        reason = str(error).partition("\n")[0]
        raise InputError(
            f"{source.name} cannot be read as a workbook ({reason}). Save it again, or as CSV."
        ) from None


def _read_sheet(
    source: Source, book: Any, extents: dict[str, Extent], contents: Contents, options: Options
) -> Table:
    """Choose the sheet of an open workbook that holds the `contents`, and return its table."""
    file = source.name
    wanted = source.part
    flag = source.how_to_choose
    if wanted is not None and wanted not in book.sheet_names:
        raise InputError(f"{file} has no sheet {wanted!r}. Give {flag} one of {book.sheet_names}.")
    grids = {}
    hidden = []
    faults = []
    for name in book.sheet_names if wanted is None else [wanted]:
        extent = extents.get(name, Extent())
        if extent.is_sparse:
            faults.append(extent.sparse_message(f"{file}, sheet {name!r}"))
            continue
        grids[name], is_visible = _cells(book, name)
        if wanted is None and not is_visible:
            hidden.append(name)

    def suits(name: str, contents: Contents) -> bool:
        """Tell whether the sheet `name` has a header for a table of such `contents`."""
        return grid.header_row(grids[name].head(grid.TOP).rows(), contents, options) is not None

    found = [name for name, cells in grids.items() if cells.height and name not in hidden]
    if contents == "nodes" and wanted is None:
        found = [name for name in found if not suits(name, "edges")]
    suitable = [name for name in found if suits(name, contents)]
    if faults and not suitable:
        raise InputError(faults[0])
    for fault in faults:
        notice(f"{fault} It was not read.")
    found = suitable or found
    hidden = [name for name in hidden if suits(name, contents)]
    if not found:
        which = f"the hidden sheet {hidden[0]!r}" if hidden else "it"
        raise InputError(
            f"{file} has no visible sheet that holds {contents}. Add one, or name {which} with "
            f"{flag}."
        )
    if len(found) > 1:
        raise InputError(
            f"{file}: the sheets {found} could each hold the {contents}. Choose with {flag}."
        )
    for name in hidden:
        notice(f"{file}: skipped the hidden sheet {name!r}.", f"To read it, name it with {flag}.")
    name = f"{file}, sheet {found[0]!r}"
    stored = _number_rows(book, found[0])
    table = grid.to_table(name, grid.trimmed(grids[found[0]]), contents, options, stored=stored)
    others = (other for other in grids if other != found[0] and not suits(other, "edges"))
    return replace(table, unread=[other for other in others if suits(other, "nodes")])


def _number_rows(book: Any, name: str) -> list[list[int]]:
    """Return, for each column of a sheet, the rows (from 1) that store a number and not text.

    Asked for booleans, fastexcel converts numbers but not text, which tells the two apart.
    """
    flags = book.load_sheet(name, header_row=None, skip_rows=0, dtypes="boolean").to_polars()
    return [(column.is_not_null().arg_true() + 1).to_list() for column in flags]


def _cells(book: Any, name: str) -> tuple[pl.DataFrame, bool]:
    """Return a sheet's cells as text, and whether the sheet is visible.

    fastexcel rounds numbers to nine decimals for text, so the digits are put back.
    """
    text, numbers = (
        book.load_sheet(name, header_row=None, skip_rows=0, dtypes=dtype)
        for dtype in ("string", "float")
    )
    columns = []
    for cells, values in zip(text.to_polars(), numbers.to_polars(), strict=True):
        rounded = (cells.cast(pl.Float64, strict=False) != values).fill_null(False)
        columns.append(values.cast(pl.String).zip_with(rounded, cells))
    return pl.DataFrame(columns), text.visible == "visible"
