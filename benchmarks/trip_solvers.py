"""Solve times of `exact` and `mip` on one timetable, without start-up and reading.

python benchmarks/trip_solvers.py FLIGHTS HOME DAYS [PLANNER...]
"""

import sys
import time

from museplan.planners.worker import call
from museplan.trips.solvers.warm_up import warm_up
from museplan.trips.timetable import read_timetable
from museplan.trips.whole import Whole
from museplan.trips.wishes import Wishes, trip_of

if __name__ == "__main__":
    file, home, days, *names = sys.argv[1:]
    whole = Whole.of(trip_of(read_timetable(file), Wishes(home, ["all"], days)))
    warm_up()
    first = 0.0
    for name in names or ("exact", "mip"):
        sent, started = [], time.perf_counter()
        ending = call(f"museplan.trips.solvers.{name}:solve", sent.append, whole, 0, False)
        seconds = time.perf_counter() - started
        first = first or seconds
        best = min(whole.value(whole.cost(route)) for route in sent if isinstance(route, tuple))
        print(f"{name}: {ending.status} {best}, {ending.nodes} nodes, {seconds:.2f} s", end="")
        print(f", {seconds / first:.1f} times the first")
