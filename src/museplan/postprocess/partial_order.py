"""Partial orders of steps, as bit sets."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from graphlib import TopologicalSorter
from heapq import heappop, heappush
from random import Random

Pair = tuple[int, int]


def members(bits: int) -> Iterator[int]:
    while bits:
        yield (lowest := bits & -bits).bit_length() - 1
        bits ^= lowest


@dataclass(frozen=True)
class Order:
    """Steps are their places in the given plan."""

    earlier: dict[int, int]
    """For each step, all that come before it. The keys are in an order that respects this."""

    @classmethod
    def of(cls, steps: Iterable[int], pairs: Iterable[Pair]) -> "Order":
        """The transitive closure of pairs that form no cycle."""
        direct: dict[int, set[int]] = {step: set() for step in steps}
        for first, second in pairs:
            direct[second].add(first)
        earlier: dict[int, int] = {}
        for step in TopologicalSorter(direct).static_order():
            earlier[step] = 0
            for other in direct[step]:
                earlier[step] |= earlier[other] | 1 << other
        return cls(earlier)

    @cached_property
    def size(self) -> Pair:
        """The numbers of steps and of orderings. Less is better."""
        return len(self.earlier), sum(bits.bit_count() for bits in self.earlier.values())

    def has(self, first: int, second: int) -> bool:
        return bool(self.earlier[second] >> first & 1)

    def edges(self) -> list[Pair]:
        """The orderings that follow from no others."""
        found = []
        for step, before in self.earlier.items():
            implied, left = 0, before
            while left:
                other = left.bit_length() - 1
                implied |= self.earlier[other]
                left &= ~(implied | 1 << other)
            found += [(other, step) for other in members(before & ~implied)]
        return sorted(found)

    def linearisation(self, random: Random | None = None) -> Sequence[int]:
        """A random one, or else the one nearest to the given plan."""
        sorter, steps = TopologicalSorter(dict.fromkeys(self.earlier, ())), list[int]()
        for first, second in self.edges():
            sorter.add(second, first)
        sorter.prepare()
        ready: list[tuple[float, int]] = []
        while sorter.is_active():
            for step in sorter.get_ready():
                heappush(ready, (random.random() if random else step, step))
            steps.append(heappop(ready)[1])
            sorter.done(steps[-1])
        return steps
