"""`exact`: branch and bound over paths, in passes that tolerate less and less.

A pass drops every subtree whose bound is within a share of the best path, and ends with the highest
bound that it dropped. No path beats that. Each pass halves the gap, so paths and bounds improve
from the first moments, and the last pass tolerates only the rounding of floats.
"""

from collections.abc import Callable

import numpy as np

from museplan.families.search.arrays import Arrays, arrays_of
from museplan.families.search.model import Search, Walk
from museplan.families.search.solvers.kernels.bound import Scratch
from museplan.families.search.solvers.kernels.memory import Memory
from museplan.families.search.solvers.kernels.tree import DEPTH, NODES, Tree, advance, open_node
from museplan.families.search.solvers.symmetry import symmetries
from museplan.runtime.jit import INTERPRETED
from museplan.runtime.result import Outcome, Status

TOLERANCE = 1e-12
"""Paths whose values differ by less than this share count as equal."""

_LAST_GAP = 0.02
_SLOTS, _MEMORY_FLOATS = 64, 2**24
_WORK_AT_ONCE = 10**5 if INTERPRETED else 10**7


def solve(
    send: Callable[[Walk | float], object], search: Search, seed: int, first_only: bool
) -> Outcome:
    arrays = arrays_of(search)
    scratch, tree, memory = _scratch(search), _tree(search, arrays), _memory(search, arrays)
    batch = 1 + _WORK_AT_ONCE // (search.steps * (len(arrays.flow_to) + len(arrays.move_to)))
    slack, sent = 1.0, tree.best[0]
    while True:
        open_node(arrays, scratch, tree, 0)
        while tree.tally[DEPTH] >= 0:
            advance(arrays, scratch, tree, memory, slack, tree.tally[NODES] + batch)
            if tree.best[0] > sent:
                sent = tree.best[0]
                send(tuple(map(int, tree.best_cells[1:])))
                if first_only:
                    return Outcome(Status.SOLVED, nodes=int(tree.tally[NODES]))
        bound = float(tree.closed[0])
        if slack == TOLERANCE or bound <= sent * (1 + TOLERANCE):
            return Outcome(Status.OPTIMAL, nodes=int(tree.tally[NODES]))
        send(min(bound * (1 + TOLERANCE), 1.0))
        gap = min(bound / sent - 1, slack) if sent else slack
        slack = gap / 2 if gap > _LAST_GAP else TOLERANCE


def _scratch(search: Search) -> Scratch:
    cells, steps = len(search.cells), search.steps
    order, within, seen = (np.zeros(size, np.int64) for size in (cells, steps, cells))
    return Scratch(np.zeros((steps, cells)), np.zeros((2, cells)), order, within, seen)


def _tree(search: Search, arrays: Arrays) -> Tree:
    steps = search.steps
    return Tree(
        cells=np.full(steps + 1, search.start),
        masses=np.tile(arrays.prior, (steps, 1)),
        found=np.zeros(steps + 1),
        children=np.zeros((steps, np.diff(arrays.first_move).max())),
        closed=np.zeros(steps),
        best_cells=np.full(steps + 1, search.start),
        best=np.full(1, -0.25),  # Below every value, and so that no slack lifts it to one.
        tally=np.zeros(2, np.int64),
    )


def _memory(search: Search, arrays: Arrays) -> Memory:
    cells, images = len(search.cells), symmetries(arrays)
    buckets = min(search.steps * cells, 1 + _MEMORY_FLOATS // (_SLOTS * cells))
    return Memory(
        masses=np.zeros((buckets, _SLOTS, cells)),
        bounds=np.zeros((buckets, _SLOTS)),
        owner=np.full(buckets, -1),
        stored=np.zeros(buckets, np.int64),
        images=images,
        sources=np.argsort(images, axis=1),
        orbit=images.min(axis=0),
        turned=np.zeros(cells),
    )
