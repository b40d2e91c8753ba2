"""Finds small changes that give a task a plan. Each is checked by finding that plan."""

from collections.abc import Iterable, Iterator
from itertools import islice
from typing import NamedTuple

from museplan.ground.diagnosis.amendments import Amendment, amendments
from museplan.ground.diagnosis.flaws import flaws_to_goal
from museplan.ground.diagnosis.plausibility import LIKELY, Plausibility, subject_of
from museplan.ground.diagnosis.reach import Reach
from museplan.ground.diagnosis.subgoals import Subgoal, is_comparison
from museplan.ground.diagnosis.suspects import likeliest_flaw, ranked_flaws
from museplan.ground.diagnosis.trials import Trials
from museplan.pddl.task import Task

_MAX_TRIED = 80
_MAX_COMBINED = 4

# A rival is a repair with another predicate, which the author may as well have meant.
_MAX_RIVALS = 2
_MAX_RIVALS_TRIED = 12
_RIVALS_WITHIN_POINTS = 4.0
_SHARE_FOR_RIVALS = 1 / 3


class Repair(NamedTuple):
    subgoal: Subgoal
    amendment: Amendment


class Repairer:
    def __init__(self, task: Task, plausibility: Plausibility) -> None:
        self.undecided: set[Subgoal] = set()
        """The subgoals whose repair the planners could neither confirm nor refute in time."""
        self._task = task
        self._plausibility = plausibility
        self._tried: set[Subgoal] = set()

    def repairs(self, subgoals: Iterable[Subgoal], trials: Trials) -> Iterator[Repair]:
        """Yield the first of the subgoals that gives a plan once it is met, and then its rivals."""
        candidates = filter(self._is_worth_proposing, subgoals)
        first = self._first_repair(islice(candidates, _MAX_TRIED), trials)
        if first is None:
            return
        yield first

        subjects = {subject_of(first.subgoal)}
        least = max(self._plausibility.points(first.subgoal) - _RIVALS_WITHIN_POINTS, 0)
        rivals = (
            subgoal
            for subgoal in candidates
            if subject_of(subgoal) not in subjects and self._plausibility.points(subgoal) >= least
        )
        to_try = islice(rivals, _MAX_RIVALS_TRIED)
        trials = trials.share(_SHARE_FOR_RIVALS)
        for _ in range(_MAX_RIVALS):
            if rival := self._first_repair(to_try, trials):
                subjects.add(subject_of(rival.subgoal))
                yield rival

    def _first_repair(self, subgoals: Iterable[Subgoal], trials: Trials) -> Repair | None:
        for subgoal in subgoals:
            self._tried.add(subgoal)
            for amendment in amendments(self._task, subgoal):
                if not trials.has_time:
                    return None
                trial = trials.solve(amendment.task)
                if trial.plan is not None:
                    return Repair(subgoal, amendment)
                if not trial.is_unsolvable:
                    self.undecided.add(subgoal)
        return None

    def _is_worth_proposing(self, subgoal: Subgoal) -> bool:
        is_new = not is_comparison(subgoal) and subgoal not in self._tried
        return is_new and self._plausibility.is_credible(subgoal)


def combined_repair(task: Task, trials: Trials) -> list[Amendment]:
    """Meet the likeliest subgoal again and again, and return the changes if they give a plan.

    This is for a task that lacks a few things, as a road and its length. Raises UnsupportedError.
    """
    changes: list[Amendment] = []
    while len(changes) <= _MAX_COMBINED and trials.has_time:
        reach = Reach(task)
        if reach.goal_is_reachable:
            is_solvable = len(changes) > 1 and trials.solve(task).plan is not None
            return changes if is_solvable else []

        plausibility = Plausibility(task)
        ranked = ranked_flaws(flaws_to_goal(reach), plausibility)
        if not ranked:
            break
        subgoal = likeliest_flaw(task, ranked).subgoal
        options = amendments(task, subgoal)
        if not options or plausibility.points(subgoal) < LIKELY:
            break
        changes.append(options[0])
        task = options[0].task
    return []
