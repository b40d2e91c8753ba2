"""Reads dates, times and lengths of time as people type them.

A text that could mean two things is refused and never guessed. The functions raise ValueError with
the cause, and their callers add the file and line, or the flag.
"""

import re
from collections.abc import Iterable
from datetime import datetime, timedelta, timezone
from fractions import Fraction
from typing import NamedTuple

from museplan.base.numbers import Number, exact
from museplan.families.trips.clock import MINUTES_A_DAY, MINUTES_AN_HOUR, SECONDS_A_MINUTE

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_LAST_MONTH = len(_MONTHS)
_NOON = 12
_YEAR_DIGITS = 4
_FIRST_YEAR = 1900
_LAST_YEAR = 2999
_UNIVERSAL_ZONES = ("z", "utc", "gmt")
_LONGEST_MOMENT = 100
"""In characters."""

# Both patterns are matched against lower case with single spaces.
_MOMENT = re.compile(
    r"""
    (?: (?:mon|tue|wed|thu|fri|sat|sun) [a-z]* ,? \  )?     # A weekday, which is ignored.
    (?P<left> \d{1,4} | [a-z]{3,9} )                        # Year, month and day in some order.
    (?P<separator> [-/.\ ] ) \ ?
    (?P<middle> \d{1,2} | [a-z]{3,9} )
    [-/.,\ ] \ ?
    (?P<right> \d{1,4} )
    (?:
        (?: t | ,?\  )
        (?P<hour> \d{1,2} ) : (?P<minute> \d\d )
        (?: : (?P<second> \d\d (?:\.\d+)? ) )?
        \ ? (?P<am_pm> [ap]m )?
        \ ? (?P<zone> [a-z]{1,5} )?
        (?: (?P<sign> [-+] ) (?P<offset_hours> \d\d? ) :? (?P<offset_minutes> \d\d )? )?
    )?
    """,
    re.VERBOSE,
)
_NUMBER = r"\d{1,12}(?:[.,]\d{1,20})?"
_LENGTH = re.compile(
    rf"""
    (?: (?P<days> {_NUMBER} ) \ ? (?:days?|d) ,? \ ? )?
    (?:
        (?P<clock> \d{{1,4}} : \d\d (?: : \d\d (?:\.\d+)? )? ) (?:\ ?h)?    # As in 2:30.
    |
        (?: (?P<hours> {_NUMBER} ) \ ? (?:hours?|hrs?|h) \ ? )?
        (?:
            (?P<minutes> {_NUMBER} ) \ ?
            (?: minutes? | mins? | m | (?(hours)|(?!)) )    # After hours, as in 2h30, no unit.
        )?
    )
    """,
    re.VERBOSE,
)
_ISO_LETTERS = re.compile(r"^pt?|(?<=d)t")
"""The P and T of an ISO 8601 duration such as P1DT2H, which reads as 1d2h without them."""


class Moment(NamedTuple):
    when: datetime
    """It has a `tzinfo` if the text gives an offset, or says UTC."""
    has_time: bool
    zone: str
    """A name such as CET, which does not fix an offset; or ""."""


def is_date(text: str) -> bool:
    """Whether the text has the form of a date, even one that is ambiguous or does not exist."""
    return _match_moment(text) is not None


def day_comes_first(texts: Iterable[str]) -> bool | None:
    """Return how these dates show that one like 01/02/2027 is to be read.

    The answer is None if none of them shows it, or if they disagree.
    """
    shown = set()
    for text in texts:
        found = _match_moment(text)
        if found is None or not _starts_with_day_and_month(found):
            continue
        if int(found["left"]) > _LAST_MONTH:
            shown.add(True)
        elif int(found["middle"]) > _LAST_MONTH:
            shown.add(False)
    if len(shown) != 1:
        return None
    return shown.pop()


def parse_moment(text: str, day_first: bool | None = None) -> Moment:
    """Read a date with an optional time and zone. `day_first` settles one like 01/02/2027."""
    found = _match_moment(text)
    if found is None:
        raise _not_a_date(text)
    year, month, day = _date(text, found, day_first)
    minute = int(found["minute"] or 0)
    try:
        when = datetime(year, month, day, _hour(found), minute, tzinfo=_offset(found))
    except ValueError:
        raise ValueError(f"'{text}' is not in the calendar") from None

    # Added afterwards, because a spreadsheet's 59.999 seconds round up to the next minute.
    seconds = round(float(found["second"] or 0))
    when += timedelta(seconds=seconds)

    zone = ""
    if found["zone"] and not when.tzinfo:
        zone = found["zone"].upper()
    return Moment(when, has_time=bool(found["hour"]), zone=zone)


def parse_length(text: str) -> Number | None:
    """Return `2:30`, `2h30`, `150 min` or `1 day, 2:30:00` in days; None if it is no such text."""
    found = _LENGTH.fullmatch(_ISO_LETTERS.sub("", _normalised(text)))
    if found is None or not any(found.groups()):
        return None
    minutes = _amount(found["minutes"])
    minutes += _amount(found["hours"]) * MINUTES_AN_HOUR
    minutes += _amount(found["days"]) * MINUTES_A_DAY
    if found["clock"]:
        minutes += _clock_minutes(found["clock"])
    return exact(minutes / MINUTES_A_DAY)


def _normalised(text: str) -> str:
    return " ".join(text.lower().split())


def _match_moment(text: str) -> re.Match[str] | None:
    return _MOMENT.fullmatch(_normalised(text[:_LONGEST_MOMENT]))


def _not_a_date(text: str) -> ValueError:
    return ValueError(f"'{text}' is no date; write it as in 2027-03-14 09:30")


def _starts_with_day_and_month(found: re.Match[str]) -> bool:
    """Whether the date starts with two numbers of at most two digits."""
    left = found["left"]
    return left.isdigit() and len(left) <= 2 and found["middle"].isdigit()


def _date(text: str, found: re.Match[str], day_first: bool | None) -> tuple[int, int, int]:
    """Return the year, month and day as numbers."""
    year, month, day = _date_parts(text, found, day_first)
    if month[:3] in _MONTHS:
        month = str(_MONTHS.index(month[:3]) + 1)
    if not day.isdigit() or not month.isdigit():
        raise _not_a_date(text)
    if not _FIRST_YEAR <= int(year) <= _LAST_YEAR:
        raise ValueError(f"'{text}' is not between the years {_FIRST_YEAR} and {_LAST_YEAR}")
    return int(year), int(month), int(day)


def _date_parts(text: str, found: re.Match[str], day_first: bool | None) -> tuple[str, str, str]:
    """Return the year, month and day as they are written."""
    left, middle, right = found.group("left", "middle", "right")
    if len(left) == _YEAR_DIGITS and left.isdigit():
        return left, middle, right
    if len(right) != _YEAR_DIGITS:
        raise ValueError(f"the date '{text}' is ambiguous; write the year in full")
    if _is_day_first(text, found, day_first):
        return right, middle, left
    return right, left, middle


def _is_day_first(text: str, found: re.Match[str], day_first: bool | None) -> bool:
    """For a date that ends in its year: whether the day stands before the month."""
    left, middle = found.group("left", "middle")
    if left.isalpha() or middle.isalpha():  # The month has a name.
        return not left.isalpha()
    if found["separator"] == ".":  # By custom, as in 14.03.2027.
        return True
    if day_first is not None:  # The file's other dates have shown the order.
        return day_first
    if int(left) == int(middle) or int(left) > _LAST_MONTH:
        return True
    if int(middle) > _LAST_MONTH:
        return False
    raise ValueError(
        f"the date '{text}' is ambiguous: is the day or the month first? Write it as YYYY-MM-DD"
    )


def _hour(found: re.Match[str]) -> int:
    """Return the hour on a 24-hour clock."""
    hour = int(found["hour"] or 0)
    if not found["am_pm"] or not 1 <= hour <= _NOON:
        return hour
    hour %= _NOON  # 12 am is midnight, and 12 pm is noon.
    if found["am_pm"] == "pm":
        hour += _NOON
    return hour


def _offset(found: re.Match[str]) -> timezone | None:
    if not found["sign"] and found["zone"] not in _UNIVERSAL_ZONES:
        return None
    offset = timedelta(
        hours=int(found["offset_hours"] or 0),
        minutes=int(found["offset_minutes"] or 0),
    )
    if found["sign"] == "-":
        offset = -offset
    return timezone(offset)


def _amount(text: str | None) -> Fraction:
    """Return a number with a decimal point or comma, or 0 for a part that is not given."""
    if text is None:
        return Fraction(0)
    return Fraction(text.replace(",", "."))


def _clock_minutes(text: str) -> Fraction:
    """Return `H:MM` or `H:MM:SS` in minutes, to the nearest second."""
    hours, minutes, *rest = text.split(":")
    whole_minutes = int(hours) * MINUTES_AN_HOUR + int(minutes)
    seconds = round(Fraction(rest[0])) if rest else 0
    return whole_minutes + Fraction(seconds, SECONDS_A_MINUTE)
