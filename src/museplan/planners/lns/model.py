"""Turns a temporal task into the arrays of the search.

Each durative action is compressed into one step and grounded. The search takes conjunctions of
literals and linear constraints, and unconditional linear effects.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from museplan.base.errors import UnsupportedError
from museplan.ground.conditions import FALSE, TRUE, Condition, Constraint, Literal, conjuncts
from museplan.ground.expressions import ZERO, Expression, Linear, evaluate, linear
from museplan.ground.grounder import ground
from museplan.ground.task import GroundAction, GroundTask
from museplan.pddl import Step, Task
from museplan.pddl.normaliser.compression import compress
from museplan.planners.lns.arrays import (
    Forms,
    Lists,
    Model,
    Operators,
    Relaxation,
    State,
    Timing,
    packed,
)
from museplan.planners.lns.timing import timing_of, without_timetables

_ROUNDING = 1e-9
"""By so much a constraint may fail in floats, and by so much a strict one must hold."""
_STEP_COST = 0.05
"""What every step costs a relaxed plan besides its own cost, as a share of the mean."""
_MAX_HELPS = 5_000_000
"""Pairs of an action and a constraint that reads what the action changes."""


def model_of(task: Task) -> tuple[Model, list[Step]]:
    """Return the model, and the step that each of its actions stands for.

    Raises UnsupportedError for a task that the search cannot take.
    """
    if task.preferences or task.strata:
        raise UnsupportedError("it reads no soft goals and no derived predicates")
    compressed = compress(without_timetables(task))
    grounded = ground(compressed.task)
    if grounded.goal == FALSE:
        raise UnsupportedError("it has no plan in which steps need not overlap")

    steps = [compressed.original(action.step) for action in grounded.actions]
    has_clock = compressed.clock in grounded.variables
    builder = _Builder(grounded, grounded.variables.index(compressed.clock) if has_clock else None)
    objects = {name: number for number, name in enumerate(task.objects)}
    arguments = packed([map(objects.__getitem__, step.args) for step in steps])
    return builder.model(timing_of(task, steps), arguments), steps


class _Action(NamedTuple):
    preconditions: list[int]
    adds: list[int]
    deletes: list[int]
    increases: dict[int, Linear]
    duration: Linear


class _Builder:
    def __init__(self, task: GroundTask, clock: int | None) -> None:
        self._task = task
        self._clock = clock
        conditions = [task.goal, *(action.precondition for action in task.actions)]
        parts = dict.fromkeys(part for condition in conditions for part in conjuncts(condition))
        if not all(isinstance(part, Literal | Constraint) for part in parts):
            raise UnsupportedError("it reads no disjunctions of facts that change")

        # A negated fact becomes a fact of its own. The first condition always holds.
        self._literals = [part for part in parts if isinstance(part, Literal)]
        self._constraints = [part for part in parts if isinstance(part, Constraint)]
        numbered = enumerate([TRUE, *self._literals, *self._constraints])
        self._numbers = {part: number for number, part in numbered}
        self._fact_count = 1 + len(self._literals)
        self._actions = [self._action(action) for action in task.actions]

        # The constraints are the first forms.
        self._forms = [_linear(constraint.expression) for constraint in self._constraints]
        self._form_numbers: dict[Linear, int] = {}

    def model(self, timing: Timing, arguments: Lists) -> Model:
        task = self._task
        weights = dict(_linear(task.loss).terms)
        makespan_weight = weights.pop(self._clock, 0) if self._clock is not None else 0
        if makespan_weight < 0:
            raise UnsupportedError("the metric rewards a long plan")
        loss = linear(weights, _linear(task.loss).constant)
        loss_number = self._form(loss)

        facts = [True, *(task.initial.satisfies(literal) for literal in self._literals)]
        spare_places = [0] * max((len(action.increases) for action in self._actions), default=0)
        goals = self._conditions(task.goal)
        values = [*task.initial.values, *spare_places]
        return Model(
            operators=self._operators(),
            timing=timing,
            relaxation=self._relaxation(loss, float(makespan_weight)),
            arguments=arguments,
            initial=State(np.array(facts, np.bool_), np.array(values, np.float64)),
            goals=np.array(goals, np.int64),
            adds_a_goal=np.array(
                [not set(goals).isdisjoint(each.adds) for each in self._actions], np.bool_
            ),
            loss=loss_number,
            makespan_weight=float(makespan_weight),
        )

    def _conditions(self, condition: Condition) -> list[int]:
        return [self._numbers[part] for part in conjuncts(condition)] or [self._numbers[TRUE]]

    def _action(self, action: GroundAction) -> _Action:
        if any(effect.condition != TRUE for effect in action.effects):
            raise UnsupportedError("it reads no conditional effects")
        made_true = [Literal(fact) for effect in action.effects for fact in effect.add]
        made_true += [Literal(fact, False) for effect in action.effects for fact in effect.delete]
        increases = {
            variable: _linear(amount)
            for effect in action.effects
            for variable, amount in effect.increases
        }
        duration = ZERO if self._clock is None else increases.pop(self._clock, ZERO)
        preconditions = self._conditions(action.precondition)
        adds = [number for number in self._known(made_true) if number not in preconditions]
        deletes = self._known(literal.opposite for literal in made_true)
        return _Action(preconditions, adds, deletes, increases, duration)

    def _known(self, literals: Iterable[Literal]) -> list[int]:
        """Return the numbers of those literals that some condition reads."""
        return sorted(self._numbers[literal] for literal in literals if literal in self._numbers)

    def _form(self, form: Linear) -> int:
        if form not in self._form_numbers:
            self._form_numbers[form] = len(self._forms)
            self._forms.append(form)
        return self._form_numbers[form]

    def _operators(self) -> Operators:
        actions = self._actions
        amounts = [self._form(amount) for action in actions for amount in action.increases.values()]
        durations = [self._form(action.duration) for action in actions]

        constants = np.array([form.constant for form in self._forms], np.float64)
        for number, constraint in enumerate(self._constraints):
            constants[number] += -_ROUNDING if constraint.strict else _ROUNDING
        forms = Forms(
            variables=packed([dict(form.terms) for form in self._forms]),
            coefficients=np.array(
                [each for form in self._forms for _, each in form.terms], np.float64
            ),
            constants=constants,
        )
        return Operators(
            preconditions=packed([action.preconditions for action in actions]),
            adds=packed([action.adds for action in actions]),
            deletes=packed([action.deletes for action in actions]),
            updated=packed([action.increases for action in actions]),
            amounts=np.array(amounts, np.int64),
            durations=np.array(durations, np.int64),
            forms=forms,
            fact_count=self._fact_count,
        )

    def _relaxation(self, loss: Linear, makespan_weight: float) -> Relaxation:
        actions = self._actions
        achieved = [
            [*action.adds, *helped] for action, helped in zip(actions, self._helped(), strict=True)
        ]
        preconditions = [action.preconditions for action in actions]
        durations = np.array([max(self._initially(action.duration), 0) for action in actions])

        # Costs are in units of time, since relaxed plans weigh the two against each other.
        weights = dict(loss.terms)
        losses = [
            sum(
                weights.get(variable, 0) * self._initially(amount)
                for variable, amount in action.increases.items()
            )
            for action in actions
        ]
        costs = durations * bool(makespan_weight) + np.maximum(losses, 0) / (makespan_weight or 1)
        costs += _STEP_COST * (costs.mean() if costs.any() else 1)
        return Relaxation(
            achieved=packed(achieved),
            achievers=self._inverted(achieved),
            consumers=self._inverted(preconditions),
            precondition_counts=np.array([len(each) for each in preconditions], np.int64),
            durations=durations.astype(np.float64),
            costs=costs.astype(np.float64),
        )

    def _helped(self) -> list[list[int]]:
        """For each action, the constraints that it may bring nearer to holding."""
        raised_by_growth: dict[tuple[int, bool], list[int]] = {}
        for constraint in self._constraints:
            for variable, coefficient in _linear(constraint.expression).terms:
                key = (variable, coefficient > 0)
                raised_by_growth.setdefault(key, []).append(self._numbers[constraint])

        helped = []
        size = 0
        for action in self._actions:
            own: set[int] = set()
            for variable, amount in action.increases.items():
                directions = (True, False) if amount.terms else (amount.constant > 0,)
                for grows in directions:
                    own.update(raised_by_growth.get((variable, grows), ()))
            helped.append(sorted(own.difference(action.preconditions)))
            size += len(own)
            if size > _MAX_HELPS:
                raise UnsupportedError("too many actions change what too many conditions read")
        return helped

    def _inverted(self, conditions_by_action: list[list[int]]) -> Lists:
        actions: list[list[int]] = [[] for _ in self._numbers]
        for action, conditions in enumerate(conditions_by_action):
            for condition in conditions:
                actions[condition].append(action)
        return packed(actions)

    def _initially(self, form: Linear) -> float:
        return float(evaluate(form, self._task.initial.values))


def _linear(expression: Expression) -> Linear:
    if not isinstance(expression, Linear):
        raise UnsupportedError("it reads only linear expressions")
    return expression
