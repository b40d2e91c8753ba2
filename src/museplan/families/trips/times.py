"""Reads moments and lengths of time as people type them.

A text that could mean two things is refused and never guessed. The functions raise ValueError with
the cause, and their callers add the file and line, or the flag.
"""

import re
from collections.abc import Collection, Iterable
from datetime import datetime, time, timedelta
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple
from zoneinfo import ZoneInfo

from museplan.base.number_formats import ambiguous_mark
from museplan.base.numbers import Number, exact
from museplan.families.trips.clock import (
    HOURS_A_DAY,
    MINUTES_A_DAY,
    MINUTES_AN_HOUR,
    SECONDS_A_MINUTE,
)
from museplan.families.trips.dates import Order, WrittenDate, likely_orders, read_date, split_date
from museplan.families.trips.zones import fixed_offset, named_zone

_NOON = 12
_LONGEST_MOMENT = 100
"""In characters."""

# The patterns are matched against lower case with single spaces.
_TIME = re.compile(
    r"""
    (?: t | ,? \  (?: at \  | - \  )? )?
    (?P<hour> \d{1,2} )
    (?:
        [:.h] (?P<minute> [0-5]\d ) (?: : (?P<second> [0-5]\d (?:\.\d+)? ) )?
    |
        (?= \ ? [ap] \.? m )                                # As in 9 am.
    )
    (?: \ ? (?: (?P<half> [ap] ) (?: \.? \ ? m \.? )? | uhr | hrs | h ) (?![a-z]) )?
    """,
    re.VERBOSE,
)
_ZONE = re.compile(
    r"""
    \ ? \(? (?P<offset> (?: utc | gmt )? \ ? [-+] [\d:]+ | z | utc | gmt )? \)?
    \ ? [(\[]? (?: (?P<name> [a-z]+ / [-+\w/\ ]+ ) | (?P<abbreviation> [a-z]{1,5} ) )? [)\]]?
    """,
    re.VERBOSE,
)
_ABBREVIATION_AND_OFFSET = re.compile(r" ?([a-z]{1,5})([-+][\d:]+)")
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
    abbreviation: str = ""
    """Such as CET, if the text gives no more than that."""
    zone: ZoneInfo | None = None
    """The zone that the text names in full."""

    @property
    def is_universal(self) -> bool:
        """Whether it means the same instant wherever it is read."""
        return bool(self.when.tzinfo or self.zone)


def is_date(text: str) -> bool:
    """Whether the text starts with a date, even one that is ambiguous or does not exist."""
    return _split(text) is not None


def is_time_of_day(text: str) -> bool:
    """Whether the text starts with a time such as 9:30 or 9 am. A number such as 9.30 is none."""
    found = _TIME.match(_normalised(text))
    if found is None or is_date(text):
        return False
    return "." not in found[0] or bool(found["half"] or found["second"])


def date_part(text: str) -> str:
    """Return the date with which a text starts, in lower case; "" if there is none."""
    split = _split(text)
    if split is None:
        return ""
    _, rest = split
    return _normalised(text).removesuffix(rest)


def has_zone(text: str) -> bool:
    """Whether anything follows the date and time of a moment."""
    split = _split(text)
    found = _TIME.match(split[1]) if split else None
    return found is not None and found.end() < len(found.string)


def date_orders(texts: Iterable[str]) -> set[Order]:
    """Return the orders of day, month and year that fit all these moments."""
    splits = filter(None, map(_split, texts))
    return likely_orders(dict.fromkeys(written for written, _ in splits))


def parse_moment(text: str, orders: Collection[Order] = ()) -> Moment:
    """Read a date with an optional time and zone. `orders` settles one like 01/02/2027."""
    split = _split(text)
    if split is None:
        raise _not_a_date(text)
    written, rest = split
    day = read_date(written, orders or likely_orders([written]), text)
    when = datetime.combine(day, time())

    found = _TIME.match(rest)
    if found:
        when += _time_of_day(found, text)
        rest = rest[found.end() :]
    return _in_zone(Moment(when, has_time=bool(found)), rest, text)


def parse_length(text: str) -> Number | None:
    """Return `2:30`, `2h30`, `150 min` or `1 day, 2:30:00` in days; None if it is no such text."""
    found = _LENGTH.fullmatch(_ISO_LETTERS.sub("", _normalised(text)))
    if found is None or not any(found.groups()):
        return None
    if ambiguous_mark(found["minutes"] or ""):  # 1,250 min is hardly a minute and a quarter.
        return None
    minutes = _amount(found["minutes"])
    minutes += _amount(found["hours"]) * MINUTES_AN_HOUR
    minutes += _amount(found["days"]) * MINUTES_A_DAY
    if found["clock"]:
        minutes += _clock_minutes(found["clock"])
    return exact(minutes / MINUTES_A_DAY)


def _normalised(text: str) -> str:
    return " ".join(text.lower().replace("−", "-").split())


@lru_cache(maxsize=4096)
def _split(text: str) -> tuple[WrittenDate, str] | None:
    if len(text) > _LONGEST_MOMENT:
        return None
    return split_date(_normalised(text))


def _not_a_date(text: str) -> ValueError:
    return ValueError(f"'{text}' is no date; write it as in 2027-03-14 09:30")


def _time_of_day(found: re.Match[str], text: str) -> timedelta:
    hour = int(found["hour"])
    if found["half"] == "a" and hour > _NOON:
        raise ValueError(f"'{text}' is not in the morning; leave out the AM, or correct the hour")
    if found["half"]:
        hour %= _NOON  # 12 am is midnight, and 12 pm is noon.
    if found["half"] == "p":
        hour += _NOON
    # A spreadsheet's 59.999 seconds round up to the next minute.
    seconds = round(float(found["second"] or 0))
    since_midnight = timedelta(hours=hour, minutes=int(found["minute"] or 0), seconds=seconds)
    if since_midnight > timedelta(hours=HOURS_A_DAY):
        raise ValueError(f"'{text}' is not in the calendar; a day ends at 24:00")
    return since_midnight


def _in_zone(moment: Moment, written_zone: str, text: str) -> Moment:
    """Add to a local moment what follows it in the text: an offset, a zone, or both."""
    if swapped := _ABBREVIATION_AND_OFFSET.fullmatch(written_zone):  # As in CET+1.
        written_zone = f"{swapped[2]} {swapped[1]}"
    found = _ZONE.fullmatch(written_zone)
    if found is None:
        raise _not_a_date(text)

    zone = named_zone(found["name"] or "")
    if found["name"] and zone is None:
        raise ValueError(f"'{text}' names no known time zone; write one as in Europe/Berlin")
    if not found["offset"]:
        return moment._replace(abbreviation=(found["abbreviation"] or "").upper(), zone=zone)
    offset = fixed_offset(found["offset"].strip())
    if offset is None:
        raise _not_a_date(text)
    return moment._replace(when=moment.when.replace(tzinfo=offset), zone=zone)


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
