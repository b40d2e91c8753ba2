"""Splits an action into cases that ENHSP executes rightly.

ENHSP loses conditional effects that involve numbers, lets a delete win over an add of the same
fact, and applies only one of two sums on the same fluent. A case is named after its action, a
space and a number. An action with too many cases stays whole.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import combinations
from math import prod

from museplan.pddl.formula import (
    TRUE,
    And,
    Arithmetic,
    Atom,
    Change,
    Comparison,
    Condition,
    Effect,
    Fluent,
    Not,
    Or,
    Update,
    all_of,
    any_of,
    conjuncts,
    fluents_in,
    substitute,
    walk,
)
from museplan.pddl.normaliser.logic import negated
from museplan.pddl.normaliser.numeric import merge_sums
from museplan.pddl.task import Action, Task

MAX_CASES = 64

Pairs = list[tuple[str, str]]


def split_conditional_effects(task: Task) -> Task:
    """One case where a condition holds and one where it does not, if numbers are involved."""

    def always_defined(fluent: Fluent) -> bool:
        cells = prod(len(task.objects_of(type_)) for type_ in task.functions[fluent.name])
        return len(task.values.get(fluent.name, ())) == cells

    def split(action: Action) -> list[Action]:
        for effect in filter(is_conditional_on_numbers, action.effects):
            test = effect.condition
            divides = any(isinstance(n, Arithmetic) and n.operator == "/" for n in walk(test))
            if not divides and all(map(always_defined, fluents_in(test))):
                others = tuple(e for e in action.effects if e.condition != test)
                fired = tuple(Effect(e.change) for e in action.effects if e.condition == test)
                return [_case(action, test, others + fired), _case(action, _opposite(test), others)]
        return []

    return _split_all(task, split)


def is_conditional_on_numbers(effect: Effect) -> bool:
    """Whether the effect has a condition, and either reads or changes a number."""
    compares = any(isinstance(node, Comparison) for node in walk(effect.condition))
    return compares or (effect.condition != TRUE and isinstance(effect.change, Update))


def split_collisions(task: Task) -> Task:
    """One case where two effects meet on one fact or fluent, and one where they do not."""

    def split(action: Action) -> list[Action]:
        pairs = next(filter(None, collisions(task, action)), None)
        if pairs is None:
            return []
        # One equality at a time, so that the substitution is a single renaming.
        variable, term = pairs[0] if pairs[0][0].startswith("?") else pairs[0][::-1]
        same, binding = Atom("=", (variable, term)), {variable: term}
        merged = (
            Effect(substitute(e.change, binding), substitute(e.condition, binding))
            for e in action.effects
        )
        return [_case(action, Not(same), action.effects), _case(action, same, tuple(merged))]

    return _split_all(task, split)


def collisions(task: Task, action: Action) -> Iterator[Pairs]:
    """For each two effects that may meet, the terms that would have to be equal."""
    types, required = (
        {p.name: p.type for p in action.parameters},
        set(conjuncts(action.precondition)),
    )

    def differ(one: str, other: str) -> bool:
        mine, yours = (
            task.objects_of(types[t]).keys() if t in types else {t} for t in (one, other)
        )
        apart = {Not(Atom("=", (one, other))), Not(Atom("=", (other, one)))}
        return mine.isdisjoint(yours) or not required.isdisjoint(apart)

    by_symbol: dict[tuple[type, str], list[Change]] = {}
    for effect in action.effects:
        target = _target(effect.change)
        by_symbol.setdefault((type(target), target.name), []).append(effect.change)
    for changes in by_symbol.values():
        for one, other in combinations(changes, 2):
            if isinstance(one, Update) or type(one) is not type(other):
                pairs = [
                    p
                    for p in zip(_target(one).args, _target(other).args, strict=True)
                    if p[0] != p[1]
                ]
                if not any(differ(*pair) for pair in pairs):
                    yield pairs


def _target(change: Change) -> Atom | Fluent:
    target = (
        change.fluent
        if isinstance(change, Update)
        else change.part
        if isinstance(change, Not)
        else change
    )
    assert isinstance(target, Atom | Fluent)
    return target


def _case(action: Action, condition: Condition, effects: tuple[Effect, ...]) -> Action:
    return replace(action, precondition=all_of([action.precondition, condition]), effects=effects)


def _tidy(action: Action) -> Action:
    added = {
        Not(e.change) for e in action.effects if isinstance(e.change, Atom) and e.condition == TRUE
    }
    return merge_sums(
        replace(action, effects=tuple(e for e in action.effects if e.change not in added))
    )


def _split_all(task: Task, split: Callable[[Action], list[Action]]) -> Task:
    actions = []
    for action in task.actions:
        done, waiting = list[Action](), [action]
        while waiting and len(done) + len(waiting) <= MAX_CASES:
            case = _tidy(waiting.pop())
            waiting += (parts := split(case))
            done += [] if parts else [case]
        if waiting or len(done) == 1:
            actions.append(_tidy(action))
        else:
            actions += [replace(case, name=f"{action.name} {n}") for n, case in enumerate(done, 1)]
    return replace(task, actions=tuple(actions))


def _opposite(condition: Condition) -> Condition:
    match condition:
        case And(parts) | Or(parts):
            return (any_of if isinstance(condition, And) else all_of)(map(_opposite, parts))
        case Not(part):
            return part
        case Comparison():
            return negated(condition)
    return Not(condition)
