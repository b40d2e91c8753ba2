"""Flight trips: the cheapest way from home through all destinations and back.

`plan_trip` does what `museplan trip` does. docs/trips.md describes both.
"""

from museplan.api.trips import Flight, Itinerary, plan_trip

__all__ = ["Flight", "Itinerary", "plan_trip"]
