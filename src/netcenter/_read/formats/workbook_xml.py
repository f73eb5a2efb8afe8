"""Checks the XML of an xlsx or ods file before fastexcel opens it.

fastexcel holds a sheet as a full grid, out to its farthest cell, and ends the process if that does
not fit in memory. It also refuses Excel's newer error values.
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
    """The last row and column that a sheet uses, and the number of its cells that are filled."""

    rows: int = 0
    columns: int = 0
    cells: int = 0

    def add(self, last_row: int, last_column: int, cells: int = 1) -> None:
        """Count more filled `cells`, which reach to `last_row` and `last_column`."""
        self.rows, self.columns = max(self.rows, last_row), max(self.columns, last_column)
        self.cells += cells

    @property
    def is_sparse(self) -> bool:
        """Tell whether the sheet's full grid would take far more memory than its filled cells."""
        return is_mostly_empty(self.rows * self.columns, self.cells)

    def sparse_message(self, name: str) -> str:
        """Return the message that the sheet `name` is too large for the little that it holds."""
        return (
            f"{name} reaches to row {self.rows:,} and column {self.columns:,}, but is nearly "
            "empty. Delete stray cells far from the table."
        )


def sheet_names(source: Source) -> list[str]:
    """Return the names of the sheets of an xlsx file, or an empty list if it is not one."""
    with suppress(*DAMAGE), opened_archive(source) as archive:
        return [sheet["name"] for sheet in _elements(archive.read("xl/workbook.xml"), "sheet")]
    return []


def checked_and_repaired(source: Source) -> tuple[bytes, dict[str, Extent]]:
    """Return a workbook's bytes as fastexcel can take them, and each xlsx sheet's extent.

    Excel's newer error values become #N/A. An ods file that would not fit in memory is refused.
    """
    if not source.data.startswith(b"PK"):
        return source.data, {}
    with opened_archive(source) as archive:
        parts = {name.lower(): archive.read(name) for name in archive.namelist()}
        spelling = {name.lower(): name for name in archive.namelist()}
    if "content.xml" in parts:
        _check_ods(source, parts["content.xml"])
    extents = {}
    mended = False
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
    """Return the attributes of every XML element whose tag is `wanted`."""
    found: list[Attributes] = []
    scan_xml(xml, lambda tag, given: found.append(_unprefixed(given)) if tag == wanted else None)
    return found


def _unprefixed(given: Attributes) -> Attributes:
    """Return XML attributes without the namespace prefixes of their names."""
    return {key.rpartition(":")[2]: value for key, value in given.items()}


def _sheet_parts(parts: dict[str, bytes]) -> dict[str, str]:
    """Map each sheet's name to the member of the xlsx archive that holds it."""
    if "xl/workbook.xml" not in parts:
        return {}
    links = _elements(parts["xl/_rels/workbook.xml.rels"], "Relationship")
    target = {link["Id"]: link["Target"].lower().lstrip("/").removeprefix("xl/") for link in links}
    sheets = _elements(parts["xl/workbook.xml"], "sheet")
    found = {sheet["name"]: "xl/" + target.get(sheet.get("id", ""), "") for sheet in sheets}
    return {name: part for name, part in found.items() if part in parts}


def _xlsx_extent(xml: bytes) -> Extent:
    """Measure the extent of an xlsx sheet from its XML.

    A row or cell that gives no address follows the one before. A cell with only formatting does not
    count.
    """
    extent = Extent()
    row = 0
    column = 0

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
    """Refuse an ods file if any of its sheets would take too much memory.

    All its sheets are unpacked on opening, and one row or cell in the XML may stand for many.
    """
    extents: dict[str, Extent] = {}
    extent = Extent()
    row = 0
    height = 1
    column = 0

    def visit(tag: str, given: Attributes) -> None:
        nonlocal extent, row, height, column
        given = _unprefixed(given)
        if tag == "table":
            extent = extents.setdefault(given.get("name", ""), Extent())
            row = 0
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
            raise InputError(each.sparse_message(f"{source.name}, sheet {name!r}"))
    check_size(source.name, 8 * sum(x.rows * x.columns for x in extents.values()), len(source.data))


def _note_uncalculated(name: str, xml: bytes) -> None:
    """Give a notice if every formula in a sheet has the stored result 0.

    Programs that write formulas without calculating them store that for every result.
    """
    count = xml.count(b"</f><v>0</v>")
    if count and count == xml.count(b"</f>"):
        notice(
            f"{name}: the result of {counted(count, 'formula')} is stored as 0, and read so.",
            "If that is wrong, open the workbook in a spreadsheet, recalculate it and save it.",
        )
