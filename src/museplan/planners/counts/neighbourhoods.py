"""Finds and improves plans by solving again with most counts fixed.

A *neighbourhood* is a narrow range for each column, within which a search ends quickly. Nothing is
proven here, so a count without a cap may be given one. The neighbourhoods take turns:

- The ways of the relaxation's last optimum and of the best plan, and no others. This is relaxation
  induced neighbourhood search (Danna, Rothberg and Le Pape, 2005).
- The best plan's ways, fixed except in a region around one of its places.
"""

import time
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from random import Random

import numpy as np

from museplan.backends.lp import Floats
from museplan.backends.mip import Ranges
from museplan.planners.counts.minimum_cuts import ROOT
from museplan.planners.counts.model import Model
from museplan.planners.counts.tree import Tree
from museplan.planners.counts.whole_counts import WholeCounts
from museplan.planners.incumbent import Incumbent

_GUESSED_CAP = 1000
_UNUSED = 1e-6
_FIRST_SECONDS = 0.7
_MORE_TIME = 1.6
_FIRST_REGION = 10
_GROWTH = 1.2
"""A region grows by this factor after a search that ended in time, and else shrinks by it."""


@dataclass
class _Method:
    """A function that searches ranges for so many seconds, and how it has done so far."""

    search: Callable[[Ranges, float], None]
    region_size: float = _FIRST_REGION
    allowance: float = _FIRST_SECONDS
    """The seconds for one neighbourhood."""
    turns: int = 0
    seconds: float = 0
    gains: int = 0

    def ends_in_time(self, ranges: Ranges) -> bool:
        """Search the ranges, and say whether the allowance was enough."""
        deadline = time.process_time() + self.allowance
        self.search(ranges, self.allowance)
        return time.process_time() < deadline


class Neighbourhoods:
    def __init__(
        self, incumbent: Incumbent, model: Model, tree: Tree, counts: WholeCounts, random: Random
    ) -> None:
        self._incumbent = incumbent
        self._graph = model.graph
        self._tree = tree
        self._counts = counts
        self._random = random
        # HiGHS is better at numbers, and our own tree at long ways.
        self._methods = [_Method(counts.seek_plan), _Method(self._by_tree)]
        self._ways = model.graph.ways
        self._neighbours: dict[int, list[int]] = defaultdict(list)
        for source, place in model.graph.arcs:
            if source != ROOT:
                self._neighbours[source].append(place)
                self._neighbours[place].append(source)

    def search_next(self) -> None:
        """Search one neighbourhood, with the method that has had the least time for its gains."""
        method = min(self._methods, key=lambda each: each.seconds / (1 + each.gains))
        before, started = self._incumbent.loss, time.process_time()
        method.turns += 1
        ranges = self._tree.ranges()
        ranges.high[np.isinf(ranges.high)] = _GUESSED_CAP
        self._search(ranges, method)
        method.seconds += time.process_time() - started
        method.gains += self._incumbent.loss != before

    def _search(self, ranges: Ranges, method: _Method) -> None:
        best, optimum = self._counts.best, self._tree.optimum
        if optimum and method.turns % 2:
            self._keep_ways_of(optimum.values if best is None else optimum.values + best, ranges)
            if not method.ends_in_time(ranges):  # This one cannot shrink, so it gets more time.
                method.allowance *= _MORE_TIME
        elif best is None:  # Any plan will do, and may take ever longer to find.
            method.search(ranges, _FIRST_SECONDS * method.turns / 2)
        else:
            self._fix_outside(self._region(best, method.region_size), best, ranges)
            method.region_size *= _GROWTH if method.ends_in_time(ranges) else 1 / _GROWTH

    def _by_tree(self, ranges: Ranges, seconds: float) -> None:
        tree = self._tree.for_plans_within(ranges)
        deadline = time.process_time() + seconds
        while not (tree.is_finished or self._incumbent.is_done or time.process_time() > deadline):
            tree.step()

    def _keep_ways_of(self, values: Floats, ranges: Ranges) -> None:
        ranges.high[self._ways[values[self._ways] < _UNUSED]] = 0
        self._graph.close_places(ranges)

    def _region(self, best: Floats, size: float) -> set[int]:
        """Grow a random connected set of places from one or two that the best plan reaches."""
        reached = [place for place in self._graph.places if best[self._graph.makers[place]].any()]
        frontier = self._random.sample(reached, min(len(reached), self._random.randint(1, 2)))
        region: set[int] = set()
        while frontier and len(region) < max(size, 2):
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
        self._graph.close_places(ranges)
