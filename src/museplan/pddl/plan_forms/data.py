"""Reads a plan that is written as data: JSON, or a list as Python prints it."""

import json
import re
import reprlib

from museplan.base.errors import InputError, Place
from museplan.pddl.plan_forms.extraction import NO_PLAN
from museplan.pddl.plan_forms.lines import lines_of, list_in_standard_form, read_line
from museplan.pddl.plan_forms.runs import GOAL_STEP
from museplan.pddl.plan_forms.standard import in_stamp_order, parse_standard, written_steps
from museplan.pddl.step import Plan, Step

_JSON_START = re.compile(r'^\{\s*+"|^\[\s*+["{]', re.MULTILINE)
_PLAN_KEYS = ("plan", "sas_plan", "output", "result")
"""The keys that lead to the plan, in museplan's results and in those of planning.domains."""


def plan_in_data(text: str, file: str) -> Plan | None:
    """Return the plan, or None if the text is no data. Raises InputError for data without one."""
    if text.strip() == "[]":
        return ()
    standard = list_in_standard_form(text.strip())
    if standard:
        return parse_standard(standard, file)

    start = _JSON_START.search(text)
    if start is None:
        return None
    place = Place(file, text.count("\n", 0, start.start()) + 1)
    value, end = _decode(text, start.start(), place)
    # Progress or prose may stand around the JSON. If steps do, it is only a line of a log.
    around = lines_of(text[: start.start()] + text[end:], file)
    if any(line.steps and not line.is_lone_name for line in around):
        return None
    if _JSON_START.search(text, end):
        raise InputError("more JSON follows this; keep only the result with the plan", place)
    return _plan_in_json(value, place)


def single_step(text: str) -> Step | None:
    """Return the step that a string is, as in "(move a b)" or "move(a, b)", or else None."""
    steps: list[Step] = []
    try:
        steps = written_steps(text, "")
    except InputError:
        line = read_line(text, "", 1)
        if "\n" not in text.strip() and not line.is_lone_name:
            steps = list(line.steps)
    return steps[0] if len(steps) == 1 else None


def _decode(text: str, start: int, place: Place) -> tuple[object, int]:
    """Return the JSON value that starts at this position, and where it ends."""
    try:
        return json.JSONDecoder().raw_decode(text, start)
    except json.JSONDecodeError as error:
        where = Place(place.file, error.lineno, error.colno, text.split("\n")[error.lineno - 1])
        raise InputError(f"damaged JSON: {error.msg}", where) from None
    except (RecursionError, ValueError):
        raise InputError("this JSON is too deep, or has too long a number", place) from None


def _value_of_plan(value: object, place: Place) -> tuple[list[str], object]:
    """Return the keys that lead to the plan, and the value under them."""
    path = []
    while isinstance(value, dict):
        keys = [key for key in _PLAN_KEYS if key in value]
        if not keys:
            raise InputError("this JSON has no key 'plan'", place)
        path.append(keys[0])
        value = value[keys[0]]
    return path, value


def _plan_in_json(whole: object, place: Place) -> Plan:
    path, value = _value_of_plan(whole, place)
    if isinstance(value, list):
        steps = [_json_step(item, number, place) for number, item in enumerate(value, 1)]
        if "result" in path and steps[-1:] == [GOAL_STEP]:
            steps.pop()  # planning.domains passes it on from FF's parser.
        return in_stamp_order(steps)
    if isinstance(value, str) and value.strip():
        try:
            return parse_standard(value, place.file)
        except InputError as error:
            raise InputError(f"in the text under '{path[-1]}': {error.cause}", place) from None
    raise InputError(NO_PLAN, place)


def _json_step(item: object, number: int, place: Place) -> Step:
    written = item.get("name") if isinstance(item, dict) else item
    step = single_step(written) if isinstance(written, str) else None
    if step is None:
        cause = f'expected one step, such as "(move a b)", not {reprlib.repr(item)}'
        raise InputError(f"step {number} of the plan: {cause}", place)
    return step
