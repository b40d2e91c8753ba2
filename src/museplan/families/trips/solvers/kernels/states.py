"""A label's state: all that the rest of a route needs to know about its past, besides its node.

A state is an array of words. The first `graph.bit_words` hold bits: one for each destination that
has been visited, and one for each once-only airport that has been landed at. After them comes a
*timer* for each destination where the sum of all stays matters.

A timer holds the time spent at its destination. Landing there subtracts the time of landing, and
leaving adds the time of leaving. So a state does not change while the traveller waits, and two
labels with equal states have equal states again after any flight that both can take.
"""

from museplan.families.trips.solvers.kernels.graph import (
    BITS_A_WORD,
    DESTINATION,
    INFINITY,
    LEAST,
    MOST,
    NONE,
    PREFERRED_LEAST,
    PREFERRED_MOST,
    Graph,
)
from museplan.runtime.jit import Ints, inlined


@inlined
def has_bit(state: Ints, bit: int) -> bool:
    """Whether the bit is set. The bit NONE never is."""
    if bit < 0:
        return False
    word = state[bit // BITS_A_WORD]
    return bool((word >> (bit % BITS_A_WORD)) & 1)


@inlined
def land(graph: Graph, state: Ints, leg: int, node: int, is_visit: bool) -> None:
    """Update a state for taking a leg that leads to this node."""
    if graph.landing_bit[leg] != NONE:
        _set_bit(state, graph.landing_bit[leg])
    if is_visit:
        _set_bit(state, graph.destination[leg])
    timer = graph.timer[node]
    if timer != NONE:
        state[graph.bit_words + timer] -= graph.arrives[leg]


@inlined
def leave(graph: Graph, state: Ints, node: int) -> bool:
    """Update a state for leaving from this node. Return False if the stay would be too long."""
    timer = graph.timer[node]
    if timer == NONE:
        return True
    limits = graph.limits[timer]
    spent = state[graph.bit_words + timer] + graph.time[node]
    if limits[MOST] == INFINITY and limits[PREFERRED_MOST] == INFINITY:
        # More time than enough makes no difference. Forgetting it makes more states equal.
        enough = max(limits[LEAST], limits[PREFERRED_LEAST])
        spent = min(spent, enough)
    state[graph.bit_words + timer] = spent
    return bool(spent <= limits[MOST])


@inlined
def final_penalty(graph: Graph, state: Ints) -> int:
    """Return what the stays cost if the route ends now: INFINITY if one is not allowed."""
    missed = 0
    for timer in range(len(graph.limits)):
        limits = graph.limits[timer]
        spent = state[graph.bit_words + timer]
        if spent < limits[LEAST]:
            return INFINITY
        missed += max(limits[PREFERRED_LEAST] - spent, 0)
        missed += max(spent - limits[PREFERRED_MOST], 0)
    return missed * graph.penalty


@inlined
def penalty_outlook(graph: Graph, state: Ints) -> tuple[int, float]:
    """Return what the stays will cost for certain, and a guess at what more they will cost.

    A stay that is too long stays so, and its penalty may count in a lower bound. One that is too
    short can be made up for by coming back, so its penalty is only fit for ranking labels.
    """
    certain = 0
    guessed = 0.0
    for timer in range(len(graph.limits)):
        limits = graph.limits[timer]
        spent = state[graph.bit_words + timer]
        certain += max(spent - limits[PREFERRED_MOST], 0) * graph.penalty
        if has_bit(state, limits[DESTINATION]):
            guessed += max(limits[PREFERRED_LEAST] - spent, 0) * graph.penalty
            if spent < limits[LEAST]:
                guessed += graph.detour_cost
    return certain, guessed


@inlined
def _set_bit(state: Ints, bit: int) -> None:
    state[bit // BITS_A_WORD] |= 1 << (bit % BITS_A_WORD)
