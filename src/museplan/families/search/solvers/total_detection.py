"""`total-detection`: the heuristic of Morin et al. (2012, section 3.4), followed once to the end.

A table for each step holds, for each cell of the searcher and of the object, the probability of
detection from that step on if the searcher could see where the object is. Each step goes to the
cell where that is highest, averaged over the masses. This proves nothing about the path.
"""

from collections.abc import Callable

import numpy as np

from museplan.families.search.arrays import Arrays, Floats, arrays_of, drifted
from museplan.families.search.model import Search, Walk
from museplan.runtime.result import Outcome, Status

MAX_ENTRIES = 100_000_000


def solve(send: Callable[[Walk], object], search: Search, seed: int, first_only: bool) -> Outcome:
    """Send the heuristic's walk, unless its tables would not fit into the memory."""
    arrays = arrays_of(search)
    if _entries(arrays, search.steps) > MAX_ENTRIES:
        return Outcome(Status.UNSUPPORTED, "total-detection's tables would be too large")
    tables = _detection_tables(arrays, search.steps)
    send(_greedy_walk(search, arrays, tables))
    return Outcome(Status.SOLVED)


def _entries(arrays: Arrays, steps: int) -> int:
    """Return how many numbers `_detection_tables` holds at most."""
    cells = len(arrays.pod)
    temporary = cells * (len(arrays.move_to) + len(arrays.flow_to))
    return steps * cells * cells + temporary


def _detection_tables(arrays: Arrays, steps: int) -> list[Floats]:
    """Return a table for each step, with the searcher's cell as row and the object's as column."""
    same_cell = np.diag_indices(len(arrays.pod))
    table = np.diag(arrays.pod)  # The last step can only find the object in its own cell.
    tables = [table]
    for _ in range(steps - 1):
        # The searcher takes the best move, averaged over the object's moves (equation 19).
        after_best_move = np.maximum.reduceat(table[arrays.move_to], arrays.first_move[:-1])
        by_flow = after_best_move[:, arrays.flow_to] * arrays.flow_probability
        table = np.add.reduceat(by_flow, arrays.first_flow[:-1], axis=1)
        # In the object's own cell, this step's search comes first (equation 18).
        table[same_cell] = arrays.pod + (1 - arrays.pod) * table[same_cell]
        tables.append(table)
    return tables[::-1]


def _greedy_walk(search: Search, arrays: Arrays, tables: list[Floats]) -> Walk:
    walk = []
    here = search.start
    masses = arrays.prior.copy()
    for table in tables:
        choices = list(search.choices(here))
        promise = table[choices] @ masses  # Equation 20.
        here = choices[int(np.argmax(promise))]
        walk.append(here)
        masses[here] *= 1 - arrays.pod[here]
        masses = drifted(arrays, masses)
    return tuple(walk)
