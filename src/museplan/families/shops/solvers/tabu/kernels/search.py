"""Tabu search: always make the best move that does not undo a recent one, even if it is uphill."""

from museplan.families.shops.solvers.tabu.kernels.graph import Graph, Problem, makespan, move
from museplan.families.shops.solvers.tabu.kernels.memory import (
    BEFORE,
    BEST_MAKESPAN,
    LAST_GAIN,
    MODE,
    OPERATION,
    STEP,
    TIES,
    Memory,
    arc_index,
    random_below,
)
from museplan.families.shops.solvers.tabu.kernels.moves import consider_all
from museplan.runtime.jit import lean, unlocked


@unlocked
def search(
    problem: Problem, graph: Graph, memory: Memory, steps: int, patience: int, target: int
) -> bool:
    """Make up to so many steps, and return whether the search is over.

    It is over after `patience` steps without gain, at a makespan of `target`, or without any move.
    """
    counters = memory.counters
    length = makespan(problem, graph)
    for _ in range(steps):
        if counters[STEP] - counters[LAST_GAIN] >= patience or counters[BEST_MAKESPAN] <= target:
            return True
        counters[STEP] += 1
        memory.allowed[TIES] = 0
        memory.forbidden[TIES] = 0
        consider_all(problem, graph, memory, length)
        choice = memory.allowed if memory.allowed[TIES] else memory.forbidden
        if not choice[TIES]:
            return True

        _forbid_undoing(graph, memory, choice[OPERATION], choice[MODE], choice[BEFORE])
        move(problem, graph, choice[OPERATION], choice[MODE], choice[BEFORE])
        length = makespan(problem, graph)
        if length < counters[BEST_MAKESPAN]:
            _keep_as_best(graph, memory, length)
    return False


@lean
def _forbid_undoing(graph: Graph, memory: Memory, operation: int, mode: int, before: int) -> None:
    """Make tabu the mode that a move gives up, or else each order of two that it reverses."""
    expiry = memory.counters[STEP] + memory.tenure + random_below(memory, memory.tenure)
    if mode != graph.mode[operation]:
        memory.mode_expiry[graph.mode[operation]] = expiry
    elif graph.head[before] > graph.head[operation]:
        passed = before
        while passed != operation:
            memory.arc_expiry[arc_index(memory, operation, passed)] = expiry
            passed = graph.machine_previous[passed]
    else:
        passed = graph.machine_previous[operation]
        while passed != before:
            memory.arc_expiry[arc_index(memory, passed, operation)] = expiry
            passed = graph.machine_previous[passed]


@lean
def _keep_as_best(graph: Graph, memory: Memory, length: int) -> None:
    memory.counters[BEST_MAKESPAN] = length
    memory.counters[LAST_GAIN] = memory.counters[STEP]
    for index in range(len(graph.order)):
        memory.best_order[index] = graph.order[index]
        memory.best_modes[index] = graph.mode[index]
