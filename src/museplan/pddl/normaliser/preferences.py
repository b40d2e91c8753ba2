"""Soft goals as action costs.

A plan ends by settling each instance of each preference: for free if it turned out the better way,
or else by an action that counts it. Under a linear metric counting is always allowed. That can only
make a plan look worse than it is, so the best plans of both tasks have the same value.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from math import prod
from typing import NamedTuple

from museplan.base.errors import UnsupportedError
from museplan.pddl.formula import (
    TOTAL_TIME,
    TRUE,
    And,
    Arithmetic,
    Atom,
    Condition,
    Effect,
    Expression,
    Fluent,
    Formula,
    Not,
    Or,
    Update,
    all_of,
    conjuncts,
    fluents_in,
    rewrite,
    substitute,
    walk,
)
from museplan.pddl.metric import linear_loss
from museplan.pddl.normaliser.tables import Tables, fresh
from museplan.pddl.plan import Plan
from museplan.pddl.task import Action, Task


class Choice(NamedTuple):
    """The two actions that settle one instance."""

    free: str
    counted: str


@dataclass(frozen=True)
class Compiled:
    task: Task
    finish: str
    """The action that checks the hard goal, and ends the user's part of a plan."""
    choices: tuple[Choice, ...]

    def restore(self, plan: Plan) -> Plan:
        ours = {self.finish, *(name for choice in self.choices for name in choice)}
        return tuple(step for step in plan if step.action not in ours)


def compile_preferences(task: Task, in_turn: bool = True) -> Compiled:
    """Without `in_turn`, the caller must itself see to it that the new actions come last."""
    ending = _Ending(task, in_turn)
    measured = fluents_in(task.metric.expression) if task.metric else ()
    violations = {wish.violations for wish in task.preferences}
    terms = {each: ending.settle(each) for each in dict.fromkeys(measured) if each in violations}
    if TOTAL_TIME.name not in task.functions:
        terms[TOTAL_TIME] = Arithmetic("-", (TOTAL_TIME, len(ending.choices) + 1))
    first, *later = ending.turns
    if in_turn:  # The hard goal's facts stand twice, so that heuristics count them.
        later = [*(part for part in conjuncts(task.goal) if isinstance(part, Atom)), later[-1]]
    guard = first if in_turn else TRUE
    actions = (replace(a, precondition=all_of([a.precondition, guard])) for a in task.actions)
    plain = replace(
        _measuring(task, terms), actions=(*actions, *ending.actions), goal=all_of(later)
    )
    return Compiled(ending.tables.added_to(plain), ending.finish, tuple(ending.choices))


def optimistic(task: Task) -> Task:
    """The task with no preferences, as if each turned out the better way. For linear metrics."""
    loss = linear_loss(task) or {}
    names = (wish.violations for wish in task.preferences)
    return _measuring(task, {v: _instances(task, v) * (loss.get(v, 0) < 0) for v in names})


class _Ending:
    """The new actions. Each turn is a fact that lets the next of them run."""

    def __init__(self, task: Task, in_turn: bool) -> None:
        self.tables, self.actions, self.choices = Tables(task), list[Action](), list[Choice]()
        self._task, self._in_turn, self._loss = task, in_turn, linear_loss(task)
        self._names = {action.name for action in task.actions}
        self.turns = [Atom(self.tables.predicate("planning", (), [()]))]
        self._next_turn()
        self.finish = self._action("finish", task.goal)

    def settle(self, violations: Fluent) -> Expression:
        """Add the actions for one name, and return what stands for its violations."""
        task, loss = self._task, self._loss
        counter = Fluent(self.tables.function(f"counted-{violations.args[0]}", (), {(): 0}))
        rewarded = loss is not None and loss[violations] < 0
        for wish in (wish for wish in task.preferences if wish.violations == violations):
            for binding in task.bindings(wish.variables):
                holds, name = substitute(wish.condition, binding), f"{wish.name}-{len(self.turns)}"
                if _static_truth(task, holds) is (not rewarded):
                    continue
                self._next_turn()
                free = self._action(f"meet-{name}", self._failing(holds) if rewarded else holds)
                fails = self._failing(holds) if loss is None else TRUE
                count = Effect(Update("increase", counter, 1))
                self.choices.append(Choice(free, self._action(f"forgo-{name}", fails, count)))
        return Arithmetic("-", (_instances(task, violations), counter)) if rewarded else counter

    def _next_turn(self) -> None:
        self.turns.append(Atom(self.tables.predicate(f"settled-{len(self.turns)}", (), [])))

    def _action(self, name: str, condition: Condition, *effects: Effect) -> str:
        before, after = self.turns[-2:]
        if self._in_turn:
            # Passing a token instead would stall Fast Downward's search for invariants.
            condition = all_of([before, Not(after), condition])
            effects += (Effect(Not(before)),) * (before == self.turns[0])
        self._names.add(name := fresh(name, self._names))
        self.actions.append(Action(name, (), condition, (Effect(after), *effects)))
        return name

    def _failing(self, condition: Condition) -> Condition:
        """Where a value is missing, a condition and its negation both fail."""
        task = self._task
        for fluent in fluents_in(condition):
            choices = prod(len(task.objects_of(type_)) for type_ in task.functions[fluent.name])
            table = task.values.get(fluent.name, {})
            if fluent.args not in table and len(table) < choices:
                raise UnsupportedError(
                    f"a preference reads '{fluent.name}', which may have no value"
                )
        if any(getattr(node, "operator", "") == "/" for node in walk(condition)):
            raise UnsupportedError("a preference may divide by zero")
        return Not(condition)


def _static_truth(task: Task, condition: Condition) -> bool | None:
    """Of a ground condition, if facts that never change plainly decide it."""
    match condition:
        case Atom("=", (one, other)):
            return one == other
        case Atom(name, args) if name not in task.changed_predicates:
            derived = any(rule.name == name for rule in task.rules)
            return None if derived else args in task.facts.get(name, ())
        case Not(part):
            return None if (truth := _static_truth(task, part)) is None else not truth
        case And(parts) | Or(parts):
            deciding, truths = isinstance(condition, Or), {_static_truth(task, p) for p in parts}
            return deciding if deciding in truths else None if None in truths else not deciding
    return None


def _instances(task: Task, violations: Fluent) -> int:
    named = (wish for wish in task.preferences if wish.violations == violations)
    return sum(prod(len(task.objects_of(v.type)) for v in wish.variables) for wish in named)


def _measuring(task: Task, terms: Mapping[Fluent, Expression]) -> Task:
    def replaced(node: Formula) -> Formula:
        return terms.get(node, node) if isinstance(node, Fluent) else node

    metric = task.metric and replace(
        task.metric, expression=rewrite(task.metric.expression, replaced)
    )
    return replace(task, metric=metric, preferences=())
