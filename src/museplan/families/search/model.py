"""A search to plan. A cell is its index in `Search.cells`.

Two terms recur in this package. The *mass* of a cell is the probability that the object is there
and has not been found. A *flow* is a move of the object that has a probability above 0.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

from museplan.base.numbers import Number, exact

Walk = tuple[int, ...]
"""The cell that is searched at each step. The start is not part of it."""

Motion = tuple[Mapping[int, Number], ...]
"""The object's transition matrix without its zeros: `motion[origin][target]`."""


@dataclass(frozen=True)
class Search:
    """At each step the searcher stays or moves, then searches, and then the object moves."""

    cells: tuple[str, ...]
    """The cells' names."""
    neighbours: tuple[tuple[int, ...], ...]
    """Where the searcher can move from each cell, without the cell itself."""
    start: int
    steps: int
    prior: tuple[Number, ...]
    """For each cell, the probability that the object is there at step 1."""
    pod: tuple[Number, ...]
    """For each cell, the probability of detection: that a search finds an object that is there."""
    motion: Motion

    def choices(self, cell: int) -> tuple[int, ...]:
        """Return the cells that a searcher in `cell` can search next, with `cell` first."""
        return cell, *self.neighbours[cell]

    @property
    def flow_count(self) -> int:
        return sum(len(row) for row in self.motion)


def random_walk(neighbours: Sequence[Sequence[int]], stay: Sequence[Number]) -> Motion:
    """Return the motion of an object that stays, or else takes any edge alike (equation 21)."""
    rows = []
    for cell, targets in enumerate(neighbours):
        row: dict[int, Number] = {}
        if not targets:  # With no way out, it stays for certain.
            row[cell] = 1
        elif stay[cell] > 0:
            row[cell] = stay[cell]
        if targets and stay[cell] < 1:
            share = exact(Fraction(1 - stay[cell], len(targets)))
            row.update(dict.fromkeys(targets, share))
        rows.append(row)
    return tuple(rows)
