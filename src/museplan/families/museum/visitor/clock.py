"""The time of day at which a tour starts, as people write it."""

import re

from museplan.base.numbers import Number
from museplan.families.museum.model import SECONDS_PER_MINUTE

PLAIN_CLOCK = r"^([01]?[0-9]|2[0-3]):[0-5][0-9]$"

_MINUTES_PER_HOUR = 60
_HOURS_PER_DAY = 24
_HOURS_ON_A_DIAL = 12

# dateutil would read "14" as a day of this month, and "2.30" as the second.
_WRITTEN_CLOCK = re.compile(
    r"""
    (?P<hour> [0-9]{1,2} )
    (?: \s* [:.h] \s* (?P<minute> [0-9]{2} ) (?: :00 )? )?
    \s*
    (?P<suffix> (?P<half> [ap] ) \.? (?: \s? m \.? )? | h | uhr )?
    """,
    re.VERBOSE,
)
_NAMED_TIMES = {"noon": "12:00", "midday": "12:00", "midnight": "0:00"}


def plain_clock(text: str) -> str:
    """Return a time such as "2:30 PM" or "14h30" as "14:30". Any other text stays as it is."""
    word = text.strip().lower()
    if word in _NAMED_TIMES:
        return _NAMED_TIMES[word]
    time = _WRITTEN_CLOCK.fullmatch(word)
    # A bare 2 could be in the night or in the afternoon.
    if time is None or not (time["minute"] or time["suffix"]):
        return text

    minute = time["minute"] or "00"
    if not time["half"]:
        plain = f"{time['hour']}:{minute}"
    elif 1 <= int(time["hour"]) <= _HOURS_ON_A_DIAL:
        hour = int(time["hour"]) % _HOURS_ON_A_DIAL  # 12 AM is midnight.
        if time["half"] == "p":
            hour += _HOURS_ON_A_DIAL
        plain = f"{hour}:{minute}"
    else:
        return text
    return plain if re.match(PLAIN_CLOCK, plain) else text


def clock_after(start: str, seconds: Number) -> str:
    """Return the time of day so many seconds after `start`, as HH:MM to the nearest minute."""
    start_hour, start_minute = map(int, start.split(":"))
    elapsed = (seconds + SECONDS_PER_MINUTE // 2) // SECONDS_PER_MINUTE
    hours, minute = divmod(start_minute + elapsed, _MINUTES_PER_HOUR)
    hour = (start_hour + hours) % _HOURS_PER_DAY
    return f"{hour:02}:{minute:02}"
