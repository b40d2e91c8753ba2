"""Reads a like or a dislike, and tells which works it matches.

A preference has one of three forms:

    portrait              whole words anywhere in a work's record
    artist: vermeer       whole words in one column
    period: 1600..1700    a range of years; `period:` may be left out

Words match in the singular and the plural alike.
"""

import re
from functools import lru_cache
from typing import NamedTuple

from museplan.base.errors import InputError
from museplan.families.museum.model import Artwork, Museum
from museplan.families.museum.visitor.plurals import number_forms
from museplan.families.museum.visitor.words import phrase_pattern, spaced_words, spellings

_YEAR = r"-?\d{1,6}"
_FIRST_YEAR = re.compile(_YEAR)
_YEAR_RANGE = re.compile(rf"({_YEAR})\s*(?:\.\.|-|–|to)\s*({_YEAR})")
_STANDARD_COLUMNS = ("title", "artist", "classification", "year")
_SURNAME_FIRST = re.compile(r"(?<![^,;()])([^,;()]+),([^,;()]+)")
_NOTHING = "(?!)"
_CACHED_TEXTS = 2**17  # A server keeps the words of a large museum from one request to the next.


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
        if self.column:
            text = _column_words(work, self.column)
        else:
            own = work.attributes
            others = [own[column] for column in own if column != "image"] if own else ()
            text = _record_words(work.artist, work.title, work.classification, work.year, *others)
        return self.pattern.search(text) is not None


Preference = PeriodPreference | WordPreference


def parse_preference(text: str, museum: Museum) -> Preference:
    """Read a like or a dislike. Raises InputError for a period that is not given in years."""
    prefix, colon, rest = text.partition(":")
    if not colon:
        return _period(text) or _words(text)

    column = _column_key(prefix)
    rest = rest.strip()
    if column in ("period", "year") and (period := _period(rest)):
        return period
    # A museum may have a `period` of its own, such as "Edo".
    if known := _find_column(museum, column):
        return _words(rest, known)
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
    # Whole words only, so that "art" misses "portrait by Martin".
    phrases = [spaced_words(spelling).split() for spelling in spellings(words)]
    patterns = [phrase_pattern(map(number_forms, phrase)) for phrase in phrases if phrase]
    return WordPreference(re.compile("|".join(patterns) or _NOTHING), column)


def _column_key(name: str) -> str:
    """Return a column's name without case, accents and punctuation: "Date Made" is date_made."""
    return "_".join(spaced_words(name).split())


def _find_column(museum: Museum, key: str) -> str:
    """Return the column that has this `_column_key`, as the museum spells it, or ""."""
    if key in _STANDARD_COLUMNS:
        return key
    columns = {column for work in museum.artworks.values() for column in work.attributes}
    matching = [column for column in columns - {"image"} if _column_key(column) == key]
    return min(matching, default="")


def _column_words(work: Artwork, column: str) -> str:
    if column == "artist":
        return _artist_words(work.artist)
    if column == "title":
        return _record_words("", work.title, work.attributes.get("aliases", ""))
    if column in _STANDARD_COLUMNS:
        return _cell_words(getattr(work, column))
    return _cell_words(work.attributes.get(column, ""))


@lru_cache(maxsize=_CACHED_TEXTS)
def _record_words(artist: str, *cells: str) -> str:
    # Two spaces meet between cells, which keeps a phrase from running on into the next.
    return _artist_words(artist) + "".join(map(_cell_words, cells))


@lru_cache(maxsize=_CACHED_TEXTS)
def _artist_words(artist: str) -> str:
    """Return the words of a name, and for "Vermeer, Johannes" also "Johannes Vermeer"."""
    turned = [f"{given} {surname}" for surname, given in _SURNAME_FIRST.findall(artist)]
    return "".join(map(_cell_words, [artist, *turned]))


@lru_cache(maxsize=_CACHED_TEXTS)
def _cell_words(text: str) -> str:
    return "".join(map(spaced_words, spellings(text)))
