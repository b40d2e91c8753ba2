"""Branch and bound in floats: owns the kernels' memory, and knows how far their rounding can go."""

import math
import sys

import numpy as np

from museplan.families.search.arrays import Arrays, arrays_of
from museplan.families.search.model import Search, Walk
from museplan.families.search.solvers.kernels.bound import Scratch
from museplan.families.search.solvers.kernels.dominance import NO_KEY, DominanceTable
from museplan.families.search.solvers.kernels.tree import DEPTH, NODES, Tree, advance, open_node
from museplan.families.search.solvers.symmetry import symmetries

UNDERFLOW = 1e-300
"""More than all that a path's value or bound can lose to numbers too small for a float."""

_NO_PATH_YET = -0.25
"""The best value at first. Even with a slack of 1, every bound exceeds the cutoff that it gives."""
_SLOTS_PER_BUCKET = 64
_TABLE_FLOATS = 2**24


class BranchAndBound:
    """Searches the tree of paths in passes. The best path and the dominance table outlast a pass.

    A path's true value, and what the floats say of it, differ by at most the share
    `rounding_error` of the optimum, plus UNDERFLOW.
    """

    def __init__(self, search: Search) -> None:
        arrays = arrays_of(search)
        self._arrays = arrays
        self._scratch = _scratch(search)
        self._tree = _tree(search, arrays)
        self._table = _dominance_table(search, arrays)
        self.rounding_error = _rounding_error(search, arrays)
        self.work_per_node = search.steps * (len(arrays.flow_to) + len(arrays.move_to))
        """Roughly, the multiplications that opening a node takes."""

    @property
    def nodes(self) -> int:
        """How many nodes all passes have opened."""
        return int(self._tree.counters[NODES])

    @property
    def best_value(self) -> float:
        """The value that a path must beat."""
        return float(self._tree.best_value[0])

    @property
    def best_walk(self) -> Walk:
        """The path that `find_better` found last."""
        return tuple(self._tree.best_cells[1:].tolist())

    @property
    def is_finished(self) -> bool:
        """Whether the pass has ended."""
        return bool(self._tree.counters[DEPTH] < 0)

    @property
    def bound(self) -> float:
        """After a pass: the highest value or bound that it has met."""
        return float(self._tree.tried_bound[0])

    def start_pass(self) -> None:
        open_node(self._arrays, self._scratch, self._tree, 0)

    def find_better(self, slack: float, node_limit: int) -> bool:
        """Go on to the next path that beats `best_value` by more than the share `slack`.

        Return False if the pass ends first, or `nodes` reaches the limit.
        """
        return advance(self._arrays, self._scratch, self._tree, self._table, slack, node_limit)

    def set_value_to_beat(self, value: float) -> None:
        self._tree.best_value[0] = value

    def skip_subtree(self, steps: int) -> None:
        """Leave out all further paths that share so many steps with the path just found."""
        parent = steps - 1
        self._tree.counters[DEPTH] = parent
        # Nothing is known of those paths, so the parent must not bound another subtree.
        self._tree.tried_bound[parent] = math.inf


def _rounding_error(search: Search, arrays: Arrays) -> float:
    """Return a limit on the error of any value or bound, as a share of the optimum.

    A mass is made of sums and products of positive numbers, so its relative error grows by at
    most one rounding for each operation. A bound adds up a term for each step. No term exceeds
    the optimum, since a path that goes to the term's cell finds at least that much in all.
    Dominance can add a sum over the cells at each depth.
    """
    most_inflows = int(np.bincount(arrays.flow_to).max())
    other_roundings = 8  # For each step's inputs, its search and its term.
    per_mass = search.steps * (most_inflows + other_roundings)
    roundings = search.steps * (per_mass + len(search.cells))
    # One rounding is half an epsilon, and a bound that prunes is at most twice the optimum.
    # The factor 2 is a reserve, for errors of errors.
    return 2 * roundings * sys.float_info.epsilon


def _scratch(search: Search) -> Scratch:
    cells = len(search.cells)
    return Scratch(
        unsearched=np.zeros((search.steps, cells)),
        gains=np.zeros((2, cells)),
        by_distance=np.zeros(cells, np.int64),
        reachable=np.zeros(search.steps, np.int64),
        seen=np.zeros(cells, np.int64),
    )


def _tree(search: Search, arrays: Arrays) -> Tree:
    steps = search.steps
    most_moves = np.diff(arrays.first_move).max()
    return Tree(
        cells=np.full(steps + 1, search.start),
        masses=np.tile(arrays.prior, (steps, 1)),
        found=np.zeros(steps + 1),
        child_bounds=np.zeros((steps, most_moves)),
        tried_bound=np.zeros(steps),
        best_cells=np.full(steps + 1, search.start),
        best_value=np.full(1, _NO_PATH_YET),
        counters=np.zeros(2, np.int64),
    )


def _dominance_table(search: Search, arrays: Arrays) -> DominanceTable:
    cells = len(search.cells)
    images = symmetries(arrays)
    # Each key has a bucket of its own, if the memory allows.
    affordable = 1 + _TABLE_FLOATS // (_SLOTS_PER_BUCKET * cells)
    buckets = min(search.steps * cells, affordable)
    return DominanceTable(
        masses=np.zeros((buckets, _SLOTS_PER_BUCKET, cells)),
        bounds=np.zeros((buckets, _SLOTS_PER_BUCKET)),
        keys=np.full(buckets, NO_KEY),
        counts=np.zeros(buckets, np.int64),
        images=images,
        preimages=np.argsort(images, axis=1),
        representatives=images.min(axis=0),
        mapped=np.zeros(cells),
    )
