"""`mip`: one unit of flow through the time-expanded network, on HiGHS.

The network has no cycles and the flow along flights is binary, so the flights that are taken form
one chain from home. Flow can only end after a flight home: a scaled trip's other flights all have
a node to lead to. `TripProgram` adds the remaining constraints.
"""

from collections import defaultdict

from museplan.families.trips.infeasibility import with_only
from museplan.families.trips.network import NO_NODE, Network
from museplan.families.trips.scaling import ScaledTrip
from museplan.families.trips.solvers import Send
from museplan.families.trips.solvers.linear import Terms, TripProgram
from museplan.runtime.result import Outcome


def solve(send: Send, scaled: ScaledTrip, seed: int, first_only: bool) -> Outcome:
    program = TripProgram(scaled, seed)
    # The program has rows for appointments and stays, so the network is built without them.
    network = Network.of(with_only(scaled.trip, constraints=[]))
    # For each node, the flow out less the flow in. NO_NODE gets no row, so flow vanishes there.
    balance: dict[int, Terms] = defaultdict(dict)

    capacities = [0 if later == NO_NODE else 1 for later in network.next_node]
    waits = program.columns(capacities, whole=False)
    for node, wait in enumerate(waits):
        balance[node][wait] = 1
        balance[network.next_node[node]][wait] = -1

    for leg in network.legs:
        taken = program.taken[leg.flight]
        balance[leg.departure][taken] = 1
        balance[leg.after_connection][taken] = -1
        if leg.may_end and leg.after_connection != NO_NODE:
            # More flights leave home after this one, so the flow may either go on or end here.
            (ends_here,) = program.columns([1], whole=False)
            balance[leg.after_connection][ends_here] = 1
            program.row({taken: 1, ends_here: -1}, low=0)

    for node in range(network.node_count):
        supply = 1 if node == network.start else 0
        program.row(balance[node], low=supply, high=supply)
    return program.run(send, first_only)
