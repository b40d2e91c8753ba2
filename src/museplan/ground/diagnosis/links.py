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

    def call_for_way_back(self, row: Args) -> float:
        """Return from 0 to 1 how usual the way back is, if a new fact would be a missing one."""
        source, target = self._ends(row)
        if self._has(target, source) and not self._has(source, target):
            return self._share_both_ways  # Its other arguments may differ, as a direction does.
        return self._share_mirrored if self._mirrored(row) in self._rows else 0

    def breaks_order(self, row: Args) -> bool:
        """Whether a new fact would make the first cycle, as from the last floor to the first."""
        source, target = self._ends(row)
        return self._is_acyclic and source in self._descendants_of(target)

    @cached_property
    def _share_both_ways(self) -> float:
        links = map(self._ends, self._rows)
        return sum(self._has(target, source) for source, target in links) / len(self._rows)

    @cached_property
    def _share_mirrored(self) -> float:
        return sum(self._mirrored(row) in self._rows for row in self._rows) / len(self._rows)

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

    def _mirrored(self, row: Args) -> Args:
        first, second = self._positions
        mirrored = list(row)
        mirrored[first], mirrored[second] = row[second], row[first]
        return tuple(mirrored)

    def _has(self, source: str, target: str) -> bool:
        return target in self._targets.get(source, ())

    def _ends(self, row: Args) -> tuple[str, str]:
        first, second = self._positions
        return row[first], row[second]
