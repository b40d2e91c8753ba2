"""What the rules allow in a route, but a traveller is unlikely to want."""

from museplan.base.prose import first_few
from museplan.families.trips import check
from museplan.families.trips.model import Route, Trip


def caveats(trip: Trip, route: Route) -> list[str]:
    """Return a warning for visits of no length, and one for connections of no time."""
    stops_between_flights = check.stops_of(trip, route)[1:-1]
    with_time = {stop.airport for stop in stops_between_flights if stop.length > 0}
    not_seen = [airport for airport in trip.destinations if airport not in with_time]
    connections: list[str] = []
    for stop in stops_between_flights:
        if stop.length == 0 and stop.airport not in not_seen + connections:
            connections.append(stop.airport)

    warnings = []
    if not_seen:
        warnings.append(
            f"the trip leaves {first_few(not_seen)} the moment it arrives; "
            "ask for time there with --stay, as in --stay 1.."
        )
    if connections:
        warnings.append(
            f"the trip has no time to change planes at {first_few(connections)}; "
            "ask for some with --connection, as in --connection 45min"
        )
    return warnings
