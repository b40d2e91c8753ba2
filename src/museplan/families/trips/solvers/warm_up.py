"""A tiny solve that makes numba compile every kernel, or load it from the cache."""

from museplan.families.trips.model import Flight, Trip
from museplan.families.trips.scaling import ScaledTrip
from museplan.families.trips.solvers.exact import solve


def warm_up() -> None:
    out = Flight("out", "home", "away", departs=0, arrives=1, price=1)
    back = Flight("back", "away", "home", departs=1, arrives=2, price=1)
    trip = Trip("home", destinations=("away",), deadline=2, flights=(out, back))
    solve(lambda _: None, ScaledTrip.of(trip), seed=0, first_only=False)
