"""Planning a flight trip from a timetable."""

import time
from collections.abc import Iterable, Mapping, Sequence
from copy import deepcopy
from dataclasses import dataclass, field
from datetime import date, datetime
from pathlib import Path
from typing import Any, Unpack

from museplan.api.options import SolveOptions
from museplan.api.solving import solve_request
from museplan.base.numbers import Number
from museplan.families.trips import arguments
from museplan.families.trips.clock import Clock
from museplan.families.trips.query import Query as Query
from museplan.families.trips.query import build_trip, read_first_day
from museplan.families.trips.request import TripRequest
from museplan.families.trips.timetable import read_timetable
from museplan.runtime.result import Result


@dataclass(frozen=True)
class Flight:
    """A flight of an itinerary, with its id and airports as the timetable spells them.

    Its times are of the timetable's kind: day numbers, or datetimes in each airport's local time.
    Those have a `tzinfo` if the timetable gives UTC offsets. Numbers are ints or Fractions.
    """

    id: str
    origin: str
    destination: str
    departs: datetime | Number
    arrives: datetime | Number
    price: Number


@dataclass(frozen=True)
class Itinerary:
    """The best trip that was found. If there is none, `result` says why and the rest is empty."""

    result: Result
    flights: tuple[Flight, ...]
    text: str
    """What `museplan trip` prints above its closing line."""
    _json_fields: Mapping[str, object] = field(repr=False, compare=False)

    def to_json(self) -> dict[str, Any]:
        """Return the object that `museplan trip --json` prints."""
        fields = deepcopy(dict(self._json_fields))  # The caller may change what it is given.
        return self.result.to_json() | fields


def plan_trip(
    flights: str | Path,
    *,
    home: str,
    visit: str | Iterable[str],
    days: arguments.Length,
    start: date | str | None = None,
    be_at: arguments.Appointments | None = None,
    stay: arguments.Stays | None = None,
    split_stay: arguments.Stays | None = None,
    wish_stay: arguments.Stays | None = None,
    connection: arguments.Connections | None = None,
    no_repeat: bool = False,
    rank: str | Sequence[str] = (),
    weight: arguments.Weights | None = None,
    list_all: bool = False,
    **options: Unpack[SolveOptions],
) -> Itinerary:
    """Plan the cheapest flights from home through all destinations and back.

    `flights` is a CSV or xlsx file, or a name in timetables/. Each keyword means what the flag of
    `museplan trip` means, with `list_all` for `--all`. It takes the flag's text, a list of texts
    if the flag may be repeated, or Python values:

    - A length of time is a number of days or a timedelta.
    - A range is a tuple, as in `stay=(2, 4)`. None leaves a side of a stay open.
    - Nights are a text, as in `stay="2..4 nights"`.
    - A mapping gives values by airport or criterion, as in `stay={"Rome": 3}`,
      `be_at={"Rome": date(2027, 3, 2)}` or `weight={"flying": 20}`.

    An impossible trip is no error: its result has the status `unsolvable`. A limit or Ctrl-C
    returns the best trip so far. Bad input raises InputError.
    """
    started = time.monotonic()
    query = Query(
        home=arguments.value_text(home),
        visit=arguments.names(visit),
        days=arguments.value_text(days),
        start=arguments.value_text(start),
        be_at=arguments.appointment_texts(be_at),
        stay=arguments.flag_texts("stay", stay),
        split_stay=arguments.flag_texts("split_stay", split_stay),
        wish_stay=arguments.flag_texts("wish_stay", wish_stay),
        connection=arguments.flag_texts("connection", connection),
        no_repeat=no_repeat,
        rank=",".join(arguments.names(rank)),
        weight=arguments.flag_texts("weight", weight),
    )
    request = trip_request(flights, query, list_all)
    result = solve_request(request, started, **options)
    answer = request.answer(result)
    return Itinerary(result, _flights_taken(request, result), answer.text, answer.fields)


def trip_request(flights: str | Path, query: Query, list_all: bool = False) -> TripRequest:
    """Read a timetable, and return the request for a trip on it. Raises InputError."""
    first_day = read_first_day(query.start) if query.start else None
    timetable = read_timetable(flights, first_day)
    trip = build_trip(timetable, query)
    return TripRequest(trip, timetable, list_all)


def _flights_taken(request: TripRequest, result: Result) -> tuple[Flight, ...]:
    taken = []
    for index in request.route(result):
        flight = request.trip.flights[index]
        departs = _as_in_timetable(request.clock, flight.departs, flight.origin)
        arrives = _as_in_timetable(request.clock, flight.arrives, flight.target)
        taken.append(
            Flight(flight.name, flight.origin, flight.target, departs, arrives, flight.price)
        )
    return tuple(taken)


def _as_in_timetable(clock: Clock, trip_time: Number, airport: str) -> datetime | Number:
    if clock.origin is None:
        return trip_time
    return clock.local_moment(trip_time, airport)
