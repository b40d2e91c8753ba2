"""A tiny solve that makes numba compile every kernel."""

from museplan.families.trips.model import Flight, Trip
from museplan.families.trips.solvers.exact import solve
from museplan.families.trips.whole import Whole


def warm_up() -> None:
    flights = Flight("out", "home", "away", 0, 1, 1), Flight("back", "away", "home", 1, 2, 1)
    solve(lambda _: None, Whole.of(Trip("home", ("away",), 2, flights)), 0, first_only=False)
