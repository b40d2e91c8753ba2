"""Writes the Python values that `plan_trip` takes as the texts that `museplan trip` takes.

`query` then reads both in one way, so the function and the command cannot come to differ. A value
that makes no sense becomes a text that makes none, and is refused there with an InputError.
"""

from collections.abc import Iterable, Mapping
from datetime import date, timedelta
from decimal import Decimal

from museplan.base.errors import InputError

Length = float | timedelta | str
"""A number of days, a timedelta, or a text such as `36h`."""
Limits = Length | tuple[Length | None, Length | None]
"""An exact length, or the least and the most. None leaves that side open."""
Moment = Length | date
"""A time since the start of day 0, a whole date, or a datetime."""
Period = Moment | tuple[Moment, Moment]

# A list holds one text for each use of the flag.
Stays = Limits | Mapping[str, Limits] | list[str]
Connections = Length | Mapping[str, Length] | list[str]
Appointments = Mapping[str, Period | list[Period]] | str | list[str]
Weights = Mapping[str, float] | str | list[str]


def names(value: str | Iterable[str]) -> list[str]:
    """Return one name, or each of several, as a list."""
    if isinstance(value, str):
        return [value]
    return [str(name) for name in value]


def flag_texts(keyword: str, value: object) -> list[str]:
    """Return a text for each use of a flag, as in `Rome=2..4` for a mapping's entry."""
    if value is None:
        return []
    if isinstance(value, Mapping):
        return [f"{key}={_range_text(keyword, item)}" for key, item in value.items()]
    if isinstance(value, list) and all(isinstance(item, str) for item in value):
        return value
    return [_range_text(keyword, value)]


def appointment_texts(value: Appointments | None) -> list[str]:
    """Return a text for each use of `--be-at`. An airport may have a list of periods."""
    if not isinstance(value, Mapping):
        return flag_texts("be_at", value)
    texts = []
    for airport, given in value.items():
        periods = given if isinstance(given, list) else [given]
        for period in periods:
            texts.append(f"{airport}@{_range_text('be_at', period)}")
    return texts


def value_text(value: object) -> str:
    """Return a number, length or date as a user would type it; None as ""."""
    if value is None:
        return ""
    if isinstance(value, float):
        # The shortest decimal that gives this float, so 0.1 is a tenth; and with no exponent.
        return f"{Decimal(str(value)):f}"
    # `times` reads the standard forms of a date, a datetime and a timedelta.
    return str(value)


def _range_text(keyword: str, value: object) -> str:
    """Return one value, or a pair as in `2..4`. Raises InputError for any other sequence."""
    if not isinstance(value, tuple | list):
        return value_text(value)
    # A list [2, 4] could be a range, or the flag given twice. It is refused and not guessed.
    if isinstance(value, list) or len(value) != 2:
        raise InputError(
            f"{keyword}: give a range as a tuple of two, as in (2, 4), "
            "and the command's texts as a list"
        )
    first, last = value
    return f"{value_text(first)}..{value_text(last)}"
