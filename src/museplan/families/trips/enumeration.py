"""Lists all the solutions of a small trip, by depth-first search over chains of flights."""

from collections import defaultdict

from museplan.base.errors import InputError
from museplan.families.trips import check
from museplan.families.trips.model import Route, Trip
from museplan.families.trips.reachability import usable_flights

MAX_TRIED = 200_000
MAX_LISTED = 2_000


def all_routes(trip: Trip) -> list[Route]:
    """Return every solution, best first. Raises InputError if there are too many to list."""
    departures: dict[str, list[int]] = defaultdict(list)
    for index in usable_flights(trip):
        departures[trip.flights[index].origin].append(index)

    solutions = []
    tried = 0
    stack: list[Route] = [(index,) for index in departures[trip.home]]
    while stack:
        route = stack.pop()
        last = trip.flights[route[-1]]
        if last.target == trip.home and check.is_solution(trip, route):
            solutions.append(route)

        # Even a solution is extended, since a route may pass through home.
        ready = trip.ready_after(last)
        for index in departures[last.target]:
            if trip.flights[index].departs >= ready:
                stack.append((*route, index))
                tried += 1

        if tried > MAX_TRIED or len(solutions) > MAX_LISTED:
            raise InputError(
                f"--all is for small trips: up to {MAX_LISTED:,} solutions "
                f"among {MAX_TRIED:,} chains of flights"
            )
    return sorted(solutions, key=lambda route: (check.value(trip, route), route))
