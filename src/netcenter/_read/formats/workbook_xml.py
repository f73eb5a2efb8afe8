"""A look inside an xlsx or ods file before it is opened.

The reader holds a sheet as a full grid, out to its farthest cell, and ends the process if that
does not fit. It also refuses Excel's newer error values.
"""

import io
import re
import zipfile
from contextlib import suppress
from dataclasses import dataclass

from netcenter._base.errors import InputError
from netcenter._base.notices import notice
from netcenter._base.wording import counted
from netcenter._read.formats.archives import DAMAGE, Attributes, opened_archive, scan_xml
from netcenter._read.formats.limits import check_size, is_mostly_empty
from netcenter._read.formats.source import Source

_NEWER_ERROR = re.compile(rb"(<(?:\w+:)?v>)#(?!DIV/0!|N/A|NAME\?|NULL!|NUM!|REF!|VALUE!)[^<]*")
_ERROR_CELL = re.compile(rb"""\st=["']e["'].*?</(?:\w+:)?c>""", re.DOTALL)


@dataclass
class Extent:
    """How far a sheet's cells reach, and how many of them hold something."""

    rows: int = 0
    columns: int = 0
    cells: int = 0

    def add(self, last_row: int, last_column: int, cells: int = 1) -> None:
        self.rows, self.columns = max(self.rows, last_row), max(self.columns, last_column)
        self.cells += cells

    @property
    def is_sparse(self) -> bool:
        return is_mostly_empty(self.rows * self.columns, self.cells)

    def fault(self, name: str) -> str:
        return (
            f"{name} reaches to row {self.rows:,} and column {self.columns:,}, but is nearly "
            "empty. Delete stray cells far from the table."
        )


def sheet_names(source: Source) -> list[str]:
    """Those of an xlsx file; none if it is no such thing."""
    with suppress(*DAMAGE), opened_archive(source) as archive:
        return [sheet["name"] for sheet in _elements(archive.read("xl/workbook.xml"), "sheet")]
    return []


def screened(source: Source) -> tuple[bytes, dict[str, Extent]]:
    """The workbook as the reader can take it, and the extent of each sheet of an xlsx file."""
    if not source.data.startswith(b"PK"):
        return source.data, {}
    with opened_archive(source) as archive:
        parts = {name.lower(): archive.read(name) for name in archive.namelist()}
        spelling = {name.lower(): name for name in archive.namelist()}
    if "content.xml" in parts:
        _check_ods(source, parts["content.xml"])
    extents, mended = {}, False
    for sheet, part in _sheet_parts(parts).items():
        xml = parts[part]
        extents[sheet] = _xlsx_extent(xml)
        _note_uncalculated(source.name, xml)
        parts[part] = _ERROR_CELL.sub(lambda cell: _NEWER_ERROR.sub(rb"\1#N/A", cell[0]), xml)
        mended |= parts[part] != xml
    if not mended:
        return source.data, extents
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        for part, data in parts.items():
            archive.writestr(spelling[part], data)
    return buffer.getvalue(), extents


def _elements(xml: bytes, wanted: str) -> list[Attributes]:
    found: list[Attributes] = []
    scan_xml(xml, lambda tag, given: found.append(_unprefixed(given)) if tag == wanted else None)
    return found


def _unprefixed(given: Attributes) -> Attributes:
    return {key.rpartition(":")[2]: value for key, value in given.items()}


def _sheet_parts(parts: dict[str, bytes]) -> dict[str, str]:
    """Which part of an xlsx file holds each sheet."""
    if "xl/workbook.xml" not in parts:
        return {}
    links = _elements(parts["xl/_rels/workbook.xml.rels"], "Relationship")
    target = {link["Id"]: link["Target"].lower().lstrip("/").removeprefix("xl/") for link in links}
    sheets = _elements(parts["xl/workbook.xml"], "sheet")
    found = {sheet["name"]: "xl/" + target.get(sheet.get("id", ""), "") for sheet in sheets}
    return {name: part for name, part in found.items() if part in parts}


def _xlsx_extent(xml: bytes) -> Extent:
    """A row or cell that gives no address follows the one before. Formats alone do not count."""
    extent, row, column = Extent(), 0, 0

    def visit(tag: str, given: Attributes) -> None:
        nonlocal row, column
        if tag == "c" and (address := given.get("r")):
            letters = address.rstrip("0123456789")
            row, column = int(address[len(letters) :]), 0
            for letter in letters.upper():
                column = 26 * column + ord(letter) - ord("@")
        elif tag == "c":
            column += 1
        elif tag in ("v", "is"):
            extent.add(row, column)
        elif tag == "row":
            row, column = int(given.get("r", row + 1)), 0

    scan_xml(xml, visit)
    return extent


def _check_ods(source: Source, xml: bytes) -> None:
    """All its sheets are unpacked on opening, and a row or a cell may stand for many."""
    extents: dict[str, Extent] = {}
    extent, row, height, column = Extent(), 0, 1, 0

    def visit(tag: str, given: Attributes) -> None:
        nonlocal extent, row, height, column
        given = _unprefixed(given)
        if tag == "table":
            extent, row = extents.setdefault(given.get("name", ""), Extent()), 0
        elif tag == "table-row":
            height = int(given.get("number-rows-repeated", 1))
            row, column = row + height, 0
        elif tag in ("table-cell", "covered-table-cell"):
            width = int(given.get("number-columns-repeated", 1))
            column += width
            if any(key.endswith(("value", "value-type", "formula")) for key in given):
                extent.add(row, column, height * width)

    scan_xml(xml, visit)
    for name, each in extents.items():
        if each.is_sparse:
            raise InputError(each.fault(f"{source.name}, sheet {name!r}"))
    check_size(source.name, 8 * sum(x.rows * x.columns for x in extents.values()), len(source.data))


def _note_uncalculated(name: str, xml: bytes) -> None:
    """Programs that write formulas without working them out store 0 for every result."""
    count = xml.count(b"</f><v>0</v>")
    if count and count == xml.count(b"</f>"):
        notice(
            f"{name}: the result of {counted(count, 'formula')} is stored as 0, and read so.",
            "If that is wrong, open the workbook in a spreadsheet, recalculate it and save it.",
        )
