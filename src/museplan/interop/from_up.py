"""A unified-planning problem as a Task. It reads what the museum domain needs, and no more."""

from typing import Any

from museplan.base.errors import UnsupportedError
from museplan.base.numbers import Number, exact
from museplan.pddl import Task
from museplan.pddl.formula import (
    OBJECT,
    Args,
    Arithmetic,
    Atom,
    Comparison,
    Effect,
    Fluent,
    Not,
    Type,
    Update,
    Variable,
    all_of,
)
from museplan.pddl.task import Action, Metric

_COMPARISONS = {"LE": "<=", "LT": "<"}
_UPDATES = {"INCREASE": "increase", "DECREASE": "decrease"}


def from_problem(problem: Any) -> Task:
    """Names keep their letter case. Raises UnsupportedError for all but plain actions."""
    extras = ("timed_effects", "timed_goals", "trajectory_constraints", "processes", "events")
    if type(problem).__name__ != "Problem" or any(getattr(problem, name, None) for name in extras):
        raise UnsupportedError("only plain action-based problems are read")
    facts: dict[str, set[Args]] = {}
    values: dict[str, dict[Args, Number]] = {}
    # Listing every false fact would take many seconds, so it is done only where defaults matter.
    defaults = any(not value.is_false() for value in problem.fluents_defaults.values())
    for fluent, value in (
        problem.initial_values if defaults else problem.explicit_initial_values
    ).items():
        if value.is_true():
            facts.setdefault(fluent.fluent().name, set()).add(_args(fluent))
        elif not value.is_false():
            values.setdefault(fluent.fluent().name, {})[_args(fluent)] = _formula(value)
    predicates: dict[str, tuple[Type, ...]] = {}
    functions: dict[str, tuple[Type, ...]] = {}
    for fluent in problem.fluents:
        kind = fluent.type
        if not kind.is_bool_type() and (
            kind.is_user_type() or (kind.lower_bound, kind.upper_bound) != (None, None)
        ):
            raise UnsupportedError(f"the type of '{fluent.name}' is not read")
        signature = tuple(_type(parameter.type) for parameter in fluent.signature)
        (predicates if kind.is_bool_type() else functions)[fluent.name] = signature
    return Task(
        domain_name="unified-planning",
        name=problem.name or "problem",
        types={
            t.name: _type(t.father) if t.father else OBJECT
            for t in problem.user_types
            if t.name != "object"
        },
        objects={item.name: _type(item.type) for item in problem.all_objects},
        predicates=predicates,
        functions=functions,
        actions=tuple(map(_action, problem.actions)),
        facts=facts,
        values=values,
        goal=all_of(map(_formula, problem.goals)),
        metric=_metric(problem.quality_metrics),
    )


def _type(type_: Any) -> Type:
    if not type_.is_user_type():
        raise UnsupportedError(f"parameters of type {type_} are not read")
    return (type_.name,)


def _action(action: Any) -> Action:
    if type(action).__name__ != "InstantaneousAction" or action.simulated_effect:
        raise UnsupportedError(f"the action '{action.name}' is not a plain one")
    parameters = tuple(Variable(f"?{p.name}", _type(p.type)) for p in action.parameters)
    precondition = all_of(map(_formula, action.preconditions))
    return Action(action.name, parameters, precondition, tuple(map(_effect, action.effects)))


def _effect(effect: Any) -> Effect:
    if effect.is_conditional() or effect.is_forall():
        raise UnsupportedError("conditional and quantified effects are not read")
    target = _formula(effect.fluent)
    if effect.value.is_bool_constant():
        return Effect(target if effect.value.is_true() else Not(target))
    amount = _formula(effect.value)
    if effect.kind.name in _UPDATES:
        return Effect(Update(_UPDATES[effect.kind.name], target, amount))
    return Effect(Update("assign", target, amount))


def _metric(metrics: list[Any]) -> Metric:
    if len(metrics) != 1 or not metrics[0].is_maximize_expression_on_final_state():
        raise UnsupportedError("only one maximised expression is read as a metric")
    return Metric(_formula(metrics[0].expression), maximise=True)


def _args(node: Any) -> Args:
    if not all(arg.is_object_exp() or arg.is_parameter_exp() for arg in node.args):
        raise UnsupportedError(f"the arguments of {node} are not read")
    return tuple(
        a.object().name if a.is_object_exp() else f"?{a.parameter().name}" for a in node.args
    )


def _formula(node: Any) -> Any:
    kind = node.node_type.name
    if node.is_fluent_exp():
        return (Atom if node.fluent().type.is_bool_type() else Fluent)(
            node.fluent().name, _args(node)
        )
    if node.is_int_constant() or node.is_real_constant():
        return exact(node.constant_value())
    parts = [_formula(arg) for arg in node.args]
    if kind == "AND":
        return all_of(parts)
    if kind == "NOT":
        return Not(*parts)
    if kind == "MINUS":
        return Arithmetic("-", tuple(parts))
    if kind in _COMPARISONS:
        return Comparison(_COMPARISONS[kind], *parts)
    raise UnsupportedError(f"the expression {node} is not read")
