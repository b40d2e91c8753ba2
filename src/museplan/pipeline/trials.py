"""Solves variants of the user's task, for the diagnosis.

Most such tasks are tiny, and a variant is then settled in milliseconds, without another process.
The portfolio takes the rest.
"""

import time
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

from museplan.base.errors import UnsupportedError
from museplan.ground.diagnosis.number_free import number_free
from museplan.ground.diagnosis.reach import Reach
from museplan.ground.diagnosis.trials import StateSpace, Trial
from museplan.pddl import Plan, Task, validate
from museplan.planners import exhaustive
from museplan.runtime.result import Status
from museplan.runtime.run import Run
from museplan.runtime.settings import Mode, Settings

# Searches in this process count CPU time, so that a busy machine gives the same explanation.
_STATES_TO_LIST = 20_000
_SECONDS_TO_LIST = 1.0
_SECONDS_FOR_BLIND_SEARCH = 0.4
_SHARE_FOR_ONE_TRIAL = 1 / 2
_LEAST_SECONDS_FOR_A_TRIAL = 2.0


@dataclass(frozen=True)
class PlannerTrials:
    """Fulfils `Trials`. `deadline` is a value of `time.monotonic()`."""

    task: Task
    settings: Settings
    deadline: float

    @property
    def has_time(self) -> bool:
        return self._remaining > 0

    def share(self, fraction: float) -> Self:
        return replace(self, deadline=time.monotonic() + fraction * self._remaining)

    def solve(self, task: Task) -> Trial:
        # Any plan will do, and with no metric the planners see fewer states and more tasks.
        plain = replace(task, metric=None, preferences=())
        try:
            trial = _trivially(plain) or _by_blind_search(plain) or _without_numbers(plain)
            trial = trial or self._by_portfolio(plain)
            if trial.plan is None or validate(task, trial.plan).valid:
                return trial
        except UnsupportedError:  # A number has grown too large.
            pass
        return Trial()

    def state_space(self) -> StateSpace:
        return self._state_space

    @cached_property
    def _state_space(self) -> StateSpace:
        if self.task.is_temporal:
            return StateSpace([], is_complete=False)
        end = time.process_time() + _SECONDS_TO_LIST
        states = []
        with suppress(OverflowError):
            for state in exhaustive.reachable_states(self.task):
                states.append(state)
                if len(states) == _STATES_TO_LIST or time.process_time() > end or not self.has_time:
                    break
            else:
                return StateSpace(states, is_complete=True)
        return StateSpace(states, is_complete=False)

    @property
    def _remaining(self) -> float:
        return self.deadline - time.monotonic()

    def _by_portfolio(self, task: Task) -> Trial:
        # The planners take a while to import, and a tiny task needs none of them.
        from museplan.pipeline import stages
        from museplan.pipeline.catalogue import AUTO, Catalogue
        from museplan.planners.registry import PLANNERS, TEMPORAL_PLANNERS

        share = max(_SHARE_FOR_ONE_TRIAL * self._remaining, _LEAST_SECONDS_FOR_A_TRIAL)
        seconds = min(share, self._remaining)
        if seconds <= 0:
            return Trial()
        settings = replace(
            self.settings,
            mode=Mode.SATISFICING,
            time_limit=seconds,
            options=(),
            keep=None,
            shorten=False,
            explain=False,
        )
        with Run(task, settings) as run:
            result = stages.solve(run, AUTO, None, Catalogue([*PLANNERS, *TEMPORAL_PLANNERS]))
        return Trial(result.plan, result.status is Status.UNSOLVABLE)


def _trivially(task: Task) -> Trial | None:
    """Settle a task whose goal holds at the start, or is out of relaxed reach."""
    if validate(task, ()).valid:
        return Trial(())
    with suppress(UnsupportedError):
        if not Reach(task).goal_is_reachable:
            return Trial(is_unsolvable=True)
    return None


def _by_blind_search(task: Task) -> Trial | None:
    """Settle a task that has a short plan or few states."""
    if task.is_temporal:
        return None
    plans: list[Plan] = []
    outcome = exhaustive.search(plans.append, task, True, seconds=_SECONDS_FOR_BLIND_SEARCH)
    if plans:
        return Trial(plans[0])
    return Trial(is_unsolvable=True) if outcome.status is Status.UNSOLVABLE else None


def _without_numbers(task: Task) -> Trial | None:
    """Settle a task that has few states and no plan, even if every comparison is met."""
    relaxed = number_free(task)
    trial = relaxed and _by_blind_search(relaxed)
    return trial if trial and trial.is_unsolvable else None
