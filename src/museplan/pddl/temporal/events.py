"""The instants at which a temporal plan does something."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import StrEnum
from fractions import Fraction
from typing import NamedTuple

from museplan.base.numbers import Number, brief, exact
from museplan.pddl.durative import DurativeAction, Moment, TimedInitial
from museplan.pddl.formula import TRUE, Binding, Effect
from museplan.pddl.plan import Plan, with_times
from museplan.pddl.replay import InvalidPlanError, bind_parameters, bind_step
from museplan.pddl.step import Step, TimedStep
from museplan.pddl.task import Action, Task
from museplan.pddl.writer import timed_initial_text

_SIMULTANEOUS = Fraction(1, 10)
"""Events within this share of the tolerance are simultaneous. VAL draws the same line."""


class InvalidStepError(InvalidPlanError):
    """A temporal plan fails at a `time`, and because of the `step` with this number, if any."""

    step: int | None = None
    time: Number | None = None


@dataclass(eq=False)
class Activity:
    """A step of a plan, bound to its action. Two equal steps are different activities."""

    number: int
    """Its place in the plan, from 1."""
    step: Step
    action: Action | DurativeAction
    binding: Binding
    duration: Number = 0

    @classmethod
    def of(cls, task: Task, step: Step, number: int) -> "Activity":
        """Bind a step. Raises InvalidPlanError for an unknown name, or unfit arguments."""
        step = Step(step.action, step.args)
        durative = task.durative_actions_by_name.get(step.action)
        if durative is None:
            return cls(number, step, *bind_step(task, step))
        return cls(number, step, durative, bind_parameters(task, durative.parameters, step.args))

    def __str__(self) -> str:
        return f"step {self.number}, {self.step}"

    def events(self, start: Number) -> list["Event"]:
        """Return its one or two events, if it starts at this time."""
        if isinstance(self.action, Action):
            return [Event(start, EventKind.INSTANT, self.action, self)]
        return [
            Event(start, EventKind.START, self.action.start, self),
            Event(exact(start + self.duration), EventKind.END, self.action.end, self),
        ]

    def failure(self, time: Number, cause: str) -> InvalidStepError:
        return _failure(time, self.number, f"{self}: {cause}")


class EventKind(StrEnum):
    START = "start"
    END = "end"
    INSTANT = "instant"
    """A step of an instantaneous action."""
    TIMED_INITIAL = "timed initial"


class Event(NamedTuple):
    """Something instantaneous. `snap` is what it requires and does."""

    time: Number
    kind: EventKind
    snap: Action
    activity: Activity | None = None
    """None for a timed initial literal or fluent."""

    @classmethod
    def of_timed_initial(cls, timed: TimedInitial) -> "Event":
        snap = Action(timed_initial_text(timed), (), TRUE, (Effect(timed.change),))
        return cls(timed.time, EventKind.TIMED_INITIAL, snap)

    @property
    def binding(self) -> Binding:
        return self.activity.binding if self.activity else {}

    @property
    def durative(self) -> DurativeAction | None:
        """The action whose start or end this is."""
        if self.activity and isinstance(self.activity.action, DurativeAction):
            return self.activity.action
        return None

    @property
    def moment(self) -> Moment:
        return Moment.END if self.kind is EventKind.END else Moment.START

    def __str__(self) -> str:
        if self.activity is None:
            return f"the problem's {self.snap.name}"
        if self.kind is EventKind.INSTANT:
            return str(self.activity)
        return f"the {self.kind} of {self.activity}"

    def failure(self, cause: str) -> InvalidStepError:
        if self.activity:
            return self.activity.failure(self.time, cause)
        return _failure(self.time, None, f"{self}: {cause}")


class Happening(NamedTuple):
    """Events that are simultaneous. All see the state before any of them."""

    time: Number
    events: list[Event]


def happenings_of(task: Task, plan: Plan, tolerance: Number | None = None) -> list[Happening]:
    """Return the happenings of a plan and of the task's timed initials, in the order of time.

    Raises InvalidStepError for a step that does not fit its action, or lacks a time.
    """
    events = [Event.of_timed_initial(timed) for timed in task.timed_initials]
    for number, step in enumerate(with_times(plan), 1):
        events.extend(_events_of(task, step, number))
    # The sort is stable, so a step of no duration starts before it ends.
    events.sort(key=lambda event: event.time)
    return _grouped(events, (task.tolerance if tolerance is None else tolerance) * _SIMULTANEOUS)


def makespan_of(happenings: Sequence[Happening]) -> Number:
    """Return the time of the last event of a step. Later timed initials do not prolong a plan."""
    for happening in reversed(happenings):
        for event in reversed(happening.events):
            if event.activity:
                return event.time
    return 0


def _events_of(task: Task, step: Step, number: int) -> list[Event]:
    if not isinstance(step, TimedStep):
        cause = f"a step of a temporal plan needs a start time, as in 0.5: {step} [2]"
        error = InvalidStepError(f"step {number}, {step}: {cause}")
        error.step = number
        raise error
    try:
        activity = Activity.of(task, step, number)
    except InvalidPlanError as fault:
        raise _failure(step.start, number, f"step {number}, {step.untimed}: {fault}") from None

    # Planners print a token duration for instantaneous actions too, which means nothing.
    if isinstance(activity.action, DurativeAction):
        if step.duration is None:
            example = f"{step.untimed} [2.5]"
            raise activity.failure(
                step.start, f"it needs a duration of at least 0, as in {example}"
            )
        activity.duration = step.duration
    return activity.events(step.start)


def _grouped(events: Iterable[Event], window: Number) -> list[Happening]:
    """Gather each event with those that follow it within the window."""
    happenings: list[Happening] = []
    window_end: Number = -1
    for event in events:
        if event.time > window_end:
            happenings.append(Happening(event.time, []))
            window_end = event.time + window
        happenings[-1].events.append(event)
    return happenings


def _failure(time: Number, step: int | None, cause: str) -> InvalidStepError:
    error = InvalidStepError(f"at time {brief(time)}, {cause}")
    error.step = step
    error.time = time
    return error
