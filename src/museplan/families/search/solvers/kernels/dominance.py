"""Dominance: bounds a new subtree by a finished one with the same step and cell.

What a path finds is linear in the masses, with weights from 0 to 1. So from masses b, no path finds
more than the best path from masses a, plus the sum of max(b - a, 0) over the cells.

A symmetry maps every path to one of the same value. So masses are stored and compared under a
symmetry that takes the searcher's cell to its representative, the lowest of its images.
"""

from typing import NamedTuple

from museplan.runtime.jit import Floats, Ints, kernel

UNKNOWN = -1.0
"""In place of a bound, which is never negative."""
NO_KEY = -1


class DominanceTable(NamedTuple):
    """A hash table of finished subtrees, whose keys are a step and a representative cell.

    A bucket holds the latest subtrees of one key, in a ring of slots. Another key evicts them all,
    which loses pruning but never makes a bound wrong.
    """

    masses: Floats
    """By bucket, slot and cell."""
    bounds: Floats
    """By bucket and slot: the most that the remaining steps find from those masses."""
    keys: Ints
    """Each bucket's key."""
    counts: Ints
    """How many subtrees each bucket has taken under its key, the overwritten ones included."""
    images: Ints
    """By symmetry and cell: where the symmetry takes the cell."""
    preimages: Ints
    """The inverses of the symmetries."""
    representatives: Ints
    mapped: Floats
    """Working memory, for masses under a symmetry."""


@kernel
def remember(table: DominanceTable, step: int, cell: int, masses: Floats, bound: float) -> None:
    """Store that the steps after `step` find at most `bound` from this cell and these masses."""
    representative = table.representatives[cell]
    key = step * len(masses) + representative
    bucket = key % len(table.keys)
    if table.keys[bucket] != key:
        table.keys[bucket] = key
        table.counts[bucket] = 0

    # Any one symmetry that leads to the representative will do, since `recall` tries them all.
    symmetry = 0
    while table.images[symmetry, cell] != representative:
        symmetry += 1

    slot = table.counts[bucket] % table.bounds.shape[1]
    for image in range(len(masses)):
        table.masses[bucket, slot, image] = masses[table.preimages[symmetry, image]]
    table.bounds[bucket, slot] = bound
    table.counts[bucket] += 1


@kernel
def recall(table: DominanceTable, step: int, cell: int, masses: Floats, cutoff: float) -> float:
    """Return a bound of at most `cutoff` on what the steps after `step` find, or else UNKNOWN."""
    representative = table.representatives[cell]
    key = step * len(masses) + representative
    bucket = key % len(table.keys)
    if table.keys[bucket] != key:
        return UNKNOWN

    mapped = table.mapped
    filled_slots = min(table.counts[bucket], table.bounds.shape[1])
    for symmetry in range(len(table.images)):
        if table.images[symmetry, cell] != representative:
            continue
        for image in range(len(masses)):
            mapped[image] = masses[table.preimages[symmetry, image]]
        for slot in range(filled_slots):
            bound: float = table.bounds[bucket, slot]
            if bound > cutoff:  # The excess could only raise it further.
                continue
            for image in range(len(masses)):
                bound += max(mapped[image] - table.masses[bucket, slot, image], 0.0)
            if bound <= cutoff:
                return bound
    return UNKNOWN
