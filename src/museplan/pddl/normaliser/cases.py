"""Splits an action into cases that ENHSP executes rightly.

ENHSP loses conditional effects that involve numbers, lets a delete win over an add of the same
fact, and applies only one of two sums on the same fluent. So an action is split on a condition:
one case requires it, the other its opposite, and each has simpler effects. Exactly one case is
applicable wherever the action was, so the plans stay the same.

A case is named after its action, a space and a number. An action with over MAX_CASES cases stays
whole. The task must have been through `expand_logic`.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import combinations

from museplan.pddl.formula import (
    TRUE,
    And,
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
from museplan.pddl.normaliser.missing_values import divisors, is_total, scope_of
from museplan.pddl.normaliser.numeric import merge_sums
from museplan.pddl.task import Action, Task

MAX_CASES = 64

Equalities = list[tuple[str, str]]
"""Pairs of terms."""

_Split = Callable[[Task, Action], list[Action]]
"""Returns two cases of an action, or none if it needs no splitting."""


def split_conditional_effects(task: Task) -> Task:
    """Split actions on the conditions of their effects, where numbers are involved."""
    return _split_all(task, _split_on_condition)


def split_collisions(task: Task) -> Task:
    """Split actions on whether two of their effects meet on one fact or fluent."""
    return _split_all(task, _split_on_collision)


def is_conditional_on_numbers(effect: Effect) -> bool:
    """Whether the effect has a condition, and either reads or changes a number."""
    if effect.condition == TRUE:
        return False
    compares = any(isinstance(node, Comparison) for node in walk(effect.condition))
    return compares or isinstance(effect.change, Update)


def collisions(task: Task, action: Action) -> Iterator[Equalities]:
    """For each two effects that may meet, yield the terms that would have to be equal.

    The list is empty for two effects that always meet.
    """
    scope = scope_of(action.parameters)
    required = set(conjuncts(action.precondition))

    def must_differ(one: str, other: str) -> bool:
        if Not(Atom("=", (one, other))) in required or Not(Atom("=", (other, one))) in required:
            return True
        objects = task.objects_of(scope[one]).keys() if one in scope else {one}
        other_objects = task.objects_of(scope[other]).keys() if other in scope else {other}
        return objects.isdisjoint(other_objects)

    for first, second in _rival_targets(action):
        pairs = zip(first.args, second.args, strict=True)
        equalities = [(one, other) for one, other in pairs if one != other]
        if not any(must_differ(one, other) for one, other in equalities):
            yield equalities


def _rival_targets(action: Action) -> Iterator[tuple[Atom | Fluent, Atom | Fluent]]:
    """The targets of an add and a delete of one predicate, or of two updates of one function."""
    by_symbol: dict[tuple[type, str], list[Change]] = {}
    for effect in action.effects:
        target = _target(effect.change)
        by_symbol.setdefault((type(target), target.name), []).append(effect.change)

    for changes in by_symbol.values():
        for one, other in combinations(changes, 2):
            # Two adds, or two deletes, agree even if they meet.
            if isinstance(one, Update) or type(one) is not type(other):
                yield _target(one), _target(other)


def _target(change: Change) -> Atom | Fluent:
    """The fact or fluent that a change is about."""
    if isinstance(change, Update):
        return change.fluent
    if isinstance(change, Not):
        assert isinstance(change.part, Atom)
        return change.part
    return change


def _split_all(task: Task, split: _Split) -> Task:
    actions = []
    for action in task.actions:
        cases = _cases_of(task, action, split)
        if cases is None or len(cases) == 1:
            actions.append(_tidy(action))
            continue
        for number, case in enumerate(cases, 1):
            actions.append(replace(case, name=f"{action.name} {number}"))
    return replace(task, actions=tuple(actions))


def _cases_of(task: Task, action: Action, split: _Split) -> list[Action] | None:
    """Split again and again until no case needs it. None if that makes too many."""
    finished: list[Action] = []
    waiting = [action]
    while waiting:
        if len(finished) + len(waiting) > MAX_CASES:
            return None
        case = _tidy(waiting.pop())
        smaller_cases = split(task, case)
        if smaller_cases:
            waiting.extend(smaller_cases)
        else:
            finished.append(case)
    return finished


def _split_on_condition(task: Task, action: Action) -> list[Action]:
    for effect in action.effects:
        condition = effect.condition
        if not (is_conditional_on_numbers(effect) and _is_true_or_false(task, action, condition)):
            continue
        # All effects with this very condition are decided together.
        decided = tuple(each for each in action.effects if each.condition == condition)
        others = tuple(each for each in action.effects if each.condition != condition)
        fired = tuple(Effect(each.change) for each in decided)
        return [
            _case(action, condition, others + fired),
            _case(action, _opposite(condition), others),
        ]
    return []


def _is_true_or_false(task: Task, action: Action, condition: Condition) -> bool:
    """Where a value is missing, a condition and its opposite both fail: no case would apply."""
    if divisors(condition):
        return False
    scope = scope_of(action.parameters)
    return all(is_total(task, fluent, scope) for fluent in fluents_in(condition))


def _split_on_collision(task: Task, action: Action) -> list[Action]:
    for equalities in collisions(task, action):
        if not equalities:
            continue  # They always meet, so there is nothing to split on.

        # One equality at a time, so that the substitution is a single renaming.
        variable, term = equalities[0]
        if not variable.startswith("?"):
            variable, term = term, variable
        equal = Atom("=", (variable, term))
        binding = {variable: term}
        # With the same terms in both effects, `_tidy` can see that they meet.
        merged = tuple(
            Effect(substitute(effect.change, binding), substitute(effect.condition, binding))
            for effect in action.effects
        )
        return [
            _case(action, Not(equal), action.effects),
            _case(action, equal, merged),
        ]
    return []


def _case(action: Action, condition: Condition, effects: tuple[Effect, ...]) -> Action:
    precondition = all_of([action.precondition, condition])
    return replace(action, precondition=precondition, effects=effects)


def _tidy(action: Action) -> Action:
    """Resolve the effects that plainly meet: an add wins over a delete, and sums add up."""
    overruled = set()
    for effect in action.effects:
        if isinstance(effect.change, Atom) and effect.condition == TRUE:
            overruled.add(Not(effect.change))
    effects = tuple(effect for effect in action.effects if effect.change not in overruled)
    return merge_sums(replace(action, effects=effects))


def _opposite(condition: Condition) -> Condition:
    """The negation of a condition in negation normal form, in that form again."""
    match condition:
        case And(parts):
            return any_of(map(_opposite, parts))
        case Or(parts):
            return all_of(map(_opposite, parts))
        case Not(part):
            return part
        case Comparison():
            return negated(condition)
    return Not(condition)
