"""The moves of the tabu search, and estimates of their makespans.

Only a change to a critical path can shorten a schedule. Such a path falls into *blocks*, whose
operations follow one another on one machine. A move either shifts an operation within its block
(the neighbourhood N7 of Zhang, Li, Guan and Rao, 2007), or puts it on another machine (after
Mastrolilli and Gambardella, 2000).

A move's estimate is the longest path through the operations that it rearranges, with all other
heads and tails as they are (Balas and Vazacopoulos, 1998).
"""

from museplan.families.shops.solvers.tabu.kernels.graph import (
    NONE,
    Graph,
    Problem,
    end_of,
    finish_of,
    job_head,
    job_tail,
    machine_head,
    machine_tail,
    may_reach,
    setup_between,
)
from museplan.families.shops.solvers.tabu.kernels.memory import (
    STEP,
    Memory,
    arc_index,
    consider,
    random_below,
)
from museplan.runtime.jit import lean, lean_inlined

_INNER_REACH = 6
"""With setups, a move between two inner places of a block can gain too. It goes at most so far."""


@lean
def consider_all(problem: Problem, graph: Graph, memory: Memory, makespan: int) -> None:
    """Let the memory consider each move on a random critical path."""
    path = memory.path
    first = _critical_path(problem, graph, memory, makespan)
    for index in range(first, len(path)):
        operation = path[index]
        for mode in range(problem.first_mode[operation], problem.first_mode[operation + 1]):
            if mode != graph.mode[operation]:
                _consider_machine(problem, graph, memory, operation, mode)

        is_last = index + 1 == len(path)
        if is_last or graph.machine_next[operation] != path[index + 1]:
            _consider_block(problem, graph, memory, first, index)
            first = index + 1


@lean
def _critical_path(problem: Problem, graph: Graph, memory: Memory, makespan: int) -> int:
    """Put a critical path at the end of `memory.path`, and return the index at which it begins."""
    operation = NONE
    ties = 0
    for job_end in problem.job_ends:
        if finish_of(problem, graph, job_end) == makespan:
            ties += 1
            if random_below(memory, ties) == 0:
                operation = job_end

    index = len(memory.path)
    while operation != NONE:
        index -= 1
        memory.path[index] = operation
        operation = _critical_predecessor(problem, graph, memory, operation)
    return index


@lean_inlined
def _critical_predecessor(problem: Problem, graph: Graph, memory: Memory, operation: int) -> int:
    head = graph.head[operation]
    in_job: int = problem.job_previous[operation]
    if end_of(graph, in_job) != head:
        in_job = NONE
    on_machine: int = graph.machine_previous[operation]
    if machine_head(problem, graph, on_machine, graph.mode[operation]) != head:
        on_machine = NONE

    if in_job == NONE or (on_machine != NONE and random_below(memory, 2) == 0):
        return on_machine
    return in_job


@lean
def _consider_block(problem: Problem, graph: Graph, memory: Memory, first: int, last: int) -> None:
    """Consider the shifts within the block from `path[first]` to `path[last]`.

    Without setups, a shift can gain only if it changes the block's first or last operation. It
    must be the last one if the block starts at time 0, and the first if the schedule ends with it.
    """
    opener = memory.path[first]
    closer = memory.path[last]
    front_matters = problem.has_setups or graph.head[opener] > 0
    back_matters = problem.has_setups or graph.tail[closer] > graph.time[closer]

    for low in range(first, last):
        reach = low
        if low == first and front_matters:
            reach = last
        elif problem.has_setups:
            reach = min(low + _INNER_REACH, last)
        for high in range(low + 1, reach + 1):
            _consider_shifts(problem, graph, memory, low, high)
        if reach < last and back_matters:
            _consider_shifts(problem, graph, memory, low, last)


@lean
def _consider_shifts(problem: Problem, graph: Graph, memory: Memory, low: int, high: int) -> None:
    """Consider putting `path[low]` after `path[high]`, and `path[high]` before `path[low]`."""
    path = memory.path
    step = memory.counters[STEP]
    early = path[low]
    late = path[high]

    if not may_reach(graph, problem.job_next[early], late):
        is_tabu = False
        for index in range(low + 1, high + 1):
            is_tabu |= memory.arc_expiry[arc_index(memory, path[index], early)] > step
        estimate = _estimate_rotation(problem, graph, memory, low, high, low + 1)
        consider(memory, early, graph.mode[early], late, estimate, 0, is_tabu)

    # For neighbours, the two shifts are the same swap.
    if high > low + 1 and not may_reach(graph, early, problem.job_previous[late]):
        is_tabu = False
        for index in range(low, high):
            is_tabu |= memory.arc_expiry[arc_index(memory, late, path[index])] > step
        estimate = _estimate_rotation(problem, graph, memory, low, high, high)
        consider(
            memory, late, graph.mode[late], graph.machine_previous[early], estimate, 0, is_tabu
        )


@lean_inlined
def _estimate_rotation(
    problem: Problem, graph: Graph, memory: Memory, low: int, high: int, opener: int
) -> int:
    """Estimate the order that runs from `path[opener]` to `path[high]`, and on from `path[low]`."""
    path = memory.path
    previous = graph.machine_previous[path[low]]
    end = end_of(graph, previous)
    estimate = 0
    index = opener
    for _ in range(high - low + 1):
        operation = path[index]
        on_machine = end + setup_between(problem, graph.mode[previous], graph.mode[operation])
        end = max(job_head(problem, graph, operation), on_machine) + graph.time[operation]
        estimate = max(estimate, end + job_tail(problem, graph, operation))
        previous = operation
        index = low if index == high else index + 1
    after = graph.machine_next[path[high]]
    return max(estimate, end + machine_tail(problem, graph, graph.mode[previous], after))


@lean
def _consider_machine(
    problem: Problem, graph: Graph, memory: Memory, operation: int, mode: int
) -> None:
    """Consider each place for the operation on the machine of another mode."""
    is_tabu = memory.mode_expiry[mode] > memory.counters[STEP]
    extra_work = problem.mode_time[mode] - graph.time[operation]
    head = job_head(problem, graph, operation)
    tail = job_tail(problem, graph, operation)

    before = NONE
    after = graph.machine_first[problem.mode_machine[mode]]
    while not may_reach(graph, problem.job_next[operation], before):
        if not may_reach(graph, after, problem.job_previous[operation]):
            start = max(head, machine_head(problem, graph, before, mode))
            rest = max(tail, machine_tail(problem, graph, mode, after))
            estimate = start + problem.mode_time[mode] + rest
            consider(memory, operation, mode, before, estimate, extra_work, is_tabu)
        if after == NONE:
            return
        before = after
        after = graph.machine_next[after]
