"""A predicate seen as a graph, between the objects at two of its positions."""

from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property
from graphlib import CycleError, TopologicalSorter

from museplan.pddl.formula import Args


class Links:
    """Each fact links the object at the first of two positions to that at the second."""

    def __init__(self, rows: Iterable[Args], positions: tuple[int, int]) -> None:
        self._positions = positions
        self._rows = set(rows)
        self._targets: dict[str, set[str]] = defaultdict(set)
        for row in self._rows:
            source, target = self._ends(row)
            self._targets[source].add(target)
        self._descendants: dict[str, set[str]] = {}

    @cached_property
    def symmetry(self) -> float:
        """The share of the links that are there in both directions."""
        links = [self._ends(row) for row in self._rows]
        both_ways = sum(self._has(target, source) for source, target in links)
        return both_ways / max(len(links), 1)

    def is_way_back(self, row: Args) -> bool:
        """Whether a new fact would be the reverse of one that has none."""
        source, target = self._ends(row)
        swapped = list(row)
        swapped[self._positions[0]], swapped[self._positions[1]] = target, source
        # The other arguments may differ on the way back, as a direction does.
        is_one_way = self._has(target, source) and not self._has(source, target)
        return is_one_way or tuple(swapped) in self._rows

    def breaks_order(self, row: Args) -> bool:
        """Whether a new fact would make the first cycle, as from the last floor to the first."""
        source, target = self._ends(row)
        return self._is_acyclic and source in self._descendants_of(target)

    @cached_property
    def _is_acyclic(self) -> bool:
        try:
            TopologicalSorter(self._targets).prepare()
        except CycleError:
            return False
        return True

    def _descendants_of(self, start: str) -> set[str]:
        if start not in self._descendants:
            found = self._descendants[start] = set()
            pending = [start]
            while pending:
                new = self._targets.get(pending.pop(), set()) - found
                found |= new
                pending.extend(new)
        return self._descendants[start]

    def _has(self, source: str, target: str) -> bool:
        return target in self._targets.get(source, ())

    def _ends(self, row: Args) -> tuple[str, str]:
        first, second = self._positions
        return row[first], row[second]
