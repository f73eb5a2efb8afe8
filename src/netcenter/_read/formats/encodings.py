"""Detects the character encoding of a file, and converts its text to UTF-8."""

import codecs
import re
import unicodedata

from netcenter._base.errors import InputError
from netcenter._base.notices import inform
from netcenter._base.wording import offer, option
from netcenter._read import usage

_BYTE_ORDER_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_CODE_PAGES = [f"cp{page}" for page in (*range(1250, 1259), 874, 932, 936, 949, 950)]


def as_utf8(name: str, data: bytes, given: str | None, *, allows_nul: bool) -> bytes:
    """Convert text to normalised UTF-8. `given` is the encoding that the user named, if any.

    The result has no byte-order marks or no-break spaces, composed accents, and \\n for every line
    end. If the format `allows_nul`, a NUL byte becomes a space; otherwise one inside the text is
    refused.
    """
    if data.isascii() and b"\0" not in data[:200]:
        usage.mark("encoding")  # Plain ASCII reads the same in any.
    else:
        text = (
            data.decode(encoding_of(name, data, given)).replace("\ufeff", "").replace("\xa0", " ")
        )
        data = unicodedata.normalize("NFC", text).encode()
    if allows_nul:
        data = data.replace(b"\0", b" ")
    if b"\0" in data.rstrip(b"\0"):
        raise InputError(f"{name} is not text, nor a format that netcenter knows. Save it as CSV.")
    if b"\r" in data:
        data = data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return data.rstrip(b"\x1a\0")


def encoding_of(name: str, data: bytes, given: str | None) -> str:
    """Return an encoding that decodes all of `data`, or raise an error.

    A byte-order mark comes first, then the `given` encoding, then signs of UTF-16, an XML
    declaration and UTF-8. The last resort is a guessed code page, which a notice reports.
    """
    marked = next((encoding for mark, encoding in _BYTE_ORDER_MARKS if data.startswith(mark)), None)
    if data.startswith(codecs.BOM_UTF8):
        marked = "utf-8"
    declaration = re.match(rb"""\s*<\?xml[^>]{0,100}encoding=["']([\w-]+)""", data)
    declared = declaration[1].decode() if declaration else None
    encoding = marked or given or _unmarked_utf16(data) or declared
    if marked is None or (given or "").lower().replace("_", "-").startswith(marked):
        usage.mark("encoding")
    try:
        data.decode(encoding or "utf-8")
    except LookupError:
        raise InputError(
            f"{name}: unknown encoding {encoding!r}. Try {option('encoding', 'cp1252')}."
        ) from None
    except UnicodeError as error:
        row = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        guess = None if encoding else _guess_code_page(data)
        if guess is None:
            raise InputError(
                f"{name}, row {row}: this is not {encoding or 'UTF-8'} text. Save it as UTF-8, or "
                f"name its encoding, as in {option('encoding', 'cp1250')}."
            ) from None
        inform(
            f"{name} is not UTF-8; read it as {guess}.",
            f"If labels look wrong, add {offer('encoding')}.",
        )
        return guess
    return encoding or "utf-8"


def _unmarked_utf16(data: bytes) -> str | None:
    """Return the UTF-16 variant that a zero in every other byte suggests, or None."""
    even, odd = data[:400:2].count(0), data[1:400:2].count(0)
    if max(even, odd) > max(min(len(data), 400) / 8, 8 * min(even, odd)):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _guess_code_page(data: bytes) -> str | None:
    """Guess the Windows code page of data that is not UTF-8, or return None.

    The guess is Western European, unless that leaves runs of accents, or symbols inside words.
    """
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
