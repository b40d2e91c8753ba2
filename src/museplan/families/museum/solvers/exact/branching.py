"""Chooses the column to branch on, by pseudo-costs that strong branching initialises.

A *pseudo-cost* is the mean loss of bound, per unit of change, that branching on a column in one
direction has brought so far. *Strong branching* measures a loss by solving the branch on trial.
The best column is the one with the largest product of the losses on its two sides.

Rooms and the time spent on works come first. Then come the passes through a door and the entries
into a room, which are half the passes through its doors. Once the gap is narrow it is mostly one
of routing, and doors compete with rooms.
"""

from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from museplan.backends.lp import Optimum
from museplan.backends.mip import Ranges
from museplan.families.museum.solvers.exact.relaxation import Relaxation
from museplan.runtime.jit import Floats

_WHOLE = 1e-5
"""A value this close to a whole number counts as whole."""
_TRIALS = 4
"""How many columns get strong branching at one node."""
_LARGE_MODEL = 1000
"""From so many whole columns on, a trial costs more than it tells, and a node gets only one."""
_ENTRY_CANDIDATES = 4
"""How many rooms' entries are considered at one node. Each adds a column to the model."""
_NARROW_GAP = 0.004
"""As a share of the cutoff."""
_LEAST_LOSS = 1e-3
"""Keeps a product of losses telling when one side loses nothing."""

_DOWN = 0
_UP = 1


class Restriction(NamedTuple):
    """A range for one column."""

    column: int
    low: float
    high: float


class Branch(NamedTuple):
    """One side of a split."""

    restrictions: tuple[Restriction, ...]
    direction: int = _DOWN
    distance: float = 0.0
    """How far it moves the fractional value that was branched on. It is 0 for other splits."""
    bound: float = np.inf
    """From strong branching."""

    def narrow(self, ranges: Ranges) -> None:
        """Apply the restrictions to the ranges."""
        for column, low, high in self.restrictions:
            ranges.low[column] = max(ranges.low[column], low)
            ranges.high[column] = min(ranges.high[column], high)


class _Split(NamedTuple):
    down: Branch
    up: Branch


@dataclass
class _PseudoCost:
    total: float = 0.0
    count: int = 0


class Brancher:
    """Splits nodes, and learns from how much each branch lowered the bound."""

    def __init__(self, relaxation: Relaxation) -> None:
        self._relaxation = relaxation
        self._trials = _TRIALS if relaxation.whole_columns < _LARGE_MODEL else 1
        self._pseudo_costs: defaultdict[tuple[int, int], _PseudoCost] = defaultdict(_PseudoCost)
        """By column and direction."""
        self._overall = {_DOWN: _PseudoCost(1.0, 1), _UP: _PseudoCost(1.0, 1)}
        """Over all columns. It stands in for those that have not been branched on."""

    def record(self, branch: Branch, loss: float) -> None:
        """Note by how much a branch lowered the bound."""
        if branch.distance == 0:
            return
        for pseudo_cost in (self._pseudo_cost(branch), self._overall[branch.direction]):
            pseudo_cost.total += max(loss, 0) / branch.distance
            pseudo_cost.count += 1

    def split(self, optimum: Optimum, ranges: Ranges, cutoff: float) -> list[Branch]:
        """Return two branches, or none if the walk and the viewing times are whole."""
        candidates = self._candidates(optimum, ranges, cutoff)
        if not candidates:
            return []
        if len(candidates) == 1:
            return list(candidates[0])
        candidates.sort(key=self._estimated_score, reverse=True)
        shortlist = candidates[: 2 * self._trials + 1]
        return list(self._best_of(shortlist, optimum, ranges, cutoff))

    def _best_of(
        self, shortlist: list[_Split], optimum: Optimum, ranges: Ranges, cutoff: float
    ) -> _Split:
        """Choose a split, by strong branching where there are no pseudo-costs yet."""
        best = shortlist[0]
        best_score = -1.0
        trials_left = self._trials
        for split in shortlist:
            is_known = all(self._pseudo_cost(branch).count for branch in split)
            if is_known or trials_left == 0:
                score = self._estimated_score(split)
            else:
                trials_left -= 1
                down = self._on_trial(split.down, optimum, ranges, cutoff)
                up = self._on_trial(split.up, optimum, ranges, cutoff)
                split = _Split(down, up)
                if min(down.bound, up.bound) < cutoff:  # One side is gone: nothing beats that.
                    return split
                score = _score(optimum.bound - down.bound, optimum.bound - up.bound)
            if score > best_score:
                best = split
                best_score = score
        return best

    def _on_trial(self, branch: Branch, optimum: Optimum, ranges: Ranges, cutoff: float) -> Branch:
        """Solve a branch without new cuts, and return it with its bound."""
        ranges = self._relaxation.extended(ranges)
        branch.narrow(ranges)
        result = self._relaxation.solve(ranges, cutoff)
        bound = result.bound if result else -np.inf
        self.record(branch, optimum.bound - max(bound, cutoff - 1))
        return branch._replace(bound=bound)

    def _estimated_score(self, split: _Split) -> float:
        return _score(self._estimated_loss(split.down), self._estimated_loss(split.up))

    def _estimated_loss(self, branch: Branch) -> float:
        pseudo_cost = self._pseudo_cost(branch)
        if pseudo_cost.count == 0:
            pseudo_cost = self._overall[branch.direction]
        return pseudo_cost.total / pseudo_cost.count * branch.distance

    def _pseudo_cost(self, branch: Branch) -> _PseudoCost:
        return self._pseudo_costs[branch.restrictions[0].column, branch.direction]

    def _candidates(self, optimum: Optimum, ranges: Ranges, cutoff: float) -> list[_Split]:
        """Return splits of columns that must be whole and are not, of the first kind with any."""
        relaxation = self._relaxation
        passes = relaxation.passes(optimum.values)
        entries = relaxation.doors.entries(passes)

        candidates = self._room_splits(optimum, entries, ranges)
        spent = optimum.values[relaxation.spent_columns]
        for group in _fractional(spent):
            candidates.append(_split_at(relaxation.spent_columns[group], spent[group]))

        gap_is_narrow = optimum.bound - cutoff < _NARROW_GAP * cutoff
        if candidates and not gap_is_narrow:
            return candidates
        if not candidates:
            candidates = self._entry_splits(entries)
        return candidates + [_split_at(door, passes[door]) for door in _fractional(passes)]

    def _room_splits(self, optimum: Optimum, entries: Floats, ranges: Ranges) -> list[_Split]:
        relaxation = self._relaxation
        visited = relaxation.visited(optimum.values)
        # A room with nothing to gain may be walked through and yet not count as visited.
        only_crossed = (visited < _WHOLE) & (entries < 1)
        visited = np.where(only_crossed, entries, visited)
        is_undecided = relaxation.visited(ranges.low) < relaxation.visited(ranges.high)

        rooms = _fractional(np.where(is_undecided, visited, 0))
        return [_split_at(relaxation.first_room_column + room, visited[room]) for room in rooms]

    def _entry_splits(self, entries: Floats) -> list[_Split]:
        """Return splits that make the passes at a room even, for the rooms furthest from that."""
        rooms = sorted(_fractional(entries), key=lambda room: abs(entries[room] % 1 - 0.5))
        splits = []
        for room in rooms[:_ENTRY_CANDIDATES]:
            doors = self._relaxation.doors.at(room).tolist()
            column = self._relaxation.sum_column(doors, [0.5] * len(doors))
            splits.append(_split_at(column, entries[room]))
        return splits


def _split_at(column: int, value: float) -> _Split:
    """Return the branches below and above a fractional value."""
    below = np.floor(value)
    above = below + 1
    down = Branch((Restriction(column, 0, below),), _DOWN, distance=value - below)
    up = Branch((Restriction(column, above, np.inf),), _UP, distance=above - value)
    return _Split(down, up)


def _score(loss_down: float, loss_up: float) -> float:
    return max(loss_down, _LEAST_LOSS) * max(loss_up, _LEAST_LOSS)


def _fractional(values: Floats) -> list[int]:
    """Return the positions of the values that are not whole."""
    deviations = np.abs(values - np.rint(values))
    return list(np.flatnonzero(deviations > _WHOLE).tolist())
