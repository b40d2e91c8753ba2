"""How a timetable counts time: in day numbers, or in minutes from a date."""

from bisect import bisect_left
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from fractions import Fraction

from museplan.base.numbers import Number, brief, exact, size
from museplan.base.spelling import name_key

MINUTES_A_DAY = 24 * 60


@dataclass(frozen=True)
class Clock:
    origin: datetime | None = None
    """The start of day 0; in UTC, if the timetable gives offsets."""
    offsets: Mapping[str, Sequence[tuple[Number, timedelta]]] = field(default_factory=dict)
    """For each airport, the UTC offsets that the timetable gives it, by time."""

    @property
    def day(self) -> int:
        return MINUTES_A_DAY if self.origin else 1

    def time(self, moment: datetime, airport: str = "") -> Number:
        """A moment without an offset is local time at the airport."""
        assert self.origin
        time = minutes(moment.replace(tzinfo=None) - self.origin)
        offset = moment.utcoffset()
        return time - minutes(self._offset(airport, time) if offset is None else offset)

    def moment(self, time: Number, airport: str) -> str:
        if not self.origin:
            return f"day {brief(time)}"
        local = self.origin + timedelta(minutes=float(time)) + self._offset(airport, time)
        return f"{local:%a %Y-%m-%d %H:%M}"

    def length(self, time: Number) -> str:
        if not self.origin:
            return f"{brief(time)} day{'s' * (time != 1)}"
        days, rest = divmod(round(time), MINUTES_A_DAY)
        parts = zip((days, *divmod(rest, 60)), ("d", "h", "min"), strict=True)
        return " ".join(f"{count} {unit}" for count, unit in parts if count) or "0 min"

    def _offset(self, airport: str, time: Number) -> timedelta:
        known = self.offsets.get(name_key(airport)) or self.offsets.get("") or [(0, timedelta())]
        at = bisect_left(known, time, key=lambda pair: pair[0])
        return min(known[max(at - 1, 0) : at + 1], key=lambda pair: size(pair[0] - time))[1]


def minutes(length: timedelta) -> Number:
    """To the nearest second: spreadsheets hold times as floats."""
    return exact(Fraction(round(length.total_seconds()), 60))
