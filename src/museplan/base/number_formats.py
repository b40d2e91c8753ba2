"""Numbers as tables hold them, where a point or a comma may mark decimals or thousands.

Most numbers show which it is: 12,5 has a decimal comma, and 1,234.5 a decimal point. Only a number
such as 1.250 does not. It is *ambiguous*, and the other cells of its table must decide.
"""

import re
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

OTHER_MARK = {".": ",", ",": "."}

_GAP = re.compile(r"(?<=\d)[\s'’](?=\d{3}(?!\d))")  # As in 1 000 and 1'000.
_AMBIGUOUS = re.compile(r"[-+]?[1-9]\d{0,2}(?P<mark>[.,])\d{3}")
_WITH_DECIMALS = re.compile(r"[-+]?\d*(?P<mark>[.,])\d+(?:e[-+]?\d+)?")
_WITH_THOUSANDS = re.compile(
    r"""
    [-+]? [1-9]\d{0,2} (?P<mark> [.,] )
    (?: (?: \d{3} (?P=mark) )* | (?: \d\d , )+ ) \d{3}      # India writes 1,25,000.
    (?: (?! (?P=mark) ) [.,] \d* )?
    """,
    re.VERBOSE,
)


class Marks(NamedTuple):
    """The marks that some numbers show themselves to use."""

    decimal: set[str]
    thousands: set[str]


@dataclass
class NumberFormats:
    """What a table shows about its numbers. It is searched only if one of them is ambiguous."""

    customary: str = "."
    """The decimal sign that files of this kind usually have, or "" if there is none."""
    keys: Collection[str] = ()
    """Columns that say nothing about the others, since a room named 1.2 is no number."""
    rows: list[Mapping[str, str]] = field(default_factory=list)
    _marks_by_column: dict[str, Marks] = field(default_factory=dict)

    def decimal_sign(self, column: str, mark: str) -> str:
        """Return the decimal sign of an ambiguous number that has this mark, or "" if unknown."""
        shown = self._marks_in(column)
        if mark in shown.thousands:
            return "" if mark in shown.decimal else OTHER_MARK[mark]
        # Beside 12.5 alone, 1,250 stays in doubt: a second author may have typed a decimal comma.
        likely = shown.decimal or self.likely_signs
        return mark if mark in likely else ""

    @cached_property
    def likely_signs(self) -> set[str]:
        """The one decimal sign that the whole table points to, or none."""
        columns = {column for cells in self.rows for column in cells}
        shown = set()
        for column in columns.difference(self.keys):
            shown |= self._marks_in(column).decimal
        # Any text may happen to look like 1,2. That does not outweigh a point where it is usual.
        if self.customary == "." or not shown:
            return set(self.customary)
        return shown if len(shown) == 1 else set()

    def _marks_in(self, column: str) -> Marks:
        if column not in self._marks_by_column:
            texts = {cells.get(column, "") for cells in self.rows}
            self._marks_by_column[column] = marks_of(map(compact, texts))
        return self._marks_by_column[column]


def compact(text: str) -> str:
    """Return a number in lower case, with a plain minus sign and no gaps between thousands."""
    return _GAP.sub("", text.lower()).replace("−", "-")


def ambiguous_mark(word: str) -> str:
    """Return the mark of a `compact` number that is ambiguous, or "" for any other word."""
    found = _AMBIGUOUS.fullmatch(word)
    return found["mark"] if found else ""


def marks_of(words: Iterable[str]) -> Marks:
    """Return what these `compact` numbers show. Ambiguous ones and other words show nothing."""
    marks = Marks(decimal=set(), thousands=set())
    for word in words:
        if ambiguous_mark(word):
            continue
        if found := _WITH_DECIMALS.fullmatch(word):
            marks.decimal.add(found["mark"])
        elif found := _WITH_THOUSANDS.fullmatch(word):
            marks.thousands.add(found["mark"])
            marks.decimal.add(OTHER_MARK[found["mark"]])
    return marks


def as_literal(word: str, decimal_sign: str = "") -> str:
    """Return a `compact` number with a decimal point and no marks between thousands.

    An ambiguous number needs its `decimal_sign`. A word that is no number does not become one.
    """
    if decimal_sign:
        return word.replace(OTHER_MARK[decimal_sign], "").replace(",", ".")
    if _WITH_DECIMALS.fullmatch(word):
        return word.replace(",", ".")
    if found := _WITH_THOUSANDS.fullmatch(word):
        return word.replace(found["mark"], "").replace(",", ".")
    return word


def both_readings(word: str) -> str:
    """Return advice on how to write an ambiguous number, as in "write 1250 or 1.25"."""
    whole = word.replace(ambiguous_mark(word), "")
    # The decimals are clear once there are no longer three of them.
    decimals = word.removesuffix("0") if word.endswith("0") else f"{word}0"
    return f"write {whole} or {decimals}"
