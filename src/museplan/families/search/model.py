"""A search to plan. Cells are numbered by their places in `Search.cells`."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

from museplan.base.numbers import Number, exact

Walk = tuple[int, ...]
"""The cell searched at each step. The start is not part of it."""
Motion = tuple[Mapping[int, Number], ...]
"""For each cell, the chances above 0 of where the object is one step later."""


@dataclass(frozen=True)
class Search:
    """At each step the searcher stays or moves, then searches, and then the object moves."""

    cells: tuple[str, ...]
    neighbours: tuple[tuple[int, ...], ...]
    """Where the searcher can move from each cell, without the cell itself."""
    start: int
    steps: int
    prior: tuple[Number, ...]
    """Where the object is at step 1."""
    pod: tuple[Number, ...]
    """The probability of detection in each cell."""
    motion: Motion

    def choices(self, cell: int) -> tuple[int, ...]:
        return cell, *self.neighbours[cell]


def random_walk(neighbours: Sequence[Sequence[int]], stay: Sequence[Number]) -> Motion:
    """Equation (21). From a cell with no way out, the object goes nowhere."""

    def row(cell: int) -> dict[int, Number]:
        onward = neighbours[cell]
        share = exact(Fraction(1 - stay[cell], len(onward) or 1))
        chances = {cell: stay[cell] if onward else 1, **dict.fromkeys(onward, share)}
        return {target: chance for target, chance in chances.items() if chance}

    return tuple(map(row, range(len(neighbours))))
