"""Replays a plan, and records its history."""

from collections.abc import Iterator
from contextlib import suppress

from museplan.pddl import Plan, Step, Task, Verdict
from museplan.pddl.replay import InvalidPlanError, Replay, bind_step
from museplan.pddl.temporal.replay import changed_keys
from museplan.postprocess.history.goals import GoalWatch
from museplan.postprocess.history.ledger import Ledger
from museplan.postprocess.history.model import Entry, Frame, History, Kind
from museplan.postprocess.history.reasons import Reasoner
from museplan.postprocess.history.stopwatch import Stopwatch
from museplan.postprocess.history.temporal import TemporalRecorder


def frames_of(task: Task, plan: Plan, verdict: Verdict) -> Iterator[Frame]:
    """Yield what a plan changes, given the validator's verdict on it."""
    return _recorder_for(task, verdict).frames(plan)


def history_of(task: Task, plan: Plan, verdict: Verdict, seconds: float) -> History:
    """Return the frames of a plan, with the reasons for its conditions and for the goal.

    Explaining a condition can cost far more than testing it. So once that has taken `seconds` of
    processor time, only a failure and the last state are still explained.
    """
    recorder = _recorder_for(task, verdict)
    derived_at_first = recorder.ledger.derived_facts()
    goal = GoalWatch(recorder.state)

    frames = []
    explained = 0
    recorder.explains = seconds > 0
    for frame in recorder.frames(plan):
        frames.append(frame)
        goal.note(frame)
        if recorder.explains:
            explained += 1
            with recorder.stopwatch:
                goal.update(explained)
            recorder.explains = recorder.stopwatch.seconds < seconds
    goal.update(len(frames))
    return History(derived_at_first, frames, goal.parts, explained)


class SequentialRecorder:
    """Makes a frame of each step of a sequential plan."""

    def __init__(self, task: Task, verdict: Verdict) -> None:
        self._replay = Replay(task)
        self._failing_step = verdict.step
        self.state = self._replay.state
        self.ledger = Ledger(self.state)
        self.explains = False
        """Whether the next frame gets its needs. One that fails always does."""
        self.stopwatch = Stopwatch()

    def frames(self, plan: Plan) -> Iterator[Frame]:
        """Yield each frame while `state` is the state after it."""
        for number, step in enumerate(plan, 1):
            name = str(Step(step.action, step.args))  # Without a time stamp.
            entry = Entry(Kind.STEP, number, name, fails=number == self._failing_step)
            if self.explains or entry.fails:
                self._explain(step, entry)
            if entry.fails:
                yield Frame(None, [entry])
                return
            keys = changed_keys(self._replay.apply(step))
            entry.differences = self.ledger.differences(keys) + self.ledger.derived_differences()
            yield Frame(None, [entry])

    def _explain(self, step: Step, entry: Entry) -> None:
        # A step that fits no action has no preconditions.
        with self.stopwatch, suppress(InvalidPlanError):
            action, binding = bind_step(self.state.task, step)
            need = Reasoner(self.state).need("Preconditions", action.precondition, binding)
            entry.needs.append(need)


def _recorder_for(task: Task, verdict: Verdict) -> SequentialRecorder | TemporalRecorder:
    if task.is_temporal:
        return TemporalRecorder(task, verdict)
    return SequentialRecorder(task, verdict)
