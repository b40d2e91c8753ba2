"""Sequential plans and plan files."""

import re
from fractions import Fraction
from pathlib import Path
from typing import NamedTuple

from museplan.base.errors import InputError, Place
from museplan.base.text import read_text
from museplan.pddl.formula import Args


class Step(NamedTuple):
    """An action with objects for its parameters."""

    action: str
    args: Args = ()

    def __str__(self) -> str:
        return f"({' '.join((self.action, *self.args))})"


Plan = tuple[Step, ...]

# "0.5: (move a b) [1.0]": the stamp and the duration or cost are optional.
# LPG leaves a stray bracket after the duration.
_STEP = re.compile(
    r"(?:(\d{1,30}(?:\.\d{0,30})?)\s*:\s*)?\(\s*([^()\s][^()]*)\)\s*(?:\[[^\[\]]*\]\)?\s*)?"
)


def parse_plan(text: str, file: str = "<plan>") -> Plan:
    """Read a plan as ENHSP, Fast Downward, LPG or SymK write it. Time stamps set the order."""
    steps: list[tuple[Fraction, Step]] = []
    stamp = Fraction(0)
    for number, line in enumerate(text.split("\n"), 1):
        content = line.partition(";")[0].rstrip().lower()
        column = len(content) - len(content.lstrip())
        while column < len(content):
            match = _STEP.match(content, column)
            if match is None:
                place = Place(file, number, column + 1, line)
                raise InputError("expected a step such as (move r1 r2)", place)
            stamp = Fraction(match[1]) if match[1] else stamp
            action, *args = match[2].split()
            steps.append((stamp, Step(action, tuple(args))))
            column = match.end()
    steps.sort(key=lambda stamped: stamped[0])
    return tuple(step for _, step in steps)


def read_plan(path: str | Path) -> Plan:
    """Read a plan file."""
    return parse_plan(read_text(Path(path)), str(path))


def plan_text(plan: Plan) -> str:
    """The standard plan file: one step to a line."""
    return "".join(f"{step}\n" for step in plan)
