"""Reads the standard plan file: steps in brackets, with optional time stamps and durations."""

import re
from collections.abc import Sequence
from fractions import Fraction

from museplan.base.errors import InputError, Place
from museplan.base.numbers import Number, exact
from museplan.pddl.step import MAX_PLACES, Plan, StampedStep, Step, TimedStep, stamp_of

EXPECTED_STEP = "expected a step such as (move r1 r2)"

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
_MERE_WORDS = re.compile(r"[^\W\d][\w\s-]*+")
# On its terminal, LPG writes "[D:2.5; C:1.0]" for a duration and a cost. The ";" starts no comment.
_LPG_BRACKET = re.compile(r"\[d:([^\[\];]*);\s*c:[^\[\];]*\]")


def parse_standard(text: str, file: str) -> Plan:
    """Return the steps in the order of their stamps.

    Raises InputError at the first thing that is neither a step nor a comment.
    """
    return in_stamp_order(written_steps(text, file))


def written_steps(text: str, file: str, first_line: int = 1) -> list[Step]:
    """Return the steps in the order of the text, or raise InputError."""
    steps = []
    for line_number, line in enumerate(text.split("\n"), first_line):
        content = _LPG_BRACKET.sub(r"[\1]", line.lower()).partition(";")[0].rstrip()
        column = len(content) - len(content.lstrip())
        while column < len(content):
            match = _STEP.match(content, column)
            if match is None:
                place = Place(file, line_number, column + 1, line)
                raise InputError(_why_no_step(content[column:]), place)
            steps.append(_matched_step(match))
            column = match.end()
    return steps


def in_stamp_order(steps: Sequence[Step]) -> Plan:
    """Sort steps by their stamps. A step without one stays behind the step before it."""
    if all(type(step) is Step for step in steps):
        return tuple(steps)
    stamped: list[tuple[Number, Step]] = []
    time: Number = 0
    for step in steps:
        stamp = stamp_of(step)
        if stamp is not None:
            time = stamp
        stamped.append((time, step))
    # The sort is stable, so steps with the same stamp keep the order of the file.
    stamped.sort(key=lambda entry: entry[0])
    return tuple(step for _, step in stamped)


def _why_no_step(rest_of_line: str) -> str:
    cause = EXPECTED_STEP
    stamp = _BAD_TIME.match(rest_of_line)
    if stamp and not _STEP.match(f"{stamp[0]} (a)"):
        cause += f"; a time is a number of at least 0 such as 1.5, of up to {MAX_PLACES} digits"
    elif _MERE_WORDS.fullmatch(rest_of_line):
        cause += "; words without brackets cannot be told from prose"
    return cause


def _matched_step(match: re.Match[str]) -> Step:
    action, *args = match["words"].split()
    if not match["time"]:
        return Step(action, tuple(args))
    duration = _number(match["duration"]) if match["duration"] else None
    step = TimedStep(action, tuple(args), _number(match["time"]), duration)
    return StampedStep.of(step, is_our_form=str(step) == match[0].rstrip())


def _number(digits: str) -> Number:
    # Most stamps only count the steps, and an int is made much faster than a Fraction.
    return int(digits) if digits.isdecimal() else exact(Fraction(digits))
