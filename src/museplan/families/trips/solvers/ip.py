"""`ip`: the integer program of Babukova (2016), section 8.2, on HiGHS.

A binary variable for each position in the route and each flight says that the flight is taken
there. A padding flight from home to home fills the positions after the last. Numbers in parentheses
are Babukova's equations, from which this model differs in three ways:

- (20) allows the padding flight.
- (21) says "at most once" where Babukova has "exactly once", and exempts the padding flight.
- There are only as many positions as the longest chain of flights needs, not one for each flight.
"""

from itertools import pairwise

from museplan.families.trips.model import Trip
from museplan.families.trips.scaling import ScaledTrip
from museplan.families.trips.solvers import Send
from museplan.families.trips.solvers.linear import TripProgram, sum_of
from museplan.runtime.result import Outcome

Position = range
"""The columns of one position: one for each flight, and the last for the padding flight."""

_PADDING = -1


def solve(send: Send, scaled: ScaledTrip, seed: int, first_only: bool) -> Outcome:
    trip = scaled.trip
    program = TripProgram(scaled, seed)
    binaries = [1] * (len(trip.flights) + 1)
    positions = [program.columns(binaries) for _ in range(scaled.max_flights + 1)]

    # (20): each position holds one flight.
    for position in positions:
        program.row(sum_of(position), low=1, high=1)

    # (21): a flight that is taken stands at one position, and any other at none.
    for flight, taken in enumerate(program.taken):
        placings = sum_of(position[flight] for position in positions)
        program.row({taken: -1} | placings, low=0, high=0)

    # (22) and (23): the first flight leaves home, and the last position is padding.
    from_home = _columns(positions[0], program.leaving[trip.home])
    program.row(sum_of(from_home), low=1, high=1)
    program.row({positions[-1][_PADDING]: 1}, low=1, high=1)

    for before, after in pairwise(positions):
        # Only padding follows padding. Otherwise it could stand in for a connection at home.
        program.row({before[_PADDING]: 1, after[_PADDING]: -1}, high=0)
        for airport in program.landing:
            _add_continuity(program, trip, airport, before, after)
            _add_connection_times(program, trip, airport, before, after)
    return program.run(send, first_only)


def _add_continuity(
    program: TripProgram, trip: Trip, airport: str, before: Position, after: Position
) -> None:
    """(24): a flight leaves the airport if and only if the one before it lands there."""
    landings = _columns(before, program.landing[airport])
    departures = _columns(after, program.leaving[airport])
    if airport == trip.home:
        landings.append(before[_PADDING])
        departures.append(after[_PADDING])
    program.row(sum_of(landings) | sum_of(departures, -1), low=0, high=0)


def _add_connection_times(
    program: TripProgram, trip: Trip, airport: str, before: Position, after: Position
) -> None:
    """(25): one who is not ready to leave by some time takes no flight that leaves by then.

    Babukova has a row for each flight. One for each time of departure implies them all.
    """
    ready = {index: trip.ready_after(trip.flights[index]) for index in program.landing[airport]}
    departs = {index: trip.flights[index].departs for index in program.leaving[airport]}
    for time in sorted(set(departs.values())):
        late_landings = [before[index] for index in ready if ready[index] > time]
        early_departures = [after[index] for index in departs if departs[index] <= time]
        if late_landings:
            program.row(sum_of(late_landings + early_departures), high=1)


def _columns(position: Position, flights: list[int]) -> list[int]:
    return [position[index] for index in flights]
