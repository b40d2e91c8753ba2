"""`ip`: the paper's integer program (section 8.2), on HiGHS.

x[i][j] says that flight j is the i-th. The padding flight, from home to home, fills the positions
after the last; (20) allows it, and (21) is "at most once" for the others. There are as many
positions as the longest chain of flights needs, where the paper has one for every flight.
"""

from collections.abc import Callable
from itertools import pairwise

from museplan.families.trips.model import Route
from museplan.families.trips.solvers.linear import TripProgram
from museplan.families.trips.whole import Whole
from museplan.runtime.result import Outcome


def solve(
    send: Callable[[Route | int], object], whole: Whole, seed: int, first_only: bool
) -> Outcome:
    trip, program = whole.trip, TripProgram(whole, seed)
    flights, padding = trip.flights, len(trip.flights)
    x = [program.columns([1] * (padding + 1)) for _ in range(whole.longest + 1)]
    for position in x:
        program.row(dict.fromkeys(position, 1), 1, 1)  # (20)
    for j in program.taken:
        program.row({j: -1, **{position[j]: 1 for position in x}}, 0, 0)  # (21)
    program.row({x[0][j]: 1 for j in program.leaving[trip.home]}, 1, 1)  # (22)
    program.row({x[-1][padding]: 1}, 1, 1)  # (23)
    for before, after in pairwise(x):
        program.row({before[padding]: 1, after[padding]: -1}, high=0)
        for airport, landing in program.landing.items():
            leaving, idle = program.leaving[airport], [padding] * (airport == trip.home)
            terms = {before[j]: 1 for j in landing + idle} | {after[j]: -1 for j in leaving + idle}
            program.row(terms, 0, 0)  # (24)
            for time in sorted({flights[j].departs for j in leaving}):  # (25), for all j at once
                late = [before[j] for j in landing if trip.ready_after(flights[j]) > time]
                early = [after[j] for j in leaving if flights[j].departs <= time]
                if late:
                    program.row(dict.fromkeys(late + early, 1), high=1)
    return program.run(send, first_only)
