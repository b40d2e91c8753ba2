"""Times the trip solvers on a visit to every airport of a timetable, without start-up and reading.

    python benchmarks/trip_solvers.py FLIGHTS HOME DAYS [PLANNER...]

The planners are `exact` and `mip` unless others are named. `cp` cannot share a process with `mip`
or `ip`, so time it in a run of its own.
"""

import argparse
import time

from museplan.families.trips.query import Query, build_trip
from museplan.families.trips.scaling import ScaledTrip
from museplan.families.trips.solvers.warm_up import warm_up
from museplan.families.trips.timetable import read_timetable
from museplan.runtime.worker import call

SEED = 0
FIRST_ONLY = False


def run_solver(name: str, scaled: ScaledTrip) -> tuple[str, float]:
    """Solve the trip in this process. Return a summary of the outcome, and the seconds taken."""
    messages = []
    function = f"museplan.families.trips.solvers.{name}:solve"
    started = time.perf_counter()
    outcome = call(function, messages.append, scaled, SEED, FIRST_ONLY)
    seconds = time.perf_counter() - started

    # A solver sends routes as tuples, and bounds as numbers.
    costs = [scaled.cost(message) for message in messages if isinstance(message, tuple)]
    best = scaled.value(min(costs)) if costs else "without a trip"
    return f"{outcome.status} {best}, {outcome.nodes} nodes", seconds


def main() -> None:
    parser = argparse.ArgumentParser(description="Time the trip solvers.")
    parser.add_argument("flights")
    parser.add_argument("home")
    parser.add_argument("days")
    parser.add_argument("planners", nargs="*", default=["exact", "mip"])
    args = parser.parse_args()

    query = Query(home=args.home, visit=["all"], days=args.days)
    trip = build_trip(read_timetable(args.flights), query)
    scaled = ScaledTrip.of(trip)
    warm_up()  # So that loading the compiled kernels is not timed.

    times = []
    for name in args.planners:
        summary, seconds = run_solver(name, scaled)
        times.append(seconds)
        ratio = seconds / times[0]
        print(f"{name}: {summary}, {seconds:.2f} s, {ratio:.1f} times the first")


if __name__ == "__main__":
    main()
