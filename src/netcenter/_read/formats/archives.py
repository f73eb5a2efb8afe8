"""Helpers for binary formats: zip archives, the XML in them, and variable-length integers."""

import io
import re
import zipfile
import zlib
from collections.abc import Callable
from contextlib import suppress
from xml.parsers import expat

from netcenter._read.formats.limits import check_size
from netcenter._read.formats.source import Source

Attributes = dict[str, str]

_SIDE_FILE = re.compile(r"(^|/)(__MACOSX|\._|\.DS_Store)")
"""Matches the metadata files that macOS adds to an archive."""

DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    expat.ExpatError,
    EOFError,
    LookupError,
    OSError,
    RuntimeError,
    ValueError,
)
"""The exceptions that reading a damaged archive, or the XML in it, may raise."""


def members(source: Source) -> list[str]:
    """Return the names of the files in a zip archive, or an empty list if it is not one."""
    if source.data.startswith(b"PK\x03\x04"):
        with suppress(*DAMAGE), zipfile.ZipFile(io.BytesIO(source.data)) as archive:
            return [name for name in archive.namelist() if not _SIDE_FILE.search(name)]
    return []


def opened_archive(source: Source) -> zipfile.ZipFile:
    """Open the input as a zip archive, and refuse it if it is too large to unpack."""
    archive = zipfile.ZipFile(io.BytesIO(source.data))
    check_size(source.name, sum(part.file_size for part in archive.infolist()), len(source.data))
    return archive


def scan_xml(xml: bytes, visit: Callable[[str, Attributes], None]) -> None:
    """Call `visit` with each element's tag, less its namespace prefix, and its attributes.

    A document that declares XML entities is refused.
    """

    def refuse(*_: object) -> None:
        raise expat.ExpatError("it declares XML entities")

    parser = expat.ParserCreate()
    parser.StartElementHandler = lambda tag, given: visit(tag.rpartition(":")[2], given)
    parser.EntityDeclHandler = refuse
    parser.Parse(xml, True)


def varint(data: bytes, position: int) -> tuple[int, int]:
    """Decode the varint (seven bits a byte) at `position`. Return it and the next position."""
    value = 0
    for count in range(10):
        more, bits = divmod(data[position + count], 128)
        value |= bits << 7 * count
        if not more:
            break
    return value, position + count + 1
