"""Reads a like or a dislike, and tells which works it matches.

A preference has one of three forms:

    portrait              whole words anywhere in a work's record
    artist: vermeer       whole words in one column
    period: 1600..1700    a range of years; `period:` may be left out
"""

import re
from typing import NamedTuple

from museplan.base.errors import InputError
from museplan.families.museum.model import Artwork, Museum
from museplan.families.museum.visitor.lookup import fold

_YEAR = r"-?\d{1,6}"
_FIRST_YEAR = re.compile(_YEAR)
_YEAR_RANGE = re.compile(rf"({_YEAR})\s*(?:\.\.|-|–|to)\s*({_YEAR})")
_STANDARD_COLUMNS = ("title", "artist", "classification", "year")


class PeriodPreference(NamedTuple):
    """Matches the works that were made in these years, both included."""

    first: int
    last: int

    def matches(self, work: Artwork) -> bool:
        # A year is free text, such as "c. 1650-1660". Its first number counts.
        year = _FIRST_YEAR.search(work.year)
        return year is not None and self.first <= int(year[0]) <= self.last


class WordPreference(NamedTuple):
    """Matches the works that have some words in one column, or in any if `column` is empty."""

    pattern: re.Pattern[str]
    column: str

    def matches(self, work: Artwork) -> bool:
        cells = {
            "title": work.title,
            "artist": work.artist,
            "classification": work.classification,
            "year": work.year,
            **work.attributes,
        }
        # The bars keep a phrase from running on from one cell into the next.
        text = cells.get(self.column, "") if self.column else " | ".join(cells.values())
        return self.pattern.search(fold(text)) is not None


Preference = PeriodPreference | WordPreference


def parse_preference(text: str, museum: Museum) -> Preference:
    """Read a like or a dislike. Raises InputError for a period that is not given in years."""
    prefix, colon, rest = text.partition(":")
    if not colon:
        return _period(text) or _words(text)

    # Spell the column as tables do: "Date Made" is date_made.
    column = "_".join(fold(prefix).split())
    rest = rest.strip()
    if column in ("period", "year") and (period := _period(rest)):
        return period
    if _has_column(museum, column):  # A museum may have a `period` of its own, such as "Edo".
        return _words(rest, column)
    if column == "period":
        raise InputError(f"give a period as years, such as 'period: 1600..1700', not '{text}'")
    # The colon belongs to the words, as in many titles, unless it ends the marker `word:`.
    return _words(text.removeprefix("word:"))


def _period(text: str) -> PeriodPreference | None:
    years = _YEAR_RANGE.fullmatch(text)
    if years is None:
        return None
    first, last = sorted(map(int, years.groups()))
    return PeriodPreference(first, last)


def _words(words: str, column: str = "") -> WordPreference:
    # Whole words only, so that "art" misses "portrait by Martin". An English plural matches too.
    pattern = rf"(?<!\w){re.escape(fold(words))}(e?s)?(?!\w)"
    return WordPreference(re.compile(pattern), column)


def _has_column(museum: Museum, column: str) -> bool:
    if column in _STANDARD_COLUMNS:
        return True
    return any(column in work.attributes for work in museum.artworks.values())
