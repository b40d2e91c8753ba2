"""`total-detection`: the paper's heuristic (section 3.4), followed once from start to end.

w[t][y, o] is the chance of detection from step t on, with the searcher at y and the object at o,
if the searcher could see the object. Each step goes where that is highest on average.
"""

from collections.abc import Callable

import numpy as np

from museplan.families.search.arrays import Arrays, Floats, arrays_of, drifted
from museplan.families.search.model import Search, Walk
from museplan.runtime.result import Outcome, Status

MAX_ENTRIES = 100_000_000


def solve(send: Callable[[Walk], object], search: Search, seed: int, first_only: bool) -> Outcome:
    arrays = arrays_of(search)
    if entries(arrays, search.steps) > MAX_ENTRIES:
        return Outcome(Status.UNSUPPORTED, "total-detection's tables would be too large")
    send(dive(search, arrays, tables(arrays, search.steps)))
    return Outcome(Status.SOLVED)


def entries(arrays: Arrays, steps: int) -> int:
    """How many numbers `tables` holds at most."""
    return len(arrays.pod) * (steps * len(arrays.pod) + len(arrays.move_to) + len(arrays.flow_to))


def tables(arrays: Arrays, steps: int) -> list[Floats]:
    found, own = [np.diag(arrays.pod)], np.diag_indices(len(arrays.pod))
    while len(found) < steps:
        best = np.maximum.reduceat(found[-1][arrays.move_to], arrays.first_move[:-1])
        weighted = best[:, arrays.flow_to] * arrays.flow_chance
        table = np.add.reduceat(weighted, arrays.first_flow[:-1], axis=1)  # (19)
        table[own] = arrays.pod + (1 - arrays.pod) * table[own]  # (18)
        found.append(table)
    return found[::-1]


def dive(search: Search, arrays: Arrays, detection: list[Floats]) -> Walk:
    walk, masses = [search.start], arrays.prior.copy()
    for table in detection:
        choices = list(search.choices(walk[-1]))
        walk.append(choices[int(np.argmax(table[choices] @ masses))])  # (20)
        masses[walk[-1]] *= 1 - arrays.pod[walk[-1]]
        masses = drifted(arrays, masses)
    return tuple(walk[1:])
