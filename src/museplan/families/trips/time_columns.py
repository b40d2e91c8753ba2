"""Reads a timetable's columns `departs`, `arrives` and `duration`, as day numbers or as dates.

A row needs `departs` and one of the other two. If it has both, they must agree.
"""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from datetime import datetime, time, timedelta
from itertools import chain
from zoneinfo import ZoneInfo

from museplan.base.numbers import Number, exact
from museplan.base.prose import counted
from museplan.base.tables import Row
from museplan.families.trips.clock import MINUTES_A_DAY, Clock, KnownOffset, in_minutes
from museplan.families.trips.headers import unit_of
from museplan.families.trips.moment_cells import MomentCell, MomentCells
from museplan.families.trips.times import Moment, date_orders, parse_length, parse_moment
from museplan.families.trips.zones import abbreviated_offset, offset_at, zone_of_city

MAX_DAYS = 10_000

_MIDNIGHT = time()
_MOST_DIGITS_OF_DAYS = 9
_DAY = timedelta(days=1)
_DAYS_LATER = (-1, 0, 1, 2)
"""Across the date line, a flight may land on the day before it departs, or two days after."""
_LONGEST_FLIGHT = timedelta(hours=20)
"""An arrival is moved to another day only if that makes the flight no longer than this."""


class DayNumbers:
    """Times such as 3 or 3.25. The trip's unit of time is a day."""

    clock = Clock()
    warnings: tuple[str, ...] = ()

    def __init__(self, duration_unit: str) -> None:
        self._duration_unit = duration_unit

    def read(self, row: Row) -> tuple[Number, Number]:
        """Return the times of departure and arrival. Raises InputError."""
        departs = row.required_number("departs")
        if departs > MAX_DAYS:
            row.fail(
                f"'departs' is past day {MAX_DAYS:,}; if it is a spreadsheet's number for a date, "
                "format the column as dates"
            )
        if row.text("arrives") and not row.text("duration"):
            return departs, row.required_number("arrives")

        arrives = exact(departs + self._duration(row))
        if row.text("arrives") and row.required_number("arrives") != arrives:
            row.fail("'arrives' and 'duration' disagree")
        return departs, arrives

    def _duration(self, row: Row) -> Number:
        written = _duration_text(row, self._duration_unit)
        if not written.isdigit():  # Large tables are mostly plain digits, which need no pattern.
            days = parse_length(written)
            if days is not None:
                return days
        if self._duration_unit:
            row.fail(f"the duration '{written}' is no length of time")
        return row.required_number("duration")


class Dates:
    """Times such as 2027-03-14 09:30. The trip's unit of time is a minute.

    All dates are read at the start, because they decide together which of day and month comes
    first and when day 0 is. Raises InputError for a wrong or doubtful one.
    """

    def __init__(
        self,
        rows: Sequence[Row],
        columns: MomentCells,
        airport_names: Mapping[str, str],
        first_day: datetime | None,
    ) -> None:
        self._duration_unit = unit_of(rows[0], "duration")
        departures = [columns.departure(row) for row in rows]
        arrivals = list(map(columns.arrival, rows, departures))
        cells = filter(None, chain.from_iterable(zip(departures, arrivals, strict=True)))
        written = _read_moments(list(cells))
        self._has_only_whole_days = all(each.when.time() == _MIDNIGHT for each in written.values())

        # Both are by line.
        self._departures: dict[int, datetime] = {}
        self._arrivals: dict[int, datetime] = {}
        self._rows_moved: list[Row] = []
        moments: dict[str, list[Moment]] = {}
        for departure, arrival in zip(departures, arrivals, strict=True):
            moment = _with_offset(departure, written[departure.text])
            self._departures[departure.row.line] = moment.when
            moments.setdefault(airport_names[departure.airport], []).append(moment)
            if arrival:
                days_later = self._days_later(arrival, written[arrival.text], moment.when)
                moment = _with_offset(arrival, written[arrival.text], days_later)
                self._arrivals[arrival.row.line] = moment.when
                moments.setdefault(airport_names[arrival.airport], []).append(moment)

        dates = [*self._departures.values(), *self._arrivals.values()]
        self.clock = _clock(moments, min(dates), first_day)
        self.warnings = self._warnings(dates)

    def read(self, row: Row) -> tuple[Number, Number]:
        """Return the times of departure and arrival. Raises InputError."""
        departure = self._departures[row.line]
        departs = self.clock.time_of(departure)
        if row.line not in self._arrivals:
            return departs, departs + self._duration(row)

        duration = in_minutes(self._arrivals[row.line] - departure)
        if row.text("duration") and self._duration(row) != duration:
            row.fail("'arrives' and 'duration' disagree; local times need their time zones")
        return departs, departs + duration

    def _days_later(self, cell: MomentCell, written: Moment, departure: datetime) -> int:
        """Return how many days an arrival lies after the date in its text."""
        if cell.days_later is not None:
            return cell.days_later
        row = cell.row
        arrival = written.when.replace(tzinfo=written.when.tzinfo or written.zone)
        if row.text("duration"):
            minutes_short = self._duration(row) - in_minutes(arrival - departure)
            days_short = round(minutes_short / MINUTES_A_DAY)
            return min(days_short, MAX_DAYS)

        # The flight lands at the first such time after it departs.
        days = next((days for days in _DAYS_LATER if arrival + days * _DAY > departure), None)
        if days == 0:
            return 0
        if days is None or arrival + days * _DAY - departure > _LONGEST_FLIGHT:
            row.fail(
                f"the day of the arrival at {row.text('arrives')} is unclear; give its date "
                "or add +1, and give local times their time zones"
            )
        self._rows_moved.append(row)
        return days

    def _warnings(self, dates: Sequence[datetime]) -> tuple[str, ...]:
        warnings = []
        offsets = len({date.utcoffset() for date in dates})
        if offsets > 1:
            note = f"the times have {offsets} different UTC offsets; they are shown in local time"
            warnings.append(note)
        if self._rows_moved:
            flights = counted(len(self._rows_moved), "flight")
            note = f"taking {flights} to land on another day than that of the departure"
            warnings.append(str(self._rows_moved[0].error(note)))
        return tuple(warnings)

    def _duration(self, row: Row) -> Number:
        written = _duration_text(row, self._duration_unit)
        # A plain number could be days, hours or minutes, unless no flight has a time of day.
        if written.isdecimal() and self._has_only_whole_days:
            return int(written[:_MOST_DIGITS_OF_DAYS]) * MINUTES_A_DAY
        days = parse_length(written)
        if days is None:
            row.fail(f"the duration '{written}' needs a unit, as in 2:30, 2h30 or 150 min")
        return exact(days * MINUTES_A_DAY)


def _duration_text(row: Row, unit: str) -> str:
    """Return a duration. A plain number gets the unit of a header such as `Duration (min)`."""
    written = row.required("duration")
    if unit and parse_length(written) is None:
        return f"{written} {unit}"
    return written


def _read_moments(cells: Sequence[MomentCell]) -> dict[str, Moment]:
    """Return the moment for each text. All must agree on their order, and on having a zone."""
    first_rows: dict[str, Row] = {}
    for cell in cells:
        first_rows.setdefault(cell.text, cell.row)
    orders = date_orders(first_rows)

    moments = {}
    for text, row in first_rows.items():
        with _blaming(row):
            moments[text] = parse_moment(text, orders)
    # If all times carry one abbreviation, it does not matter what that stands for.
    needs_offsets = len({moment.abbreviation for moment in moments.values()}) > 1

    first_text = cells[0].text
    for text, row in first_rows.items():
        moment = moments[text]
        if needs_offsets and moment.abbreviation and not moment.is_universal:
            with _blaming(row):
                offset = abbreviated_offset(moment.abbreviation)
            moments[text] = moment._replace(when=moment.when.replace(tzinfo=offset))
        if moments[text].is_universal != moments[first_text].is_universal:
            row.fail(
                f"mixed time zones: '{first_text}' and '{text}'; give every time a zone "
                "such as Europe/Berlin or +01:00, or give all in one zone"
            )
    return moments


def _with_offset(cell: MomentCell, moment: Moment, days_later: int = 0) -> Moment:
    """Return a moment so many days later, with the offset that its named zone then has."""
    when = moment.when + days_later * _DAY
    if moment.zone and not when.tzinfo:
        text = f"{when:%Y-%m-%d %H:%M} {moment.zone}" if days_later else cell.text
        with _blaming(cell.row):
            when = when.replace(tzinfo=offset_at(when, moment.zone, text))
    return moment._replace(when=when)


@contextmanager
def _blaming(row: Row) -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        raise row.error(str(error)) from None


def _clock(
    moments: Mapping[str, list[Moment]], earliest: datetime, first_day: datetime | None
) -> Clock:
    """Return the clock for these moments at each airport."""
    # Day 0 starts at midnight in the zone of the earliest time.
    midnight = datetime.combine(first_day or earliest, _MIDNIGHT)
    default_offset = earliest.utcoffset()
    if default_offset is None:
        return Clock(midnight)

    universal = Clock(midnight - default_offset)
    offsets = {}
    for airport, local in moments.items():
        dates = {(moment.when, moment.when.utcoffset() or timedelta()) for moment in local}
        known = [KnownOffset(universal.time_of(when), offset) for when, offset in dates]
        offsets[airport] = sorted(known)
    clock = replace(universal, offsets=offsets, default_offset=default_offset)

    zones = {}
    for airport, local in moments.items():
        # With one offset for all, the times need not be local, and a city's name says nothing.
        city = airport if clock.has_several_offsets else ""
        if zone := _zone_of(local, city):
            zones[airport] = zone
    return replace(clock, zones=zones)


def _zone_of(moments: Sequence[Moment], city: str) -> ZoneInfo | None:
    """Return the zone that these moments name, or else the city's, if it explains all of them."""
    zone = next((moment.zone for moment in moments if moment.zone), None)
    if zone is None and city:
        zone = zone_of_city(city)
    if zone is None:
        return None
    dates = [moment.when for moment in moments]
    fits = all(when.astimezone(zone).utcoffset() == when.utcoffset() for when in dates)
    return zone if fits else None
