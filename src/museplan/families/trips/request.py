"""A traveller's trip as a request to the pipeline."""

from dataclasses import replace

from museplan.families.request import Answer, Request
from museplan.families.trips import views
from museplan.families.trips.caveats import caveats
from museplan.families.trips.enumeration import all_routes
from museplan.families.trips.model import Route, Trip
from museplan.families.trips.pddl import Encoding
from museplan.families.trips.recognised import TripTask
from museplan.families.trips.timetable import Timetable
from museplan.pddl import validate
from museplan.runtime.result import Result


class TripRequest(Request):
    """With `list_all`, the answer also lists every solution; InputError if there are too many."""

    def __init__(self, trip: Trip, timetable: Timetable, list_all: bool = False) -> None:
        self.trip = trip
        self.clock = timetable.clock
        self.currency = timetable.currency
        self._encoding = Encoding(trip)
        self.task = replace(self._encoding.task(), warnings=timetable.warnings)
        self.recognised = TripTask(self._encoding, self.clock)
        self.legend = self._encoding.legend
        self._listed = self._validated_routes() if list_all else []

    def route(self, result: Result) -> Route:
        """Return the flights of a result's plan; none if it has no plan."""
        return self._encoding.route(result.plan or ())

    def caveats(self, result: Result) -> list[str]:
        return [] if result.plan is None else caveats(self.trip, self.route(result))

    def answer(self, result: Result) -> Answer:
        if result.plan is None:
            return Answer("", {"flights": None})
        route = self.route(result)
        text = views.itinerary_text(self.trip, self.clock, route, self.currency)
        fields = views.itinerary_json(self.trip, self.clock, route)
        fields["currency"] = self.currency or None
        if self._listed:
            listing = views.listing_text(self.trip, self.clock, self._listed, self.currency)
            text = f"{listing}\n{text}"
            fields["all"] = views.listing_json(self.trip, self._listed)
        return Answer(text, fields)

    def _validated_routes(self) -> list[Route]:
        """Listed routes do not pass through the pipeline, so they are validated here."""
        routes = []
        for route in all_routes(self.trip):
            plan = self._encoding.plan(route)
            if validate(self.task, plan).valid:
                routes.append(route)
        return routes
