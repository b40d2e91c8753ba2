"""A search in floats and flat arrays."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from museplan.families.search.model import Search

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]


class Arrays(NamedTuple):
    prior: Floats
    pod: Floats
    first_move: Ints
    """The searcher's moves from a cell, staying included, reach up to those of the next cell."""
    move_to: Ints
    move_chance: Floats
    """That the object makes the same move."""
    first_flow: Ints
    flow_to: Ints
    flow_chance: Floats


def arrays_of(search: Search) -> Arrays:
    moves = [search.choices(cell) for cell in range(len(search.cells))]
    along = (row.get(to, 0) for row, ends in zip(search.motion, moves, strict=True) for to in ends)
    return Arrays(
        np.array(search.prior, np.float64),
        np.array(search.pod, np.float64),
        *_flat(moves),
        np.array(list(along), np.float64),
        *_flat(search.motion),
        np.array([chance for row in search.motion for chance in row.values()], np.float64),
    )


def origins(first: Ints) -> Ints:
    """The cell that each move, or each flow, leaves."""
    return np.repeat(np.arange(len(first) - 1), np.diff(first))


def drifted(arrays: Arrays, masses: Floats) -> Floats:
    flows = masses[origins(arrays.first_flow)] * arrays.flow_chance
    return np.bincount(arrays.flow_to, flows, len(masses)).astype(np.float64)


def unsearched(arrays: Arrays, steps: int) -> Floats:
    """Where the object is at each step if nobody searches. Equation (9)."""
    masses = [arrays.prior]
    while len(masses) < steps:
        masses.append(drifted(arrays, masses[-1]))
    return np.array(masses)


def _flat(rows: Sequence[Iterable[int]]) -> tuple[Ints, Ints]:
    lists = [list(row) for row in rows]
    return np.cumsum([0, *map(len, lists)]), np.array([c for row in lists for c in row], np.int64)
