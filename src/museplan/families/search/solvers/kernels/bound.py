"""The discounted-mean bound on what the remaining steps can find.

A search finds at most what would be in its cell if nobody searched from now on, less what the
search just before it has taken out of that. This is an upper bound, because the other searches
can only take more away. It depends on two consecutive steps only, so the path with the highest
sum is found by dynamic programming from the last step back, for all next moves at once.

Morin et al. (2012) credit this bound, DMEAN, to Lau, Huang and Dissanayake (2008).
"""

from typing import NamedTuple

from museplan.families.search.arrays import Arrays
from museplan.runtime.jit import Floats, Ints, inlined, kernel


class Scratch(NamedTuple):
    """Working memory for `gains_after`. Its steps count from the next one, which is 0."""

    unsearched: Floats
    """For each step, the masses if nobody searches."""
    gains: Floats
    """For each cell, the most that the steps after a search there add.

    Only two steps are needed at a time, so even steps use row 0 and odd steps row 1.
    """
    by_distance: Ints
    """The cells within reach, nearest to the searcher first."""
    reachable: Ints
    """For each step, how many of those cells it can search."""
    seen: Ints


@kernel
def drift(arrays: Arrays, masses: Floats, later: Floats) -> None:
    """Fill `later` with the masses after the object has made one move."""
    first_flow = arrays.first_flow
    flow_to = arrays.flow_to
    probability = arrays.flow_probability
    later[:] = 0
    for cell in range(len(masses)):
        mass = masses[cell]
        if mass > 0:
            for flow in range(first_flow[cell], first_flow[cell + 1]):
                later[flow_to[flow]] += mass * probability[flow]


@kernel
def gains_after(
    arrays: Arrays, scratch: Scratch, masses: Floats, here: int, steps_left: int
) -> Floats:
    """For each cell that can be searched next, return a bound on what the steps after that find.

    The entries of other cells mean nothing, and the next call overwrites them all.
    """
    first_move = arrays.first_move
    move_to = arrays.move_to
    probability = arrays.move_probability
    pod = arrays.pod
    unsearched = scratch.unsearched
    by_distance = scratch.by_distance
    _sort_by_distance(arrays, scratch, here, steps_left)

    # Forwards: let the object move undisturbed.
    for cell in range(len(masses)):
        unsearched[0, cell] = masses[cell]
    for step in range(1, steps_left):
        drift(arrays, unsearched[step - 1], unsearched[step])

    # Backwards: nothing follows the last step, and each earlier one takes its best move.
    last_step = steps_left - 1
    scratch.gains[last_step % 2] = 0
    for step in range(last_step - 1, -1, -1):
        gains = scratch.gains[step % 2]
        next_gains = scratch.gains[1 - step % 2]
        next_masses = unsearched[step + 1]
        for rank in range(scratch.reachable[step]):
            cell = by_distance[rank]
            taken = unsearched[step, cell] * pod[cell]
            best = 0.0
            for move in range(first_move[cell], first_move[cell + 1]):
                target = move_to[move]
                discounted = next_masses[target] - taken * probability[move]
                best = max(best, discounted * pod[target] + next_gains[target])
            gains[cell] = best
    first_gains: Floats = scratch.gains[0]
    return first_gains


@inlined
def _sort_by_distance(arrays: Arrays, scratch: Scratch, here: int, steps_left: int) -> None:
    """Fill `by_distance` and `reachable` by a breadth-first search from `here`."""
    queue = scratch.by_distance
    seen = scratch.seen
    seen[:] = 0
    seen[here] = 1
    queue[0] = here
    size = 1
    layer_start = 0
    for step in range(steps_left):
        layer_end = size
        for rank in range(layer_start, layer_end):
            cell = queue[rank]
            for move in range(arrays.first_move[cell], arrays.first_move[cell + 1]):
                target = arrays.move_to[move]
                if not seen[target]:
                    seen[target] = 1
                    queue[size] = target
                    size += 1
        layer_start = layer_end
        scratch.reachable[step] = size
