"""A real trip as a request to the pipeline."""

from dataclasses import replace

from museplan.families.request import Answer, Request
from museplan.families.trips import check, views
from museplan.families.trips.listing import all_routes
from museplan.families.trips.model import Trip
from museplan.families.trips.pddl import Encoding
from museplan.families.trips.recognised import TripTask
from museplan.families.trips.timetable import Timetable
from museplan.pddl import validate
from museplan.runtime.result import Result, json_number


class TripRequest(Request):
    def __init__(self, trip: Trip, timetable: Timetable, list_all: bool = False) -> None:
        self._trip, self._clock, self._encoding = trip, timetable.clock, Encoding(trip)
        self.task = replace(self._encoding.task(), warnings=timetable.warnings)
        self.recognised = TripTask(self._encoding, self._clock)
        self.legend = self._encoding.legend
        listed = all_routes(trip) if list_all else []
        self._all = [r for r in listed if validate(self.task, self._encoding.plan(r)).valid]

    def answer(self, result: Result) -> Answer:
        if result.plan is None:
            return Answer("", {"flights": None})
        trip, route = self._trip, self._encoding.route(result.plan)
        text, fields = (
            views.itinerary(trip, self._clock, route),
            views.fields(trip, self._clock, route),
        )
        if self._all:
            text = f"{views.listing(trip, self._clock, self._all)}\n{text}"
            fields["all"] = [
                {"value": json_number(check.value(trip, each)), "flights": views.names(trip, each)}
                for each in self._all
            ]
        return Answer(text, fields)
