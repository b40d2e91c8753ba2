"""Numbers the conditions of a ground task, and says in those numbers what each action does.

The search takes conjunctions of literals and linear constraints, and unconditional linear effects.
A negated fact becomes a fact of its own.
"""

from collections.abc import Iterable
from typing import NamedTuple

from museplan.base.errors import UnsupportedError
from museplan.ground.conditions import TRUE, Condition, Constraint, Literal, conjuncts
from museplan.ground.expressions import ZERO, Expression, Linear
from museplan.ground.task import GroundAction, GroundTask


class NumberedAction(NamedTuple):
    preconditions: list[int]
    adds: list[int]
    """Those that it does not require."""
    deletes: list[int]
    increases: dict[int, Linear]
    duration: Linear


class NumberedTask:
    """Condition 0 always holds. The literals follow it, and then the constraints.

    `clock` is the variable that each action increases by its duration. Raises UnsupportedError.
    """

    def __init__(self, task: GroundTask, clock: int | None) -> None:
        parts = _conjuncts(task)
        self.literals = [part for part in parts if isinstance(part, Literal)]
        self.constraints = [part for part in parts if isinstance(part, Constraint)]
        numbered = enumerate([TRUE, *self.literals, *self.constraints])
        self.numbers = {part: number for number, part in numbered}
        self.actions = [self._action(action, clock) for action in task.actions]
        self.goals = self._conditions(task.goal)

    def _conditions(self, condition: Condition) -> list[int]:
        return [self.numbers[part] for part in conjuncts(condition)] or [self.numbers[TRUE]]

    def _action(self, action: GroundAction, clock: int | None) -> NumberedAction:
        made_true, increases = _changes(action)
        duration = ZERO if clock is None else increases.pop(clock, ZERO)
        preconditions = self._conditions(action.precondition)
        adds = [number for number in self._known(made_true) if number not in preconditions]
        deletes = self._known(literal.opposite for literal in made_true)
        return NumberedAction(preconditions, adds, deletes, increases, duration)

    def _known(self, literals: Iterable[Literal]) -> list[int]:
        """Return the numbers of those literals that some condition reads."""
        return sorted(self.numbers[literal] for literal in literals if literal in self.numbers)


def as_linear(expression: Expression) -> Linear:
    if not isinstance(expression, Linear):
        raise UnsupportedError("it reads only linear expressions")
    return expression


def _conjuncts(task: GroundTask) -> list[Condition]:
    """Return each part of the goal and of the preconditions, once."""
    parts: dict[Condition, None] = {}
    for condition in (task.goal, *(action.precondition for action in task.actions)):
        parts.update(dict.fromkeys(conjuncts(condition)))
    if not all(isinstance(part, Literal | Constraint) for part in parts):
        raise UnsupportedError("it reads no disjunctions of facts that change")
    return list(parts)


def _changes(action: GroundAction) -> tuple[list[Literal], dict[int, Linear]]:
    """Return the literals that the action makes true, and how much it adds to each variable."""
    made_true: list[Literal] = []
    increases = {}
    for effect in action.effects:
        if effect.condition != TRUE:
            raise UnsupportedError("it reads no conditional effects")
        made_true += [Literal(fact) for fact in effect.add]
        made_true += [Literal(fact, truth=False) for fact in effect.delete]
        for variable, amount in effect.increases:
            increases[variable] = as_linear(amount)
    return made_true, increases
