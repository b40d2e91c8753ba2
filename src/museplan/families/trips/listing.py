"""All the solutions of a small trip."""

from museplan.base.errors import InputError
from museplan.families.trips import check, reach
from museplan.families.trips.model import Route, Trip

MAX_TRIED = 200_000
MAX_LISTED = 2_000


def all_routes(trip: Trip) -> list[Route]:
    """Best first."""
    leaving: dict[str, list[int]] = {}
    for number in reach.usable(trip):
        leaving.setdefault(trip.flights[number].origin, []).append(number)
    found, tried = [], 0
    open_: list[Route] = [(number,) for number in leaving.get(trip.home, ())]
    while open_:
        route = open_.pop()
        last = trip.flights[route[-1]]
        if last.target == trip.home and not any(check.faults(trip, route)):
            found.append(route)
        onward, ready = leaving.get(last.target, []), trip.ready_after(last)
        longer = [(*route, number) for number in onward if trip.flights[number].departs >= ready]
        open_ += longer
        tried += len(longer)
        if tried > MAX_TRIED or len(found) > MAX_LISTED:
            raise InputError(
                f"--all is for small trips: up to {MAX_LISTED:,} solutions "
                f"among {MAX_TRIED:,} chains of flights"
            )
    return sorted(found, key=lambda route: (check.value(trip, route), route))
