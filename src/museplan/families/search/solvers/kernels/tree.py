"""Depth-first branch and bound, which can pause after any node."""

from typing import NamedTuple

from museplan.families.search.arrays import Arrays
from museplan.families.search.solvers.kernels.bound import Scratch, drift, gains_after
from museplan.families.search.solvers.kernels.memory import Memory, recall, remember
from museplan.runtime.jit import Floats, Ints, kernel

DEPTH, NODES = range(2)
CLOSED = -1.0


class Tree(NamedTuple):
    """A row for each number of steps made on the current path."""

    cells: Ints
    masses: Floats
    """Where the object is at the next step, and has not been found."""
    found: Floats
    children: Floats
    """The bound for each move that is still to be tried."""
    closed: Floats
    """The highest bound or value below the moves that are done."""
    best_cells: Ints
    best: Floats
    tally: Ints


@kernel
def open_node(arrays: Arrays, scratch: Scratch, tree: Tree, depth: int) -> None:
    here, masses = tree.cells[depth], tree.masses[depth]
    gains = gains_after(arrays, scratch, masses, here, len(tree.children) - depth)
    tree.children[depth] = CLOSED
    for child in range(arrays.first_move[here + 1] - arrays.first_move[here]):
        to = arrays.move_to[arrays.first_move[here] + child]
        tree.children[depth, child] = tree.found[depth] + masses[to] * arrays.pod[to] + gains[to]
    tree.closed[depth], tree.tally[DEPTH] = 0, depth
    tree.tally[NODES] += 1


@kernel
def advance(
    arrays: Arrays, scratch: Scratch, tree: Tree, memory: Memory, slack: float, until: int
) -> None:
    """Look for paths better than the best by the share `slack`, up to so many nodes in all."""
    steps = len(tree.children)
    while tree.tally[DEPTH] >= 0 and tree.tally[NODES] < until:
        depth = tree.tally[DEPTH]
        child, enough = tree.children[depth].argmax(), tree.best[0] * (1 + slack)
        bound = tree.children[depth, child]
        if bound == CLOSED or bound <= enough:
            _close(tree, memory, depth, max(bound, tree.closed[depth]))
            continue
        tree.children[depth, child] = CLOSED
        to = tree.cells[depth + 1] = arrays.move_to[arrays.first_move[tree.cells[depth]] + child]
        mass = tree.masses[depth, to]
        found = tree.found[depth + 1] = tree.found[depth] + mass * arrays.pod[to]
        if depth + 1 == steps:
            tree.best[0], tree.closed[depth] = found, max(found, tree.closed[depth])
            for step in range(steps + 1):
                tree.best_cells[step] = tree.cells[step]
            continue
        tree.masses[depth, to] = mass * (1 - arrays.pod[to])
        drift(arrays, tree.masses[depth], tree.masses[depth + 1])
        tree.masses[depth, to] = mass
        known = recall(memory, depth + 1, to, tree.masses[depth + 1], enough - found)
        if known >= 0:
            tree.closed[depth] = max(found + known, tree.closed[depth])
        else:
            open_node(arrays, scratch, tree, depth + 1)


@kernel
def _close(tree: Tree, memory: Memory, depth: int, bound: float) -> None:
    tree.closed[depth], tree.tally[DEPTH] = bound, depth - 1
    if depth:
        tree.closed[depth - 1] = max(bound, tree.closed[depth - 1])
        remember(memory, depth, tree.cells[depth], tree.masses[depth], bound - tree.found[depth])
