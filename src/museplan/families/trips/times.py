"""Dates, times and lengths of time as people type them. Raises ValueError with the cause."""

import re
from collections.abc import Iterable
from datetime import datetime, timedelta, timezone
from fractions import Fraction
from typing import NamedTuple

from museplan.base.numbers import Number, exact
from museplan.families.trips.clock import MINUTES_A_DAY

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_MOMENT = re.compile(
    r"""(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,?\ )?
    (?P<a>\d{1,4}|[a-z]{3,9})(?P<mark>[-/.\ ])\ ?
    (?P<b>\d{1,2}|[a-z]{3,9})[-/.,\ ]\ ?(?P<c>\d{1,4})
    (?:(?:t|,?\ )(?P<hour>\d{1,2}):(?P<minute>\d\d)(?::(?P<second>\d\d(?:\.\d+)?))?
       \ ?(?P<half>[ap]m)?\ ?(?P<zone>[a-z]{1,5})?
       (?:(?P<sign>[-+])(?P<h>\d\d?):?(?P<m>\d\d)?)?)?""",
    re.VERBOSE,
)
_UNIVERSAL = ("z", "utc", "gmt")
_NUMBER = r"\d{1,12}(?:[.,]\d{1,20})?"
_LENGTH = re.compile(
    rf"""(?:(?P<days>{_NUMBER})\ ?(?:days?|d),?\ ?)?
    (?:(?P<clock>\d{{1,4}}:\d\d(?::\d\d(?:\.\d+)?)?)(?:\ ?h)?
      |(?:(?P<hours>{_NUMBER})\ ?(?:hours?|hrs?|h)\ ?)?
       (?:(?P<minutes>{_NUMBER})\ ?(?:minutes?|mins?|m|(?(hours)|(?!))))?)""",
    re.VERBOSE,
)


class Moment(NamedTuple):
    when: datetime
    has_time: bool
    zone: str
    """A name such as CET, which does not fix an offset."""


def is_date(text: str) -> bool:
    return _match(text) is not None


def day_comes_first(texts: Iterable[str]) -> bool | None:
    """What the dates, taken together, show about 01/02/2027. None if nothing, or if they differ."""
    shown = set()
    for found in filter(None, map(_match, texts)):
        if found["a"].isdigit() and len(found["a"]) < 3 and found["b"].isdigit():
            shown |= {True} if int(found["a"]) > 12 else {False} if int(found["b"]) > 12 else set()
    return shown.pop() if len(shown) == 1 else None


def parse_moment(text: str, day_first: bool | None = None) -> Moment:
    found = _match(text)
    if not found:
        raise ValueError(f"'{text}' is no date; write it as in 2027-03-14 09:30")
    year, month, day = _date(text, found, day_first)
    hour, zone = int(found["hour"] or 0), found["zone"] or ""
    if found["half"] and 1 <= hour <= 12:
        hour = hour % 12 + 12 * (found["half"] == "pm")
    offset = timedelta(hours=int(found["h"] or 0), minutes=int(found["m"] or 0))
    try:
        when = datetime(year, month, day, hour, int(found["minute"] or 0))
        if found["sign"] or zone in _UNIVERSAL:
            when = when.replace(tzinfo=timezone(-offset if found["sign"] == "-" else offset))
    except ValueError:
        raise ValueError(f"'{text}' is not in the calendar") from None
    when += timedelta(seconds=round(float(found["second"] or 0)))
    return Moment(when, bool(found["hour"]), "" if when.tzinfo else zone.upper())


def parse_length(text: str) -> Number | None:
    """In days, from `2:30`, `2h30`, `150 min` or `1 day, 2:30:00`. None if it names no unit."""
    found = _LENGTH.fullmatch(re.sub(r"^pt?|(?<=d)t", "", " ".join(text.lower().split())))
    if not found or not any(found.groups()):
        return None
    days, hours, rest = (
        Fraction((found[unit] or "0").replace(",", ".")) for unit in ("days", "hours", "minutes")
    )
    clock = map(Fraction, found["clock"].split(":") if found["clock"] else ())
    seconds = round(sum(part * size for part, size in zip(clock, (3600, 60, 1), strict=False)))
    return exact(days + (60 * hours + rest + Fraction(seconds, 60)) / MINUTES_A_DAY)


def _match(text: str) -> re.Match[str] | None:
    return _MOMENT.fullmatch(" ".join(text[:100].lower().split()))


def _date(text: str, found: re.Match[str], day_first: bool | None) -> tuple[int, int, int]:
    a, b, c = found["a"], found["b"], found["c"]
    if len(a) == 4 and a.isdigit():
        year, month, day = a, b, c
    elif len(c) != 4:
        raise ValueError(f"the date '{text}' is ambiguous; write the year in full")
    elif a.isalpha() or b.isalpha():
        year, month, day = (c, a, b) if a.isalpha() else (c, b, a)
    elif found["mark"] == "." or int(a) == int(b) or (int(a) > 12 and day_first is None):
        year, month, day = c, b, a
    elif day_first is None and int(b) <= 12:
        raise ValueError(
            f"the date '{text}' is ambiguous: is the day or the month first? Write it as YYYY-MM-DD"
        )
    else:
        year, month, day = (c, b, a) if day_first else (c, a, b)
    if not day.isdigit() or (month.isalpha() and month[:3] not in _MONTHS):
        raise ValueError(f"'{text}' is no date; write it as in 2027-03-14 09:30")
    if not 1900 <= int(year) <= 2999:
        raise ValueError(f"'{text}' is not between the years 1900 and 2999")
    return int(year), _MONTHS.index(month[:3]) + 1 if month.isalpha() else int(month), int(day)
