"""Depth-first branch and bound over paths, which can pause after any node.

A node at depth d is a path of d steps, and its children are the moves that can follow. The child
with the highest bound is tried first. A node is closed once no child's bound exceeds the cutoff.
It then passes the highest bound or value below it to its parent, so the closed root holds a bound
on all paths.
"""

from typing import NamedTuple

from museplan.families.search.arrays import Arrays
from museplan.families.search.solvers.kernels.bound import Scratch, drift, gains_after
from museplan.families.search.solvers.kernels.dominance import DominanceTable, recall, remember
from museplan.runtime.jit import Floats, Ints, kernel

# The entries of `Tree.counters`.
DEPTH = 0
NODES = 1

TRIED = -1.0
"""In place of the bound of a child that has been tried or does not exist."""


class Tree(NamedTuple):
    """The state of the search. The first five arrays have a row for each depth."""

    cells: Ints
    """The current path, with the start."""
    masses: Floats
    """The masses that the next search will meet."""
    found: Floats
    """What the path has found so far."""
    child_bounds: Floats
    """For each move, a bound on the value of all paths that go on with it."""
    tried_bound: Floats
    """The highest bound or value below the children that are finished."""
    best_cells: Ints
    best_value: Floats
    """It has one entry. A kernel can change a tuple's arrays, but not its numbers."""
    counters: Ints
    """The current node's depth, which is -1 once the root is closed, and the nodes opened."""


@kernel
def open_node(arrays: Arrays, scratch: Scratch, tree: Tree, depth: int) -> None:
    """Bound the children of the current path's node at that depth, and make it the current node."""
    here = tree.cells[depth]
    masses = tree.masses[depth]
    steps_left = len(tree.child_bounds) - depth
    gains = gains_after(arrays, scratch, masses, here, steps_left)

    tree.child_bounds[depth] = TRIED
    first_move = arrays.first_move[here]
    for child in range(arrays.first_move[here + 1] - first_move):
        target = arrays.move_to[first_move + child]
        found = tree.found[depth] + masses[target] * arrays.pod[target]
        tree.child_bounds[depth, child] = found + gains[target]
    tree.tried_bound[depth] = 0
    tree.counters[DEPTH] = depth
    tree.counters[NODES] += 1


@kernel
def advance(
    arrays: Arrays,
    scratch: Scratch,
    tree: Tree,
    table: DominanceTable,
    slack: float,
    node_limit: int,
) -> bool:
    """Go on until a path beats the best by more than the share `slack`, and make it the best.

    Return False if the root is closed first, or the count of nodes reaches the limit.
    """
    steps = len(tree.child_bounds)
    cutoff = tree.best_value[0] * (1 + slack)
    while tree.counters[DEPTH] >= 0 and tree.counters[NODES] < node_limit:
        depth = tree.counters[DEPTH]

        # If even the most promising child is not worth trying, the node is finished.
        child = tree.child_bounds[depth].argmax()
        bound = tree.child_bounds[depth, child]
        if bound == TRIED or bound <= cutoff:
            _close_node(tree, table, depth, max(bound, tree.tried_bound[depth]))
            continue

        # Move to the child's cell and search it.
        tree.child_bounds[depth, child] = TRIED
        target = arrays.move_to[arrays.first_move[tree.cells[depth]] + child]
        mass = tree.masses[depth, target]
        found = tree.found[depth] + mass * arrays.pod[target]
        tree.cells[depth + 1] = target
        tree.found[depth + 1] = found

        # A complete path's bound is its value, so this one is known to beat the cutoff.
        if depth + 1 == steps:
            tree.tried_bound[depth] = max(found, tree.tried_bound[depth])
            tree.best_value[0] = found
            for step in range(steps + 1):
                tree.best_cells[step] = tree.cells[step]
            return True

        # Let the object move. The parent's masses are then put back for its other children.
        tree.masses[depth, target] = mass * (1 - arrays.pod[target])
        drift(arrays, tree.masses[depth], tree.masses[depth + 1])
        tree.masses[depth, target] = mass

        # Open the child, unless a finished subtree shows that it cannot beat the cutoff.
        future = recall(table, depth + 1, target, tree.masses[depth + 1], cutoff - found)
        if future >= 0:
            tree.tried_bound[depth] = max(found + future, tree.tried_bound[depth])
        else:
            open_node(arrays, scratch, tree, depth + 1)
    return False


@kernel
def _close_node(tree: Tree, table: DominanceTable, depth: int, bound: float) -> None:
    """Record that no path through the node beats `bound`, and return to its parent."""
    tree.tried_bound[depth] = bound
    tree.counters[DEPTH] = depth - 1
    if depth > 0:
        tree.tried_bound[depth - 1] = max(bound, tree.tried_bound[depth - 1])
        future = bound - tree.found[depth]
        remember(table, depth, tree.cells[depth], tree.masses[depth], future)
