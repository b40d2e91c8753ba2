"""Finds single changes that give a task a plan. Each is checked by finding that plan."""

from collections.abc import Iterable, Iterator
from itertools import islice
from typing import NamedTuple

from museplan.ground.diagnosis.amendments import Amendment, amendments
from museplan.ground.diagnosis.needs import Need, is_comparison
from museplan.ground.diagnosis.plausibility import ABSURD, LIKELY, Plausibility, subject_of
from museplan.ground.diagnosis.trials import Trials
from museplan.pddl.formula import conjuncts
from museplan.pddl.task import Task

_MAX_TRIED = 80

# A rival is a repair with another predicate, which the author may as well have meant.
_MAX_RIVALS = 2
_MAX_RIVALS_TRIED = 12
_RIVALS_WITHIN_POINTS = 4.0
_SHARE_FOR_RIVALS = 1 / 3


class Repair(NamedTuple):
    need: Need
    amendment: Amendment


class Repairer:
    def __init__(self, task: Task, plausibility: Plausibility) -> None:
        self._task = task
        self._points = plausibility.points
        self._goals = set(conjuncts(task.goal))
        self._tried: set[Need] = set()

    def repairs(self, needs: Iterable[Need], trials: Trials) -> Iterator[Repair]:
        """Yield the first of the needs that gives a plan once it is met, and then its rivals."""
        candidates = filter(self._is_worth_proposing, needs)
        first = self._first_repair(islice(candidates, _MAX_TRIED), trials)
        if first is None:
            return
        yield first

        subjects = {subject_of(first.need)}
        least = max(self._points(first.need) - _RIVALS_WITHIN_POINTS, 0)
        rivals = (
            need
            for need in candidates
            if subject_of(need) not in subjects and self._points(need) >= least
        )
        to_try = islice(rivals, _MAX_RIVALS_TRIED)
        trials = trials.share(_SHARE_FOR_RIVALS)
        for _ in range(_MAX_RIVALS):
            if rival := self._first_repair(to_try, trials):
                subjects.add(subject_of(rival.need))
                yield rival

    def _first_repair(self, needs: Iterable[Need], trials: Trials) -> Repair | None:
        for need in needs:
            self._tried.add(need)
            for amendment in amendments(self._task, need):
                if not trials.has_time:
                    return None
                if trials.solve(amendment.task).plan is not None:
                    return Repair(need, amendment)
        return None

    def _is_worth_proposing(self, need: Need) -> bool:
        """To start where the goal is would mend any task, so the task must speak for it."""
        if is_comparison(need) or need in self._tried:
            return False
        return self._points(need) > (LIKELY if need in self._goals else ABSURD)
