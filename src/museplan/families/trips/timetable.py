"""Reads a table of flights, in day numbers or in dates and times."""

import re
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from pathlib import Path

from museplan.base.errors import InputError, Place, suggestion
from museplan.base.library import find_named
from museplan.base.numbers import Number, exact
from museplan.base.spelling import name_key
from museplan.base.tables import Row, read_table
from museplan.families.trips.clock import MINUTES_A_DAY, Clock, minutes
from museplan.families.trips.model import Flight
from museplan.families.trips.times import (
    Moment,
    day_comes_first,
    is_date,
    parse_length,
    parse_moment,
)

MAX_DAYS = 10_000

_COLUMNS = ("id", "from", "to", "departs", "price")
_ENDS = {"departs": "from", "arrives": "to"}
_CURRENCY = re.compile(
    r"^(?:[A-Z]{3}|[A-Z]{0,2}[$€£¥₹])\s*(?=[-\d])|(?<=\d)\s*(?:[A-Z]{3}|[$€£¥₹])$"
)


@dataclass(frozen=True)
class Timetable:
    flights: tuple[Flight, ...]
    airports: dict[str, str]
    """As first spelt, by `name_key`."""
    clock: Clock
    warnings: tuple[str, ...] = ()

    def airport(self, name: str) -> str:
        name = name.strip()
        if name_key(name) not in self.airports:
            hint = suggestion(name, self.airports.values())
            raise InputError(f"the timetable has no airport '{name}'{hint}")
        return self.airports[name_key(name)]


def read_timetable(name: str | Path, first_day: datetime | None = None) -> Timetable:
    """Day 0 is `first_day`, or else the day of the first flight. Earlier flights are left out."""
    path = find_named(name, "timetables", (".csv", ".xlsx"))
    rows = read_table(path, _COLUMNS, "flights")
    if not rows:
        raise InputError("there are no flights below the header", Place(str(path)))
    dated = is_date(rows[0].required("departs"))
    if first_day and not dated:
        raise InputError("--start needs a timetable with dates, but this one has day numbers")
    times = _Dates(rows, first_day) if dated else _Days()
    airports: dict[str, str] = {}
    flights: dict[tuple[str, str, Number], Flight] = {}
    loops = []
    for row, price in zip(rows, _prices(rows), strict=True):
        origin, target = (
            airports.setdefault(name_key(n), n) for n in map(row.required, _ENDS.values())
        )
        flight = Flight(row.required("id"), origin, target, *times.of(row), price)
        if flight.arrives <= flight.departs:
            hint = "; local times need their UTC offsets" * dated * bool(row.text("arrives"))
            row.fail(f"the flight '{flight.name}' must land after it departs{hint}")
        if flights.setdefault((flight.name, origin, flight.departs), flight) != flight:
            row.fail(f"the flight '{flight.name}' is listed twice for this time, with differences")
        if origin == target:
            loops.append(row.line)
    warnings = list(times.warnings)
    if loops:
        warnings.append(f"{path}:{loops[0]}: leaving out {len(loops)} flights that go nowhere")
    kept = tuple(f for f in flights.values() if f.origin != f.target and f.departs >= 0)
    return Timetable(kept, airports, times.clock, tuple(warnings))


def _prices(rows: list[Row]) -> list[Number]:
    prices, currency = [], ""
    for row in rows:
        if sign := _CURRENCY.search(row.required("price")):
            if (currency := currency or sign[0].strip()) != sign[0].strip():
                row.fail(f"this price is in {sign[0].strip()}, but an earlier one in {currency}")
            row = replace(row, cells={"price": _CURRENCY.sub("", row.text("price"))})
        prices.append(_number(row, "price"))
    return prices


def _number(row: Row, column: str) -> Number:
    number = row.number(column)
    return row.fail(f"'{column}' is missing") if number is None else number


class _Days:
    clock = Clock()
    warnings: tuple[str, ...] = ()

    def of(self, row: Row) -> tuple[Number, Number]:
        departs = _number(row, "departs")
        if departs > MAX_DAYS:
            row.fail(
                f"'departs' is past day {MAX_DAYS:,}; if it is a spreadsheet's number for a date, "
                "format the column as dates"
            )
        if row.text("arrives") and not row.text("duration"):
            return departs, _number(row, "arrives")
        written = row.required("duration")
        length = None if written.isdigit() else parse_length(written)
        arrives = exact(departs + (_number(row, "duration") if length is None else length))
        if row.text("arrives") and _number(row, "arrives") != arrives:
            row.fail("'arrives' and 'duration' disagree")
        return departs, arrives


class _Dates:
    def __init__(self, rows: list[Row], first_day: datetime | None) -> None:
        cells = [(row, column) for row in rows for column in _ENDS if row.text(column)]
        day_first = day_comes_first(row.text(column) for row, column in cells)
        self._moments: dict[str, Moment] = {}
        orders = set()
        for row, column in cells:
            if (text := row.text(column)) not in self._moments:
                orders.add(day_comes_first([text]))
                if {True, False} <= orders:
                    row.fail(f"'{text}' has day and month in another order than an earlier date")
                self._add(row, text, day_first)
        self._whole_days = all(m.when.time() == datetime.min.time() for m in self._moments.values())
        first = min(moment.when for moment in self._moments.values())
        midnight = datetime.combine(first_day or first, datetime.min.time())
        self.clock = Clock(midnight - (first.utcoffset() or timedelta()))
        offsets: dict[str, list[tuple[Number, timedelta]]] = {}
        for row, column in cells if first.tzinfo else ():
            when = self._moments[row.text(column)].when
            known = offsets.setdefault(name_key(row.text(_ENDS[column])), [])
            known.append((self.clock.time(when), when.utcoffset() or timedelta()))
        zones = len({moment.when.utcoffset() for moment in self._moments.values()})
        note = f"the times have {zones} different UTC offsets; they are shown in local time"
        self.warnings: tuple[str, ...] = (note,) * (zones > 1)
        offsets[""] = [(0, first.utcoffset() or timedelta())]
        self.clock = Clock(self.clock.origin, {a: sorted(known) for a, known in offsets.items()})

    def of(self, row: Row) -> tuple[Number, Number]:
        left = self._moments[row.required("departs")].when
        departs = self.clock.time(left)
        if not row.text("arrives"):
            return departs, departs + self._duration(row)
        length = minutes(self._moments[row.text("arrives")].when - left)
        if row.text("duration") and self._duration(row) != length:
            row.fail("'arrives' and 'duration' disagree; local times need their UTC offsets")
        return departs, departs + length

    def _add(self, row: Row, text: str, day_first: bool | None) -> None:
        try:
            moment = self._moments[text] = parse_moment(text, day_first)
        except ValueError as error:
            row.fail(str(error))
        earlier, first = next(iter(self._moments.items()))
        if (moment.zone, not moment.when.tzinfo) != (first.zone, not first.when.tzinfo):
            row.fail(
                f"mixed time zones: '{earlier}' and '{text}'; give every time an offset "
                "such as +01:00, or give all in one zone"
            )

    def _duration(self, row: Row) -> Number:
        written = row.required("duration")
        days = (
            int(written[:9]) if written.isdecimal() and self._whole_days else parse_length(written)
        )
        if days is None:
            row.fail(f"the duration '{written}' needs a unit, as in 2:30, 2h30 or 150 min")
        return exact(days * MINUTES_A_DAY)
