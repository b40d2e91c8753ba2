"""What a tabu search remembers: forbidden moves, its best schedule, and the best move so far."""

from typing import NamedTuple

from museplan.runtime.jit import Ints, lean_inlined

# The places in `Memory.counters`.
STEP = 0
LAST_GAIN = 1
"""The step that found the best schedule."""
BEST_MAKESPAN = 2
RANDOM = 3
COUNTERS = 4

# The places in `Memory.allowed` and `Memory.forbidden`.
OPERATION = 0
MODE = 1
BEFORE = 2
"""The operation after which it goes."""
SCORE = 3
TIES = 4
"""The number of moves that it was drawn from."""
MOVE_FIELDS = 5

FULL_WEIGHT = 16

_MULTIPLIER = 48_271
MODULUS = 2**31 - 1


class Memory(NamedTuple):
    counters: Ints
    arc_expiry: Ints
    """By `arc_index`, the step until which one operation may not be put before another again."""
    mode_expiry: Ints
    """The step until which a mode may not be taken again."""
    tenure: int
    """The least number of steps for which a move stays forbidden."""
    work_weight: int
    """How much a tick of extra work counts against a move. One of its estimate has FULL_WEIGHT."""
    best_modes: Ints
    best_order: Ints
    allowed: Ints
    """The best move of this step that is not tabu."""
    forbidden: Ints
    """A random tabu move, for a step that has no other."""
    path: Ints
    """Working space for a critical path."""


@lean_inlined
def arc_index(memory: Memory, first: int, second: int) -> int:
    """In a large shop, arcs share places. That only forbids a few moves too many."""
    return (first * len(memory.path) + second) & (len(memory.arc_expiry) - 1)


@lean_inlined
def random_below(memory: Memory, limit: int) -> int:
    """Draw from Park and Miller's generator. numba's own would be shared by all searches."""
    state: int = memory.counters[RANDOM] * _MULTIPLIER % MODULUS
    memory.counters[RANDOM] = state
    return (state * limit) >> 31


@lean_inlined
def consider(
    memory: Memory,
    operation: int,
    mode: int,
    before: int,
    estimate: int,
    extra_work: int,
    is_tabu: bool,
) -> None:
    """Keep a move if it is the best of this step. Of equals, each has the same chance.

    `extra_work` is how much longer the operation takes in this mode than in its present one.
    """
    score = FULL_WEIGHT * estimate + memory.work_weight * extra_work
    choice = memory.allowed
    # A tabu move is allowed after all if it promises the best schedule so far.
    if is_tabu and estimate >= memory.counters[BEST_MAKESPAN]:
        if memory.allowed[TIES]:
            return
        choice = memory.forbidden
    elif not choice[TIES] or score < choice[SCORE]:
        choice[TIES] = 0
    elif score > choice[SCORE]:
        return

    choice[TIES] += 1
    if random_below(memory, choice[TIES]) == 0:
        choice[OPERATION] = operation
        choice[MODE] = mode
        choice[BEFORE] = before
        choice[SCORE] = score
