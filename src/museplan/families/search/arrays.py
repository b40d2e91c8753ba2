"""A search in floats and flat arrays, for numpy and the compiled kernels."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from museplan.families.search.model import Search

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]


class Arrays(NamedTuple):
    """The searcher's moves and the object's flows are in compressed sparse row form.

    The moves from a cell are those from `first_move[cell]` up to `first_move[cell + 1]`, and
    staying is one of them. Flows are numbered in the same way.
    """

    prior: Floats
    pod: Floats
    first_move: Ints
    move_to: Ints
    move_probability: Floats
    """For each of the searcher's moves, the probability that the object makes the same move."""
    first_flow: Ints
    flow_to: Ints
    flow_probability: Floats


def arrays_of(search: Search) -> Arrays:
    """Return the search with each probability rounded to the nearest float."""
    moves = [search.choices(cell) for cell in range(len(search.cells))]
    move_probability = []
    flow_probability = []
    for targets, row in zip(moves, search.motion, strict=True):
        move_probability += [row.get(target, 0) for target in targets]
        flow_probability += list(row.values())
    first_move, move_to = _compressed(moves)
    first_flow, flow_to = _compressed(search.motion)
    return Arrays(
        prior=np.array(search.prior, np.float64),
        pod=np.array(search.pod, np.float64),
        first_move=first_move,
        move_to=move_to,
        move_probability=np.array(move_probability, np.float64),
        first_flow=first_flow,
        flow_to=flow_to,
        flow_probability=np.array(flow_probability, np.float64),
    )


def origins(first: Ints) -> Ints:
    """Given `first_move` or `first_flow`, return the cell that each move or flow leaves."""
    cells = np.arange(len(first) - 1)
    return np.repeat(cells, np.diff(first))


def drifted(arrays: Arrays, masses: Floats) -> Floats:
    """Return the masses after the object has made one move."""
    carried = masses[origins(arrays.first_flow)] * arrays.flow_probability
    later = np.bincount(arrays.flow_to, weights=carried, minlength=len(masses))
    return later.astype(np.float64)


def unsearched(arrays: Arrays, steps: int) -> Floats:
    """Return a row of masses for each step, as they are if nobody searches (equation 9)."""
    masses = [arrays.prior]
    while len(masses) < steps:
        masses.append(drifted(arrays, masses[-1]))
    return np.array(masses)


def _compressed(rows: Sequence[Iterable[int]]) -> tuple[Ints, Ints]:
    """Return where each row starts, and the entries of all rows in one array."""
    starts = [0]
    entries: list[int] = []
    for row in rows:
        entries.extend(row)
        starts.append(len(entries))
    return np.array(starts, np.int64), np.array(entries, np.int64)
