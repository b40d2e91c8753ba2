"""Branch and cut for the museum visit of Le Berre, Marquis and Roussel (2013).

A *node* is a range for each column of the linear relaxation (`relaxation.py`). Solving the
relaxation, and adding the rows that its optimum violates, bounds all tours in the node. The
*cutoff* is the best tour's value plus one point. A node whose bound is below it is discarded, and
any other is split (`branching.py`, `tours.py`). Local search supplies good tours early, and
reduced costs narrow the ranges (`fixing.py`).

Why it is correct: some best tour is a whole solution of the relaxation in which exactly the rooms
on its walk are visited. Each split keeps every such solution in one of its branches, and a node or
a value of a column is discarded only if its bound is below the cutoff. So when no node is left, the
incumbent is optimal. Until then, the best bound of an open node is a true bound.
"""

import heapq
import itertools
from typing import NamedTuple

import numpy as np

from museplan.backends.lp import NumericalError, Optimum
from museplan.backends.mip import Ranges
from museplan.families.museum.instance import Instance
from museplan.families.museum.solvers.exact.branching import Branch, Brancher
from museplan.families.museum.solvers.exact.fixing import (
    Subproblem,
    fix_by_reduced_costs,
    smaller_subproblem,
)
from museplan.families.museum.solvers.exact.relaxation import Relaxation
from museplan.families.museum.solvers.exact.tours import branch_on_walk, favoured_rooms
from museplan.families.museum.solvers.incumbent import NO_TOUR, Incumbent, Send
from museplan.families.museum.solvers.local_search import LocalSearch
from museplan.families.museum.solvers.passages import plain_passages
from museplan.runtime.jit import Floats, Ints
from museplan.runtime.result import Outcome, Status

# Local search: one cycle before the first linear program, and shorter ones now and then.
_FIRST_STEPS_PER_ROOM = 10
_MOST_FIRST_STEPS = 10_000
_LATER_STEPS_PER_ROOM = 5
_SOLVES_BETWEEN_CYCLES = 60
_PAUSE_GROWTH = 1 / 8
"""The pause between cycles also grows by this share of all solves so far."""
_SLOW_ROOT = 20
"""After so many solves, local search no longer waits for the root's last cut."""

# The solves for which a cut may be idle before it is dropped.
_IDLE_AT_ROOT = 3
_IDLE_BELOW_ROOT = 15

_LEAST_PROGRESS = 1e-6
_TAILING_OFF = 0.1
"""Below the root, cutting ends when a round gains less than this share of the remaining gap."""
_RESTART_NODES = 300
"""After so many nodes, a restart would throw away too much work."""


class _Narrowing(NamedTuple):
    """The columns whose ranges are narrower than at the root. Nodes store only these."""

    columns: Ints
    low: Floats
    high: Floats


class _Node(NamedTuple):
    """Nodes sort by their first two fields: the best bound first, and among equals the newest."""

    negated_bound: float
    negated_number: int
    narrowing: _Narrowing
    """Of the parent."""
    branch: Branch
    parent_bound: float

    @property
    def bound(self) -> float:
        """In whole points."""
        return -self.negated_bound


class _Root(NamedTuple):
    """The root's optimum and the ranges that it was found in, kept for later fixing."""

    optimum: Optimum
    ranges: Ranges


def solve(send: Send, instance: Instance, seed: int, first_only: bool) -> Outcome:
    """Send ever better tours and bounds, until the best tour is proven or none is possible."""
    incumbent = Incumbent(instance, send)
    heuristic = LocalSearch(incumbent, seed)
    heuristic.cycle(min(_FIRST_STEPS_PER_ROOM * len(instance.rooms), _MOST_FIRST_STEPS))
    if first_only and incumbent.solution:
        return Outcome(Status.SOLVED)
    try:
        branch_and_cut(incumbent, heuristic)
    except NumericalError as error:
        return Outcome(Status.ERROR, str(error))
    if incumbent.solution is None:
        return NO_TOUR
    return Outcome(Status.OPTIMAL)


def branch_and_cut(incumbent: Incumbent, heuristic: LocalSearch) -> None:
    """Search until no tour is better than the incumbent. May raise NumericalError."""
    instance = incumbent.instance
    all_items = np.arange(len(instance.items))
    subproblem: Subproblem | None = Subproblem(plain_passages(instance.arcs), all_items)
    while subproblem is not None:
        subproblem = _Tree(incumbent, heuristic, subproblem).search()


class _Tree:
    """The search tree over one relaxation."""

    def __init__(
        self, incumbent: Incumbent, heuristic: LocalSearch, subproblem: Subproblem
    ) -> None:
        self._incumbent = incumbent
        self._heuristic = heuristic
        self._relaxation = Relaxation(incumbent, subproblem.passages, subproblem.items)
        self._brancher = Brancher(self._relaxation)
        self._open: list[_Node] = []
        """A heap."""
        self._node_numbers = itertools.count()
        self._root: _Root | None = None
        """None while the root is being solved."""
        self._root_fixed_for = 0
        """The cutoff with which the root's ranges were last narrowed."""
        self._next_cycle_at = 0
        """The number of solves from which local search is due."""

    @property
    def _cutoff(self) -> int:
        return self._incumbent.cutoff

    def search(self) -> Subproblem | None:
        """Search to the end and return None, or return a smaller subproblem to restart with."""
        nothing_narrowed = _Narrowing(np.empty(0, np.int64), np.empty(0), np.empty(0))
        node = _Node(-np.inf, 0, nothing_narrowed, Branch(()), parent_bound=np.inf)
        for nodes_done in itertools.count():
            # The best child is held back, since it may be the next node.
            children = sorted(self._expand(node))
            best_child = children[0] if children else None
            for child in children[1:]:
                heapq.heappush(self._open, child)

            leaders = children[:1] + self._open[:1]
            bound = max((leader.bound for leader in leaders), default=-np.inf)
            self._incumbent.prove(max(bound, 0))
            if bound < self._cutoff:
                break

            subproblem = self._fix_at_root()
            if subproblem is not None and nodes_done < _RESTART_NODES:
                return subproblem
            node = self._next_node(best_child, bound)
        return None

    def _next_node(self, best_child: _Node | None, bound: float) -> _Node:
        if best_child is None:
            return heapq.heappop(self._open)
        # Diving is cheap, as the basis is at hand. It goes on in the upper half of the gap.
        if best_child.bound >= (bound + self._cutoff) / 2:
            return best_child
        return heapq.heappushpop(self._open, best_child)

    def _expand(self, node: _Node) -> list[_Node]:
        """Bound a node, and return children that hold all its better tours."""
        if node.bound < self._cutoff:  # The incumbent has improved since the node was made.
            return []
        ranges = self._ranges_of(node)
        optimum = self._solve_with_cuts(ranges)
        bound = optimum.bound if optimum else self._cutoff - 1
        self._brancher.record(node.branch, loss=node.parent_bound - bound)
        if optimum and self._root is None:
            self._root = _Root(optimum, ranges.copy())

        relaxation = self._relaxation
        while optimum:
            self._search_locally(optimum)
            if not self._can_improve(optimum):
                break
            fix_by_reduced_costs(relaxation, optimum, self._cutoff, ranges)
            branches = self._brancher.split(optimum, ranges, self._cutoff)
            if branches:
                return self._children(optimum, ranges, branches)

            # The solution is whole. It is a walk only if it violates no row either.
            if not relaxation.add_violated_rows(optimum):
                branches = branch_on_walk(relaxation, self._incumbent, optimum, ranges)
                return self._children(optimum, ranges, branches)
            optimum = self._solve_with_cuts(ranges)
        return []

    def _ranges_of(self, node: _Node) -> Ranges:
        # The root's ranges may have become narrower since the node was made.
        ranges = self._relaxation.ranges.copy()
        columns, low, high = node.narrowing
        ranges.low[columns] = np.maximum(ranges.low[columns], low)
        ranges.high[columns] = np.minimum(ranges.high[columns], high)
        node.branch.narrow(ranges)
        return ranges

    def _solve_with_cuts(self, ranges: Ranges) -> Optimum | None:
        """Solve and add cuts in turn. Return None if the ranges hold no better tour."""
        relaxation = self._relaxation
        at_root = self._root is None
        previous_bound = np.inf
        while True:
            optimum = relaxation.solve(ranges, self._cutoff)
            if optimum is None or optimum.bound < self._cutoff:
                return None
            if at_root:
                self._report_from_root(optimum)

            # Dropping cuts in a round without progress could make the rounds go in a circle.
            progress = previous_bound - optimum.bound  # It is infinite in the first round.
            if _LEAST_PROGRESS < progress < np.inf:
                relaxation.lp.drop_idle_cuts(_IDLE_AT_ROOT if at_root else _IDLE_BELOW_ROOT)

            gap = optimum.bound - self._cutoff
            if not at_root and progress < _TAILING_OFF * gap:
                return optimum
            if not relaxation.add_violated_rows(optimum):
                return optimum
            previous_bound = optimum.bound

    def _report_from_root(self, optimum: Optimum) -> None:
        """Give bounds and tours during the root's rounds, which take long in a large museum."""
        self._incumbent.prove(optimum.bound)
        if self._relaxation.lp.solves >= _SLOW_ROOT:
            self._search_locally(optimum)

    def _search_locally(self, optimum: Optimum) -> None:
        """If it is due, start local search from the rooms that the relaxation favours."""
        relaxation = self._relaxation
        solves = relaxation.lp.solves
        if solves < self._next_cycle_at:
            return
        steps = _LATER_STEPS_PER_ROOM * relaxation.doors.room_count
        self._heuristic.cycle(steps, favoured_rooms(relaxation, optimum))
        self._next_cycle_at = solves + _SOLVES_BETWEEN_CYCLES + int(_PAUSE_GROWTH * solves)

    def _can_improve(self, optimum: Optimum) -> bool:
        """Whether the optimum's bound leaves room for a better tour."""
        if optimum.bound < self._cutoff:
            return False
        # Such a tour is worth a multiple of the common divisor of the items that it can see.
        items = self._relaxation.possible_items(optimum, self._cutoff)
        divisor = max(int(np.gcd.reduce(self._incumbent.item_utility[items])), 1)
        best_multiple = optimum.bound // divisor * divisor
        return best_multiple >= self._cutoff

    def _children(self, optimum: Optimum, ranges: Ranges, branches: list[Branch]) -> list[_Node]:
        """Return a node for each branch that may hold a better tour."""
        # Branching may have added columns, which the ranges do not cover yet.
        low, high = ranges
        root_low = self._relaxation.ranges.low[: len(low)]
        root_high = self._relaxation.ranges.high[: len(high)]
        columns = np.flatnonzero((low > root_low) | (high < root_high))
        narrowing = _Narrowing(columns, low[columns], high[columns])

        children = []
        for branch in branches:
            bound = min(optimum.bound, branch.bound)
            if bound >= self._cutoff:
                number = next(self._node_numbers)
                children.append(_Node(-np.floor(bound), -number, narrowing, branch, optimum.bound))
        return children

    def _fix_at_root(self) -> Subproblem | None:
        """Narrow the root's ranges if the cutoff has risen. Return what remains, if little."""
        if self._root is None or self._cutoff <= self._root_fixed_for:
            return None
        optimum = self._root.optimum
        if optimum.bound < self._cutoff:
            return None
        self._root_fixed_for = self._cutoff

        relaxation = self._relaxation
        ranges = self._root.ranges.copy()
        fix_by_reduced_costs(relaxation, optimum, self._cutoff, ranges)
        relaxation.ranges = relaxation.extended(ranges)
        return smaller_subproblem(relaxation, optimum, self._cutoff)
