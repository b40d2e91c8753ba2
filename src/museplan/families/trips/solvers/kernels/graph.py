"""The time-expanded network and its lower bounds, as arrays."""

from typing import NamedTuple

from museplan.runtime.jit import Flags, Ints

NONE = -1
"""In place of a node, label, timer, destination or bit. It equals the network's NO_NODE."""
INFINITY = 2**61
"""The cost of what cannot be done. The sum of two still fits in 64 bits."""
COST_SCALE = 64
"""All costs are multiplied by this, so that whole numbers are fine enough for the rewards."""
BITS_A_WORD = 62
"""Few enough that a word of bits is never negative."""

# The columns of `Graph.limits`.
LEAST = 0
MOST = 1
PREFERRED_LEAST = 2
PREFERRED_MOST = 3
DESTINATION = 4
LIMIT_COLUMNS = 5


class Graph(NamedTuple):
    """A `Network` with the trip's costs and limits. `states` explains the bits and timers."""

    start: int

    # For each node.
    next_node: Ints
    time: Ints
    timer: Ints
    """The timer of its airport, if the time spent there matters."""
    first_leg: Ints
    """The legs of node n run from `first_leg[n]` to just before `first_leg[n + 1]`."""

    # For each leg.
    cost: Ints
    arrives: Ints
    after_connection: Ints
    after_visit: Ints
    may_end: Flags
    destination: Ints
    """The number of the destination where it lands, which is also that destination's bit."""
    landing_bit: Ints
    """If its airport allows only one landing, the bit that records it."""

    destination_count: int
    bit_words: int
    """The number of words that a state's bits take."""
    limits: Ints
    """A row for each timer. An upper limit that is not given is INFINITY."""
    penalty: int
    """The cost of missing a preferred stay by one unit of time."""
    detour_cost: float
    """A guess at the cost of going back to a destination. It only ranks labels."""


class Bounds(NamedTuple):
    """The relaxation's view of the rest of a route.

    The tables by node have one more entry than there are nodes. The index NONE reads that last
    entry, which says that there is no way on.
    """

    rewards: Ints
    """For each destination, what a visit earns."""
    from_node: Ints
    """For each node, the least cost of getting home, less the rewards earned on the way."""
    from_leg: Ints
    """The same for each leg, if it is taken next."""
    most_visits: Ints
    """For each node, the most visits on any way home. It is negative if there is no way."""
