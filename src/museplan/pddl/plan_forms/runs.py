"""A run: lines of steps in one shape, with nothing but comments and the like between them.

A damaged step is a line that fits no shape, just as a line of a log or of prose is. This module
tells them apart, and in doubt takes the line for a step: a refusal is better than a lost step.
"""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from museplan.base.errors import InputError
from museplan.pddl.plan_forms.lines import Line, Marker, Notation
from museplan.pddl.plan_forms.standard import EXPECTED_STEP, in_stamp_order, written_steps
from museplan.pddl.step import Plan, Step, without_stamps

GOAL_STEP = Step("reach-goal")
"""FF appends this step, which is of no action of the domain, if the goal is a disjunction."""

_WORD = re.compile(r"[^\W\d][\w-]*+")
_ONLY_NAMES = re.compile(r"[\w\s.-]++")
_RULE = re.compile(r"[-_. ]{3,}+")
_STARTS_AS_STEP = re.compile(
    r"[\w-]*+\([^()]*+\)(?!\s*+[:=]\s*+\d)"  # But "h(I):7.0" is a line of a log.
    r"|(?i:step)\s*+\d*+$|\[[\d.]++\]$"  # All that is left of a step may be its label or duration.
)
_ENDS_AS_STEP = re.compile(r"\((?:[^\W\d][\w\s,-]*+|\d++)\)\s*+(?:\[[^\[\]]*+\])?$")


@dataclass
class Run:
    lines: list[Line]
    notation: Notation
    """The notations that all its lines have."""

    @property
    def first(self) -> Line:
        return self.lines[0]

    @property
    def last(self) -> Line:
        return self.lines[-1]

    @property
    def step_count(self) -> int:
        return sum(len(line.steps) for line in self.lines)

    @property
    def is_numbered(self) -> bool:
        """Whether its markers count the lines. Before mere words, "1:" does, and is no stamp."""
        if self.first.marker is Marker.STAMP:
            is_whole = self.first.numeral.isdecimal()
            return is_whole and Notation.WORDS in self.notation
        return self.first.marker in (Marker.NUMBER, Marker.LABEL)

    def has_marker_of(self, line: Line) -> bool:
        # FF writes "step 0:" and goes on with "1:".
        markers = {self.first.marker, line.marker}
        return len(markers) == 1 or markers == {Marker.LABEL, Marker.STAMP}

    def has_shape_of(self, line: Line) -> bool:
        return self.has_marker_of(line) and bool(self.notation & line.notation)

    def plan(self) -> Plan:
        steps = [step for line in self.lines for step in line.steps]
        if not self.is_numbered:
            return in_stamp_order(steps)
        if self.last.content.endswith(f": {GOAL_STEP.action.upper()}"):
            steps.pop()
        return without_stamps(steps)

    def check_numbering(self, may_start_at_one: bool) -> None:
        """Raise InputError if a number is skipped or repeated."""
        if not self.is_numbered:
            return
        start = self.first.numeral.partition(".")[0].lstrip("0")
        if start and not (start == "1" and may_start_at_one):
            cause = f"the plan starts with number {self.first.numeral}; is a step missing?"
            raise InputError(cause, self.first.place)
        if all(line.content.startswith("1.") for line in self.lines):
            return  # Markdown lets every item have the number 1.
        for before, line in pairwise(self.lines):
            if not _follows(line.numeral, before.numeral):
                cause = f"number {line.numeral} follows {before.numeral}; is a step missing?"
                raise InputError(cause, line.place)

    def may_have_lost(self, line: Line, is_neighbour: bool) -> bool:
        """Whether a line outside the run may be one of its steps.

        A neighbour has only blank lines, comments and the like between itself and the run.
        """
        content = line.content
        if self._is_next_item(line, is_neighbour):
            return True

        words = _WORD.findall(content.lower())
        names = sum(word in self._vocabulary for word in words)
        is_like_step = 2 * names > len(words) or _has_brackets_of_step(content)
        if _is_sentence(content):  # A sentence may well speak of the plan's objects.
            touches = line.number in (self.first.number - 1, self.last.number + 1)
            return touches and is_like_step
        return is_like_step or names >= 2 or (is_neighbour and _is_only_names(content))

    def damage(self, line: Line) -> InputError:
        """Return the error for a line that should be a step of this run."""
        if line.steps:
            cause = f"this step is not written like those from line {self.first.number} on"
            return InputError(cause, line.place)
        if self.notation is Notation.BRACKETS and self.first.marker in (Marker.NONE, Marker.STAMP):
            try:  # The parser of the standard form knows the column and the cause.
                written_steps(line.text, line.file, line.number)
            except InputError as error:
                return error
        cause = f"{EXPECTED_STEP}, written like that in line {self.first.number}"
        return InputError(cause, line.place)

    def _is_next_item(self, line: Line, is_neighbour: bool) -> bool:
        """Whether the line's marker makes it part of the same list."""
        if line.marker is Marker.NONE or not self.has_marker_of(line):
            return False
        return is_neighbour or _follows(line.numeral, self.last.numeral)

    @cached_property
    def _vocabulary(self) -> set[str]:
        """The names of its actions and objects."""
        steps = [step for line in self.lines for step in line.steps]
        return {word for step in steps for word in (step.action, *step.args)}


def runs_of(lines: Iterable[Line]) -> list[Run]:
    runs: list[Run] = []
    is_open = False  # Whether the next line may go on with the last run.
    for line in lines:
        if line.steps and is_open and runs[-1].has_shape_of(line):
            runs[-1].lines.append(line)
            runs[-1].notation &= line.notation
        elif line.steps:
            runs.append(Run([line], line.notation))
            is_open = line.notation is not Notation.LIST
        elif not line.is_aside:
            is_open = False
        elif is_open and line.is_divider:
            is_open = runs[-1].is_numbered  # Then the numbers show whether it goes on.
    return runs


def _follows(numeral: str, before: str) -> bool:
    """Whether one number comes next after another. Madagascar counts 0, 1.0, 1.1, 2."""
    whole, _, part = numeral.partition(".")
    whole_before, _, part_before = before.partition(".")
    if whole == whole_before:
        return _is_one_more(part, part_before)
    return _is_one_more(whole, whole_before) and part in ("", "0")


def _is_one_more(digits: str, before: str) -> bool:
    are_counts = all(each.isdecimal() and len(each) < 10 for each in (digits, before))
    return are_counts and int(digits) == int(before) + 1


def _is_sentence(content: str) -> bool:
    has_words = " " in content and not _STARTS_AS_STEP.match(content)
    return has_words and content.endswith((".", ":", "!", "?"))


def _has_brackets_of_step(content: str) -> bool:
    """Whether it starts or ends as a step does, or lacks a bracket."""
    if _STARTS_AS_STEP.match(content) or _ENDS_AS_STEP.search(content):
        return True
    return content.count("(") != content.count(")") or content.count("[") != content.count("]")


def _is_only_names(content: str) -> bool:
    """Whether it has nothing but names and numbers, all in one letter case."""
    has_one_case = content in (content.lower(), content.upper())
    return has_one_case and bool(_ONLY_NAMES.fullmatch(content)) and not _RULE.fullmatch(content)
