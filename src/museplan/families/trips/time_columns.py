"""Reads a timetable's columns `departs`, `arrives` and `duration`, as day numbers or as dates.

A row needs `departs` and one of the other two. If it has both, they must agree.
"""

from datetime import datetime, time, timedelta
from typing import NamedTuple

from museplan.base.numbers import Number, exact
from museplan.base.spelling import name_key
from museplan.base.tables import Row
from museplan.families.trips.clock import MINUTES_A_DAY, Clock, KnownOffset, in_minutes
from museplan.families.trips.times import Moment, day_comes_first, parse_length, parse_moment

MAX_DAYS = 10_000

_MIDNIGHT = time()
_MOST_DIGITS_OF_DAYS = 9
_AIRPORT_COLUMNS = {"departs": "from", "arrives": "to"}
"""For each column of times, the column that says whose local time it is."""


def required_number(row: Row, column: str) -> Number:
    """Return a cell's number. Raises InputError if it is missing, negative or no number."""
    number = row.number(column)
    if number is None:
        row.fail(f"'{column}' is missing")
    return number


class DayNumbers:
    """Times such as 3 or 3.25. The trip's unit of time is a day."""

    clock = Clock()
    warnings: tuple[str, ...] = ()

    def read(self, row: Row) -> tuple[Number, Number]:
        """Return the times of departure and arrival. Raises InputError."""
        departs = required_number(row, "departs")
        if departs > MAX_DAYS:
            row.fail(
                f"'departs' is past day {MAX_DAYS:,}; if it is a spreadsheet's number for a date, "
                "format the column as dates"
            )
        if row.text("arrives") and not row.text("duration"):
            return departs, required_number(row, "arrives")

        arrives = exact(departs + self._duration(row))
        if row.text("arrives") and required_number(row, "arrives") != arrives:
            row.fail("'arrives' and 'duration' disagree")
        return departs, arrives

    def _duration(self, row: Row) -> Number:
        written = row.required("duration")
        if not written.isdigit():  # Large tables are mostly plain digits, which need no pattern.
            days = parse_length(written)
            if days is not None:
                return days
        return required_number(row, "duration")


class _Cell(NamedTuple):
    """A date in the table, and the airport where it applies."""

    row: Row
    text: str
    airport: str


class Dates:
    """Times such as 2027-03-14 09:30. The trip's unit of time is a minute.

    All dates are read at the start, because they decide together which of day and month comes
    first and when day 0 is. Raises InputError for a wrong or doubtful one.
    """

    def __init__(self, rows: list[Row], first_day: datetime | None) -> None:
        cells = _date_cells(rows)
        self._moments = _read_moments(cells)
        dates = [moment.when for moment in self._moments.values()]
        self._has_only_whole_days = all(date.time() == _MIDNIGHT for date in dates)
        self.clock = self._clock(cells, min(dates), first_day)

        self.warnings: tuple[str, ...] = ()
        offsets = len({date.utcoffset() for date in dates})
        if offsets > 1:
            note = f"the times have {offsets} different UTC offsets; they are shown in local time"
            self.warnings = (note,)

    def read(self, row: Row) -> tuple[Number, Number]:
        """Return the times of departure and arrival. Raises InputError."""
        departure = self._moments[row.required("departs")].when
        departs = self.clock.time_of(departure)
        if not row.text("arrives"):
            return departs, departs + self._duration(row)

        arrival = self._moments[row.text("arrives")].when
        duration = in_minutes(arrival - departure)
        if row.text("duration") and self._duration(row) != duration:
            row.fail("'arrives' and 'duration' disagree; local times need their UTC offsets")
        return departs, departs + duration

    def _clock(self, cells: list[_Cell], earliest: datetime, first_day: datetime | None) -> Clock:
        # Day 0 starts at midnight in the zone of the earliest time.
        midnight = datetime.combine(first_day or earliest, _MIDNIGHT)
        default_offset = earliest.utcoffset()
        if default_offset is None:
            return Clock(midnight)

        origin = midnight - default_offset
        universal = Clock(origin)
        offsets: dict[str, list[KnownOffset]] = {}
        for cell in cells:
            when = self._moments[cell.text].when
            known = KnownOffset(universal.time_of(when), when.utcoffset() or timedelta())
            offsets.setdefault(name_key(cell.airport), []).append(known)
        for airport_offsets in offsets.values():
            airport_offsets.sort()
        return Clock(origin, offsets, default_offset)

    def _duration(self, row: Row) -> Number:
        written = row.required("duration")
        # A plain number could be days, hours or minutes, unless no flight has a time of day.
        if written.isdecimal() and self._has_only_whole_days:
            return int(written[:_MOST_DIGITS_OF_DAYS]) * MINUTES_A_DAY
        days = parse_length(written)
        if days is None:
            row.fail(f"the duration '{written}' needs a unit, as in 2:30, 2h30 or 150 min")
        return exact(days * MINUTES_A_DAY)


def _date_cells(rows: list[Row]) -> list[_Cell]:
    cells = []
    for row in rows:
        for column, airport_column in _AIRPORT_COLUMNS.items():
            text = row.text(column)
            if text:
                cells.append(_Cell(row, text, row.text(airport_column)))
    return cells


def _read_moments(cells: list[_Cell]) -> dict[str, Moment]:
    """Return the moment for each text. All must agree on their order and their kind of zone."""
    day_first = day_comes_first(cell.text for cell in cells)
    first_text = cells[0].text
    orders_seen = set()
    moments: dict[str, Moment] = {}
    for row, text, _ in cells:
        if text in moments:
            continue
        orders_seen.add(day_comes_first([text]))
        if True in orders_seen and False in orders_seen:
            row.fail(f"'{text}' has day and month in another order than an earlier date")
        try:
            moments[text] = parse_moment(text, day_first)
        except ValueError as error:
            row.fail(str(error))
        if not _are_comparable(moments[text], moments[first_text]):
            row.fail(
                f"mixed time zones: '{first_text}' and '{text}'; give every time an offset "
                "such as +01:00, or give all in one zone"
            )
    return moments


def _are_comparable(one: Moment, other: Moment) -> bool:
    """Whether both have an offset, or both lack one and name the same zone, if any."""
    return one.zone == other.zone and bool(one.when.tzinfo) == bool(other.when.tzinfo)
