"""Plans: their type, their text, and the other forms in which callers hold them."""

import re
import reprlib
from collections.abc import Iterable, Mapping, Sequence, Set
from fractions import Fraction
from pathlib import Path

from museplan.base.errors import InputError, Place
from museplan.base.numbers import Number, exact, non_negative
from museplan.base.text import read_text
from museplan.base.writing import write_text
from museplan.pddl.step import MAX_PLACES, StampedStep, TimedStep
from museplan.pddl.step import Step as Step

Plan = tuple[Step, ...]

TimedPlan = tuple[TimedStep, ...]
"""A plan of a temporal task."""

PlanLike = str | Iterable[Step | tuple[str, Sequence[str]] | str]
"""A plan in any of the forms that `as_plan` takes."""

# A step as in "0.5: (move a b) [1.0]". Only the part in round brackets is required.
_DIGITS = rf"\d{{1,{MAX_PLACES}}}"
_NUMBER = rf"(?: {_DIGITS} (?: \. (?:{_DIGITS})? )? | \. {_DIGITS} ) (?: e[-+]?\d\d? )?"
_STEP = re.compile(
    rf"""
    (?: (?P<time> {_NUMBER} ) \s* : \s* )?
    \( \s* (?P<words> [^()\s] [^()]* ) \) \s*
    (?:
        \[ (?: \s* (?P<duration> {_NUMBER} ) \s* | [^\[\]]* ) \]  # A duration or a cost.
        \)? \s*  # LPG leaves a stray bracket.
    )?
    """,
    re.VERBOSE,
)
_BAD_TIME = re.compile(r"[-+]?[.,]?\d[^\s()]{0,100}\s*:")
# On its terminal, LPG writes "[D:2.5; C:1.0]" for a duration and a cost. The ";" starts no comment.
_LPG_BRACKET = re.compile(r"\[d:([^\[\];]*);\s*c:[^\[\];]*\]")
_NAME = re.compile(r"[^\s();]+")


def as_plan(plan: PlanLike | None) -> Plan:
    """Return a plan, given in any of these forms, as a tuple of Steps.

    - The text of a plan file: `"(move a b) (stop)"`.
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
    """Read a plan as ENHSP, Fast Downward, Kairos, LPG, OPTIC, POPF, SymK or TFD write it.

    Time stamps, if there are any, set the order, and are the start times under a temporal task.
    With `timed`, the steps show them, as TimedSteps. Raises InputError, which names `file`.
    """
    ordered: list[tuple[Number, Step]] = []
    time: Number = 0  # A step without a stamp stays behind the one before it.
    for line_number, line in enumerate(text.split("\n"), 1):
        content = _LPG_BRACKET.sub(r"[\1]", line.lower()).partition(";")[0].rstrip()
        column = len(content) - len(content.lstrip())
        while column < len(content):
            match = _STEP.match(content, column)
            if match is None:
                place = Place(file, line_number, column + 1, line)
                raise InputError(_why_no_step(content[column:]), place)
            if match["time"]:
                time = exact(Fraction(match["time"]))
            ordered.append((time, _matched_step(match, time)))
            column = match.end()

    # The sort is stable, so steps with the same stamp keep the order of the file.
    ordered.sort(key=lambda entry: entry[0])
    steps = [step for _, step in ordered]
    return with_times(steps) if timed else tuple(steps)


def read_plan(path: str | Path, *, timed: bool = False) -> Plan:
    """Read a plan file, as `parse_plan` reads a text. Raises InputError, with file and line."""
    return parse_plan(read_text(Path(path)), str(path), timed=timed)


def plan_text(plan: Plan) -> str:
    """Return the text of a standard plan file, with one step a line.

    It has times if the steps are TimedSteps, or were read from a temporal plan of museplan's.
    """
    steps = tuple(plan)
    if any(map(_is_written_with_times, steps)):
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


def _why_no_step(rest_of_line: str) -> str:
    cause = "expected a step such as (move r1 r2)"
    stamp = _BAD_TIME.match(rest_of_line)
    if stamp and not _STEP.match(f"{stamp[0]} (a)"):
        cause += f"; a time is a number of at least 0 such as 1.5, of up to {MAX_PLACES} digits"
    return cause


def _matched_step(match: re.Match[str], time: Number) -> Step:
    action, *args = match["words"].split()
    if not match["time"]:
        return Step(action, tuple(args))
    duration = exact(Fraction(match["duration"])) if match["duration"] else None
    step = TimedStep(action, tuple(args), time, duration)
    return StampedStep.of(step, is_our_form=str(step) == match[0].rstrip())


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
        return _step_from_text(item)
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


def _step_from_text(text: str) -> Step | None:
    try:
        steps = parse_plan(text)
    except InputError:
        return None
    return steps[0] if len(steps) == 1 else None


def _is_well_formed(step: Step) -> bool:
    """Whether the fields have their declared types, which a NamedTuple does not enforce."""
    if not isinstance(step.action, str) or not isinstance(step.args, tuple):
        return False
    return all(isinstance(arg, str) for arg in step.args)
