"""Drives the search in a worker: rounds of annealing, each from the best plan that anyone has.

No one temperature suits all tasks, so each round draws its own, and cools from there to zero.
"""

import math
import time
from collections.abc import Callable, Sequence
from fractions import Fraction
from random import Random

from museplan.base.errors import UnsupportedError
from museplan.pddl import Step, Task, TimedPlan, TimedStep
from museplan.planners.lns.kernels import annealing
from museplan.planners.lns.model import model_of
from museplan.planners.lns.workspace import MAX_STEPS, workspace_for
from museplan.postprocess.schedules.durations import rounded
from museplan.runtime.result import Outcome, Status
from museplan.runtime.shared_plan import SharedPlan

Send = Callable[[TimedPlan], object]

_BATCH_SECONDS = 0.02
"""How long the kernels work between two looks at the clock and at other planners' plans."""
_FIRST_ROUND_SECONDS = 0.2
_ROUND_GROWTH = 1.3
_LONGEST_ROUND_SECONDS = 5.0

# Temperatures are shares of the plan's makespan and costs.
_HOTTEST = 0.1
_RANGE_OF_TEMPERATURES = 10
_HEAT_PER_SWEEP = 0.001
"""A round that has few moves for each step must stay cool, or it could not recover."""

_PATIENCE = 500
"""The search ends after so many moves without a gain, for each pair of a step and an action."""
_SECONDS_FOR_A_FIRST_PLAN = 3.0
_SECONDS_TO_CHECK_A_STEP = 0.002
"""About what the caller needs for each step of a plan that it is sent."""
_LEAST_GAIN = 1e-7


def solve(send: Send, task: Task, seed: int, first_only: bool) -> Outcome:
    try:
        search = _Search(send, task, seed)
    except UnsupportedError as error:
        return Outcome(Status.UNSUPPORTED, f"lns cannot take this task: {error}")
    if search.begin():
        search.improve(first_only)
    if search.has_sent:
        return Outcome(Status.SOLVED)
    return Outcome(Status.UNSUPPORTED, "lns gave up without a plan of its own")


class _Search:
    def __init__(self, send: Send, task: Task, seed: int) -> None:
        self.has_sent = False
        self._send = send
        self._task = task
        self._shared = SharedPlan()
        self._model, self._steps = model_of(task)
        self._actions = {step: action for action, step in enumerate(self._steps)}
        self._work = workspace_for(self._model)
        self._random = Random(seed)
        annealing.seed(seed)

        self._best: list[int] = []
        """The best plan. While every plan is late, it is the last."""
        self._loss = math.inf
        self._size = 1.0
        """The part of the loss that the best plan causes."""
        self._unsent: TimedPlan | None = None
        self._quiet_until = 0.0
        self._batch = 1
        self._moves_since_gain = 0

    def begin(self) -> bool:
        """Take over a plan or find one, which may still be late. Say whether that worked."""
        deadline = time.process_time() + _SECONDS_FOR_A_FIRST_PLAN
        while time.process_time() < deadline:
            if self._adopt_shared() or self._start_from([]):
                return True
        return False

    def improve(self, first_only: bool) -> None:
        seconds = _FIRST_ROUND_SECONDS
        while not self._is_done(first_only):
            self._round(seconds, first_only)
            seconds = min(seconds * _ROUND_GROWTH, _LONGEST_ROUND_SECONDS)
        self._send_best()

    def _is_done(self, first_only: bool) -> bool:
        if first_only and self._loss < math.inf:
            return True
        return self._moves_since_gain >= _PATIENCE * len(self._best) * len(self._steps)

    def _round(self, seconds: float, first_only: bool) -> None:
        self._start_from(self._best)
        sweeps = self._batch * seconds / _BATCH_SECONDS / max(len(self._best), 1)
        hottest = min(_HOTTEST, _HEAT_PER_SWEEP * sweeps)
        temperature = self._size * hottest / _RANGE_OF_TEMPERATURES ** self._random.random()

        started = time.process_time()
        while (progress := (time.process_time() - started) / seconds) < 1:
            self._anneal(temperature * (1 - progress))
            if self._adopt_shared() or self._is_done(first_only):
                return

    def _anneal(self, temperature: float) -> None:
        """Make a batch of moves, and adjust the size of the next."""
        started = time.process_time()
        loss, _ = annealing.anneal(self._model, self._work, temperature, self._batch, False)
        self._moves_since_gain += self._batch
        self._keep_if_best(loss)
        if time.process_time() - started < _BATCH_SECONDS:
            self._batch += self._batch // 2 + 1
        else:
            self._batch -= self._batch // 3
        if time.monotonic() >= self._quiet_until:
            self._send_best()

    def _adopt_shared(self) -> bool:
        """Go on from another planner's plan if it is the best so far, and say whether it is."""
        plan = self._shared.take()
        if plan is None:
            return False
        untimed = (Step(step.action, step.args) for step in plan)
        actions = [self._actions[step] for step in untimed if step in self._actions]
        current = self._work.current.actions[: self._work.current.size[0]].tolist()
        loss = self._loss
        has_started = self._start_from(actions)
        if self._loss < loss or (has_started and loss == math.inf):
            return True
        self._work.current.actions[: len(current)] = current
        self._work.current.size[0] = len(current)
        return False

    def _start_from(self, actions: Sequence[int]) -> bool:
        """Make a plan that follows these actions the current one, and say whether that worked."""
        actions = actions[:MAX_STEPS]
        self._work.damaged.actions[: len(actions)] = actions
        self._work.damaged.size[0] = len(actions)
        loss, energy = annealing.anneal(self._model, self._work, 0.0, 0, True)
        if energy == math.inf:
            return False
        self._keep_if_best(loss)
        return True

    def _keep_if_best(self, loss: float) -> None:
        """Keep the workspace's best plan, which has this loss, if ours is worse or late."""
        if self._loss < math.inf and loss > self._loss - _LEAST_GAIN:
            return
        work, model = self._work, self._model
        count = work.best.size[0]
        self._best = work.best.actions[:count].tolist()
        makespan = (work.starts[:count] + work.durations[:count]).max(initial=0)
        self._size = model.makespan_weight * makespan or model.relaxation.costs[self._best].sum()
        if loss < math.inf:
            self._loss = loss
            self._moves_since_gain = 0
            self._unsent = self._timed_best()

    def _timed_best(self) -> TimedPlan:
        steps = []
        for place, action in enumerate(self._best):
            step = self._steps[action]
            start = rounded(self._task, Fraction(self._work.starts[place]))
            duration = None
            if step.action in self._task.durative_actions_by_name:
                duration = rounded(self._task, Fraction(self._work.durations[place]))
            steps.append(TimedStep(step.action, step.args, start, duration))
        return tuple(sorted(steps, key=lambda step: step.start))

    def _send_best(self) -> None:
        if self._unsent is None:
            return
        self._send(self._unsent)
        self._quiet_until = time.monotonic() + _SECONDS_TO_CHECK_A_STEP * len(self._unsent)
        self._unsent = None
        self.has_sent = True
