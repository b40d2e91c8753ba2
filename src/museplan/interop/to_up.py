"""A normalised task as a unified-planning problem, built through its API."""

from collections import OrderedDict
from typing import Any

from unified_planning.environment import get_environment
from unified_planning.model import Fluent as UpFluent
from unified_planning.model import InstantaneousAction, Object, Problem, metrics

from museplan.base.errors import UnsupportedError
from museplan.base.numbers import Number
from museplan.pddl import Task
from museplan.pddl.formula import (
    TOTAL_COST,
    TOTAL_TIME,
    And,
    Arithmetic,
    Atom,
    Comparison,
    Effect,
    Fluent,
    Formula,
    Not,
    Or,
    Type,
    children,
    fluents_in,
)
from museplan.pddl.metric import action_costs
from museplan.pddl.task import Action, Metric

_OPERATORS = {
    "+": "Plus", "-": "Minus", "*": "Times", "/": "Div",
    "<": "LT", "<=": "LE", "=": "Equals", ">=": "GE", ">": "GT",
}  # fmt: skip
_ADDERS = {
    "assign": "add_effect",
    "increase": "add_increase_effect",
    "decrease": "add_decrease_effect",
}


def to_problem(task: Task) -> Any:
    """Convert the output of `normaliser.numeric` or `normaliser.numeric_with_metric`.

    Raises UnsupportedError for a temporal task.
    """
    if task.is_temporal:
        raise UnsupportedError("durative actions and timed initials are not converted")
    return _Builder(task).build()


class _Builder:
    def __init__(self, task: Task) -> None:
        environment = get_environment()
        self._task = task
        self._make = environment.expression_manager
        self._types = environment.type_manager
        self._problem = Problem(task.name)
        # The objects by name, and later the parameters of the action that is being built.
        self._terms: dict[str, Any] = {}
        self._fluents: dict[str, Any] = {}
        # unified-planning holds action costs in the metric, and not as effects on (total-cost).
        self._priced = _has_action_costs(task)
        self._costs: dict[Any, Any] = {}

    def build(self) -> Any:
        for name, type_ in self._task.objects.items():
            self._terms[name] = Object(name, self._type(type_))
        self._problem.add_objects(self._terms.values())
        self._add_predicates()
        self._add_functions()
        self._problem.add_actions([self._action(action) for action in self._task.actions])
        self._problem.add_goal(self._node(self._task.goal))
        self._add_metric()
        return self._problem

    def _add_predicates(self) -> None:
        for name, signature in self._task.predicates.items():
            fluent = self._declare(name, self._types.BoolType(), signature)
            self._problem.add_fluent(fluent, default_initial_value=False)
            for args in sorted(self._task.facts.get(name, ())):
                self._problem.set_initial_value(self._node(Atom(name, args)), True)

    def _add_functions(self) -> None:
        for name, signature in self._task.functions.items():
            if self._priced and name == TOTAL_COST.name:
                continue
            self._problem.add_fluent(self._declare(name, self._types.RealType(), signature))
            for args, value in self._task.values.get(name, {}).items():
                self._problem.set_initial_value(self._node(Fluent(name, args)), value)

    def _add_metric(self) -> None:
        if self._task.metric is None:
            return
        if self._priced:
            metric = metrics.MinimizeActionCosts(self._costs, default=0)
        elif self._task.maximises:
            metric = metrics.MaximizeExpressionOnFinalState(
                self._node(self._task.metric.expression)
            )
        else:
            metric = metrics.MinimizeExpressionOnFinalState(
                self._node(self._task.metric.expression)
            )
        self._problem.add_quality_metric(metric)

    def _type(self, type_: Type) -> Any:
        parent = self._task.types[type_[0]]
        return self._types.UserType(type_[0], None if parent == ("object",) else self._type(parent))

    def _declare(self, name: str, value_type: Any, signature: tuple[Type, ...]) -> Any:
        arguments = OrderedDict((f"x{i}", self._type(type_)) for i, type_ in enumerate(signature))
        self._fluents[name] = UpFluent(name, value_type, arguments)
        return self._fluents[name]

    def _action(self, action: Action) -> Any:
        parameters = OrderedDict((p.name[1:], self._type(p.type)) for p in action.parameters)
        result = InstantaneousAction(action.name, parameters)
        self._terms.update({f"?{name}": result.parameter(name) for name in parameters})
        result.add_precondition(self._node(action.precondition))
        costs = [self._effect(result, effect) for effect in action.effects]
        # An action's hash changes with its effects, so it becomes a key only now.
        self._costs[result] = self._make.Plus([cost for cost in costs if cost is not None])
        return result

    def _effect(self, action: Any, effect: Effect) -> Any:
        """Add the effect to the action. If it is an action cost, return the amount instead."""
        change = effect.change
        condition = self._node(effect.condition)
        if isinstance(change, Atom):
            action.add_effect(self._node(change), True, condition)
        elif isinstance(change, Not):
            action.add_effect(self._node(change.part), False, condition)
        elif self._priced and change.fluent == TOTAL_COST:
            return self._node(change.amount)
        else:
            add = getattr(action, _ADDERS[change.operator])
            add(self._node(change.fluent), self._node(change.amount), condition)
        return None

    def _node(self, formula: Formula) -> Any:
        parts = [self._node(child) for child in children(formula)]
        match formula:
            case Atom("=", args):
                return self._make.Equals(*(self._terms[arg] for arg in args))
            case Atom(name, args) | Fluent(name, args) if formula != TOTAL_TIME:
                return self._fluents[name](*(self._terms[arg] for arg in args))
            case And() | Or() | Not():
                return getattr(self._make, type(formula).__name__)(*parts)
            case Comparison(operator) | Arithmetic(operator):
                return getattr(self._make, _OPERATORS[operator])(*parts)
        if isinstance(formula, Number):
            return self._make.auto_promote(formula)[0]
        raise UnsupportedError("unified-planning cannot hold this task's formulas")


def _has_action_costs(task: Task) -> bool:
    """Whether (total-cost) does nothing but sum up costs for the metric."""
    if task.metric != Metric(TOTAL_COST):
        return False
    read = any(TOTAL_COST in fluents_in(condition) for condition in task.conditions())
    return not read and action_costs(task) is not None
