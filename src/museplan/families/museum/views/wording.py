"""Small phrases that the text and the page share."""

from museplan.base.numbers import Number
from museplan.families.museum.model import SECONDS_PER_MINUTE, Artwork

_LONGEST_FLOOR_CODE = 3


def floor_name(floor: str) -> str:
    """Return "floor 1" for a code such as 1, -2 or EG. A name such as "Mezzanine" stands alone."""
    if len(floor) <= _LONGEST_FLOOR_CODE:
        return f"floor {floor}"
    return floor


def duration(seconds: Number) -> str:
    """Return a time to the nearest second, such as "2 min 30 s", "2 min" or "45 s"."""
    minutes, rest = divmod(round(seconds), SECONDS_PER_MINUTE)
    if rest == 0:
        return f"{minutes} min"
    if minutes == 0:
        return f"{rest} s"
    return f"{minutes} min {rest} s"


def credit(work: Artwork) -> str:
    """Return the artist and the year, as far as they are known, such as "Exekias, 540 BC"."""
    year = work.year
    if year.startswith("-") and year[1:].isdigit():
        year = f"{year[1:]} BC"
    known = [part for part in (work.artist, year) if part]
    return ", ".join(known)


def capitalised(text: str) -> str:
    """Return the text as the start of a sentence. `str.capitalize` would lower the names in it."""
    return text[:1].upper() + text[1:]
