"""Finds and improves plans by solving again with most counts fixed.

A *neighbourhood* is a narrow range for each column, within which HiGHS ends quickly. Nothing is
proven here, so a count without a cap may be given one. A *way* is an operator that makes a wanted
place, as a move does. The neighbourhoods take turns:

- The ways of the relaxation's last optimum and of the best plan, and no others. This is relaxation
  induced neighbourhood search (Danna, Rothberg and Le Pape, 2005).
- The best plan's ways, fixed except in a region around one of its places.

Where counts have no order, a blocked action is ruled out and the neighbourhood solved again.
"""

from collections import defaultdict
from contextlib import suppress
from random import Random

import numpy as np

from museplan.backends.lp import Floats, NumericalError
from museplan.backends.mip import Ranges
from museplan.planners.counts.minimum_cuts import ROOT
from museplan.planners.counts.model import Model
from museplan.planners.counts.tree import Tree
from museplan.planners.counts.whole_counts import WholeCounts

_GUESSED_CAP = 1000
_UNUSED = 1e-6
_SECONDS = 0.7
_REPAIRS = 3
_FIRST_REGION = 10
_GROWTH = 1.2
"""A region grows by this factor after a search that ended in time, and else shrinks by it."""


class Neighbourhoods:
    def __init__(self, model: Model, tree: Tree, counts: WholeCounts, random: Random) -> None:
        self._graph = model.graph
        self._tree = tree
        self._counts = counts
        self._random = random
        self._turns = 0
        self._region_size = float(_FIRST_REGION)
        self._ways = np.flatnonzero([bool(places) for places in model.graph.makes])
        self._neighbours: dict[int, list[int]] = defaultdict(list)
        for source, place in model.graph.arcs:
            if source != ROOT:
                self._neighbours[source].append(place)
                self._neighbours[place].append(source)

    def search_next(self) -> None:
        ranges = self._tree.ranges()
        ranges.high[np.isinf(ranges.high)] = _GUESSED_CAP
        best, optimum = self._counts.best, self._tree.optimum
        self._turns += 1
        if optimum and self._turns % 2:
            self._keep_ways_of(optimum.values if best is None else optimum.values + best, ranges)
            self._search(ranges, _SECONDS)
        elif best is None:  # Any plan will do, and may take ever longer to find.
            self._search(ranges, _SECONDS * self._turns / 2)
        else:
            self._fix_outside(self._region(best), best, ranges)
            self._region_size *= _GROWTH if self._search(ranges, _SECONDS) else 1 / _GROWTH

    def _search(self, ranges: Ranges, seconds: float) -> bool:
        """Return whether HiGHS ended in time."""
        self._graph.close_operators(ranges)
        with suppress(NumericalError):
            for _ in range(1 + _REPAIRS):
                answer = self._counts.solve(ranges, seconds)
                if not self._rule_out_failure(ranges):
                    return answer.is_complete
        return False

    def _rule_out_failure(self, ranges: Ranges) -> bool:
        """Narrow the ranges to exclude counts without an order. Say whether there were such."""
        failure = self._counts.failure
        if failure is None or not failure.blocked:
            return False
        chosen = self._random.choice(failure.blocked)
        for column in self._counts.columns_of[chosen.action.step]:
            ranges.high[column] = max(failure.values[column] - 1, 0)
            ranges.low[column] = 0
        return True

    def _keep_ways_of(self, values: Floats, ranges: Ranges) -> None:
        ranges.high[self._ways[values[self._ways] < _UNUSED]] = 0
        self._close_places(ranges)

    def _region(self, best: Floats) -> set[int]:
        """Grow a random connected set of places from one or two that the best plan reaches."""
        reached = [place for place in self._graph.places if self._is_made(place, best)]
        frontier = self._random.sample(reached, min(len(reached), self._random.randint(1, 2)))
        region: set[int] = set()
        while frontier and len(region) < max(self._region_size, 2):
            place = frontier.pop(self._random.randrange((len(frontier) + 1) // 2))
            if place not in region:
                region.add(place)
                frontier += self._neighbours[place]
        return region

    def _fix_outside(self, region: set[int], best: Floats, ranges: Ranges) -> None:
        """Outside the region, ways may only be given up. That lets it take time from anywhere."""
        for way in self._ways.tolist():
            if region.isdisjoint(self._graph.makes[way]) and region.isdisjoint(
                self._graph.needs[way]
            ):
                ranges.high[way] = min(ranges.high[way], best[way])
        self._close_places(ranges)

    def _close_places(self, ranges: Ranges) -> None:
        for place in self._graph.places:
            if not self._is_made(place, ranges.high):
                ranges.high[place] = 0

    def _is_made(self, place: int, counts: Floats) -> bool:
        return bool(counts[self._graph.makers[place]].any())
