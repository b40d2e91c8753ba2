"""Lists and heaps in arrays that exist already. numba's own are slow, and slow to compile."""

import numpy as np

from museplan.planners.lns.arrays import Lists
from museplan.planners.lns.workspace import Heap, Steps
from museplan.runtime.jit import Flags, Floats, Ints, inlined, lean, lean_inlined


@inlined
def items_of(lists: Lists, number: int) -> Ints:
    return lists.items[lists.start[number] : lists.start[number + 1]]


@inlined
def positions(lists: Lists, number: int) -> range:
    """Return where the items of one list stand, for tables with a row for each item."""
    return range(lists.start[number], lists.start[number + 1])


@lean_inlined
def contains(items: Ints, wanted: int) -> bool:
    for item in items:  # noqa: SIM110 (numba has no generators)
        if item == wanted:
            return True
    return False


@lean
def any_of(items: Ints) -> int:
    """Return a random item, or -1 if there is none."""
    return int(items[below(len(items))]) if len(items) else -1


@lean
def below(limit: int) -> int:
    """Return a random whole number from 0 to just below the limit."""
    return int(np.random.random() * limit)


@lean_inlined
def copy(source: Ints | Floats | Flags, target: Ints | Floats | Flags) -> None:
    for place in range(len(source)):
        target[place] = source[place]


@inlined
def listed(steps: Steps) -> Ints:
    return steps.actions[: steps.size[0]]


@lean_inlined
def append(steps: Steps, action: int) -> None:
    """Add an action. A list that is full stays so, which `is_full` shows."""
    if not is_full(steps):
        steps.actions[steps.size[0]] = action
        steps.size[0] += 1


@lean_inlined
def is_full(steps: Steps) -> bool:
    return bool(steps.size[0] == len(steps.actions))


@lean_inlined
def assign(steps: Steps, actions: Ints) -> None:
    copy(actions, steps.actions)
    steps.size[0] = len(actions)


@lean_inlined
def push(heap: Heap, rank: float, item: int) -> None:
    hole = heap.size[0]
    while hole > 0 and heap.ranks[(hole - 1) // 2] > rank:
        parent = (hole - 1) // 2
        heap.ranks[hole], heap.items[hole] = heap.ranks[parent], heap.items[parent]
        hole = parent
    heap.ranks[hole], heap.items[hole] = rank, item
    heap.size[0] += 1


@lean_inlined
def pop(heap: Heap) -> tuple[float, int]:
    """Remove the item of the least rank, and return the rank and the item."""
    least = heap.ranks[0], heap.items[0]
    heap.size[0] -= 1
    last = heap.size[0]
    hole = 0
    while 2 * hole + 1 < last:
        child = 2 * hole + 1
        if child + 1 < last and heap.ranks[child + 1] < heap.ranks[child]:
            child += 1
        if heap.ranks[child] >= heap.ranks[last]:
            break
        heap.ranks[hole], heap.items[hole] = heap.ranks[child], heap.items[child]
        hole = child
    heap.ranks[hole], heap.items[hole] = heap.ranks[last], heap.items[last]
    return least
