"""Planning a flight trip from a timetable."""

from pathlib import Path

from museplan.families.trips.query import Query as Query
from museplan.families.trips.query import build_trip, read_first_day
from museplan.families.trips.request import TripRequest
from museplan.families.trips.timetable import read_timetable


def trip_request(flights: str | Path, query: Query, list_all: bool = False) -> TripRequest:
    """Read a timetable, and return the request for a trip on it. Raises InputError."""
    first_day = read_first_day(query.start) if query.start else None
    timetable = read_timetable(flights, first_day)
    trip = build_trip(timetable, query)
    return TripRequest(trip, timetable, list_all)
