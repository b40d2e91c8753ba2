"""How a timetable counts time: in day numbers, or in minutes from a date."""

from bisect import bisect_left
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta, timezone, tzinfo
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from museplan.base.numbers import Number, brief, exact, size
from museplan.base.prose import counted

HOURS_A_DAY = 24
MINUTES_AN_HOUR = 60
SECONDS_A_MINUTE = 60
MINUTES_A_DAY = HOURS_A_DAY * MINUTES_AN_HOUR


class KnownOffset(NamedTuple):
    """The UTC offset that a timetable gives an airport at one time."""

    time: Number
    offset: timedelta


@dataclass(frozen=True)
class Clock:
    """Converts between a trip's times and the dates that a traveller reads and writes."""

    origin: datetime | None = None
    """The start of day 0, in UTC if there are offsets. None for a timetable of day numbers."""
    offsets: Mapping[str, Sequence[KnownOffset]] = field(default_factory=dict)
    """By airport, in order of time. Empty if the timetable gives no offsets."""
    default_offset: timedelta = timedelta()
    """For airports that have no offsets of their own."""
    zones: Mapping[str, tzinfo] = field(default_factory=dict)
    """The airports whose offset is known at all times, and not only at those in `offsets`."""

    @cached_property
    def has_several_offsets(self) -> bool:
        return len({entry.offset for known in self.offsets.values() for entry in known}) > 1

    @property
    def day(self) -> int:
        """The length of a day in the trip's unit of time."""
        return MINUTES_A_DAY if self.origin else 1

    def in_days(self, length: Number) -> Fraction:
        return Fraction(length, self.day)

    def in_hours(self, length: Number) -> Fraction:
        return HOURS_A_DAY * self.in_days(length)

    def time_of(self, moment: datetime, airport: str = "") -> Number:
        """Return a moment as a time of the trip. One without an offset is the airport's time."""
        assert self.origin
        local = in_minutes(moment.replace(tzinfo=None) - self.origin)
        offset = moment.utcoffset()
        if offset is None and airport in self.zones:
            offset = self.zones[airport].utcoffset(moment)
        if offset is None:
            # The offsets are listed by universal time, which the first guess comes close to.
            guess = self._offset_at(local, airport)
            offset = self._offset_at(local - in_minutes(guess), airport)
        return local - in_minutes(offset)

    def local_moment(self, time: Number, airport: str) -> datetime:
        """Return a time as the airport's clocks show it, with its offset if that is known."""
        assert self.origin
        offset = self._offset_at(time, airport)
        local = self.origin + timedelta(minutes=float(time)) + offset
        if not self.offsets:
            return local
        return local.replace(tzinfo=timezone(offset))

    def midnights(self, airport: str, until: Number) -> tuple[Number, ...]:
        """Return the times after 0 and up to `until` at which a day starts at the airport."""
        if not self.origin:
            return tuple(range(1, int(until) + 1))
        start = self.local_moment(0, airport)
        day = datetime(start.year, start.month, start.day) + timedelta(days=1)
        midnights = []
        while (midnight := self.time_of(day, airport)) <= until:
            midnights.append(midnight)
            day += timedelta(days=1)
        return tuple(midnights)

    def moment_text(self, time: Number, airport: str) -> str:
        """Return a time as in `day 3` or `Mon 2027-03-01 08:15`.

        Where the airport's clocks may have changed, the offset that the time is given in follows.
        """
        if not self.origin:
            return f"day {brief(time)}"
        text = f"{self.local_moment(time, airport):%a %Y-%m-%d %H:%M}"
        if self._is_offset_certain(time, airport):
            return text
        return text + offset_text(self._offset_at(time, airport))

    def length_text(self, length: Number) -> str:
        """Return a length of time as in `3 days` or `1 d 4 h 30 min`."""
        if not self.origin:
            unit = "day" if length == 1 else "days"
            return f"{brief(length)} {unit}"
        days, rest = divmod(round(length), MINUTES_A_DAY)
        hours, minutes = divmod(rest, MINUTES_AN_HOUR)
        counts = {"d": days, "h": hours, "min": minutes}
        parts = [f"{count} {unit}" for unit, count in counts.items() if count]
        return " ".join(parts) or "0 min"

    def nights_text(self, length: Number) -> str:
        """Return a stay that is counted in nights, as in `2 nights`."""
        return counted(int(self.in_days(length)), "night")

    def _offset_at(self, time: Number, airport: str) -> timedelta:
        """Return the offset of the airport's zone, or else the nearest one that is known."""
        if self.origin and airport in self.zones:
            universal = self.origin.replace(tzinfo=UTC) + timedelta(minutes=float(time))
            return universal.astimezone(self.zones[airport]).utcoffset() or timedelta()
        neighbours = self._known_around(time, airport)
        if not neighbours:
            return self.default_offset
        nearest = min(neighbours, key=lambda entry: size(entry.time - time))
        return nearest.offset

    def _is_offset_certain(self, time: Number, airport: str) -> bool:
        if airport in self.zones or not self.has_several_offsets:
            return True
        neighbours = self._known_around(time, airport)
        if any(entry.time == time for entry in neighbours):
            return True
        return len(neighbours) > 1 and neighbours[0].offset == neighbours[1].offset

    def _known_around(self, time: Number, airport: str) -> Sequence[KnownOffset]:
        """Return the airport's last known offset before a time, and its first from then on."""
        known = self.offsets.get(airport, ())
        after = bisect_left(known, time, key=lambda entry: entry.time)
        before = max(after - 1, 0)
        return known[before : after + 1]


def in_minutes(length: timedelta) -> Number:
    """Return a length in minutes, to the nearest second: spreadsheets hold times as floats."""
    seconds = round(length.total_seconds())
    if seconds % SECONDS_A_MINUTE == 0:  # Nearly all are whole, and a Fraction is slow.
        return seconds // SECONDS_A_MINUTE
    return exact(Fraction(seconds, SECONDS_A_MINUTE))


def offset_text(offset: timedelta) -> str:
    """Return an offset as in +01:00."""
    return str(timezone(offset)).removeprefix("UTC") or "+00:00"
