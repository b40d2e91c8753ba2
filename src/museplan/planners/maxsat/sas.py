"""Reads the SAS+ task that Fast Downward's translator writes."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import product
from math import prod
from typing import NamedTuple

from museplan.base.errors import UnsupportedError
from museplan.pddl import Step
from museplan.pddl.normaliser.preferences import Choice

ANY = -1
MAX_CASES = 1024

Values = Mapping[int, int]


class Goals(NamedTuple):
    """Which actions stand for the hard goal and for the preferences."""

    names: Mapping[str, str]
    """Each action's name before normalising."""
    finish: str
    choices: tuple[Choice, ...]


class Transition(NamedTuple):
    """It prevails if both values are the same. The source may be ANY."""

    variable: int
    source: int
    target: int


class Operator(NamedTuple):
    step: Step
    cost: int
    needs: Values
    sets: Values

    @property
    def transitions(self) -> list[Transition]:
        after = {**self.needs, **self.sets}
        return [Transition(x, self.needs.get(x, ANY), value) for x, value in after.items()]


@dataclass(frozen=True)
class Sas:
    sizes: list[int]
    start: list[int]
    operators: list[Operator]
    goal: list[Values]
    """The last state must agree with one of these."""
    wishes: list[tuple[int, list[Values]]]
    """Likewise, or else the plan pays the weight."""


def parse_sas(text: str, goals: Goals) -> Sas:
    if "\nbegin_rule\n" in text:
        raise UnsupportedError("its conditions need axioms")
    sizes = [int(lines[2]) for lines in _blocks(text, "variable")]
    by_name: dict[str, list[Operator]] = {}
    for lines in _blocks(text, "operator"):
        for operator in _cases(lines, sizes):
            by_name.setdefault(goals.names.get(operator.step.action, ""), []).append(operator)
    goal, wishes = [each.needs for each in by_name.pop(goals.finish, ())], []
    for choice in goals.choices:
        free, counted = by_name.pop(choice.free, []), by_name.pop(choice.counted, [])
        if free and counted and counted[0].cost > free[0].cost:
            wishes.append((counted[0].cost - free[0].cost, [each.needs for each in free]))
    (start,) = _blocks(text, "state")
    operators = [operator for each in by_name.values() for operator in each]
    return Sas(sizes, list(map(int, start)), operators, goal, wishes)


def _blocks(text: str, kind: str) -> Iterator[list[str]]:
    for part in text.split(f"\nbegin_{kind}\n")[1:]:
        yield part.partition(f"\nend_{kind}")[0].split("\n")


def _cases(lines: list[str], sizes: list[int]) -> Iterator[Operator]:
    """One operator for each way that the conditions of its effects can turn out."""
    name, *args = lines[0].split()
    (prevails,), *rest = (list(map(int, line.split())) for line in lines[1:])
    needs, effects = {pair[0]: pair[1] for pair in rest[:prevails]}, []
    for _, *conditions, x, source, target in rest[prevails + 1 : -1]:
        needs |= {} if source == ANY else {x: source}
        effects.append((list(zip(conditions[::2], conditions[1::2], strict=True)), x, target))
    open_ = sorted({x for conditions, _, _ in effects for x, _ in conditions} - needs.keys())
    if prod(sizes[x] for x in open_) > MAX_CASES:
        raise UnsupportedError(f"an action's conditional effects make over {MAX_CASES:,} cases")
    for values in product(*(range(sizes[x]) for x in open_)):
        case = needs | dict(zip(open_, values, strict=True))
        sets = {x: to for when, x, to in effects if all(case[y] == value for y, value in when)}
        yield Operator(Step(name, tuple(args)), rest[-1][0], case, sets)
