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
    Update,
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
    """Convert the output of `normaliser.numeric` or `normaliser.numeric_with_metric`."""
    return _Builder(task).problem


class _Builder:
    def __init__(self, task: Task) -> None:
        environment = get_environment()
        self._task = task
        self._make, self._types = environment.expression_manager, environment.type_manager
        self._terms = {
            name: Object(name, self._type(type_)) for name, type_ in task.objects.items()
        }
        self._fluents: dict[str, Any] = {}
        self._costs: dict[Any, Any] = {}
        self._priced = _has_action_costs(task)
        self.problem = problem = Problem(task.name)
        problem.add_objects(self._terms.values())
        for name, signature in task.predicates.items():
            fluent = self._declare(name, self._types.BoolType(), signature)
            problem.add_fluent(fluent, default_initial_value=False)
            for args in sorted(task.facts.get(name, ())):
                problem.set_initial_value(self._node(Atom(name, args)), True)
        for name, signature in task.functions.items():
            if name != TOTAL_COST.name or not self._priced:
                problem.add_fluent(self._declare(name, self._types.RealType(), signature))
                for args, value in task.values.get(name, {}).items():
                    problem.set_initial_value(self._node(Fluent(name, args)), value)
        problem.add_actions([self._action(action) for action in task.actions])
        problem.add_goal(self._node(task.goal))
        if self._priced:
            problem.add_quality_metric(metrics.MinimizeActionCosts(self._costs, default=0))
        elif task.metric:
            kind = "Maximize" if task.maximises else "Minimize"
            metric = getattr(metrics, f"{kind}ExpressionOnFinalState")
            problem.add_quality_metric(metric(self._node(task.metric.expression)))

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
        change, condition = effect.change, self._node(effect.condition)
        if not isinstance(change, Update):
            atom = change.part if isinstance(change, Not) else change
            action.add_effect(self._node(atom), atom is change, condition)
        elif change.fluent == TOTAL_COST and self._priced:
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
    if task.metric is None or task.metric != Metric(TOTAL_COST):
        return False
    read = any(TOTAL_COST in fluents_in(condition) for condition in task.conditions())
    return not read and action_costs(task) is not None
