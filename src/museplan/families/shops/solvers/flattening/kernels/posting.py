"""Precedence constraint posting: one pass of decisions that puts the free operations in place.

Two open modes on one machine are a *conflict* until the network orders them. A pass first does all
that is forced. Then it settles the tightest conflict in the way that leaves the most room, by an
order or by a machine. It never takes a decision back, so it may fail.
"""

from math import inf

from museplan.families.shops.solvers.flattening.kernels.choices import (
    Problem,
    State,
    assign,
    close,
    fit_times,
    flexibility,
    may_clash,
    put_before,
    slack,
)
from museplan.families.shops.solvers.flattening.kernels.network import (
    ORIGIN,
    UNBOUNDED,
    at_least,
    at_most,
    end_of,
    start_of,
)
from museplan.runtime.jit import Ints, inlined, kernel, lean, lean_inlined

_NONE = -1

# How a round of propagation ends.
_FAILED = 0
_CHANGED = 1
_STABLE = 2


@kernel
def post_jobs(problem: Problem, state: State, previous: Ints, releases: Ints) -> None:
    """Post what holds in every schedule. `previous` is in each operation's job, or else -1."""
    for operation in range(len(previous)):
        fit_times(problem, state, operation)
        start = start_of(operation)
        at_least(state.distances, ORIGIN, start, releases[operation])
        if previous[operation] != _NONE:
            at_least(state.distances, end_of(previous[operation]), start, 0)


@kernel
def flatten(problem: Problem, state: State, latest_ends: Ints, kept: Ints) -> bool:
    """Chain the kept modes, put all other operations in place, and return whether that worked.

    `kept` is sorted by machine, and then by time.
    """
    for operation in range(len(latest_ends) - 1, -1, -1):
        if not at_most(state.distances, ORIGIN, end_of(operation), latest_ends[operation]):
            return False
    if not _chain(problem, state, kept):
        return False

    while True:
        progress = _propagate(problem, state)
        if progress == _FAILED:
            return False
        if progress == _STABLE and not _decide(problem, state):
            return True


@lean
def _chain(problem: Problem, state: State, kept: Ints) -> bool:
    for index in range(len(kept)):
        mode = kept[index]
        state.is_free[problem.operation[mode]] = False
        if not assign(problem, state, mode):
            return False
        is_next = index > 0 and problem.machine[kept[index - 1]] == problem.machine[mode]
        if is_next and not put_before(problem, state, kept[index - 1], mode):
            return False
    return True


@lean
def _propagate(problem: Problem, state: State) -> int:
    """Apply the paper's dominance conditions to each conflict of a free operation, once."""
    progress = _STABLE
    for operation in range(len(state.is_free)):
        open_count = state.open_count[operation]
        if not fit_times(problem, state, operation):
            return _FAILED
        if state.open_count[operation] < open_count:
            progress = _CHANGED

    for mode in range(len(problem.operation)):
        if not state.is_free[problem.operation[mode]]:
            continue
        for other in _rivals(problem, mode):
            if state.is_open[mode] and may_clash(problem, state, mode, other):
                progress = min(progress, _force(problem, state, mode, other))
    return progress


@inlined
def _rivals(problem: Problem, mode: int) -> Ints:
    """Return all modes on the mode's machine."""
    first = problem.first_of_machine[problem.machine[mode]]
    return problem.by_machine[first : problem.first_of_machine[problem.machine[mode] + 1]]


@lean_inlined
def _is_assigned(problem: Problem, state: State, mode: int) -> bool:
    return bool(state.open_count[problem.operation[mode]] == 1)


@lean
def _force(problem: Problem, state: State, one: int, other: int) -> int:
    may_go_first = slack(problem, state, one, other) >= 0
    may_go_second = slack(problem, state, other, one) >= 0
    is_assigned = _is_assigned(problem, state, one)
    is_other_assigned = _is_assigned(problem, state, other)

    if is_assigned and is_other_assigned:
        if may_go_first and may_go_second:
            return _STABLE
        return _CHANGED if _order(problem, state, one, other) else _FAILED
    if may_go_first or may_go_second or not (is_assigned or is_other_assigned):
        return _STABLE
    close(problem, state, other if is_assigned else one)
    return _CHANGED


@lean
def _order(problem: Problem, state: State, one: int, other: int) -> bool:
    """Post the order with the more slack."""
    if slack(problem, state, one, other) > slack(problem, state, other, one):
        return put_before(problem, state, one, other)
    return put_before(problem, state, other, one)


@lean
def _decide(problem: Problem, state: State) -> bool:
    """Make one decision. Return False if none is left."""
    room_to_order, one, other = _tightest_conflict(problem, state, True)
    room_to_assign, mode, rival = _tightest_conflict(problem, state, False)
    if one != _NONE and room_to_order <= room_to_assign:
        _order(problem, state, one, other)
        return True

    operation = _operation_to_assign(problem, state, mode, rival)
    if operation == _NONE:
        return False
    assign(problem, state, _roomiest_mode(problem, state, operation))
    return True


@lean
def _tightest_conflict(problem: Problem, state: State, is_assigned: bool) -> tuple[float, int, int]:
    """Return the flexibility and the modes of a conflict, in which both or not both are assigned.

    Conflicts with fewer machines to choose from go first.
    """
    least_choice = UNBOUNDED
    tightest = (inf, _NONE, _NONE)
    for mode in range(len(problem.operation)):
        if not state.is_open[mode] or not state.is_free[problem.operation[mode]]:
            continue
        for other in _rivals(problem, mode):
            both = _is_assigned(problem, state, mode) and _is_assigned(problem, state, other)
            if both != is_assigned or not may_clash(problem, state, mode, other):
                continue
            choice = 0 if both else _choice(problem, state, mode, other)
            room = flexibility(problem, state, mode, other)
            if choice < least_choice or (choice == least_choice and room < tightest[0]):
                least_choice = choice
                tightest = (room, mode, other)
    return tightest


@lean
def _choice(problem: Problem, state: State, one: int, other: int) -> int:
    """Return the paper's F of two modes' operations: twice their machines, less the shared ones."""
    first = problem.operation[one]
    second = problem.operation[other]
    choice: int = 2 * (state.open_count[first] + state.open_count[second])
    for mode in range(problem.first_mode[first], problem.first_mode[first + 1]):
        for rival in range(problem.first_mode[second], problem.first_mode[second + 1]):
            are_open = state.is_open[mode] and state.is_open[rival]
            if are_open and problem.machine[mode] == problem.machine[rival]:
                choice -= 1
    return choice


@lean
def _operation_to_assign(problem: Problem, state: State, one: int, other: int) -> int:
    """Of a conflict's two operations, take that with fewer modes. Without one, take any."""
    if one == _NONE:
        for operation in range(len(state.open_count)):
            if state.open_count[operation] > 1:
                return operation
        return _NONE
    first: int = problem.operation[one]
    second: int = problem.operation[other]
    if state.open_count[second] == 1 or 1 < state.open_count[first] <= state.open_count[second]:
        return first
    return second


@lean
def _roomiest_mode(problem: Problem, state: State, operation: int) -> int:
    """Return the open mode whose tightest conflict with an assigned operation is the loosest."""
    best = _NONE
    most_room = -inf
    for mode in range(problem.first_mode[operation], problem.first_mode[operation + 1]):
        if not state.is_open[mode]:
            continue
        room = inf
        for other in _rivals(problem, mode):
            if _is_assigned(problem, state, other) and may_clash(problem, state, mode, other):
                room = min(room, flexibility(problem, state, mode, other))
        if room > most_room or (room == most_room and problem.time[mode] < problem.time[best]):
            best = mode
            most_room = room
    return best
