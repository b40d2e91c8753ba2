"""What a timeline shows, in exact numbers and plain strings."""

from dataclasses import dataclass
from typing import NamedTuple

from museplan.base.numbers import Number
from museplan.pddl import Step, Task, Verdict
from museplan.pddl.temporal.windows import Window
from museplan.postprocess.history.model import History


class Bar(NamedTuple):
    """A step of the plan, with the time that it takes."""

    number: int
    """Its place in the plan, from 1."""
    step: Step
    start: Number
    end: Number
    is_instant: bool = False


class Mark(NamedTuple):
    """A timed initial literal or fluent."""

    time: Number
    effect: str
    """Such as "becomes true"."""


class Timetable(NamedTuple):
    """What the problem does to one fact or fluent, whatever the plan."""

    name: str
    marks: list[Mark]
    windows: list[Window]
    """Empty for a fluent, and for a fact that actions may change as well."""


class Point(NamedTuple):
    time: Number
    value: Number


class Curve(NamedTuple):
    """A fluent over time. Straight lines join the points, so two at one time make a jump."""

    name: str
    points: list[Point]


@dataclass(frozen=True)
class Timeline:
    """A plan, valid or not, and what happens while it runs."""

    task: Task
    verdict: Verdict
    bars: list[Bar]
    has_times: bool
    """If not, each step takes one unit of time."""
    makespan: Number
    end: Number
    """Where the time axis ends. It is above 0."""
    failure_time: Number | None
    """None if the plan is valid. A goal that does not hold fails at the makespan."""
    timetables: list[Timetable]
    curves: list[Curve]
    """The fluents that change, up to the failure if there is one."""
    history: History
