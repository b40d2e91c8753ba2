"""The last stage of `exact`: compares, in whole numbers, the paths that floats cannot tell apart.

The value of every path is a multiple of 1/D, for a common denominator D. A better path than the
best one is therefore better by at least 1/D, and in floats it shows at least that value less the
rounding error. One more pass of branch and bound lists all paths above this threshold, and each is
valued exactly. The pass is short, because the dominance table already bounds most subtrees.

Two paths that come to the same cell with the same masses at the same step have the same future,
so only the first is followed. That merges the many ways to approach a distant object.

An object that never moves gives exponentially many exact ties, such as all ways to sweep a region
of equally likely cells. None is listed if the best path meets a simple exact bound.

There can still be exponentially many near ties, as when every sensible path finds the object almost
surely. The stage then gives up, and the optimum stays unproven.
"""

import heapq
from collections import Counter
from collections.abc import Callable
from fractions import Fraction

from museplan.base.numbers import Number, common_denominator
from museplan.families.search.check import whole_motion, whole_prior
from museplan.families.search.model import Search, Walk
from museplan.families.search.solvers.branching import UNDERFLOW, BranchAndBound

Masses = frozenset[tuple[int, int]]
"""Each cell that has a mass, with that mass as a numerator over its step's denominator."""
State = tuple[int, int, Masses]
"""A step, the cell that it has searched, and the masses that the next step will meet."""

# What the stage may spend beyond a share of the earlier work. Each is about a second's worth.
_FLOAT_WORK = 10**9
_EXACT_WORK = 3 * 10**6

_FREE_PATHS = 4
"""The work of valuing so many whole paths is always allowed, however large the search."""
_WORK_PER_PATH = 200
"""What a call of the kernels costs, in multiplications of whole numbers."""
_BITS_PER_WORK = 1024
"""A multiplication counts once more for each so many bits of its numbers."""


def settle_near_ties(send: Callable[[Walk], object], search: Search, tree: BranchAndBound) -> bool:
    """Send each walk that is truly better than the tree's best, until none is left.

    Return True if the best walk is then proven optimal, and False if that takes too much work.
    """
    if tree.best_value == 0 and _is_hopeless(search):
        return True

    paths = _ExactPaths(search)
    best = paths.value(tree.best_walk)
    node_limit = 2 * tree.nodes + _FLOAT_WORK // tree.work_per_node
    bound = _stationary_bound(search) if _is_stationary(search) else 1
    tree.start_pass()
    while best < bound:
        least_better = float(best + paths.resolution)
        tree.set_value_to_beat(least_better * (1 - tree.rounding_error) - UNDERFLOW)
        if not tree.find_better(slack=0.0, node_limit=node_limit):
            return tree.is_finished
        if paths.is_exhausted:
            return False

        walk = tree.best_walk
        repeated_step = paths.visit(walk)
        if repeated_step is not None:
            tree.skip_subtree(repeated_step)
        elif (value := paths.value(walk)) > best:
            best = value
            send(walk)
    return True


def _is_hopeless(search: Search) -> bool:
    """Whether every path has the value 0. In floats, a tiny value would look the same."""
    searcher = {search.start}
    hidden = {cell for cell, probability in enumerate(search.prior) if probability > 0}
    for _ in range(search.steps):
        searcher = {there for here in searcher for there in search.choices(here)}
        if any(search.pod[cell] > 0 for cell in searcher & hidden):
            return False
        hidden = {target for origin in hidden for target in search.motion[origin]}
    return True


def _is_stationary(search: Search) -> bool:
    return all(row == {cell: 1} for cell, row in enumerate(search.motion))


def _stationary_bound(search: Search) -> Number:
    """Return an exact upper bound for an object that never moves.

    It is the value for a searcher who may jump, at step t, to any cell within t moves of the
    start. That searcher does best to be greedy: a cell stays within reach, and each search of it
    finds no more than the one before.
    """
    reached: set[int] = set()
    frontier = set(search.choices(search.start))
    next_finds: list[tuple[Number, int]] = []  # A heap, so each is negated, with its cell.
    total: Number = 0
    for _ in range(search.steps):
        for cell in frontier:
            heapq.heappush(next_finds, (-search.prior[cell] * search.pod[cell], cell))
        reached |= frontier
        frontier = {there for here in frontier for there in search.neighbours[here]} - reached

        negated_find, cell = heapq.heappop(next_finds)
        total -= negated_find
        heapq.heappush(next_finds, (negated_find * (1 - search.pod[cell]), cell))
    return total


class _ExactPaths:
    """Follows paths in whole numbers. All masses of one step share a denominator."""

    def __init__(self, search: Search) -> None:
        prior, prior_scale = whole_prior(search)
        self._prior = frozenset(prior.items())
        self._weights, motion_scale = whole_motion(search)
        self._pod_scale = common_denominator(search.pod)
        self._miss = [int((1 - pod) * self._pod_scale) for pod in search.pod]

        # Each step multiplies the denominator by both scales. The object's last move changes no
        # path's value, so the values have a coarser one.
        step_scale = motion_scale * self._pod_scale
        self._last_scale: int = prior_scale * step_scale**search.steps
        self.resolution = Fraction(motion_scale, self._last_scale)
        """Every path's value is a multiple of this."""

        self._successors: dict[tuple[Masses, int], Masses] = {}
        self._first_reached_from: dict[State, State | None] = {}

        self._work_per_flow = 1 + self._last_scale.bit_length() // _BITS_PER_WORK
        work_per_path = search.steps * search.flow_count * self._work_per_flow
        self._work_left: int = _EXACT_WORK + _FREE_PATHS * work_per_path

    @property
    def is_exhausted(self) -> bool:
        """Whether it has done all the work that it may."""
        return self._work_left < 0

    def value(self, walk: Walk) -> Fraction:
        """Return the probability that the walk finds the object."""
        masses = self._prior
        for cell in walk:
            masses = self._after(masses, cell)
        missed = sum(mass for _, mass in masses)
        return 1 - Fraction(missed, self._last_scale)

    def visit(self, walk: Walk) -> int | None:
        """Return the first step at which the walk is in a state that another prefix has reached.

        Return None if there is none. Walks must come in depth-first order, so that all
        continuations of the other prefix have been seen.
        """
        self._work_left -= _WORK_PER_PATH + 2 * len(walk)
        masses = self._prior
        previous = None
        for step, cell in enumerate(walk, 1):
            masses = self._after(masses, cell)
            state = (step, cell, masses)
            if self._first_reached_from.setdefault(state, previous) != previous:
                return step
            previous = state
        return None

    def _after(self, masses: Masses, searched: int) -> Masses:
        """Return the masses after a search of the cell, and the object's move (equation 5)."""
        known = self._successors.get((masses, searched))
        if known is not None:  # Consecutive walks share most of their steps.
            return known

        later = Counter[int]()
        for cell, mass in masses:
            share = self._miss[cell] if cell == searched else self._pod_scale
            missed = mass * share
            for target, weight in self._weights[cell].items():
                later[target] += missed * weight
            self._work_left -= len(self._weights[cell]) * self._work_per_flow
        successor = frozenset((cell, mass) for cell, mass in later.items() if mass > 0)
        self._successors[masses, searched] = successor
        return successor
