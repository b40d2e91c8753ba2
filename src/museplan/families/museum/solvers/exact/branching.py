"""Chooses what to branch on, by pseudo-costs that trial solves initialise.

Rooms and the time spent on works come first. Then come the passes through a door and the entries
into a room, which are half the passes through its doors. Once the gap is narrow it is mostly one
of routing, and doors compete with rooms.
"""

import math
from typing import NamedTuple

import numpy as np

from museplan.families.museum.solvers.exact.lp import Optimum
from museplan.families.museum.solvers.exact.relaxation import Relaxation
from museplan.runtime.jit import Floats

_WHOLE = 1e-5
_TRIALS = 4
_LARGE = 1000
"""Columns from which a trial solve costs more than it tells."""
_NARROW_GAP = 0.004


class Restriction(NamedTuple):
    column: int
    low: float
    high: float


class Branch(NamedTuple):
    """One side of a split, and how far it moves the value that was branched on."""

    restrictions: tuple[Restriction, ...]
    side: int = 0
    distance: float = 0.0
    bound: float = np.inf

    def narrow(self, low: Floats, high: Floats) -> None:
        for column, least, most in self.restrictions:
            low[column], high[column] = max(low[column], least), min(high[column], most)


class Brancher:
    def __init__(self, relaxation: Relaxation) -> None:
        self._relaxation = relaxation
        self._trials = _TRIALS if relaxation.whole < _LARGE else 1
        self._losses: dict[tuple[int, int], list[float]] = {}
        """By column and side: the sum of the bound's losses per unit, and their number."""
        self._overall = [[1.0, 1.0], [1.0, 1.0]]

    def record(self, branch: Branch, loss: float) -> None:
        if branch.distance:
            own = self._losses.setdefault((branch.restrictions[0].column, branch.side), [0, 0])
            for total in (own, self._overall[branch.side]):
                total[0] += max(loss, 0) / branch.distance
                total[1] += 1

    def split(self, optimum: Optimum, low: Floats, high: Floats, cutoff: float) -> list[Branch]:
        """Two branches, or none if the walk and the times are whole."""
        options = [
            self._branches(column, value)
            for column, value in self._fractional(optimum, low, high, cutoff)
        ]
        if len(options) < 2:
            return options[0] if options else []
        options.sort(key=lambda pair: -self._estimate(pair[0]) * self._estimate(pair[1]))
        best, best_score, trials = options[0], -1.0, 0
        for pair in options[: 2 * self._trials + 1]:
            known = min(
                self._losses.get((b.restrictions[0].column, b.side), (0, 0))[1] for b in pair
            )
            if not known and trials < self._trials:
                trials += 1
                pair = [self._try(branch, optimum, low, high, cutoff) for branch in pair]
                if min(branch.bound for branch in pair) < cutoff:
                    return pair
                score = math.prod([max(optimum.bound - branch.bound, 1e-3) for branch in pair])
            else:
                score = self._estimate(pair[0]) * self._estimate(pair[1])
            if score > best_score:
                best, best_score = pair, score
        return best

    def _try(
        self, branch: Branch, optimum: Optimum, low: Floats, high: Floats, cutoff: float
    ) -> Branch:
        relaxation = self._relaxation
        low, high = relaxation.padded(low, high)
        branch.narrow(low, high)
        result = relaxation.solve(low, high, cutoff)
        bound = result.bound if result else -np.inf
        self.record(branch, optimum.bound - max(bound, cutoff - 1))
        return branch._replace(bound=bound)

    def _estimate(self, branch: Branch) -> float:
        total, count = self._losses.get(
            (branch.restrictions[0].column, branch.side), self._overall[branch.side]
        )
        return max(total / count * branch.distance, 1e-3)

    def _branches(self, column: int, value: float) -> list[Branch]:
        floor = np.floor(value)
        return [
            Branch((Restriction(column, 0, floor),), 0, value - floor),
            Branch((Restriction(column, floor + 1, np.inf),), 1, floor + 1 - value),
        ]

    def _fractional(
        self, optimum: Optimum, low: Floats, high: Floats, cutoff: float
    ) -> list[tuple[int, float]]:
        """Columns that must be whole and are not, of the first kind that has any."""
        relaxation, values = self._relaxation, optimum.values
        doors, first = relaxation.doors, relaxation.first_room
        flow, visited = values[:first], relaxation.visited(values)
        entries = doors.entries(flow)
        # A room with nothing to gain may be walked through and yet not count as visited.
        visited = np.where((visited < _WHOLE) & (entries < 1), entries, visited)
        open_ = relaxation.visited(low) < relaxation.visited(high)
        found = [(first + room, visited[room]) for room in _not_whole(visited * open_)]
        found += [
            (int(relaxation.spent[g]), values[relaxation.spent[g]])
            for g in _not_whole(values[relaxation.spent])
        ]
        passes = [(door, flow[door]) for door in _not_whole(flow)]
        if found:
            return found + passes if optimum.bound - cutoff < _NARROW_GAP * cutoff else found
        for room in sorted(_not_whole(entries), key=lambda room: abs(entries[room] % 1 - 0.5))[
            :_TRIALS
        ]:
            own = doors.at(room).tolist()
            found.append((relaxation.column_for(own, [0.5] * len(own)), entries[room]))
        return found + passes


def _not_whole(values: Floats) -> list[int]:
    return list(np.flatnonzero(np.abs(values - np.rint(values)) > _WHOLE).tolist())
