"""Showing a plan: what each step changes, and its place on a time axis."""

from collections.abc import Iterator
from pathlib import Path

from museplan.base.numbers import Number
from museplan.base.writing import write_text
from museplan.pddl import Plan, PlanLike, Task, Verdict, as_plan, validate
from museplan.pddl.validator import with_tolerance
from museplan.postprocess.history.recording import frames_of
from museplan.postprocess.history.text import trace_lines, trace_objects
from museplan.postprocess.timeline import page, recording, terminal
from museplan.postprocess.timeline.terminal import Screen as Screen

SECONDS_AFTER_SOLVING = 1.0
"""The processor time for explaining a page's conditions, when the time limit may be used up."""
SECONDS_OTHERWISE = 10.0


def write_timeline(
    task: Task, plan: PlanLike, path: str | Path, *, tolerance: Number | float | None = None
) -> None:
    """Write one HTML page that steps through a plan's states, and has its Gantt chart.

    The page plots the numeric fluents, and shows which step supplied each condition.
    The plan and the tolerance are as for `validate`. The page of an invalid plan shows where and
    why it fails. Raises InputError if `plan` is no plan, or if the file cannot be written.
    """
    task = with_tolerance(task, tolerance)
    steps = as_plan(plan)
    verdict = validate(task, steps)
    write_text(Path(path), timeline_page(task, steps, verdict, SECONDS_OTHERWISE))


def timeline_page(
    task: Task, plan: Plan, verdict: Verdict, seconds: float = SECONDS_AFTER_SOLVING
) -> str:
    """Return the page for a plan that has been validated.

    It explains the conditions of as many steps as `seconds` allow, and always those of a failure.
    """
    return page.page(recording.timeline_of(task, plan, verdict, seconds))


def trace_as_text(task: Task, plan: Plan, verdict: Verdict) -> Iterator[str]:
    """Yield the lines that say what each step of a validated plan changes, up to any failure."""
    return trace_lines(frames_of(task, plan, verdict))


def trace_as_json(task: Task, plan: Plan, verdict: Verdict) -> list[dict[str, object]]:
    """Return what `trace_as_text` says, as an object for each step or event."""
    return trace_objects(frames_of(task, plan, verdict))


def gantt_chart(task: Task, plan: Plan, screen: Screen) -> str:
    """Return a temporal plan's chart for a terminal, as comments of a plan file."""
    return terminal.chart(recording.bars_of(task, plan), screen)


def makespan_and_chart(task: Task, plan: Plan, screen: Screen) -> tuple[Number, str]:
    """Return when a temporal plan ends, and its `gantt_chart`.

    Instantaneous steps take no time, whatever the plan says.
    """
    bars = recording.bars_of(task, plan)
    return recording.makespan_of(bars), terminal.chart(bars, screen)
