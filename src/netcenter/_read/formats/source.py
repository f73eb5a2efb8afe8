"""From a path to what the file holds."""

import io
import json
import os
import re
import sys
import zlib
from dataclasses import dataclass
from functools import cached_property
from importlib import import_module
from pathlib import Path
from typing import IO, Any, NamedTuple

from netcenter._base.errors import InputError
from netcenter._base.wording import option
from netcenter._read.formats.encodings import as_utf8
from netcenter._read.formats.limits import FREE_BYTES, MOST_BYTES, check_brackets, check_size

SQLITE = b"SQLite format 3\0"


class Packing(NamedTuple):
    name: str
    start: bytes
    """A pattern for its first bytes."""
    module: str


_PACKINGS = (
    Packing("gzip", rb"\x1f\x8b", "gzip"),
    Packing("bzip2", rb"BZh[1-9](1AY&SY|\x17rE8P\x90)", "bz2"),
    Packing("xz", rb"\xfd7zXZ\x00", "lzma"),
)


@dataclass(frozen=True, eq=False)
class Source:
    """One input, in the forms that formats ask for. Each is worked out at most once."""

    name: str
    data: bytes
    suffix: str
    """In lower case, and without any .gz, .bz2 or .xz."""
    path: Path | None = None
    """Where the file lies, if another library could open it there and find the same."""
    encoding: str | None = None
    """The one that the user named."""
    part: str | None = None
    """The layer or sheet that the user named."""
    part_option: str | None = None
    """The keyword that chooses it. With none, it follows the file's name."""

    @property
    def how_to_choose(self) -> str:
        """What the user would type to name a layer or sheet."""
        return option(self.part_option) if self.part_option else f"{self.name}:NAME"

    @cached_property
    def text(self) -> bytes:
        """In UTF-8."""
        return as_utf8(self.name, self.data, self.encoding, allows_nul=self.suffix == ".dss")

    @property
    def start(self) -> bytes:
        """Enough of the text to recognise it by."""
        return self.text[:4096].lstrip()

    @property
    def is_json(self) -> bool:
        return self.suffix in (".json", ".geojson") or bool(
            re.match(rb'\{\s*"|\[\s*[{\[]', self.start)
        )

    @cached_property
    def json(self) -> Any:
        check_brackets(self.name, self.text)
        try:
            return json.loads(self.text)
        except ValueError as error:
            raise InputError(f"{self.name} is not valid JSON: {error}. Export it again.") from None


def file_and_part(path: str) -> tuple[str, str | None]:
    """The name study.gpkg:homes is a layer or sheet, unless a file has that whole name."""
    if not os.path.lexists(path):
        for colon in reversed(list(re.finditer(":(?=.)", path))):
            if os.path.exists(file := path[: colon.start()]):
                return file, path[colon.end() :]
    return path, None


def load(path: str, encoding: str | None = None, *, may_be_empty: bool = False) -> Source:
    """The whole of a local file or of standard input, unpacked if need be."""
    path, part = file_and_part(path)
    name, on_disk = "standard input" if path == "-" else path, None
    try:
        if path == "-":
            data = _read_all(sys.stdin.buffer, name)
        elif Path(path).is_dir() and Path(path).suffix.lower() == ".gdb":
            return Source(name, b"", ".gdb", Path(path).resolve(), encoding, part)
        elif Path(path).is_file():
            on_disk = Path(path).resolve()
            data = _read_file(on_disk, name)
        else:
            with open(path, "rb") as pipe:
                data = _read_all(pipe, name)
    except OSError as error:
        raise InputError(f"{name}: {error.strerror}. Check the path.") from None
    for packing in _PACKINGS:
        if re.match(packing.start, data):
            data, on_disk = _unpacked(data, name, packing), None
            break
    if (not data or data.isspace()) and not may_be_empty:
        raise InputError(f"{name} is empty. It should hold a table.")
    suffix = Path(re.sub(r"\.(gz|bz2|xz)$", "", path.lower())).suffix
    return Source(name, data, suffix, on_disk, encoding, part)


def _unpacked(data: bytes, name: str, packing: Packing) -> bytes:
    from lzma import LZMAError

    try:
        return _read_all(import_module(packing.module).open(io.BytesIO(data)), name, len(data))
    except (OSError, EOFError, zlib.error, LZMAError):
        raise InputError(
            f"{name}: the {packing.name} data is damaged or cut short. Pack it again."
        ) from None


def _read_file(path: Path, name: str) -> bytes:
    """Of a database only the start: it is opened by its path, since its log holds data too."""
    with path.open("rb") as file:
        if (start := file.read(100)).startswith(SQLITE):
            return start
    check_size(name, path.stat().st_size)
    return path.read_bytes()


def _read_all(stream: IO[bytes], name: str, packed: int = MOST_BYTES) -> bytes:
    chunks: list[bytes] = []
    while chunk := stream.read(FREE_BYTES):
        chunks.append(chunk)
        check_size(name, sum(map(len, chunks)), packed)
    return b"".join(chunks)
