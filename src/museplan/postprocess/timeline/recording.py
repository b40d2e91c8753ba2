"""Gathers the timeline of a plan."""

from dataclasses import replace
from fractions import Fraction
from math import inf

from museplan.base.numbers import Number
from museplan.pddl import Plan, Task, TimedStep, Verdict
from museplan.pddl.durative import TimedInitial
from museplan.pddl.formula import Atom, Change, Fluent, Update, literals
from museplan.pddl.plan import with_times
from museplan.pddl.temporal.windows import windows
from museplan.pddl.writer import text
from museplan.postprocess.history.recording import history_of
from museplan.postprocess.timeline.curves import curves_of
from museplan.postprocess.timeline.model import Bar, Mark, Timeline, Timetable

_LOOK_AHEAD = Fraction(5, 4)
"""The axis reaches timed initials up to this multiple of the makespan, to show a near deadline.
Later ones would squeeze the plan into a corner."""


def timeline_of(task: Task, plan: Plan, verdict: Verdict, seconds: float = inf) -> Timeline:
    """Return the timeline of a plan, given the validator's verdict on it.

    `seconds` limits the time for explaining conditions, as in `history_of`.
    """
    history = history_of(task, plan, verdict, seconds)
    bars = bars_of(task, plan)
    has_times = _has_times(task, plan)
    makespan = makespan_of(bars)
    near = [each.time for each in task.timed_initials if each.time <= makespan * _LOOK_AHEAD]
    failure_time = _failure_time(verdict, has_times, makespan)
    end = max(makespan, failure_time or 0, *near) or 1
    return Timeline(
        task=task,
        verdict=verdict,
        bars=bars,
        has_times=has_times,
        makespan=makespan,
        end=end,
        failure_time=failure_time,
        timetables=_timetables(task) if has_times else [],
        curves=curves_of(history.frames, end if failure_time is None else failure_time),
        history=history,
    )


def bars_of(task: Task, plan: Plan) -> list[Bar]:
    """Return a bar for each step. In a plan without times, each takes one unit of time."""
    has_times = _has_times(task, plan)
    bars = []
    for number, step in enumerate(with_times(plan), 1):
        if not has_times or not isinstance(step, TimedStep):
            untimed = step.untimed if isinstance(step, TimedStep) else step
            bars.append(Bar(number, untimed, number - 1, number))
        elif step.duration is None or step.action in task.actions_by_name:
            # Planners print a token duration for instantaneous actions, which means nothing.
            bars.append(Bar(number, step.untimed, step.start, step.start, is_instant=True))
        else:
            bars.append(Bar(number, step.untimed, step.start, step.end))
    return bars


def makespan_of(bars: list[Bar]) -> Number:
    return max((bar.end for bar in bars), default=0)


def _has_times(task: Task, plan: Plan) -> bool:
    return task.is_temporal and all(isinstance(step, TimedStep) for step in with_times(plan))


def _failure_time(verdict: Verdict, has_times: bool, makespan: Number) -> Number | None:
    if verdict.valid:
        return None
    if verdict.step is not None and not has_times:
        return verdict.step - 1
    if verdict.time is None:  # All steps apply, and the goal or the metric fails.
        return makespan
    return verdict.time


def _timetables(task: Task) -> list[Timetable]:
    """Return a timetable for each fact or fluent that has timed initials."""
    changed_by_actions = replace(task, timed_initials=()).changed_predicates
    by_subject: dict[Atom | Fluent, list[TimedInitial]] = {}
    for timed in task.timed_initials:
        by_subject.setdefault(_subject(timed.change), []).append(timed)

    timetables = []
    for subject, own in by_subject.items():
        marks = [Mark(time, _effect(change)) for time, change in own]
        hours = []
        if isinstance(subject, Atom) and subject.name not in changed_by_actions:
            holds_initially = subject.args in task.facts.get(subject.name, ())
            hours = windows(holds_initially, [(time, change == subject) for time, change in own])
        timetables.append(Timetable(text(subject), marks, hours))
    return timetables


def _subject(change: Change) -> Atom | Fluent:
    if isinstance(change, Update):
        return change.fluent
    ((atom, _),) = literals(change)
    return atom


def _effect(change: Change) -> str:
    if isinstance(change, Update):
        return f"becomes {text(change.amount)}"
    return "becomes true" if isinstance(change, Atom) else "becomes false"
