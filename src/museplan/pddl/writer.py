"""Task to PDDL text. The same task always gives the same bytes."""

import os
from collections.abc import Iterable, Iterator, Mapping
from itertools import groupby
from pathlib import Path

from museplan.base.errors import InputError, Place
from museplan.base.numbers import decimal
from museplan.base.writing import check_writable, write_text
from museplan.pddl.formula import (
    OBJECT,
    TOTAL_COST,
    TRUE,
    And,
    Arithmetic,
    Atom,
    Comparison,
    Effect,
    Exists,
    Fluent,
    Forall,
    Formula,
    Not,
    Or,
    Type,
    Update,
    Variable,
    children,
    conjuncts,
    walk,
)
from museplan.pddl.task import Action, Task


def write_task(task: Task, domain_path: str | Path, problem_path: str | Path) -> None:
    """Write a domain file and a problem file, each whole or not at all. Missing folders are made.

    Raises InputError if a file cannot be written, or if both paths name the same file.
    """
    domain_file = Path(domain_path)
    problem_file = Path(problem_path)
    # Check both first, so that a bad second path leaves no new domain beside an old problem.
    check_writable(domain_file)
    check_writable(problem_file)
    if os.path.realpath(domain_file) == os.path.realpath(problem_file):
        cause = "the domain and the problem each need a file of their own"
        raise InputError(cause, Place(str(problem_file)))
    write_text(domain_file, domain_text(task))
    write_text(problem_file, problem_text(task))


def text(formula: Formula) -> str:
    """A formula in PDDL syntax. Numbers are exact and have no exponent."""
    match formula:
        case Atom(name, args) | Fluent(name, args):
            return _list(name, *args)
        case Exists(variables, part) | Forall(variables, part):
            return _list(type(formula).__name__.lower(), f"({_variables(variables)})", text(part))
        case And() | Or() | Not():
            return _list(type(formula).__name__.lower(), *map(text, children(formula)))
        case Comparison(operator) | Update(operator) | Arithmetic(operator):
            return _list(operator, *map(text, children(formula)))
    return decimal(formula) or f"(/ {formula.numerator} {formula.denominator})"


def type_text(type_: Type) -> str:
    return type_[0] if len(type_) == 1 else _list("either", *type_)


def domain_text(task: Task) -> str:
    """The domain file. The objects that actions and rules mention become its constants."""
    constants = _constants(task)
    parts = [f"(define (domain {task.domain_name})", _list(":requirements", *_requirements(task))]
    if task.types:
        pairs = [(name, (parent,)) for name, parents in task.types.items() for parent in parents]
        parts.append(_section(":types", _typed(pairs, typed=True)))
    if constants:
        parts.append(_section(":constants", _objects(task, constants)))
    if task.predicates:
        parts.append(_section(":predicates", _signatures(task.predicates)))
    if task.functions:
        parts.append(_section(":functions", _signatures(task.functions)))
    for rule in task.rules:
        parts.append(
            _list(":derived", _list(rule.name, _variables(rule.parameters)), text(rule.body))
        )
    parts.extend(map(_action, task.actions))
    return "\n  ".join(parts) + ")\n"


def problem_text(task: Task) -> str:
    """The problem file that goes with `domain_text(task)`."""
    constants = set(_constants(task))
    init = [_list(name, *args) for name in sorted(task.facts) for args in sorted(task.facts[name])]
    for name, table in task.values.items():
        init.extend(f"(= {_list(name, *args)} {text(value)})" for args, value in table.items())
    parts = [f"(define (problem {task.name})", f"(:domain {task.domain_name})"]
    if len(task.objects) > len(constants):
        own = [name for name in task.objects if name not in constants]
        parts.append(_section(":objects", _objects(task, own)))
    parts += [_section(":init", init), f"(:goal {_goal(task)})"]
    if task.metric:
        direction = "maximize" if task.maximises else "minimize"
        parts.append(f"(:metric {direction} {text(task.metric.expression)})")
    return "\n  ".join(parts) + ")\n"


def _goal(task: Task) -> str:
    wishes = []
    for wish in task.preferences:
        written = _list("preference", wish.name, text(wish.condition))
        variables = f"({_variables(wish.variables)})"
        wishes.append(_list("forall", variables, written) if wish.variables else written)
    return (
        _section("and", [*map(text, conjuncts(task.goal)), *wishes]) if wishes else text(task.goal)
    )


def _list(*words: str) -> str:
    return f"({' '.join(filter(None, words))})"


def _section(keyword: str, lines: Iterable[str]) -> str:
    return "\n    ".join((f"({keyword}", *lines)) + ")"


def _typed(pairs: Iterable[tuple[str, Type]], typed: bool) -> Iterator[str]:
    for type_, group in groupby(pairs, key=lambda pair: pair[1]):
        yield " ".join(name for name, _ in group) + f" - {type_text(type_)}" * typed


def _objects(task: Task, names: Iterable[str]) -> Iterator[str]:
    return _typed(((name, task.objects[name]) for name in names), typed=bool(task.types))


def _variables(variables: tuple[Variable, ...]) -> str:
    typed = any(variable.type != OBJECT for variable in variables)
    return " ".join(f"{v.name} - {type_text(v.type)}" if typed else v.name for v in variables)


def _signatures(table: Mapping[str, tuple[Type, ...]]) -> Iterator[str]:
    for name, types in table.items():
        yield _list(name, _variables(tuple(Variable(f"?x{i}", t) for i, t in enumerate(types, 1))))


def _action(action: Action) -> str:
    return "\n    ".join(
        [
            f"(:action {action.name}",
            f":parameters ({_variables(action.parameters)})",
            f":precondition {text(And(conjuncts(action.precondition)))}",
            f":effect {_list('and', *map(_effect, action.effects))})",
        ]
    )


def _effect(effect: Effect) -> str:
    written = text(effect.change)
    if effect.condition != TRUE:
        written = _list("when", text(effect.condition), written)
    if effect.variables:
        written = _list("forall", f"({_variables(effect.variables)})", written)
    return written


def _constants(task: Task) -> list[str]:
    formulas: list[Formula] = [rule.body for rule in task.rules]
    for action in task.actions:
        formulas.append(action.precondition)
        formulas.extend(part for e in action.effects for part in (e.condition, e.change))
    nodes = (node for formula in formulas for node in walk(formula))
    used = {arg for node in nodes if isinstance(node, Atom | Fluent) for arg in node.args}
    return [name for name in task.objects if name in used]


def _requirements(task: Task) -> list[str]:
    nodes = [node for condition in task.conditions() for node in walk(condition)]
    kinds = {type(node) for node in nodes}
    effects = [effect for action in task.actions for effect in action.effects]
    only_costs = task.changed_functions == {TOTAL_COST.name} and Comparison not in kinds
    needed = {
        ":strips": True,
        ":typing": bool(task.types),
        ":equality": any(isinstance(node, Atom) and node.name == "=" for node in nodes),
        ":negative-preconditions": Not in kinds,
        ":disjunctive-preconditions": Or in kinds,
        ":quantified-preconditions": Exists in kinds or Forall in kinds,
        ":conditional-effects": any(e.variables or e.condition != TRUE for e in effects),
        ":derived-predicates": bool(task.strata),
        ":preferences": bool(task.preferences),
        ":action-costs": only_costs,
        ":fluents": bool(task.functions) and not only_costs,
    }
    return [name for name, used in needed.items() if used]
