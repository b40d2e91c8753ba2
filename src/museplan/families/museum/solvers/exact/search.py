"""Branch and cut.

Every tour is a whole solution of the relaxation in which exactly the rooms on its walk are
visited. Each split keeps every such solution in one of its branches, and a node or a value of a
column is discarded only if its bound is below the incumbent plus one point. So when no node is
left, the incumbent is optimal; until then, the best bound of an open node is a true bound.
"""

import heapq
from itertools import count
from typing import NamedTuple

import numpy as np

from museplan.families.museum.instance import Instance
from museplan.families.museum.solvers.exact.branching import Branch, Brancher
from museplan.families.museum.solvers.exact.fixing import Rest, fix, what_remains
from museplan.families.museum.solvers.exact.lp import NumericalError, Optimum
from museplan.families.museum.solvers.exact.relaxation import Relaxation
from museplan.families.museum.solvers.exact.tours import favoured_rooms, settle
from museplan.families.museum.solvers.incumbent import NO_TOUR, Incumbent, Send
from museplan.families.museum.solvers.local_search import LocalSearch
from museplan.families.museum.solvers.network import plain_paths
from museplan.runtime.jit import Floats, Ints
from museplan.runtime.result import Outcome, Status

_STEPS_PER_ROOM = 10
_SOLVES_BETWEEN_SEARCHES = 60
_IDLE_AT_ROOT, _IDLE = 3, 15
_SLOW_ROOT = 20
_RESTART_NODES = 300


class Box(NamedTuple):
    """The columns whose ranges are narrower than at the root."""

    columns: Ints
    low: Floats
    high: Floats


class Node(NamedTuple):
    loss: float
    """The negated whole bound. The heap yields the best node, and among equals the newest."""
    number: int
    box: Box
    branch: Branch
    parent_bound: float


def solve(send: Send, instance: Instance, seed: int, first_only: bool) -> Outcome:
    incumbent = Incumbent(instance, send)
    heuristic = LocalSearch(incumbent, seed)
    heuristic.cycle(_STEPS_PER_ROOM * min(len(instance.rooms), 1000))
    if first_only and incumbent.solution:
        return Outcome(Status.SOLVED)
    try:
        to_the_end(incumbent, heuristic)
    except NumericalError as error:
        return Outcome(Status.ERROR, str(error))
    return Outcome(Status.OPTIMAL) if incumbent.solution else NO_TOUR


def to_the_end(incumbent: Incumbent, heuristic: LocalSearch) -> None:
    """Search until no tour is better than the incumbent."""
    instance = incumbent.instance
    rest: Rest | None = Rest(plain_paths(instance.arcs), np.arange(len(instance.items)))
    while rest:
        rest = Search(incumbent, heuristic, rest).run()


class Search:
    def __init__(self, incumbent: Incumbent, heuristic: LocalSearch, rest: Rest) -> None:
        self._incumbent, self._heuristic = incumbent, heuristic
        self._relaxation = Relaxation(incumbent, *rest)
        self._brancher = Brancher(self._relaxation)
        self._open: list[Node] = []
        self._numbers = count()
        self._root: tuple[Optimum, Floats, Floats] | None = None
        self._fixed_for = 0
        self._next_heuristic = 0

    @property
    def _cutoff(self) -> int:
        """What a tour must be worth to be of interest."""
        return self._incumbent.points + 1

    def run(self) -> Rest | None:
        """Search to the end, or until so much is ruled out that a smaller model pays."""
        whole = Box(np.empty(0, np.int64), np.empty(0), np.empty(0))
        node = Node(-np.inf, 0, whole, Branch(()), np.inf)
        for nodes in count():
            children = sorted(self._expand(node)) if -node.loss >= self._cutoff else []
            for child in children[1:]:
                heapq.heappush(self._open, child)
            best = -min((other.loss for other in (*children[:1], *self._open[:1])), default=np.inf)
            self._incumbent.prove(max(best, 0))
            if best < self._cutoff:
                break
            if (rest := self._fix_at_root()) and nodes < _RESTART_NODES:
                return rest
            if not children:
                node = heapq.heappop(self._open)
            elif -children[0].loss >= (best + self._cutoff) / 2:
                node = children[0]  # Its basis is at hand, and its bound is a good one.
            else:
                node = heapq.heappushpop(self._open, children[0])
        return None

    def _expand(self, node: Node) -> list[Node]:
        relaxation, columns = self._relaxation, node.box.columns
        low, high = relaxation.low.copy(), relaxation.high.copy()
        low[columns] = np.maximum(low[columns], node.box.low)
        high[columns] = np.minimum(high[columns], node.box.high)
        node.branch.narrow(low, high)
        optimum = self._cut(low, high)
        reached = optimum.bound if optimum else self._cutoff - 1
        self._brancher.record(node.branch, node.parent_bound - reached)
        if optimum and not self._root:
            self._root = optimum, low.copy(), high.copy()
        while optimum:
            self._search_locally(optimum)
            if optimum.bound < self._cutoff or self._between_multiples(optimum):
                break
            fix(relaxation, optimum, self._cutoff, low, high)
            branches = self._brancher.split(optimum, low, high, self._cutoff)
            if branches or not relaxation.separate(optimum):
                branches = branches or settle(relaxation, self._incumbent, optimum, low, high)
                return self._children(optimum, low, high, branches)
            optimum = self._cut(low, high)
        return []

    def _cut(self, low: Floats, high: Floats) -> Optimum | None:
        """Solve and cut in turn, below the root only while that pays. None discards the node."""
        relaxation, before = self._relaxation, np.inf
        while True:
            optimum = relaxation.solve(low, high, self._cutoff)
            if optimum is None or optimum.bound < self._cutoff:
                return None
            if not self._root:
                self._incumbent.prove(optimum.bound)
                if relaxation.lp.solves >= _SLOW_ROOT:
                    self._search_locally(optimum)
            if (
                optimum.bound < before - 1e-6 < np.inf
            ):  # Dropping cuts without progress could cycle.
                relaxation.lp.forget(_IDLE if self._root else _IDLE_AT_ROOT)
            stalled = before - optimum.bound < 0.1 * (optimum.bound - self._cutoff)
            if (self._root and stalled) or not relaxation.separate(optimum):
                return optimum
            before = optimum.bound

    def _search_locally(self, optimum: Optimum) -> None:
        """Now and then, start local search from the rooms that the relaxation favours."""
        relaxation = self._relaxation
        if relaxation.lp.solves >= self._next_heuristic:
            steps = _STEPS_PER_ROOM * relaxation.doors.rooms // 2
            self._heuristic.cycle(steps, favoured_rooms(relaxation, optimum))
            self._next_heuristic = relaxation.lp.solves * 9 // 8 + _SOLVES_BETWEEN_SEARCHES

    def _between_multiples(self, optimum: Optimum) -> bool:
        """Whether the works that a better tour could see here cannot add up to a better value."""
        utility = self._incumbent.item_utility
        step = (
            int(np.gcd.reduce(utility[self._relaxation.items_within(optimum, self._cutoff)])) or 1
        )
        return optimum.bound // step * step < self._cutoff

    def _children(
        self, optimum: Optimum, low: Floats, high: Floats, branches: list[Branch]
    ) -> list[Node]:
        root_low, root_high = self._relaxation.low[: len(low)], self._relaxation.high[: len(low)]
        narrowed = np.flatnonzero((low > root_low) | (high < root_high))
        box = Box(narrowed, low[narrowed], high[narrowed])
        return [
            Node(-np.floor(bound), -next(self._numbers), box, branch, optimum.bound)
            for branch in branches
            if (bound := min(optimum.bound, branch.bound)) >= self._cutoff
        ]

    def _fix_at_root(self) -> Rest | None:
        """Narrow the root for a better incumbent. Returns what remains, if that is little."""
        if not self._root or not self._fixed_for < self._cutoff <= self._root[0].bound:
            return None
        self._fixed_for, relaxation = self._cutoff, self._relaxation
        optimum, low, high = self._root[0], self._root[1].copy(), self._root[2].copy()
        fix(relaxation, optimum, self._cutoff, low, high)
        relaxation.low[: len(low)], relaxation.high[: len(high)] = low, high
        return what_remains(relaxation, optimum, self._cutoff)
