"""Puts actions and conditions into the form that the checks expect."""

from collections.abc import Callable, Iterator

from museplan.pddl.formula import (
    TRUE,
    And,
    Atom,
    Comparison,
    Condition,
    Effect,
    Exists,
    Fluent,
    Forall,
    Not,
    Or,
    all_of,
    any_of,
)
from museplan.pddl.task import Action, Task

TIMED_INITIALS = ""
"""The name of the flat action that makes all changes which happen at given times."""


def flat_actions(task: Task) -> Iterator[Action]:
    """Yield all that can change a state, as actions without time.

    A durative action has the conditions and effects of all its moments, and the constraints on its
    duration. This shows what it reads and changes, but not when it can apply.
    """
    yield from task.actions
    for durative in task.durative_actions:
        bounds = [constraint.comparison for constraint in durative.duration]
        precondition = all_of([*durative.condition, *bounds])
        effects = []
        for effect in durative.effects:
            effects.append(Effect(effect.change, all_of(effect.condition), effect.variables))
        yield Action(durative.name, durative.parameters, precondition, tuple(effects))
    if task.timed_initials:
        changes = tuple(Effect(timed.change) for timed in task.timed_initials)
        yield Action(TIMED_INITIALS, (), TRUE, changes)


def is_ground(term: Atom | Fluent) -> bool:
    return not any(arg.startswith("?") for arg in term.args)


def normal_form(condition: Condition, truth: bool = True) -> Condition:
    """Return when the condition has this truth value, with `not` only on atoms and comparisons."""
    match condition:
        case Atom() | Comparison():
            return condition if truth else Not(condition)
        case Not(part):
            return normal_form(part, not truth)
        case And(parts) | Or(parts):
            # A true `and` needs all its parts, and so does a false `or`.
            join = all_of if isinstance(condition, And) == truth else any_of
            return join(normal_form(part, truth) for part in parts)
        case Exists(variables, part) | Forall(variables, part):
            quantifier = Forall if isinstance(condition, Forall) == truth else Exists
            return quantifier(variables, normal_form(part, truth))


def map_comparisons(condition: Condition, change: Callable[[Condition], Condition]) -> Condition:
    """Apply `change` to each comparison of a normal form, together with any `not` before it."""
    match condition:
        case Comparison() | Not(Comparison()):
            return change(condition)
        case And(parts):
            return all_of(map_comparisons(part, change) for part in parts)
        case Or(parts):
            return any_of(map_comparisons(part, change) for part in parts)
        case Exists(variables, part) | Forall(variables, part):
            return type(condition)(variables, map_comparisons(part, change))
    return condition
