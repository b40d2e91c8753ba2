"""The discounted-mean bound on what the remaining steps can find.

A search finds at most what would be in its cell if nobody searched from now on, less what the
search just before it has already taken out of that. This depends on two steps only, so the best
path is found backwards, for all next moves at once.
"""

from typing import NamedTuple

from museplan.families.search.arrays import Arrays
from museplan.runtime.jit import Floats, Ints, inlined, kernel


class Scratch(NamedTuple):
    ahead: Floats
    """The unsearched masses, by steps from now."""
    gains: Floats
    """By the parity of the step: what the later steps can find after a search in each cell."""
    order: Ints
    """The cells by their distance from the searcher."""
    within: Ints
    """How many of them each step can reach."""
    seen: Ints


@kernel
def drift(arrays: Arrays, masses: Floats, later: Floats) -> None:
    first, target, chance = arrays.first_flow, arrays.flow_to, arrays.flow_chance
    later[:] = 0
    for cell in range(len(masses)):
        mass = masses[cell]
        if mass > 0:
            for flow in range(first[cell], first[cell + 1]):
                later[target[flow]] += mass * chance[flow]


@kernel
def gains_after(arrays: Arrays, scratch: Scratch, masses: Floats, here: int, left: int) -> Floats:
    """For each cell next to `here`, the most that the other `left - 1` steps add to its search."""
    first, target, chance, pod = arrays.first_move, arrays.move_to, arrays.move_chance, arrays.pod
    ahead, order = scratch.ahead, scratch.order
    _sort_by_distance(arrays, scratch, here, left)
    for cell in range(len(masses)):
        ahead[0, cell] = masses[cell]
    for step in range(1, left):
        drift(arrays, ahead[step - 1], ahead[step])
    scratch.gains[(left - 1) % 2] = 0
    for step in range(left - 2, -1, -1):
        gains, later, coming = scratch.gains[step % 2], scratch.gains[1 - step % 2], ahead[step + 1]
        for place in range(scratch.within[step]):
            cell, most = order[place], 0.0
            taken = ahead[step, cell] * pod[cell]
            for move in range(first[cell], first[cell + 1]):
                to = target[move]
                most = max(most, (coming[to] - taken * chance[move]) * pod[to] + later[to])
            gains[cell] = most
    result: Floats = scratch.gains[0]
    return result


@inlined
def _sort_by_distance(arrays: Arrays, scratch: Scratch, here: int, left: int) -> None:
    order, seen, done, size = scratch.order, scratch.seen, 0, 1
    seen[:] = 0
    order[0], seen[here] = here, 1
    for step in range(left):
        ring = size
        for place in range(done, ring):
            for move in range(arrays.first_move[order[place]], arrays.first_move[order[place] + 1]):
                if not seen[arrays.move_to[move]]:
                    order[size] = arrays.move_to[move]
                    seen[order[size]] = 1
                    size += 1
        done, scratch.within[step] = ring, size
