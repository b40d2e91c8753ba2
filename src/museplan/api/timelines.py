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


def write_timeline(
    task: Task, plan: PlanLike, path: str | Path, *, tolerance: Number | float | None = None
) -> None:
    """Write a plan's timeline as one HTML page: a Gantt chart, and the numeric fluents over time.

    The plan and the tolerance are as for `validate`. The page of an invalid plan shows where and
    why it fails. Raises InputError if `plan` is no plan, or if the file cannot be written.
    """
    task = with_tolerance(task, tolerance)
    steps = as_plan(plan)
    write_text(Path(path), timeline_page(task, steps, validate(task, steps)))


def timeline_page(task: Task, plan: Plan, verdict: Verdict) -> str:
    """Return the page for a plan that has been validated."""
    return page.page(recording.timeline_of(task, plan, verdict))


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
