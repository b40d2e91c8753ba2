"""Keeps the chosen operators connected to the initial state.

The state equation alone lets a circle of operators fire that nothing leads to. So each place that
starts empty and is needed has a column that says whether it is *reached*. Take any set of such
places. If one of them is reached, then one was the first, and the operator that made it needed
none of the set. So the operators that *enter* the set fire at least once. These cuts say that the
first achievers form a tree from the initial state. An operator that makes such a place, as a move
does, is a *way*.

There are too many sets to list. Violated ones are found as minimum cuts in a graph where each
operator leads from one of its needs, its *source*, to what it makes. In the search for whole
solutions, a flow along the same graph stands in for the cuts that were not found.
"""

from collections import defaultdict
from collections.abc import Iterator, Set

import numpy as np

from museplan.backends.lp import Floats
from museplan.backends.mip import Ranges, Row
from museplan.planners.counts.minimum_cuts import ROOT, VIOLATION, violated_sets
from museplan.planners.counts.net import Net

_UNUSED = 1e-6


class Connectivity:
    """Operators and places are known here by their columns. Those of the places come second."""

    def __init__(self, net: Net) -> None:
        needed = net.goal.needs.union(*(operator.needs for operator in net.operators))
        wanted = sorted(needed - net.initial)
        self.places = range(len(net.operators), len(net.operators) + len(wanted))
        column_of = dict(zip(wanted, self.places, strict=True))

        def columns(places: Set[object]) -> list[int]:
            return sorted(column_of[place] for place in column_of.keys() & places)

        self.goal = columns(net.goal.needs)
        self.needs = [columns(operator.needs) for operator in net.operators]
        self.makes = [columns(operator.makes) for operator in net.operators]
        self.ways = np.flatnonzero([bool(places) for places in self.makes])
        self.makers: dict[int, list[int]] = {place: [] for place in self.places}
        self._sources: list[int] = []
        self.arcs: dict[tuple[int, int], list[int]] = defaultdict(list)
        """The operators that lead from a source to a place."""
        for column, operator in enumerate(net.operators):
            # What an operator uses up, such as a position, tells most about what came before.
            source, *_ = columns(operator.consumes) or self.needs[column] or [ROOT]
            self._sources.append(source)
            for place in self.makes[column]:
                self.makers[place].append(column)
                self.arcs[source, place].append(column)

        pairs = [(column, place) for column, needs in enumerate(self.needs) for place in needs]
        self._needers, self._needed = np.array(pairs, np.int64).reshape(-1, 2).T

    def close_operators(self, ranges: Ranges) -> None:
        """Rule out the operators that need a place which the ranges rule out."""
        ranges.high[self._needers[ranges.high[self._needed] == 0]] = 0

    def close_places(self, ranges: Ranges) -> None:
        """Rule out the places that no operator within the ranges makes, and all that needs them."""
        for place, makers in self.makers.items():
            if not ranges.high[makers].any():
                ranges.high[place] = 0
        self.close_operators(ranges)

    def first_cuts(self) -> list[Row]:
        """Return the cuts around single places."""
        return [self.cut({place}, place) for place in self.places]

    def cut(self, inside: Set[int], place: int) -> Row:
        """Return the row: the operators that enter the set fire if this place in it is reached."""
        terms = {place: -1}
        for member in sorted(inside):
            for operator in self.makers[member]:
                if inside.isdisjoint(self.needs[operator]):
                    terms[operator] = 1
        return Row(terms, 0)

    def violated_cuts(self, values: Floats) -> list[Row]:
        """Return cuts that a fractional solution violates."""
        used = np.flatnonzero(values[: self.places.start] > _UNUSED).tolist()
        supply: dict[int, float] = defaultdict(float)
        for operator in used:
            for place in self.makes[operator]:
                supply[place] += float(values[operator])

        # One choice of sources shows only some of the cuts. The second is the need made least.
        usual = {operator: self._sources[operator] for operator in used}
        scarcest = {
            operator: min(self.needs[operator], key=supply.__getitem__, default=ROOT)
            for operator in used
        }
        cuts = self._minimum_cuts(values, usual)
        if scarcest != usual:
            cuts += self._minimum_cuts(values, scarcest)
        return cuts or self.cuts_around_unreached(values)

    def _minimum_cuts(self, values: Floats, sources: dict[int, int]) -> list[Row]:
        # The unused arcs are there too, since nested cuts follow them outwards.
        capacities = defaultdict(float, dict.fromkeys(self.arcs, 0.0))
        for operator, source in sources.items():
            for place in self.makes[operator]:
                capacities[source, place] += float(values[operator])
        reached = {place: float(values[place]) for place in self.places}
        return [self.cut(inside, place) for inside, place in violated_sets(capacities, reached)]

    def cuts_around_unreached(self, values: Floats) -> list[Row]:
        """Return cuts that a solution violates, if it claims a place that nothing leads to."""
        claimed = {place for place in self.places if values[place] > VIOLATION}
        pending = np.flatnonzero(values[: self.places.start] > _UNUSED).tolist()
        unreached = set(self.places)
        while enabled := [each for each in pending if unreached.isdisjoint(self.needs[each])]:
            for operator in enabled:
                unreached.difference_update(self.makes[operator])
            pending = sorted(set(pending).difference(enabled))

        # The places that the unfired operators need make a smaller set, and so a stronger cut.
        inside = unreached & claimed.union(*(self.needs[operator] for operator in pending))
        return [self.cut(inside, place) for place in sorted(unreached & claimed)]

    def flow_rows(self, first_column: int, most: int) -> Iterator[Row]:
        """Yield rows by which each reached place gets a unit of flow from the root.

        Each of `arcs` has a column for its flow, from `first_column` on. `most` places are reached.
        """
        balance = {place: {place: -1} for place in self.places}
        for flow, ((source, place), operators) in enumerate(self.arcs.items(), first_column):
            yield Row({flow: -1, **dict.fromkeys(operators, most)}, 0)
            balance[place][flow] = 1
            if source != ROOT:
                balance[source][flow] = -1
        for terms in balance.values():
            yield Row(terms, 0)
