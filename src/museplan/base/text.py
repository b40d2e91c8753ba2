"""The one place where a file's bytes become text."""

import codecs
import io
import re
import unicodedata
from pathlib import Path
from typing import BinaryIO

from museplan.base.errors import InputError, Place

MEGABYTE = 2**20
MAX_BYTES = 256 * MEGABYTE

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # It begins with the UTF-16 mark, so it goes first.
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)

# To recognise UTF-16 without a mark: how many bytes to look at, and which share of them must be
# zeros on one side of each pair, and may be zeros on the other.
_SAMPLE_BYTES = 400
_MANY_ZEROS = 1 / 4
_STRAY_ZEROS = 1 / 40

# Whole words of high bytes are another alphabet, and a UTF-8 letter means that the file is mixed.
_NOT_WESTERN = re.compile(rb"[\x80-\xff]{4}|[a-z]\xc3[\xa0-\xbf]")
_LINE_END = re.compile(r"\r+\n?")
_END_PADDING = "\x1a\0"  # The end-of-file mark of DOS, and zeros that fill a block.
_NO_BREAK_SPACE = "\xa0"


def read_text(path: Path, max_bytes: int = MAX_BYTES, strict: bool = False) -> str:
    """Return a file's text with plain line ends, from UTF-8, UTF-16, UTF-32 or Windows-1252.

    Bytes in any other encoding become wrong letters, which does no harm in a comment. With
    `strict` they are an error instead. Raises InputError if the file is unreadable, too large or
    not text.
    """
    data = _read_bytes(path, max_bytes)
    try:
        text = _decode(data, strict)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        cause = "damaged text, or an unknown encoding; save it as UTF-8"
        raise InputError(cause, Place(str(path), line)) from None

    text = _LINE_END.sub("\n", text)
    text = text.replace("\ufeff", "")  # Files that were joined have byte order marks inside.
    text = text.rstrip(_END_PADDING)
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise InputError("this is not a text file (it holds a zero byte)", Place(str(path), line))
    return text


def read_prose(path: Path, max_bytes: int = MAX_BYTES) -> str:
    """Return the text of a file whose words are shown to people and matched by name.

    This is `read_text` with `strict`. In addition, accents are composed with their letters and
    no-break spaces become spaces, so that texts which look the same are the same.
    """
    text = read_text(path, max_bytes, strict=True)
    if text.isascii():
        return text
    return unicodedata.normalize("NFC", text).replace(_NO_BREAK_SPACE, " ")


def _read_bytes(path: Path, max_bytes: int) -> bytes:
    place = Place(str(path))
    try:
        with path.open("rb") as file:
            if path.stat().st_size <= max_bytes:
                # A pipe states no size, so the limit is checked on what comes out too.
                data = _read_past(file, max_bytes)
                if len(data) <= max_bytes:
                    return data
    except OSError as error:
        raise InputError(f"cannot read it: {error.strerror}", place) from None
    raise InputError(f"the file is larger than the limit of {max_bytes // MEGABYTE} MB", place)


def _read_past(file: BinaryIO, limit: int) -> bytes:
    """Read to the end, or to just past the limit. One large read would reserve all that memory."""
    data = io.BytesIO()
    while data.tell() <= limit and (block := file.read(MEGABYTE)):
        data.write(block)
    return data.getvalue()


def _decode(data: bytes, strict: bool) -> str:
    encoding = _wide_encoding(data)
    if encoding:
        return data.decode(encoding)
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        if not strict:
            return data.decode("cp1252", errors="replace")
        if _NOT_WESTERN.search(data):
            raise
        return data.decode("cp1252")


def _wide_encoding(data: bytes) -> str | None:
    """Return the name of the encoding if the data is UTF-16 or UTF-32, or else None."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding

    # In UTF-16, each ASCII letter has a zero byte, always on the same side.
    sample = data[:_SAMPLE_BYTES]
    zeros_first = sample[::2].count(0)
    zeros_second = sample[1::2].count(0)
    many = len(sample) * _MANY_ZEROS
    stray = len(sample) * _STRAY_ZEROS
    if zeros_first > many and zeros_second <= stray:
        return "utf-16-be"
    if zeros_second > many and zeros_first <= stray:
        return "utf-16-le"
    return None
