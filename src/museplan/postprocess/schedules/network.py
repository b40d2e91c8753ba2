"""A simple temporal network (Dechter, Meiri and Pearl, 1991): least distances between times.

The earliest time of a node is the longest path to it, and those times meet all constraints at
once. There are none if a cycle has a positive length, or if a path overshoots a fixed time.
"""

from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction
from heapq import heapify, heappop, heappush
from typing import NamedTuple

from museplan.base.numbers import Number, exact


class Constraint(NamedTuple):
    """The node `later` comes at least `lag` after `earlier`. A negative lag limits a distance."""

    earlier: int
    later: int
    lag: Number


class NoScheduleError(Exception):
    """No times meet the constraints, or the caller has stopped the search for them."""


class Network:
    """Keeps the earliest time of each node, in whole ticks, as constraints are added.

    It is quickest if most constraints lead from lower to higher nodes.
    """

    def __init__(
        self, size: int, fixed: Mapping[int, Number], ticks_per_unit: int, stop: Callable[[], bool]
    ) -> None:
        self._ticks_per_unit = ticks_per_unit
        self._stop = stop
        self._fixed = {node: self.ticks(time) for node, time in fixed.items()}
        self.earliest = [self._fixed.get(node, 0) for node in range(size)]
        self.lags: list[dict[int, int]] = [{} for _ in range(size)]
        """For each node, those that it constrains, with the lag."""

    def ticks(self, time: Number) -> int:
        return time.numerator * self._ticks_per_unit // time.denominator

    def time(self, ticks: int) -> Number:
        return exact(Fraction(ticks, self._ticks_per_unit))

    def add(self, constraints: Iterable[Constraint]) -> None:
        """Add constraints, and delay the nodes that need it. Raises NoScheduleError."""
        sources = set()
        for earlier, later, lag in constraints:
            ticks = self.ticks(lag)
            known = self.lags[earlier].get(later)
            if earlier != later and (known is None or ticks > known):
                self.lags[earlier][later] = ticks
                sources.add(earlier)
        self._propagate(sources)

    def latest(self, horizon: int) -> list[int]:
        """Return the latest time of each node, if all but the fixed ones end by the horizon."""
        size = len(self.earliest)
        # Seen from the horizon backwards, the latest times are the earliest ones.
        mirror = Network(size, {}, 1, self._stop)
        for node, time in self._fixed.items():
            mirror.earliest[size - 1 - node] = horizon - time
        mirror.add(
            Constraint(size - 1 - later, size - 1 - earlier, lag)
            for earlier, lags in enumerate(self.lags)
            for later, lag in lags.items()
        )
        return [horizon - time for time in reversed(mirror.earliest)]

    def _propagate(self, sources: set[int]) -> None:
        """Bellman and Ford's algorithm, which here always takes the lowest waiting node."""
        earliest = self.earliest
        waiting = sources
        queue = list(sources)
        heapify(queue)
        path_lengths: dict[int, int] = {}
        while queue:
            if self._stop():
                raise NoScheduleError("there was no time to schedule it")
            node = heappop(queue)
            waiting.remove(node)
            for later, lag in self.lags[node].items():
                if earliest[node] + lag <= earliest[later]:
                    continue
                if later in self._fixed:
                    raise NoScheduleError("its steps miss a deadline")
                earliest[later] = earliest[node] + lag
                path_lengths[later] = path_lengths.get(node, 0) + 1
                if path_lengths[later] > len(earliest):  # The path has gone round a cycle.
                    raise NoScheduleError("its steps do not fit into each other")
                if later not in waiting:
                    waiting.add(later)
                    heappush(queue, later)
