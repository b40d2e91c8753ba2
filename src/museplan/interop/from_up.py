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
_FEATURES_NOT_READ = (
    "timed_effects",
    "timed_goals",
    "trajectory_constraints",
    "processes",
    "events",
)


def from_problem(problem: Any) -> Task:
    """Names keep their letter case. Raises UnsupportedError for all but plain actions."""
    has_other_features = any(getattr(problem, name, None) for name in _FEATURES_NOT_READ)
    if type(problem).__name__ != "Problem" or has_other_features:
        raise UnsupportedError("only plain action-based problems are read")
    facts, values = _initial_state(problem)
    predicates, functions = _signatures(problem)
    return Task(
        domain_name="unified-planning",
        name=problem.name or "problem",
        types=_types(problem),
        objects={item.name: _type(item.type) for item in problem.all_objects},
        predicates=predicates,
        functions=functions,
        actions=tuple(map(_action, problem.actions)),
        facts=facts,
        values=values,
        goal=all_of(map(_formula, problem.goals)),
        metric=_metric(problem.quality_metrics),
    )


def _initial_state(problem: Any) -> tuple[dict[str, set[Args]], dict[str, dict[Args, Number]]]:
    """The true facts by predicate, and the values by function."""
    # Listing every false fact would take many seconds, so it is done only where defaults matter.
    defaults_matter = any(not value.is_false() for value in problem.fluents_defaults.values())
    assignments = problem.initial_values if defaults_matter else problem.explicit_initial_values
    facts: dict[str, set[Args]] = {}
    values: dict[str, dict[Args, Number]] = {}
    for node, value in assignments.items():
        name = node.fluent().name
        if value.is_true():
            facts.setdefault(name, set()).add(_args(node))
        elif not value.is_false():
            values.setdefault(name, {})[_args(node)] = _formula(value)
    return facts, values


def _signatures(problem: Any) -> tuple[dict[str, tuple[Type, ...]], dict[str, tuple[Type, ...]]]:
    """The predicates and the functions. unified-planning calls both fluents."""
    predicates = {}
    functions = {}
    for fluent in problem.fluents:
        kind = fluent.type
        signature = tuple(_type(parameter.type) for parameter in fluent.signature)
        if kind.is_bool_type():
            predicates[fluent.name] = signature
        elif kind.is_user_type() or (kind.lower_bound, kind.upper_bound) != (None, None):
            # PDDL 2.1 has neither objects as values nor bounded numbers.
            raise UnsupportedError(f"the type of '{fluent.name}' is not read")
        else:
            functions[fluent.name] = signature
    return predicates, functions


def _types(problem: Any) -> dict[str, Type]:
    """Each type's parent."""
    parents = {}
    for type_ in problem.user_types:
        if type_.name != "object":
            parents[type_.name] = _type(type_.father) if type_.father else OBJECT
    return parents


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
    terms = []
    for arg in node.args:
        if arg.is_object_exp():
            terms.append(arg.object().name)
        elif arg.is_parameter_exp():
            terms.append(f"?{arg.parameter().name}")
        else:
            raise UnsupportedError(f"the arguments of {node} are not read")
    return tuple(terms)


def _formula(node: Any) -> Any:
    """A condition or a numeric expression."""
    kind = node.node_type.name
    if node.is_fluent_exp():
        fluent = node.fluent()
        if fluent.type.is_bool_type():
            return Atom(fluent.name, _args(node))
        return Fluent(fluent.name, _args(node))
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
