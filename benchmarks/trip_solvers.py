"""Solve times of `exact` and `mip` on one timetable, without start-up and reading.

python benchmarks/trip_solvers.py FLIGHTS HOME DAYS [PLANNER...]
"""

import sys
import time

from museplan.families.trips.solvers.warm_up import warm_up
from museplan.families.trips.timetable import read_timetable
from museplan.families.trips.whole import Whole
from museplan.families.trips.wishes import Wishes, trip_of
from museplan.runtime.worker import call

if __name__ == "__main__":
    file, home, days, *names = sys.argv[1:]
    whole = Whole.of(trip_of(read_timetable(file), Wishes(home, ["all"], days)))
    warm_up()
    first = 0.0
    for name in names or ("exact", "mip"):
        sent, started = [], time.perf_counter()
        outcome = call(
            f"museplan.families.trips.solvers.{name}:solve", sent.append, whole, 0, False
        )
        seconds = time.perf_counter() - started
        first = first or seconds
        best = min(whole.value(whole.cost(route)) for route in sent if isinstance(route, tuple))
        print(f"{name}: {outcome.status} {best}, {outcome.nodes} nodes, {seconds:.2f} s", end="")
        print(f", {seconds / first:.1f} times the first")
