"""The arrays that the kernels work on."""

from typing import NamedTuple

from museplan.runtime.jit import Flags, Floats, Ints

NEVER = 2**61
"""The cost of what cannot be done. Two of them still fit in 64 bits."""
BITS = 62
"""To a word of a label's state."""


class Graph(NamedTuple):
    """The time-expanded network. Where there is no node, bit or meter, it holds -1."""

    start: int
    wait: Ints
    time: Ints
    meter: Ints
    """For each node, its airport's place among the metered ones."""
    first_leg: Ints
    """The legs of node n run from `first_leg[n]` to `first_leg[n + 1]`."""
    cost: Ints
    arrives: Ints
    passing: Ints
    staying: Ints
    may_end: Flags
    visits: Ints
    """For each leg, the bit of the destination where it lands."""
    locks: Ints
    """For each leg, the bit that says whether its once-only airport has been used."""
    destinations: int
    words: int
    """A state is so many words of bits, and then the time spent at each metered airport."""
    limits: Ints
    """For each meter: least, most, wished least, wished most, and its destination's bit."""
    penalty: int
    """The cost of a unit of missed time."""
    detour: float
    """A guess at the cost of going back to a destination."""


class Bounds(NamedTuple):
    rewards: Ints
    to_go: Ints
    """For each node, the least cost of getting home, less a reward for each visit on the way."""
    by_leg: Ints
    """The same for each leg, if it is taken next."""
    room: Ints
    """For each node, the most visits that still fit."""


class Layer(NamedTuple):
    """Labels that have all taken the same number of flights."""

    node: Ints
    cost: Ints
    state: Ints
    parent: Ints
    leg: Ints
    bound: Ints
    """No route through the label costs less."""
    rank: Floats
