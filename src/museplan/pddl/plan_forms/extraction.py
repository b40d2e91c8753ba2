"""Finds the plan in a planner's log, or in a text that a person or a language model wrote.

A plan is a run of lines of one shape. In a log, a header such as "Found Plan:" announces each plan,
and the last whole one counts. Any other text must have only one run, or only one in a Markdown
fence. Then the lines around the run are checked, since a damaged step also ends a run.
"""

from collections.abc import Sequence
from itertools import pairwise

from museplan.base.errors import InputError
from museplan.pddl.plan_forms import phrases
from museplan.pddl.plan_forms.lines import Line, Notation, lines_of
from museplan.pddl.plan_forms.runs import Run, runs_of
from museplan.pddl.step import Plan

NO_PLAN = "this says that no plan was found"
_CUT_OFF = "the log ends here, before it has given a whole plan"
_NOT_LISTED = "a plan is reported here, but its steps are not listed; give the planner's plan file"

_MAX_LINES_AFTER_HEADER = 2
"""How many lines, other than comments and the like, may stand between a header and its plan."""


class _CutOffError(InputError):
    """A log ends before its plan does."""


def extract_plan(text: str, file: str) -> Plan | None:
    """Return the plan in a text, or None if no line is a step or says anything about a plan.

    Raises InputError if the plan is damaged or cut off, or if the text says that there is none.
    """
    lines = lines_of(text, file)
    headers = [index for index, line in enumerate(lines) if _is_header(line)]
    if headers:
        plan = _Log(lines, ends_in_mid_line=not text.endswith("\n")).last_plan(headers)
    else:
        plan = _plan_in_prose(lines)
    if plan is not None:
        return plan

    _refuse_no_plan(lines)
    if phrases.EMPTY_PLAN.search(text) or any(line.stated_length == 0 for line in lines):
        return ()
    _refuse_log_without_steps(lines)
    return None


def _refuse_log_without_steps(lines: list[Line]) -> None:
    reports = [line for line in lines if line.stated_length or _is_header(line)]
    if reports:
        raise InputError(_NOT_LISTED, reports[0].place)
    if _has_opening(lines):
        raise InputError(_CUT_OFF, lines[-1].place)


def _is_header(line: Line) -> bool:
    return not line.steps and bool(phrases.HEADER.search(line.content))


def _has_opening(lines: list[Line]) -> bool:
    return any(phrases.OPENING.match(line.content) for line in lines)


class _Log:
    """A text with headers. A section of it reaches from one header to the next."""

    def __init__(self, lines: list[Line], ends_in_mid_line: bool) -> None:
        self._lines = lines
        self._partial_line = lines[-1] if ends_in_mid_line else None
        # Without the opening, this is an excerpt that someone chose to end with the plan.
        self._goes_on_after_plan = _has_opening(lines)

    def last_plan(self, headers: list[int]) -> Plan | None:
        """Return the last whole plan, given the headers' positions among the lines."""
        if phrases.BETTER_PLAN.match(self._lines[headers[0]].content):
            headers = [-1, *headers]
        cut_off = None
        for header, end in reversed(list(pairwise([*headers, len(self._lines)]))):
            section = self._lines[header + 1 : end]
            run = _announced_run(section)
            if run is None:
                continue
            try:
                return self._checked_plan(run, section)
            except _CutOffError as error:
                cut_off = error
        if cut_off:
            raise InputError(cut_off.cause, cut_off.place)
        return None

    def _checked_plan(self, run: Run, section: list[Line]) -> Plan:
        rest = [line for line in self._lines if line.number > run.last.number]
        length_line = _length_line(rest)
        if length_line is None and self._is_cut_off(run, rest):
            raise _CutOffError(_CUT_OFF, self._lines[-1].place)

        before, after = _around(run, section)
        _refuse_second_part(run, before, after)
        # Further on, the log has lines of all kinds.
        _refuse_damage(run, before, _until(length_line, after)[:1])
        if length_line:
            _check_length(run, length_line)  # Madagascar may skip numbers.
        else:
            run.check_numbering(may_start_at_one=False)
        return run.plan()

    def _is_cut_off(self, run: Run, rest: list[Line]) -> bool:
        if rest and rest[0] is not self._partial_line:
            return False
        return self._goes_on_after_plan or any(run.may_have_lost(line, True) for line in rest)


def _announced_run(section: list[Line]) -> Run | None:
    """Return the run with which a section of a log begins, if it does."""
    # unified-planning indents its steps, and writes one without arguments as a lone name.
    runs = [run for run in runs_of(section) if _is_plausible(run) or run.first.text[0].isspace()]
    if not runs:
        return None
    before, _ = _around(runs[0], section)
    return runs[0] if len(before) <= _MAX_LINES_AFTER_HEADER else None


def _plan_in_prose(lines: list[Line]) -> Plan | None:
    fenced = _fenced(lines)
    scope = fenced if _likeliest_run(fenced) else lines
    run = _likeliest_run(scope)
    if run is None:
        return None
    if run.last is lines[-1] and _has_opening(lines):
        return None  # A log was cut off in a line such as "h(I):7.0".

    before, after = _around(run, lines)
    _refuse_no_plan(before + after)  # The "steps" may be goals that cannot be reached.
    _refuse_second_part(run, before, after)
    length_line = _length_line([line for line in lines if line.number > run.last.number])
    before, after = _around(run, scope)
    _refuse_damage(run, before, _until(length_line, after))
    run.check_numbering(may_start_at_one=True)
    if length_line:
        _check_length(run, length_line)
    return run.plan()


def _likeliest_run(lines: list[Line]) -> Run | None:
    runs = [run for run in runs_of(lines) if _is_plausible(run)]
    # A list of mere words beside a list in any other notation is likely to be its explanation.
    return min(runs, key=lambda run: Notation.WORDS in run.notation, default=None)


def _is_plausible(run: Run) -> bool:
    return not all(line.is_lone_name for line in run.lines)


def _fenced(lines: list[Line]) -> list[Line]:
    """Return the blocks in Markdown fences. Raises InputError if the last is left open."""
    inside = []
    opening = None
    for line in lines:
        if line.is_fence:
            opening = None if opening else line
        if opening:
            inside.append(line)
    if opening:
        raise InputError("this fence is never closed; is the text cut off?", opening.place)
    return inside


def _around(run: Run, lines: list[Line]) -> tuple[list[Line], list[Line]]:
    """Return the lines before a run and after it, each from the nearest on, without asides."""
    before = [line for line in lines if line.number < run.first.number and not line.is_aside]
    after = [line for line in lines if line.number > run.last.number and not line.is_aside]
    return before[::-1], after


def _until(end: Line | None, lines: list[Line]) -> list[Line]:
    return [line for line in lines if end is None or line.number < end.number]


def _refuse_no_plan(lines: Sequence[Line]) -> None:
    for line in reversed(lines):
        if not line.steps and phrases.NO_PLAN.search(line.content):
            raise InputError(NO_PLAN, line.place)


def _refuse_second_part(run: Run, before: list[Line], after: list[Line]) -> None:
    """Raise InputError, at the line that parts them, if there are more steps of the run's shape."""
    for side in before, after:
        for line in side:
            if line.is_lone_name or not run.has_shape_of(line):
                continue
            if line is side[0]:
                cause = "a second list of steps starts here; keep only one, or join them"
                raise InputError(cause, line.place)
            error = run.damage(side[0])
            hint = f"; this line stands between steps, for there are more in line {line.number}"
            raise InputError(error.cause + hint, error.place)


def _refuse_damage(run: Run, before: list[Line], after: list[Line]) -> None:
    """Raise InputError if one of these lines may be a step of the run."""
    for side in before, after:
        for line in side:
            is_neighbour = line is side[0]
            is_step = line.steps and (is_neighbour or Notation.WORDS not in line.notation)
            if is_step or run.may_have_lost(line, is_neighbour):
                raise run.damage(line)


def _length_line(rest: list[Line]) -> Line | None:
    """Return the first line after a plan that states its length, unless a plan comes first."""
    for line in rest:
        if line.steps and not line.is_lone_name:
            return None
        if line.stated_length is not None:
            return line
    return None


def _check_length(run: Run, line: Line) -> None:
    stated = line.stated_length
    if stated != run.step_count:
        lines = f"lines {run.first.number} to {run.last.number}"
        cause = f"this gives the plan's length as {stated}, but that of {lines} is {run.step_count}"
        raise InputError(cause, line.place)
