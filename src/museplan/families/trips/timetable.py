"""Reads a table of flights, whose times are either day numbers or dates."""

import re
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path

from museplan.base.errors import InputError, Place, suggestion
from museplan.base.library import find_named
from museplan.base.numbers import Number
from museplan.base.spelling import name_key
from museplan.base.tables import Row, read_table
from museplan.families.trips.clock import Clock
from museplan.families.trips.model import Flight
from museplan.families.trips.time_columns import Dates, DayNumbers, required_number
from museplan.families.trips.times import is_date

_REQUIRED_COLUMNS = ("id", "from", "to", "departs", "price")
_CURRENCY = re.compile(
    r"""
    ^ (?: [A-Z]{3} | [A-Z]{0,2}[$€£¥₹] ) \s* (?=[-\d])    # Before the amount: EUR 5, US$5.
    | (?<=\d) \s* (?: [A-Z]{3} | [$€£¥₹] ) $              # After it: 5 EUR, 5€.
    """,
    re.VERBOSE,
)


@dataclass(frozen=True)
class Timetable:
    flights: tuple[Flight, ...]
    airports: dict[str, str]
    """By `name_key`, each airport's name as the table first spells it."""
    clock: Clock
    warnings: tuple[str, ...] = ()

    def airport(self, name: str) -> str:
        """Return the table's spelling of a name. Raises InputError if it has no such airport."""
        name = name.strip()
        key = name_key(name)
        if key not in self.airports:
            hint = suggestion(name, self.airports.values())
            raise InputError(f"the timetable has no airport '{name}'{hint}")
        return self.airports[key]


def read_timetable(name: str | Path, first_day: datetime | None = None) -> Timetable:
    """Read a CSV or xlsx file, given by its path or by its name in timetables/.

    Day 0 is `first_day`, or else the day of the first flight. Earlier flights are left out.
    Raises InputError with the line of a wrong or doubtful row.
    """
    path = find_named(name, "timetables", (".csv", ".xlsx"))
    rows = read_table(path, _REQUIRED_COLUMNS, "flights")
    if not rows:
        raise InputError("there are no flights below the header", Place(str(path)))
    times = _time_columns(rows, first_day)

    airports: dict[str, str] = {}
    # An id may repeat on other days and routes. A row that is repeated exactly counts once.
    flights: dict[tuple[str, str, Number], Flight] = {}
    lines_going_nowhere = []
    for row, price in zip(rows, _prices(rows), strict=True):
        flight = _flight(row, price, times, airports)
        key = (flight.name, flight.origin, flight.departs)
        if flights.setdefault(key, flight) != flight:
            row.fail(f"the flight '{flight.name}' is listed twice for this time, with differences")
        if flight.origin == flight.target:
            lines_going_nowhere.append(row.line)

    warnings = list(times.warnings)
    if lines_going_nowhere:
        count = len(lines_going_nowhere)
        first_line = lines_going_nowhere[0]
        warnings.append(f"{path}:{first_line}: leaving out {count} flights that go nowhere")
    kept = tuple(filter(_is_of_use, flights.values()))
    return Timetable(kept, airports, times.clock, tuple(warnings))


def _time_columns(rows: list[Row], first_day: datetime | None) -> Dates | DayNumbers:
    """The first departure decides how all times are read."""
    if is_date(rows[0].required("departs")):
        return Dates(rows, first_day)
    if first_day:
        raise InputError("--start needs a timetable with dates, but this one has day numbers")
    return DayNumbers()


def _flight(row: Row, price: Number, times: Dates | DayNumbers, airports: dict[str, str]) -> Flight:
    """Read a row's flight, and add the airports that are new to `airports`."""
    origin = row.required("from")
    origin = airports.setdefault(name_key(origin), origin)
    target = row.required("to")
    target = airports.setdefault(name_key(target), target)
    name = row.required("id")

    departs, arrives = times.read(row)
    if arrives <= departs:
        cause = f"the flight '{name}' must land after it departs"
        # In local times, a flight to the west can seem to land before it leaves.
        if isinstance(times, Dates) and row.text("arrives"):
            cause += "; local times need their UTC offsets"
        row.fail(cause)
    return Flight(name, origin, target, departs, arrives, price)


def _is_of_use(flight: Flight) -> bool:
    return flight.origin != flight.target and flight.departs >= 0


def _prices(rows: list[Row]) -> list[Number]:
    """Return each row's price. Those that name a currency must all name the same one."""
    prices = []
    first_currency = ""
    for row in rows:
        written = row.required("price")
        found = _CURRENCY.search(written)
        if found:
            currency = found[0].strip()
            first_currency = first_currency or currency
            if currency != first_currency:
                row.fail(f"this price is in {currency}, but an earlier one in {first_currency}")
            row = replace(row, cells={"price": _CURRENCY.sub("", written)})
        prices.append(required_number(row, "price"))
    return prices
