"""Finds conditions that hold in no state of any problem.

Relaxed reachability cannot see these: there, a fact and its negation may hold at once. Only the
parts of a conjunction are compared, two at a time. So some contradictions are missed, but each one
that is reported is real.
"""

from collections import defaultdict
from collections.abc import Iterator, Set
from fractions import Fraction
from typing import NamedTuple

from museplan.base.numbers import Number
from museplan.ground.lint.logic import normal_form
from museplan.pddl.durative import DurativeAction, Moment
from museplan.pddl.formula import (
    FALSE,
    TRUE,
    Atom,
    Comparison,
    Condition,
    Expression,
    Fluent,
    Not,
    all_of,
    conjuncts,
    fluents_in,
    walk,
)
from museplan.pddl.state import COMPARE
from museplan.pddl.task import Task
from museplan.pddl.temporal.state import functions_of_time
from museplan.pddl.writer import text

_MIRRORED = {"<": ">", "<=": ">=", "=": "=", ">=": "<=", ">": "<"}

_MAX_COMPARED = 20
"""Each bound on an expression is compared with so many before it."""


class Contradictions:
    """The contradictions of one task. Each is given as the end of a sentence about "it"."""

    def __init__(self, task: Task) -> None:
        self._task = task
        self._changing = {*task.changed_predicates, *task.changed_functions}
        self._changing.update(task.derived_predicates)
        # Within the tolerance, such a function can be both below a number and at least that.
        self._rounded = functions_of_time(task)

    def of_actions(self) -> dict[str, str]:
        """Return each action that contradicts itself, with the reason."""
        reasons = {}
        for action in self._task.actions:
            reasons[action.name] = self.within(action.precondition)
        for durative in self._task.durative_actions:
            reasons[durative.name] = self._of_durative(durative)
        return {name: reason for name, reason in reasons.items() if reason}

    def within(self, condition: Condition) -> str | None:
        """Return why no state satisfies a condition, or None."""
        parts = conjuncts(normal_form(condition))
        for part in parts:
            if _is_false(part):
                return f"it needs {text(part)}, which is never true"
        pair = _opposite_literals(parts) or _opposite_bounds(parts, self._rounded)
        if pair:
            return f"it needs both {text(pair[0])} and {text(pair[1])}"
        return None

    def _of_durative(self, action: DurativeAction) -> str | None:
        moments = [action.condition.at_start, action.condition.at_end]
        if takes_time(self._task, action):
            moments.append(action.condition.over_all)
            if reason := _broken_invariant(action):
                return reason

        # What never changes must hold at all moments, whichever of them asks for it.
        lasting: list[Condition] = []
        for condition in moments:
            lasting.extend(filter(self._is_static, conjuncts(normal_form(condition))))
        for condition in (*moments, all_of(lasting)):
            if reason := self.within(condition):
                return reason
        return None

    def _is_static(self, condition: Condition) -> bool:
        names = [node.name for node in walk(condition) if isinstance(node, Atom | Fluent)]
        return self._changing.isdisjoint(names)


def takes_time(task: Task, action: DurativeAction) -> bool:
    """Whether every step lasts longer than 0. One that does not has nothing to keep over all."""
    for operator, bound, _ in action.duration:
        if operator in ("=", ">=") and isinstance(bound, Number) and bound > task.tolerance:
            return True
    return False


def _broken_invariant(action: DurativeAction) -> str | None:
    """Return how an action's own start undoes what it needs over all, or None."""
    effects = action.start.effects
    certain = {each.change for each in effects if each.condition == TRUE and not each.variables}
    added = {each.change.name for each in effects if isinstance(each.change, Atom)}
    for part in conjuncts(normal_form(action.condition.over_all)):
        match part:
            # An add wins over a delete, and may name the same objects by other variables.
            case Atom(name) if Not(part) in certain and name not in added:
                return f"it needs {text(part)} {Moment.OVER_ALL}, but deletes it {Moment.START}"
            case Not(Atom() as atom) if atom in certain:
                return f"it needs {text(part)} {Moment.OVER_ALL}, but adds that fact {Moment.START}"
    return None


def _is_false(part: Condition) -> bool:
    """Whether a part of a conjunction is false on its own."""
    inner = part.part if isinstance(part, Not) else part
    truth = inner is part
    match inner:
        case Atom("=", (one, other)) if one == other:
            return not truth
        case Atom("=", (one, other)) if not one.startswith("?") and not other.startswith("?"):
            return truth
        case Comparison(operator, left, right):
            if isinstance(left, Number) and isinstance(right, Number):
                return COMPARE[operator](left, right) != truth
    return part == FALSE


def _opposite_literals(parts: tuple[Condition, ...]) -> tuple[Condition, Condition] | None:
    required = set(parts)
    for part in parts:
        if isinstance(part, Not) and part.part in required:
            return part.part, part
    return None


class _Bound(NamedTuple):
    """What a comparison, or its negation, asks of the value of an expression."""

    written: Condition
    operator: str
    limit: Number
    truth: bool

    def allows(self, value: Number) -> bool:
        return COMPARE[self.operator](value, self.limit) == self.truth

    def excludes(self, other: "_Bound") -> bool:
        # The two limits cut the line of numbers into five pieces. One value stands for each.
        low, high = sorted((self.limit, other.limit))
        values = (low - 1, low, Fraction(low + high, 2), high, high + 1)
        return not any(self.allows(value) and other.allows(value) for value in values)


def _opposite_bounds(
    parts: tuple[Condition, ...], rounded: Set[str]
) -> tuple[Condition, Condition] | None:
    earlier: dict[tuple[Expression, Expression], list[_Bound]] = defaultdict(list)
    for part in parts:
        for subject, bound in _bounds(part, rounded):
            for other in earlier[subject][-_MAX_COMPARED:]:
                if bound.excludes(other):
                    return other.written, bound.written
            earlier[subject].append(bound)
    return None


def _bounds(
    part: Condition, rounded: Set[str]
) -> Iterator[tuple[tuple[Expression, Expression], _Bound]]:
    """Read a comparison both ways round, as a bound on the difference of two expressions."""
    comparison = part.part if isinstance(part, Not) else part
    if not isinstance(comparison, Comparison):
        return
    if any(fluent.name in rounded for fluent in fluents_in(comparison)):
        return
    truth = comparison is part
    ways = (
        (comparison.operator, comparison.left, comparison.right),
        (_MIRRORED[comparison.operator], comparison.right, comparison.left),
    )
    for operator, left, right in ways:
        if isinstance(right, Number):
            yield (left, 0), _Bound(part, operator, right, truth)
        else:
            yield (left, right), _Bound(part, operator, 0, truth)
