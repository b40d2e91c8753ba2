"""Plans: their type, their text, and the other forms in which callers hold them."""

import re
import reprlib
from collections.abc import Iterable, Mapping, Sequence, Set
from pathlib import Path

from museplan.base.errors import InputError
from museplan.base.numbers import non_negative
from museplan.base.text import read_text
from museplan.base.writing import write_text
from museplan.pddl.step import Plan as Plan
from museplan.pddl.step import StampedStep, TimedStep, has_simultaneous_steps
from museplan.pddl.step import Step as Step

TimedPlan = tuple[TimedStep, ...]
"""A plan of a temporal task."""

PlanLike = str | Iterable[Step | tuple[str, Sequence[str]] | str]
"""A plan in any of the forms that `as_plan` takes."""

_NAME = re.compile(r"[^\s();]+")


def as_plan(plan: PlanLike | None) -> Plan:
    """Return a plan, given in any of these forms, as a tuple of Steps.

    - A text that `parse_plan` reads: `"(move a b) (stop)"`.
    - An iterable of Steps, or for a temporal task of TimedSteps.
    - An iterable of (action, args) pairs: `[("move", ["a", "b"]), ("stop", [])]`.
    - An iterable of strings of one step each, as in JSON results: `["(move a b)", "(stop)"]`.

    Names in strings and pairs may have any letter case. Raises InputError for anything else,
    and so for None, which is the plan of a result that has none.
    """
    if plan is None:
        raise InputError("expected a plan, not None; did the solve end without a plan?")
    if isinstance(plan, str):
        return parse_plan(plan)
    if isinstance(plan, Path):
        raise InputError("expected a plan, not a path; read the file with read_plan")
    if isinstance(plan, Step):
        raise InputError("expected a plan, not a single step; put it in a list")
    # Bytes, mappings and sets are iterable too, but never a sequence of steps.
    if not isinstance(plan, Iterable) or isinstance(plan, bytes | bytearray | Mapping | Set):
        kind = type(plan).__name__
        raise InputError(f"expected a plan, such as ['(move a b)'], not a value of type {kind}")

    steps = []
    for number, item in enumerate(plan, 1):
        step = _as_step(item)
        if step is None:
            raise InputError(f"step {number} of the plan: {_why_no_item(item)}")
        steps.append(step)
    return tuple(steps)


def with_times(plan: Iterable[Step]) -> Plan:
    """Return the plan with a TimedStep for each step that was read with a time stamp."""
    return tuple(step.timed if isinstance(step, StampedStep) else step for step in plan)


def parse_plan(text: str, file: str = "<plan>", *, timed: bool = False) -> Plan:
    """Read a plan file, a planner's log, a numbered list, or any other form of docs/plans.md.

    Of several plans in a log, the last whole one is read. Time stamps, if there are any, set the
    order, and are the start times under a temporal task. With `timed`, the steps show them, as
    TimedSteps.

    Raises InputError, which names `file` and the line, if the plan is damaged or there is none.
    """
    # Every worker imports this module, and few read a plan. The forms' patterns are slow to load.
    from museplan.pddl.plan_forms.any_form import parse_any_form

    steps = parse_any_form(text, file)
    return with_times(steps) if timed else steps


def read_plan(path: str | Path, *, timed: bool = False) -> Plan:
    """Read a plan file, as `parse_plan` reads a text. Raises InputError, with file and line."""
    return parse_plan(read_text(Path(path)), str(path), timed=timed)


def plan_text(plan: Plan) -> str:
    """Return the text of a standard plan file, with one step a line.

    It has times if the steps are TimedSteps, or were read from a temporal plan of museplan's.
    It also has them if two steps were read with one stamp: as a mere sequence they would be another
    plan, which may be valid where this one is not.
    """
    steps = tuple(plan)
    if any(map(_is_written_with_times, steps)) or has_simultaneous_steps(steps):
        steps = with_times(steps)
    return "".join(f"{step}\n" for step in steps)


def write_plan(plan: PlanLike, path: str | Path) -> None:
    """Write a standard plan file, whole or not at all. Missing folders are made.

    Raises InputError if `plan` is no plan, or if the file cannot be written.
    """
    write_text(Path(path), plan_text(as_plan(plan)))


def _why_no_item(item: object) -> str:
    if isinstance(item, TimedStep):
        return f"expected names, and times that are numbers of at least 0, not {item!r}"
    forms = "'(move a b)' or ('move', ['a', 'b'])"
    return f"expected one step, such as {forms}, not {reprlib.repr(item)}"


def _is_written_with_times(step: Step) -> bool:
    return isinstance(step, TimedStep) or (isinstance(step, StampedStep) and step.is_our_form)


def _as_step(item: object) -> Step | None:
    """Return one item of an iterable plan as a Step, or None if it is not exactly one."""
    # Every plan of every planner passes here, so the usual cases come first and are cheap.
    if isinstance(item, TimedStep):
        return _timed_step(item)
    if isinstance(item, Step) and _is_well_formed(item):
        return item
    if isinstance(item, str):
        from museplan.pddl.plan_forms.data import single_step  # Slow to load, as in `parse_plan`.

        return single_step(item)
    match item:
        case [action, [*args]]:
            return _step_from_names([action, *args])
    return None


def _timed_step(step: TimedStep) -> TimedStep | None:
    """Return the step with exact times, or None if a field has the wrong type."""
    untimed = _as_step(step.untimed)
    start = non_negative(step.start)
    duration = non_negative(step.duration)
    if untimed is None or start is None or (duration is None) != (step.duration is None):
        return None
    return TimedStep(untimed.action, untimed.args, start, duration)


def _step_from_names(words: Iterable[object]) -> Step | None:
    names = []
    for word in words:
        # A name with a space or bracket in it would be written as another step.
        if not isinstance(word, str) or not _NAME.fullmatch(word):
            return None
        names.append(word.lower())
    return Step(names[0], tuple(names[1:]))


def _is_well_formed(step: Step) -> bool:
    """Whether the fields have their declared types, which a NamedTuple does not enforce."""
    if not isinstance(step.action, str) or not isinstance(step.args, tuple):
        return False
    return all(isinstance(arg, str) for arg in step.args)
