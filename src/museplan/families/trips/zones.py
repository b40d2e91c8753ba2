"""Time zones by their names and abbreviations, from the IANA database.

The functions raise ValueError with the cause, as those of `times` do.
"""

import re
from datetime import UTC, datetime, timedelta, timezone
from functools import cache
from zoneinfo import ZoneInfo, available_timezones

from museplan.families.trips.clock import HOURS_A_DAY, offset_text

_UNIVERSAL = ("z", "utc", "gmt")
_OFFSET = re.compile(r"(?:utc|gmt)? ?(?P<sign>[-+])(?P<hours>\d\d?):?(?P<minutes>[0-5]\d)?")
_WINTER_AND_SUMMER = (1, 7)
_SAMPLE_YEAR = 2025
_ALSO_USED_ELSEWHERE = ("ast", "sst")
"""The database gives these one meaning, but Arabia and Singapore use them too."""


def fixed_offset(text: str) -> timezone | None:
    """Return the offset for a lower-case text such as `utc`, `+01:00` or `gmt-5`, or None."""
    if text in _UNIVERSAL:
        return UTC
    found = _OFFSET.fullmatch(text)
    if found is None or int(found["hours"]) >= HOURS_A_DAY:
        return None
    offset = timedelta(hours=int(found["hours"]), minutes=int(found["minutes"] or 0))
    return timezone(-offset if found["sign"] == "-" else offset)


def named_zone(name: str) -> ZoneInfo | None:
    """Return the zone for a name such as Europe/Berlin, in any letter case, or None."""
    if "/" not in name:
        return None
    key = _keys().get(name.lower().replace(" ", "_"))
    return ZoneInfo(key) if key else None


def zone_of_city(city: str) -> ZoneInfo | None:
    """Return the zone that is named after this city, or None."""
    ending = "/" + city.lower().replace(" ", "_")
    keys = [key for name, key in _keys().items() if name.endswith(ending)]
    return ZoneInfo(min(keys)) if keys else None


def is_zone(text: str) -> bool:
    """Whether the text is an offset, a zone's name, or an abbreviation in use."""
    text = text.lower()
    if fixed_offset(text) or named_zone(text):
        return True
    return text in _offsets_by_abbreviation()


def abbreviated_offset(abbreviation: str) -> timezone:
    """Return the one offset that an abbreviation such as CET or JST stands for."""
    offsets = _offsets_by_abbreviation().get(abbreviation.lower(), set())
    if len(offsets) == 1 and abbreviation.lower() not in _ALSO_USED_ELSEWHERE:
        return timezone(min(offsets))
    fault = "stands for several time zones" if offsets else "is no known time zone"
    raise ValueError(
        f"'{abbreviation}' {fault}; write a name such as Europe/Berlin or an offset such as +01:00"
    )


def offset_at(local: datetime, zone: ZoneInfo, text: str) -> timezone:
    """Return the zone's offset at a local time, which `text` is quoted for if it has not one."""
    # The two readings of a local time differ only while the clocks change.
    first = local.replace(tzinfo=zone, fold=0).utcoffset() or timedelta()
    second = local.replace(tzinfo=zone, fold=1).utcoffset() or timedelta()
    if first < second:
        raise ValueError(f"'{text}' does not exist, as the clocks go forward; correct the time")
    if first > second:
        raise ValueError(
            f"'{text}' occurs twice, as the clocks go back; "
            f"write its offset, {offset_text(first)} or {offset_text(second)}, after the time"
        )
    return timezone(first)


@cache
def _keys() -> dict[str, str]:
    return {key.lower(): key for key in available_timezones()}


@cache
def _offsets_by_abbreviation() -> dict[str, set[timedelta]]:
    offsets: dict[str, set[timedelta]] = {}
    for key in _keys().values():
        zone = ZoneInfo(key)
        for month in _WINTER_AND_SUMMER:
            sample = datetime(_SAMPLE_YEAR, month, 1, tzinfo=zone)
            abbreviation = str(sample.tzname()).lower()
            offsets.setdefault(abbreviation, set()).add(sample.utcoffset() or timedelta())
    return offsets
