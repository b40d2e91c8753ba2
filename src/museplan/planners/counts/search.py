"""Joins the parts of `counts`: a tree gives bounds and proofs, and neighbourhoods give plans.

The two share the time. The search starts again on a better model when it learns of one: with caps
that follow from the first plan's loss, with two phases once counts have had no order, or counting
steps if the loss has no bound.
"""

import time
from random import Random

import numpy as np

from museplan.backends.lp import NumericalError, UnboundedError
from museplan.base.errors import UnsupportedError
from museplan.ground.reachability import RelaxedGraph
from museplan.planners.counts import phases
from museplan.planners.counts.branching import Brancher
from museplan.planners.counts.model import Model
from museplan.planners.counts.neighbourhoods import Neighbourhoods
from museplan.planners.counts.net import Net, net_of
from museplan.planners.counts.relaxation import Relaxation
from museplan.planners.counts.resources import Resources
from museplan.planners.counts.tree import Tree
from museplan.planners.counts.whole_counts import WholeCounts
from museplan.planners.incumbent import Incumbent
from museplan.runtime.result import Outcome, Status

_PATIENCE = 3
"""After so many neighbourhoods without a better plan, their share of the time has halved."""
_LAST_NEIGHBOURHOODS = 30
"""Once the tree is stuck, the search ends after so many without a better plan."""


def solve(incumbent: Incumbent, seed: int) -> Outcome:
    """Offer ever better plans and bounds, until they meet or nothing more can be done."""
    if not incumbent.task.actions:  # The empty plan has been tried, and there is no other.
        return _proof(incumbent)
    search = _Search(incumbent, Random(seed))
    while not incumbent.is_done:
        if search.tree.is_exhausted:
            return _proof(incumbent)
        if search.tree.is_finished and search.fruitless >= _LAST_NEIGHBOURHOODS:
            return _stuck(incumbent)
        search.step()
    return Outcome(Status.OPTIMAL if incumbent.is_optimal else Status.SOLVED)


def _proof(incumbent: Incumbent) -> Outcome:
    if incumbent.plan is None:
        return Outcome(Status.UNSOLVABLE, "no numbers of actions add up to the goal in any order")
    return Outcome(Status.OPTIMAL)


def _stuck(incumbent: Incumbent) -> Outcome:
    if incumbent.plan is None:
        return Outcome(Status.UNSUPPORTED, "counts found no order for the actions that it chose")
    return Outcome(Status.SOLVED, "counts can neither order better counts nor rule them out")


class _Search:
    def __init__(self, incumbent: Incumbent, random: Random) -> None:
        self.fruitless = 0
        """The neighbourhoods since the last better plan."""
        self._incumbent = incumbent
        self._random = random
        self._intervals = RelaxedGraph(incumbent.task, incumbent.task.initial).intervals
        self._for_loss = True
        self._may_split = True
        self._start(net_of(incumbent.task))

    def step(self) -> None:
        self._incumbent.adopt_shared()
        started = time.process_time()
        if self._is_turn_of_tree():
            self._step_in_tree()
            self._tree_seconds += time.process_time() - started
        else:
            before = self._incumbent.loss
            self._neighbourhoods.search_next()
            self.fruitless = self.fruitless + 1 if self._incumbent.loss == before else 0
            self._neighbourhood_seconds += time.process_time() - started
        if not self._incumbent.is_done and not self.tree.is_exhausted:
            self._refine()

    def _start(self, net: Net) -> None:
        self._resources = Resources(net, self._intervals)
        self._model = model = Model(net, self._resources, self._for_loss)
        self._had_plan = self._incumbent.plan is not None
        try:
            relaxation = Relaxation(model, model.ranges(model.cutoff(self._incumbent.loss)))
        except NumericalError as error:
            raise UnsupportedError(str(error)) from None
        self._counts = WholeCounts(self._incumbent, model, relaxation, self._random)
        self.tree = Tree(self._incumbent, model, self._counts, Brancher(model, relaxation))
        self._neighbourhoods = Neighbourhoods(
            self._incumbent, model, self.tree, self._counts, self._random
        )
        self._tree_seconds = self._neighbourhood_seconds = 0.0
        self.fruitless = 0

    def _is_turn_of_tree(self) -> bool:
        share = _PATIENCE / (_PATIENCE + self.fruitless)
        is_due = self._neighbourhood_seconds >= share * self._tree_seconds
        return is_due and not self.tree.is_finished

    def _step_in_tree(self) -> None:
        try:
            self.tree.step()
        except UnboundedError as error:
            if not self._model.bounds_loss:
                raise UnsupportedError(str(error)) from None
            self._for_loss = False
            self._start(self._model.net)

    def _refine(self) -> None:
        """Start again, if a better model is now known."""
        net = self._model.net
        if milestone := self._milestone():
            self._may_split = False
            self._start(phases.split(net, self._resources, milestone))
        elif self._incumbent.plan is not None and not self._had_plan:
            self._had_plan = True
            before = self._counts.relaxation.ranges.high
            after = self._model.ranges(self._model.cutoff(self._incumbent.loss)).high
            if np.isinf(after).sum() < np.isinf(before).sum():
                self._start(net)

    def _milestone(self) -> phases.Milestone | None:
        """Return where to split the plan, if counts have just had no order."""
        unordered = self._counts.take_unordered()
        if not unordered or not self._may_split:
            return None
        return phases.milestone_for(self._model.net, self._resources, unordered)
