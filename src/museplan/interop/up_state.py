"""Reads the declarations and the initial state of a unified-planning problem."""

from dataclasses import replace
from itertools import product
from math import prod
from typing import Any

from museplan.base.errors import UnsupportedError
from museplan.base.numbers import Number, exact
from museplan.interop.invariants import Bounds
from museplan.interop.up_formulas import Translator
from museplan.interop.up_names import Names
from museplan.pddl import Task
from museplan.pddl.formula import OBJECT, Args, Type


def initial_task(problem: Any, names: Names, closed_world: bool) -> Task:
    """Return the problem's types, objects, fluents and initial state, as a task without actions.

    A Boolean fluent without a value is false if `closed_world`, and else UnsupportedError.
    """
    task = _declarations(problem, names)
    explicit = _explicit_values(problem, names)
    facts: dict[str, set[Args]] = {}
    values: dict[str, dict[Args, Number]] = {}
    for fluent in problem.fluents:
        name = names.fluents[fluent.name]
        default = problem.fluents_defaults.get(fluent)
        table = _with_default(task, name, explicit[name], default)
        if name in task.functions:
            values[name] = {args: exact(value) for args, value in table.items()}
            continue
        if default is None and not closed_world and not _is_full(task, name, len(table)):
            cause = f"the Boolean fluent '{fluent.name}' lacks initial values"
            raise UnsupportedError(f"{cause}; add it with default_initial_value=False")
        facts[name] = {args for args, holds in table.items() if holds}
    return replace(task, facts=_not_empty(facts), values=_not_empty(values))


def type_bounds(problem: Any, names: Names, task: Task) -> dict[str, Bounds]:
    """Return the bounds of the functions that have a bounded type and that actions change.

    Raises UnsupportedError unless the initial state is known to keep them.
    """
    found = {}
    for fluent in problem.fluents:
        bounds = _bounds_of(fluent.type)
        if bounds is None:
            continue
        name = names.fluents[fluent.name]
        values = task.values.get(name, {})
        if not all(map(bounds.contain, values.values())):
            raise UnsupportedError(f"an initial value of '{fluent.name}' is outside its bounds")
        if name not in task.changed_functions:
            continue
        if not _is_full(task, name, len(values)):
            raise UnsupportedError(f"the bounded fluent '{fluent.name}' lacks initial values")
        found[name] = bounds
    return found


def _bounds_of(type_: Any) -> Bounds | None:
    if type_.is_bool_type() or (type_.lower_bound is None and type_.upper_bound is None):
        return None
    sides = (type_.lower_bound, type_.upper_bound)
    return Bounds(*(None if side is None else exact(side) for side in sides))


def _declarations(problem: Any, names: Names) -> Task:
    types = {}
    for type_ in problem.user_types:
        if names.type(type_) != OBJECT:
            types[names.types[type_.name]] = names.type(type_.father) if type_.father else OBJECT

    # unified-planning calls both predicates and functions fluents.
    predicates = {}
    functions = {}
    for fluent in problem.fluents:
        signature = tuple(names.type(parameter.type) for parameter in fluent.signature)
        if fluent.type.is_bool_type():
            predicates[names.fluents[fluent.name]] = signature
        elif fluent.type.is_int_type() or fluent.type.is_real_type():
            functions[names.fluents[fluent.name]] = signature
        else:
            raise UnsupportedError(f"the fluent '{fluent.name}' is neither Boolean nor numeric")

    return Task(
        domain_name="unified-planning",
        name="problem",
        types=types,
        objects={names.objects[item.name]: names.type(item.type) for item in problem.all_objects},
        predicates=predicates,
        functions=functions,
        actions=(),
        facts={},
        values={},
    )


def _explicit_values(problem: Any, names: Names) -> dict[str, dict[Args, Any]]:
    """The values that were set one by one, for each predicate and function."""
    # `problem.initial_values` would list every false fact, and write them all into the problem.
    translator = Translator(names)
    tables: dict[str, dict[Args, Any]] = {name: {} for name in names.fluents.values()}
    for node, value in problem.explicit_initial_values.items():
        fluent = translator.fluent(node)
        tables[fluent.name][fluent.args] = _constant(value)
    return tables


def _with_default(task: Task, name: str, table: dict[Args, Any], default: Any) -> dict[Args, Any]:
    if default is None or default.is_false():  # A task does not list false facts.
        return table
    domains = map(task.objects_of, _signature(task, name))
    return dict.fromkeys(product(*domains), _constant(default)) | table


def _constant(node: Any) -> Any:
    if not node.is_constant():
        raise UnsupportedError(f"the initial value {node} is not a constant")
    return node.constant_value()


def _is_full(task: Task, name: str, entries: int) -> bool:
    """Whether so many entries give the symbol a value for all objects."""
    return entries >= prod(len(task.objects_of(type_)) for type_ in _signature(task, name))


def _signature(task: Task, name: str) -> tuple[Type, ...]:
    return task.predicates[name] if name in task.predicates else task.functions[name]


def _not_empty(tables: dict[str, Any]) -> dict[str, Any]:
    return {name: table for name, table in tables.items() if table}
