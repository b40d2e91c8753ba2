"""The one place where a file's bytes become text."""

import codecs
import re
import unicodedata
from pathlib import Path

from museplan.base.errors import InputError, Place

MAX_BYTES = 256 * 2**20

# Whole words of high bytes are another alphabet, and a UTF-8 letter means that the file is mixed.
_NOT_WESTERN = re.compile(rb"[\x80-\xff]{4}|[a-z]\xc3[\xa0-\xbf]")
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # Begins with the UTF-16 mark, so it goes first.
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_text(path: Path, max_bytes: int = MAX_BYTES, strict: bool = False) -> str:
    """The file's text with plain line ends, whichever common encoding it was saved in."""
    place = Place(str(path))
    try:
        with path.open("rb") as file:
            too_large = path.stat().st_size > max_bytes
            data = b"" if too_large else file.read(max_bytes + 1)
    except OSError as error:
        raise InputError(f"cannot read it: {error.strerror}", place) from None
    if too_large or len(data) > max_bytes:
        raise InputError(f"the file is larger than the limit of {max_bytes >> 20} MB", place)
    try:
        text = _decode(data, strict)
    except UnicodeDecodeError as error:
        place = Place(str(path), data.count(b"\n", 0, error.start) + 1)
        raise InputError("damaged text, or an unknown encoding; save it as UTF-8", place) from None
    text = re.sub(r"\r+\n?", "\n", text).replace("\ufeff", "").rstrip("\x1a\0")
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise InputError("this is not a text file (it holds a zero byte)", Place(str(path), line))
    return text


def read_prose(path: Path, max_bytes: int = MAX_BYTES) -> str:
    """For files whose letters are shown and matched: accents are composed, no alphabet guessed."""
    text = read_text(path, max_bytes, strict=True)
    return text if text.isascii() else unicodedata.normalize("NFC", text).replace("\xa0", " ")


def _decode(data: bytes, strict: bool) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding)
    head = data[:400]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 and min(even, odd) <= len(head) / 40:
        return data.decode("utf-16-be" if even > odd else "utf-16-le")
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        if strict and _NOT_WESTERN.search(data):
            raise
        return data.decode("cp1252", errors="strict" if strict else "replace")
