"""Lets a sequential planner work on a temporal task, with each durative action as one step.

Its plans have no times. Each is replayed one step after another, and then tightened, which lets
independent steps run side by side.
"""

from museplan.base.numbers import Number
from museplan.pddl import Plan, Step, Task, Verdict
from museplan.pddl.normaliser.compression import Compressed, compress
from museplan.pddl.replay import InvalidPlanError
from museplan.pddl.temporal.events import Activity, Event, Happening
from museplan.postprocess.schedules.durations import allowed_durations, separation
from museplan.postprocess.schedules.execution import Execution
from museplan.postprocess.schedules.network import NoScheduleError
from museplan.postprocess.schedules.tightening import schedule
from museplan.runtime.encoded import ChildRun, solve_any
from museplan.runtime.planner import Planner
from museplan.runtime.result import Outcome, Status
from museplan.runtime.run import Run

_UNTIMED = "it takes one step after another, and sees no time"


def solve_compressed(planner: Planner, run: Run) -> Outcome:
    """Let the planner work on the compressed task, and return its outcome without any proof."""
    child = _CompressedRun(run, compress(run.task))
    outcome = solve_any(planner, child)
    if outcome.status is Status.UNSOLVABLE:
        message = f"{planner.name} found no plan, which is no proof: {_UNTIMED}"
        return Outcome(Status.UNSUPPORTED, message)
    if not outcome.status.has_plan:
        return outcome
    if child.has_schedule:
        return Outcome(Status.SOLVED, nodes=outcome.nodes)
    message = f"{planner.name} found no plan that can be scheduled ({child.fault}): {_UNTIMED}"
    return Outcome(Status.UNSUPPORTED, message)


class _CompressedRun(ChildRun):
    """A run on the compressed task, which offers its parent each plan that can be scheduled."""

    def __init__(self, parent: Run, compressed: Compressed) -> None:
        super().__init__(parent, compressed.with_whole_costs())
        self.has_schedule = False
        self.fault = ""
        """Why the last plan could not be scheduled."""
        self._compressed = compressed

    def offer(
        self, plan: Plan, raw_value: Number | None = None, wins_ties: bool = False
    ) -> Verdict:
        """Offer a plan of the compressed task. The verdict is about that task."""
        verdict = super().offer(plan)
        if not verdict.valid:
            return verdict
        try:
            execution = one_after_another(self._parent.task, self._compressed, plan)
            scheduled = schedule(execution, lambda: self.is_out_of_time)
        except (InvalidPlanError, NoScheduleError) as fault:
            self.fault = str(fault)
        else:
            self.has_schedule = True
            self._parent.offer(scheduled.plan)
        return verdict


def one_after_another(task: Task, compressed: Compressed, plan: Plan) -> Execution:
    """Replay a plan of the compressed task in the temporal one. Raises InvalidPlanError."""
    execution = Execution(task)
    for number, step in enumerate(plan, 1):
        # These times only keep the order. A timed initial literal gets its own when scheduled.
        now = execution.replay.time + separation(task)
        if step.action in compressed.timed_initials:
            events = map(Event.of_timed_initial, compressed.timed_initials[step.action])
            execution.apply(Happening(now, list(events)))
            continue
        activity = _activity(execution, compressed, step, number)
        if activity.duration:
            for event in activity.events(now):
                execution.apply(Happening(event.time, [event]))
        else:
            execution.apply(Happening(now, activity.events(now)))
    return execution


def _activity(execution: Execution, compressed: Compressed, step: Step, number: int) -> Activity:
    task = execution.task
    activity = Activity.of(task, compressed.original(step), number)
    source = compressed.durative_actions.get(step.action)
    if source is None:
        return activity

    allowed = allowed_durations(activity, execution.replay.state)
    if source.takes_longest and allowed.longest is not None:
        activity.duration = allowed.longest
    else:  # A step of no duration fails if its start and its end interfere.
        activity.duration = allowed.nearest(separation(task))
    return activity
