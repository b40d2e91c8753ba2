"""Finds and improves plans by solving again with most counts fixed.

A *neighbourhood* is a narrow range for each column, within which a search ends quickly. Nothing is
proven here, so a count without a cap may be given one. There are two kinds:

- The *support*: the ways of the relaxation's last optimum and of the best plan, and no others. This
  is relaxation induced neighbourhood search (Danna, Rothberg and Le Pape, 2005).
- A *region*: the best plan's ways, and any others around one or two of its places.

Either is searched by HiGHS, which is better at numbers, or by our own tree, which is better at long
ways. Of these four methods, those that have brought better plans get more of the time.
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
"""A neighbourhood that cannot shrink gets so much more time after a search that did not end."""
_LEAST_CHARGE = 0.1
"""Seconds. Otherwise a method that fails at once would have all the turns."""
_FIRST_REGION = 10
_GROWTH = 1.2
"""A region grows by this factor after a search that ended in time, and else shrinks by it."""


@dataclass
class _Method:
    search: Callable[[Ranges, float], None]
    """Searches the ranges for so many seconds."""
    in_regions: bool
    region_size: float = _FIRST_REGION
    allowance: float = _FIRST_SECONDS
    """The seconds for one neighbourhood."""
    seconds_used: float = 0
    gains: int = 0


class Neighbourhoods:
    def __init__(
        self, incumbent: Incumbent, model: Model, tree: Tree, counts: WholeCounts, random: Random
    ) -> None:
        self._incumbent = incumbent
        self._graph = model.graph
        self._tree = tree
        self._counts = counts
        self._random = random
        self._methods = [
            _Method(search, in_regions)
            for in_regions in (False, True)
            for search in (counts.seek_plan, self._search_by_tree)
        ]
        # A plan does not show what is no step of it, so that is never fixed.
        steps = [way for way in model.graph.ways.tolist() if model.net.operators[way].action]
        self._ways = np.array(steps, np.int64)
        self._neighbours: dict[int, list[int]] = defaultdict(list)
        for source, place in model.graph.arcs:
            self._neighbours[source].append(place)
            if source != ROOT:
                self._neighbours[place].append(source)

    def search_next(self) -> None:
        """Search one neighbourhood, with the method that has had the least time for its gains."""
        method = min(self._methods, key=lambda each: each.seconds_used / (1 + each.gains))
        ranges = self._tree.ranges()
        ranges.high[np.isinf(ranges.high)] = _GUESSED_CAP
        best = self._counts.of_best_plan()
        if not method.in_regions:
            self._keep_support(best, ranges)
        elif best is not None:  # Before there is a plan, the region is the whole.
            self._fix_outside(self._region(best, method.region_size), best, ranges)

        before, started = self._incumbent.loss, time.process_time()
        method.search(ranges, method.allowance)
        seconds = time.process_time() - started
        method.seconds_used += max(seconds, _LEAST_CHARGE)
        method.gains += self._incumbent.loss != before

        ended_in_time = seconds < method.allowance
        if method.in_regions and best is not None:
            method.region_size *= _GROWTH if ended_in_time else 1 / _GROWTH
        elif not ended_in_time:
            method.allowance *= _MORE_TIME

    def _search_by_tree(self, ranges: Ranges, seconds: float) -> None:
        tree = self._tree.for_plans_within(ranges)
        deadline = time.process_time() + seconds
        while not (tree.is_finished or self._incumbent.is_done or time.process_time() > deadline):
            tree.step()

    def _keep_support(self, best: Floats | None, ranges: Ranges) -> None:
        if self._tree.optimum is None:
            return
        values = self._tree.optimum.values
        if best is not None:
            values = values + best
        ranges.high[self._ways[values[self._ways] < _UNUSED]] = 0
        self._graph.close_places(ranges)

    def _region(self, best: Floats, size: float) -> set[int]:
        """Grow a random connected set of places from one or two that the best plan reaches."""
        reached = [place for place in self._graph.places if best[self._graph.makers[place]].any()]
        reached = reached or self._neighbours[ROOT]
        frontier = self._random.sample(reached, min(len(reached), self._random.randint(1, 2)))
        region: set[int] = set()
        while frontier and len(region) < max(size, 2):
            # Taking from the older half keeps the region round, without making it a ball.
            place = frontier.pop(self._random.randrange((len(frontier) + 1) // 2))
            if place not in region:
                region.add(place)
                frontier += self._neighbours[place]
        return region

    def _fix_outside(self, region: set[int], best: Floats, ranges: Ranges) -> None:
        """Outside the region, ways may only be given up. That lets it take time from anywhere."""
        for way in self._ways.tolist():
            if region.isdisjoint(self._graph.makes[way] + self._graph.needs[way]):
                ranges.high[way] = min(ranges.high[way], best[way])
        self._graph.close_places(ranges)
