"""The variables that say which operation directly follows which on a machine.

Both of Tran and Beck's programs have them. Each chosen operation has one arc in and one out, and
so has a dummy that stands before the machine's first operation and after its last. The rows allow
subtours.
"""

from collections.abc import Mapping
from itertools import permutations

from museplan.backends.highs import Program

DUMMY = -1

Arcs = dict[tuple[int, int], int]
"""The column for each pair of operations, either of which may be the dummy."""


def add_arcs(program: Program, chosen: Mapping[int, int], whole: bool) -> Arcs:
    """`chosen` has, for each operation, the column that says that it is on this machine."""
    nodes = [DUMMY, *chosen]
    # Only the dummy may follow itself, on an idle machine. For others that would spare the setup.
    pairs = [(DUMMY, DUMMY), *permutations(nodes, 2)]
    arcs = dict(zip(pairs, program.columns([1] * len(pairs), whole=whole), strict=True))
    for node in nodes:
        entering = {arcs[other, node]: 1 for other in nodes if (other, node) in arcs}
        leaving = {arcs[node, other]: 1 for other in nodes if (node, other) in arcs}
        for terms in (entering, leaving):
            if node == DUMMY:
                program.row(terms, low=1, high=1)
            else:
                program.row(terms | {chosen[node]: -1}, low=0, high=0)
    return arcs


def real_arcs(arcs: Arcs) -> Arcs:
    """Return the arcs between two operations."""
    return {pair: column for pair, column in arcs.items() if DUMMY not in pair}
