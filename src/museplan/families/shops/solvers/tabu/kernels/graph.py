"""A schedule as a graph, whose arcs lead to the next operation of a job and of a machine.

An operation's *head* is its earliest start. Its *tail* is the longest path from its start to the
end of the schedule. Where the two add up to the makespan, the operation is *critical*.

Arrays by operation have one more place at their end, for NONE. Its time, head and tail are 0.
"""

from typing import NamedTuple

from museplan.runtime.jit import Flags, Ints, kernel, lean, lean_inlined

NONE = -1


class Problem(NamedTuple):
    job_previous: Ints
    job_next: Ints
    release: Ints
    delivery: Ints
    """A time that must pass after the operation's end. Deadlines take this form."""
    job_ends: Ints
    """The last operation of each job."""
    first_mode: Ints
    """An operation's modes run from its entry to the next one's."""
    mode_machine: Ints
    mode_time: Ints
    setup_row: Ints
    setup_column: Ints
    """By mode. The row of one and the column of the next add up to an index in `setups`."""
    setups: Ints
    has_setups: bool


class Graph(NamedTuple):
    mode: Ints
    time: Ints
    machine_previous: Ints
    machine_next: Ints
    machine_first: Ints
    order: Ints
    """The operations, so that every arc leads forward."""
    position: Ints
    head: Ints
    tail: Ints
    marked: Flags
    waiting: Ints
    """Working space for `move`."""


@lean_inlined
def setup_between(problem: Problem, first_mode: int, second_mode: int) -> int:
    """Return the setup time between two modes on one machine. Either may be NONE."""
    if not problem.has_setups or first_mode == NONE or second_mode == NONE:
        return 0
    index = problem.setup_row[first_mode] + problem.setup_column[second_mode]
    time: int = problem.setups[index]
    return time


@lean_inlined
def end_of(graph: Graph, operation: int) -> int:
    end: int = graph.head[operation] + graph.time[operation]
    return end


@lean_inlined
def job_head(problem: Problem, graph: Graph, operation: int) -> int:
    """Return when the operation's job is ready for it."""
    head: int = max(problem.release[operation], end_of(graph, problem.job_previous[operation]))
    return head


@lean_inlined
def job_tail(problem: Problem, graph: Graph, operation: int) -> int:
    """Return the longest path from the operation's end that goes on with its job."""
    tail: int = max(problem.delivery[operation], graph.tail[problem.job_next[operation]])
    return tail


@lean_inlined
def machine_head(problem: Problem, graph: Graph, before: int, mode: int) -> int:
    """Return when a machine is ready for a mode that comes directly after `before`."""
    return end_of(graph, before) + setup_between(problem, graph.mode[before], mode)


@lean_inlined
def machine_tail(problem: Problem, graph: Graph, mode: int, after: int) -> int:
    """Return the longest path from a mode's end that goes on with `after` on its machine."""
    tail: int = setup_between(problem, mode, graph.mode[after]) + graph.tail[after]
    return tail


@lean_inlined
def may_reach(graph: Graph, source: int, target: int) -> bool:
    """Return False only if there surely is no path from the source to the target."""
    if source == NONE or target == NONE:
        return False
    if source == target:
        return True
    return bool(
        graph.position[source] < graph.position[target]
        and end_of(graph, source) <= graph.head[target]
        and graph.tail[source] - graph.time[source] >= graph.tail[target]
    )


@lean_inlined
def finish_of(problem: Problem, graph: Graph, operation: int) -> int:
    finish: int = end_of(graph, operation) + problem.delivery[operation]
    return finish


@lean
def makespan(problem: Problem, graph: Graph) -> int:
    """Return the length of the longest path, with its delivery."""
    longest = 0
    for operation in problem.job_ends:
        longest = max(longest, finish_of(problem, graph, operation))
    return longest


@kernel
def load(problem: Problem, graph: Graph, modes: Ints, order: Ints) -> int:
    """Let each machine do its operations in this order, and return the makespan.

    The order must be that of each job, too.
    """
    graph.machine_first[:] = NONE
    for position in range(len(order) - 1, -1, -1):
        operation = order[position]
        graph.order[position] = operation
        graph.position[operation] = position
        _link(problem, graph, operation, modes[operation], NONE)
    _time_all(problem, graph, 0, len(order) - 1)
    return makespan(problem, graph)


@lean
def move(problem: Problem, graph: Graph, operation: int, mode: int, before: int) -> None:
    """Put the operation directly after `before` on the mode's machine, or first if that is NONE.

    The move must not close a cycle.
    """
    old_position = graph.position[operation]
    _unlink(problem, graph, operation)
    _link(problem, graph, operation, mode, before)

    # No head changes before the part of the order that is rearranged, and no tail after it.
    first = last = old_position
    after = graph.machine_next[operation]
    if before != NONE and graph.position[before] > old_position:
        last = graph.position[before]
        _shift(graph, problem.job_previous, graph.machine_previous, old_position, last, 1)
    elif after != NONE and graph.position[after] < old_position:
        first = graph.position[after]
        _shift(graph, problem.job_next, graph.machine_next, old_position, first, -1)
    _time_all(problem, graph, first, last)


@lean_inlined
def _unlink(problem: Problem, graph: Graph, operation: int) -> None:
    before = graph.machine_previous[operation]
    after = graph.machine_next[operation]
    if before == NONE:
        graph.machine_first[problem.mode_machine[graph.mode[operation]]] = after
    else:
        graph.machine_next[before] = after
    if after != NONE:
        graph.machine_previous[after] = before


@lean_inlined
def _link(problem: Problem, graph: Graph, operation: int, mode: int, before: int) -> None:
    machine = problem.mode_machine[mode]
    graph.mode[operation] = mode
    graph.time[operation] = problem.mode_time[mode]
    if before == NONE:
        after = graph.machine_first[machine]
        graph.machine_first[machine] = operation
    else:
        after = graph.machine_next[before]
        graph.machine_next[before] = operation
    graph.machine_previous[operation] = before
    graph.machine_next[operation] = after
    if after != NONE:
        graph.machine_previous[after] = operation


@lean
def _shift(
    graph: Graph, job_link: Ints, machine_link: Ints, origin: int, target: int, step: int
) -> None:
    """Mend the order, by taking the operation at `origin` past the one at `target`.

    Those in between that are tied to it, by a chain of the links, go along.
    """
    graph.marked[graph.order[origin]] = True
    graph.waiting[0] = graph.order[origin]
    waiting_count = 1
    free = origin
    for position in range(origin + step, target + step, step):
        operation = graph.order[position]
        if graph.marked[job_link[operation]] or graph.marked[machine_link[operation]]:
            graph.marked[operation] = True
            graph.waiting[waiting_count] = operation
            waiting_count += 1
        else:
            graph.order[free] = operation
            graph.position[operation] = free
            free += step

    for index in range(waiting_count):
        operation = graph.waiting[index]
        graph.marked[operation] = False
        graph.order[free] = operation
        graph.position[operation] = free
        free += step


@lean
def _time_all(problem: Problem, graph: Graph, first: int, last: int) -> None:
    """Compute the heads from position `first` on, and the tails from position `last` back."""
    for position in range(first, len(graph.order)):
        operation = graph.order[position]
        before = graph.machine_previous[operation]
        on_machine = machine_head(problem, graph, before, graph.mode[operation])
        graph.head[operation] = max(job_head(problem, graph, operation), on_machine)
    for position in range(last, -1, -1):
        operation = graph.order[position]
        after = graph.machine_next[operation]
        on_machine = machine_tail(problem, graph, graph.mode[operation], after)
        rest = max(job_tail(problem, graph, operation), on_machine)
        graph.tail[operation] = graph.time[operation] + rest
