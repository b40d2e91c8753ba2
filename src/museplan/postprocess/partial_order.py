"""Partial orders of a plan's steps.

A step is its position in the given plan, from 0. A set of steps is an int with one bit for each,
so that the transitive closure of thousands of steps is quick to build and small.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from graphlib import TopologicalSorter
from heapq import heappop, heappush
from random import Random
from typing import NamedTuple

Ordering = tuple[int, int]
"""Two steps, of which the first comes before the second."""


class Size(NamedTuple):
    """Less is better: first fewer steps, and then fewer orderings."""

    steps: int
    orderings: int
    """All ordered pairs, including those that follow from others."""


@dataclass(frozen=True)
class PartialOrder:
    """Some of a plan's steps, and transitively closed orderings between them."""

    predecessors: dict[int, int]
    """For each step, the bit set of all steps before it. The keys are in a topological order."""

    @classmethod
    def of(cls, steps: Iterable[int], orderings: Iterable[Ordering]) -> "PartialOrder":
        """Return the transitive closure of orderings that form no cycle."""
        direct: dict[int, set[int]] = {step: set() for step in steps}
        for first, second in orderings:
            direct[second].add(first)

        predecessors: dict[int, int] = {}
        for step in TopologicalSorter(direct).static_order():
            bits = 0
            for earlier in direct[step]:
                bits |= predecessors[earlier] | (1 << earlier)
            predecessors[step] = bits
        return cls(predecessors)

    @property
    def steps(self) -> Iterable[int]:
        return self.predecessors.keys()

    @cached_property
    def size(self) -> Size:
        orderings = sum(bits.bit_count() for bits in self.predecessors.values())
        return Size(len(self.predecessors), orderings)

    def keeps(self, step: int) -> bool:
        return step in self.predecessors

    def is_before(self, first: int, second: int) -> bool:
        """Whether both steps are in the order, and the first comes before the second."""
        return bool((self.predecessors.get(second, 0) >> first) & 1)

    def steps_before(self, step: int) -> Iterator[int]:
        return _members(self.predecessors[step])

    def edges(self) -> list[Ordering]:
        """Return the transitive reduction: the orderings that follow from no others, sorted."""
        edges = []
        for step, predecessors in self.predecessors.items():
            # Whatever is before a predecessor needs no edge. Late steps are tried first, since
            # they usually cover most of the rest.
            implied = 0
            unvisited = predecessors
            while unvisited:
                latest = unvisited.bit_length() - 1
                implied |= self.predecessors[latest]
                unvisited &= ~(implied | (1 << latest))
            edges += [(earlier, step) for earlier in _members(predecessors & ~implied)]
        return sorted(edges)

    def linearisation(self, random: Random | None = None) -> list[int]:
        """Return the steps in a sequence that respects the order.

        It is a random one if `random` is given, and otherwise the one nearest to the given plan.
        """
        sorter = TopologicalSorter(dict.fromkeys(self.steps, ()))
        for first, second in self.edges():
            sorter.add(second, first)
        sorter.prepare()

        sequence = []
        ready: list[tuple[float, int]] = []  # A heap of the steps that may come next.
        while sorter.is_active():
            for step in sorter.get_ready():
                priority = random.random() if random else step
                heappush(ready, (priority, step))
            _, step = heappop(ready)
            sequence.append(step)
            sorter.done(step)
        return sequence


def _members(bits: int) -> Iterator[int]:
    """The steps of a bit set, in ascending order."""
    while bits:
        lowest_bit = bits & -bits
        yield lowest_bit.bit_length() - 1
        bits ^= lowest_bit
