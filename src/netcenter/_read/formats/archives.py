"""What packed formats share: zip archives, the XML in them, and packed numbers."""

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
"""macOS adds these beside the real ones."""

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


def members(source: Source) -> list[str]:
    """The files in a zip archive; none if it is no such thing."""
    if source.data.startswith(b"PK\x03\x04"):
        with suppress(*DAMAGE), zipfile.ZipFile(io.BytesIO(source.data)) as archive:
            return [name for name in archive.namelist() if not _SIDE_FILE.search(name)]
    return []


def opened_archive(source: Source) -> zipfile.ZipFile:
    """One that is not too large to unpack."""
    archive = zipfile.ZipFile(io.BytesIO(source.data))
    check_size(source.name, sum(part.file_size for part in archive.infolist()), len(source.data))
    return archive


def scan_xml(xml: bytes, visit: Callable[[str, Attributes], None]) -> None:
    """Visit each element as it starts, by its name without a prefix."""

    def refuse(*_: object) -> None:
        raise expat.ExpatError("it declares XML entities")

    parser = expat.ParserCreate()
    parser.StartElementHandler = lambda tag, given: visit(tag.rpartition(":")[2], given)
    parser.EntityDeclHandler = refuse
    parser.Parse(xml, True)


def varint(data: bytes, position: int) -> tuple[int, int]:
    """A number of seven bits a byte, as packed formats write it, and the position after it."""
    value = 0
    for count in range(10):
        more, bits = divmod(data[position + count], 128)
        value |= bits << 7 * count
        if not more:
            break
    return value, position + count + 1
