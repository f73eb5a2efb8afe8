"""Loads a file or standard input, decompresses it, and offers it as bytes, text or JSON."""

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


class Compression(NamedTuple):
    """A compression format, and the standard library's module that reads it."""

    name: str
    start: bytes
    """A pattern for its first bytes."""
    module: str


_COMPRESSIONS = (
    Compression("gzip", rb"\x1f\x8b", "gzip"),
    Compression("bzip2", rb"BZh[1-9](1AY&SY|\x17rE8P\x90)", "bz2"),
    Compression("xz", rb"\xfd7zXZ\x00", "lzma"),
)


@dataclass(frozen=True, eq=False)
class Source:
    """The contents of one input, as bytes, text or JSON. Each form is computed at most once."""

    name: str
    data: bytes
    suffix: str
    """The file's extension in lower case, without any .gz, .bz2 or .xz."""
    path: Path | None = None
    """The file's path, if another library could open it there and find the same data."""
    encoding: str | None = None
    """The character encoding that the user named."""
    part: str | None = None
    """The layer or sheet that the user named."""
    part_option: str | None = None
    """The option that selects the layer or sheet. If None, it is named as in FILE:NAME."""

    @property
    def how_to_choose(self) -> str:
        """Return what the user would type to name a layer or sheet, for use in messages."""
        return option(self.part_option) if self.part_option else f"{self.name}:NAME"

    @cached_property
    def text(self) -> bytes:
        """Return the contents as normalised UTF-8."""
        return as_utf8(self.name, self.data, self.encoding, allows_nul=self.suffix == ".dss")

    @property
    def start(self) -> bytes:
        """Return the start of the text, which is enough to detect its format."""
        return self.text[:4096].lstrip()

    @property
    def is_json(self) -> bool:
        """Tell whether the extension or the first characters suggest JSON."""
        return self.suffix in (".json", ".geojson") or bool(
            re.match(rb'\{\s*"|\[\s*[{\[]', self.start)
        )

    @cached_property
    def json(self) -> Any:
        """Return the parsed JSON document, and refuse one that is invalid or nested too deeply."""
        check_brackets(self.name, self.text)
        try:
            return json.loads(self.text)
        except ValueError as error:
            raise InputError(f"{self.name} is not valid JSON: {error}. Export it again.") from None


def file_and_part(path: str) -> tuple[str, str | None]:
    """Split a path such as study.gpkg:homes into the file and its layer or sheet.

    The second item is None if a file has that whole name, or no file has the name before a colon.
    """
    if not os.path.lexists(path):
        for colon in reversed(list(re.finditer(":(?=.)", path))):
            if os.path.exists(file := path[: colon.start()]):
                return file, path[colon.end() :]
    return path, None


def load(path: str, encoding: str | None = None, *, may_be_empty: bool = False) -> Source:
    """Read a local file, or standard input for "-", and decompress it if need be."""
    path, part = file_and_part(path)
    name = "standard input" if path == "-" else path
    on_disk = None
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
    for compression in _COMPRESSIONS:
        if re.match(compression.start, data):
            data = _decompressed(data, name, compression)
            on_disk = None
            break
    if (not data or data.isspace()) and not may_be_empty:
        raise InputError(f"{name} is empty. It should hold a table.")
    suffix = Path(re.sub(r"\.(gz|bz2|xz)$", "", path.lower())).suffix
    return Source(name, data, suffix, on_disk, encoding, part)


def _decompressed(data: bytes, name: str, compression: Compression) -> bytes:
    """Decompress `data`, and refuse it if it is damaged or exceeds the size limits."""
    from lzma import LZMAError

    try:
        return _read_all(import_module(compression.module).open(io.BytesIO(data)), name, len(data))
    except (OSError, EOFError, zlib.error, LZMAError):
        raise InputError(
            f"{name}: the {compression.name} data is damaged or cut short. Pack it again."
        ) from None


def _read_file(path: Path, name: str) -> bytes:
    """Return a file's bytes, or only the header if it is an SQLite database.

    A database is opened later by its path, since its write-ahead log holds data too.
    """
    with path.open("rb") as file:
        if (start := file.read(100)).startswith(SQLITE):
            return start
    check_size(name, path.stat().st_size)
    return path.read_bytes()


def _read_all(stream: IO[bytes], name: str, packed: int = MOST_BYTES) -> bytes:
    """Read a stream to its end, within the size limits. `packed` is its compressed size."""
    chunks: list[bytes] = []
    while chunk := stream.read(FREE_BYTES):
        chunks.append(chunk)
        check_size(name, sum(map(len, chunks)), packed)
    return b"".join(chunks)
