"""From a path to bytes, and from bytes to text."""

import codecs
import gzip
import io
import re
import sys
import unicodedata
import zlib
from pathlib import Path
from typing import IO, NamedTuple

from netcenter._base.errors import InputError
from netcenter._base.notices import notice
from netcenter._read.options import Options

MOST_BYTES = 8 * 2**30
MOST_EXPANSION = 200
"""Real tables shrink about tenfold when packed. The limit applies beyond `_CHUNK` bytes."""
FREE_SPAN = 5_000_000
MOST_EMPTINESS = 20
"""Beyond `FREE_SPAN` places, a grid may have this many for each cell that is really there."""
MOST_NESTING = 100
SQLITE = b"SQLite format 3\0"
_CHUNK = 64 * 2**20

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_CODE_PAGES = [f"cp{page}" for page in (*range(1250, 1259), 874, 932, 936, 949, 950)]


class Source(NamedTuple):
    name: str
    data: bytes
    suffix: str
    """In lower case, and without any .gz."""
    path: Path | None = None
    """Where the file lies, if another library could open it there and find the same."""


def load(path: str) -> Source:
    """The whole of a local file or of standard input, gunzipped if need be."""
    name, on_disk = "standard input" if path == "-" else path, None
    try:
        if path == "-":
            data = _read_all(sys.stdin.buffer, name)
        elif Path(path).is_file():
            on_disk = Path(path).resolve()
            data = _read_file(on_disk, name)
        else:
            with open(path, "rb") as pipe:
                data = _read_all(pipe, name)
    except OSError as error:
        raise InputError(f"{name}: {error.strerror}. Check the path.") from None
    if data.startswith(b"\x1f\x8b"):
        on_disk = None
        try:
            data = _read_all(gzip.GzipFile(fileobj=io.BytesIO(data)), name, len(data))
        except (OSError, EOFError, zlib.error):
            raise InputError(
                f"{name}: the gzip data is damaged or cut short. Pack it again."
            ) from None
    if not data or data.isspace():
        raise InputError(f"{name} is empty. It should hold a table.")
    return Source(name, data, Path(path.lower().removesuffix(".gz")).suffix, on_disk)


def _read_file(path: Path, name: str) -> bytes:
    """Of a database only the start: it is opened by its path, since its log holds data too."""
    with path.open("rb") as file:
        if (start := file.read(100)).startswith(SQLITE):
            return start
    check_size(name, path.stat().st_size)
    return path.read_bytes()


def check_size(name: str, size: int, packed: int = MOST_BYTES) -> None:
    if size > MOST_BYTES:
        raise InputError(
            f"{name} is over the limit of {MOST_BYTES >> 30} GiB. Leave out unused columns."
        )
    if size > max(_CHUNK, MOST_EXPANSION * packed):
        raise InputError(
            f"{name} unpacks to over {MOST_EXPANSION} times its size, which is the limit. "
            "If you trust it, unpack it or save it as CSV first."
        )


def is_mostly_empty(span: int, cells: int) -> bool:
    """Whether a grid that spans so many places would take far more memory than its cells."""
    return span > max(FREE_SPAN, MOST_EMPTINESS * cells)


def too_deep(name: str) -> InputError:
    return InputError(
        f"{name} is nested over {MOST_NESTING} levels deep. Export a plain edge list."
    )


def _read_all(stream: IO[bytes] | gzip.GzipFile, name: str, packed: int = MOST_BYTES) -> bytes:
    chunks: list[bytes] = []
    while chunk := stream.read(_CHUNK):
        chunks.append(chunk)
        check_size(name, sum(map(len, chunks)), packed)
    return b"".join(chunks)


def as_utf8(source: Source, options: Options) -> bytes:
    """With no byte-order marks, plain spaces, composed accents and \\n for every line end."""
    data = source.data
    if not data.isascii() or b"\0" in data[:200]:
        text = data.decode(encoding_of(source, options)).replace("\ufeff", "").replace("\xa0", " ")
        data = unicodedata.normalize("NFC", text).encode()
    if b"\0" in data.rstrip(b"\0"):
        raise InputError(
            f"{source.name} is not text, nor a format that netcenter knows. Save it as CSV."
        )
    if b"\r" in data:
        data = data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return data.rstrip(b"\x1a\0")


def encoding_of(source: Source, options: Options) -> str:
    """One in which all of the data can be read: as marked or named, or UTF-8, or a guess."""
    name, data = source.name, source.data
    marked = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None)
    if data.startswith(codecs.BOM_UTF8):
        marked = "utf-8"
    declaration = re.match(rb"""\s*<\?xml[^>]{0,100}encoding=["']([\w-]+)""", data)
    declared = declaration[1].decode() if declaration else None
    encoding = marked or options.encoding or _wide(data) or declared
    try:
        data.decode(encoding or "utf-8")
    except LookupError:
        raise InputError(f"{name}: unknown encoding {encoding!r}. Try --encoding cp1252.") from None
    except UnicodeError as error:
        row = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        guess = None if encoding else _code_page(data)
        if guess is None:
            raise InputError(
                f"{name}, row {row}: this is not {encoding or 'UTF-8'} text. Save it as UTF-8, or "
                "name its encoding, as in --encoding cp1250."
            ) from None
        notice(f"{name} is not UTF-8; read it as {guess}. If labels look wrong, add --encoding.")
        return guess
    return encoding or "utf-8"


def _wide(data: bytes) -> str | None:
    """UTF-16 without its mark shows as a zero in every other byte."""
    even, odd = data[:400:2].count(0), data[1:400:2].count(0)
    if max(even, odd) > max(min(len(data), 400) / 8, 8 * min(even, odd)):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _code_page(data: bytes) -> str | None:
    """Western European, unless that leaves runs of accents or symbols inside words."""
    if re.search("[À-ɏ]", data.decode("utf-8", "ignore")):
        return None  # Partly UTF-8: no one encoding is right.
    western = data.decode("cp1252", "replace")
    if not re.search(
        r"\ufffd|[^\x00-\x7f]{4}|[a-z][¹³£¥¿¾¼æ][a-z]*[¹³£¥¿]|[a-z][¹³£¥¿¾¼][a-z]", western
    ):
        return "cp1252"
    from charset_normalizer import from_bytes

    best = from_bytes(data, cp_isolation=_CODE_PAGES).best()
    return best.encoding if best else None
