"""`mip`: one unit of flow through the time-expanded network, on HiGHS."""

from collections.abc import Callable

from museplan.families.trips.infeasibility import demanding
from museplan.families.trips.model import Route
from museplan.families.trips.network import NOWHERE, Network
from museplan.families.trips.solvers.linear import TripProgram
from museplan.families.trips.whole import Whole
from museplan.runtime.result import Outcome


def solve(
    send: Callable[[Route | int], object], whole: Whole, seed: int, first_only: bool
) -> Outcome:
    program, network = TripProgram(whole, seed), Network.of(demanding(whole.trip, []))
    outflow: dict[int, dict[int, float]] = {n: {} for n in range(NOWHERE, len(network.wait))}
    waits = program.columns([later != NOWHERE for later in network.wait], whole=False)
    for node, (column, later) in enumerate(zip(waits, network.wait, strict=True)):
        outflow[node][column], outflow[later][column] = 1, -1
    for leg in network.legs:
        outflow[leg.node][leg.flight], outflow[leg.passing][leg.flight] = 1, -1
        if leg.may_end and leg.passing != NOWHERE:
            (ends,) = program.columns([1], whole=False)
            outflow[leg.passing][ends] = 1
            program.row({leg.flight: 1, ends: -1}, low=0)
    for node in range(len(network.wait)):
        program.row(outflow[node], node == network.start, node == network.start)
    return program.run(send, first_only)
