"""The modes that each operation may still take, and how much room two on one machine have."""

from math import sqrt
from typing import NamedTuple

from museplan.families.shops.solvers.flattening.kernels.network import (
    UNBOUNDED,
    at_least,
    at_most,
    end_of,
    start_of,
)
from museplan.runtime.jit import Flags, Ints, lean, lean_inlined


class Problem(NamedTuple):
    first_mode: Ints
    """An operation's modes run from its entry to the next one's."""
    operation: Ints
    machine: Ints
    time: Ints
    setup_row: Ints
    setup_column: Ints
    """These five are by mode. A row and a column add up to an index in `setups`."""
    setups: Ints
    by_machine: Ints
    """All modes, sorted by their machines."""
    first_of_machine: Ints
    """A machine's part of `by_machine` runs from its entry to the next one's."""


class State(NamedTuple):
    distances: Ints
    is_open: Flags
    """By mode: whether it may still be taken."""
    open_count: Ints
    """By operation. One with a single open mode is *assigned*."""
    is_free: Flags
    """By operation: whether it has lost its place on a machine."""


@lean_inlined
def setup(problem: Problem, first: int, second: int) -> int:
    time: int = problem.setups[problem.setup_row[first] + problem.setup_column[second]]
    return time


@lean_inlined
def slack(problem: Problem, state: State, first: int, second: int) -> int:
    """Return the most time to spare if one mode goes before another. Below 0, it cannot."""
    end = end_of(problem.operation[first])
    widest_gap: int = state.distances[end, start_of(problem.operation[second])]
    return widest_gap - setup(problem, first, second)


@lean_inlined
def is_before(problem: Problem, state: State, first: int, second: int) -> bool:
    """Whether one mode goes before another in any case: the paper's co-slack is at least 0."""
    start = start_of(problem.operation[second])
    narrowest_gap: int = -state.distances[start, end_of(problem.operation[first])]
    return narrowest_gap >= setup(problem, first, second)


@lean_inlined
def may_clash(problem: Problem, state: State, one: int, other: int) -> bool:
    """Whether two modes on one machine are open, and not yet in an order."""
    if not state.is_open[other] or problem.operation[one] == problem.operation[other]:
        return False
    return not (is_before(problem, state, one, other) or is_before(problem, state, other, one))


@lean_inlined
def flexibility(problem: Problem, state: State, one: int, other: int) -> float:
    """Return the paper's VarEval of two modes, in a form that does not divide by a slack of 0."""
    forward = slack(problem, state, one, other)
    backward = slack(problem, state, other, one)
    if forward < 0 or backward < 0:
        return float(max(forward, backward))
    return sqrt(float(forward) * float(backward))


@lean_inlined
def put_before(problem: Problem, state: State, first: int, second: int) -> bool:
    end = end_of(problem.operation[first])
    start = start_of(problem.operation[second])
    return at_least(state.distances, end, start, setup(problem, first, second))


@lean_inlined
def close(problem: Problem, state: State, mode: int) -> None:
    state.is_open[mode] = False
    state.open_count[problem.operation[mode]] -= 1


@lean
def fit_times(problem: Problem, state: State, operation: int) -> bool:
    """Close the modes whose times no longer fit, and hold the operation to those that are left."""
    start = start_of(operation)
    end = end_of(operation)
    shortest = UNBOUNDED
    longest = 0
    for mode in range(problem.first_mode[operation], problem.first_mode[operation + 1]):
        if not state.is_open[mode]:
            continue
        time = problem.time[mode]
        if -state.distances[end, start] <= time <= state.distances[start, end]:
            shortest = min(shortest, time)
            longest = max(longest, time)
        else:
            close(problem, state, mode)

    if not state.open_count[operation]:
        return False
    if shortest > -state.distances[end, start]:
        at_least(state.distances, start, end, shortest)
    if longest < state.distances[start, end]:
        at_most(state.distances, start, end, longest)
    return True


@lean
def assign(problem: Problem, state: State, mode: int) -> bool:
    """Close all other modes of the mode's operation. Return whether its time fits."""
    operation = problem.operation[mode]
    for other in range(problem.first_mode[operation], problem.first_mode[operation + 1]):
        if other != mode and state.is_open[other]:
            close(problem, state, other)
    return fit_times(problem, state, operation)
