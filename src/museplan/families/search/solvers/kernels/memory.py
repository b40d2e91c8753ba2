"""Dominance: what finished subtrees say about a new one.

What a path finds is linear in the masses, with weights from 0 to 1. So from masses b, no path finds
more than the best from masses a, plus all that b exceeds a by. A symmetry turns every path into one
of the same value, so masses are stored and compared as seen from one cell of each orbit.
"""

from typing import NamedTuple

from museplan.runtime.jit import Floats, Ints, kernel


class Memory(NamedTuple):
    """Each step and cell has a bucket, which keeps the latest subtrees."""

    masses: Floats
    bounds: Floats
    """The most that the remaining steps find from those masses."""
    owner: Ints
    stored: Ints
    images: Ints
    """A row for each symmetry."""
    sources: Ints
    """Their inverses."""
    orbit: Ints
    """Each cell's lowest image."""
    turned: Floats


@kernel
def remember(memory: Memory, step: int, cell: int, masses: Floats, bound: float) -> None:
    key = step * len(masses) + memory.orbit[cell]
    bucket, symmetry = key % len(memory.owner), 0
    if memory.owner[bucket] != key:
        memory.owner[bucket], memory.stored[bucket] = key, 0
    while memory.images[symmetry, cell] != memory.orbit[cell]:
        symmetry += 1
    slot = memory.stored[bucket] % memory.bounds.shape[1]
    for place in range(len(masses)):
        memory.masses[bucket, slot, place] = masses[memory.sources[symmetry, place]]
    memory.bounds[bucket, slot] = bound
    memory.stored[bucket] += 1


@kernel
def recall(memory: Memory, step: int, cell: int, masses: Floats, enough: float) -> float:
    """A bound of at most `enough` on what the remaining steps find, or else a negative number."""
    key = step * len(masses) + memory.orbit[cell]
    bucket, turned = key % len(memory.owner), memory.turned
    if memory.owner[bucket] != key:
        return -1.0
    for symmetry in range(len(memory.images)):
        if memory.images[symmetry, cell] == memory.orbit[cell]:
            for place in range(len(masses)):
                turned[place] = masses[memory.sources[symmetry, place]]
            for slot in range(min(memory.stored[bucket], memory.bounds.shape[1])):
                bound: float = memory.bounds[bucket, slot]
                if bound <= enough:
                    for place in range(len(masses)):
                        bound += max(turned[place] - memory.masses[bucket, slot, place], 0.0)
                    if bound <= enough:
                        return bound
    return -1.0
