"""Replaces each derived fact by the bodies of its rules."""

from collections import defaultdict
from dataclasses import replace
from graphlib import CycleError, TopologicalSorter

from museplan.base.errors import UnsupportedError
from museplan.ground.conditions import (
    AllOf,
    Condition,
    Constraint,
    Literal,
    all_of,
    any_of,
    leaves,
    negation,
)
from museplan.ground.task import GroundAction, GroundTask

_MAX_LEAVES = 2_000
"""In the definition of one fact. Nested definitions can grow exponentially."""


def without_derived_facts(task: GroundTask) -> GroundTask:
    """Return a task with the same plans and no rules. Raises UnsupportedError for recursion."""
    if not task.strata:
        return task
    definitions = _definitions(task)

    def rewritten(action: GroundAction) -> GroundAction:
        effects = [
            effect._replace(condition=_expanded(effect.condition, definitions))
            for effect in action.effects
        ]
        precondition = _expanded(action.precondition, definitions)
        return GroundAction(action.step, precondition, tuple(effects))

    preferences = [
        preference._replace(condition=_expanded(preference.condition, definitions))
        for preference in task.preferences
    ]
    return replace(
        task,
        actions=tuple(rewritten(action) for action in task.actions),
        goal=_expanded(task.goal, definitions),
        preferences=tuple(preferences),
        strata=(),
    )


def _definitions(task: GroundTask) -> dict[int, Condition]:
    """Return for each derived fact an equivalent condition that reads no derived fact."""
    bodies: dict[int, list[Condition]] = defaultdict(list)
    sorter: TopologicalSorter[int] = TopologicalSorter()
    for stratum in task.strata:
        for fact, body in stratum:
            bodies[fact].append(body)
            sorter.add(fact, *[leaf.fact for leaf in leaves(body) if isinstance(leaf, Literal)])
    try:
        facts = [fact for fact in sorter.static_order() if fact in bodies]
    except CycleError as error:
        name = task.facts[error.args[1][0]].name
        raise UnsupportedError(f"the derived predicate '{name}' depends on itself") from None

    definitions: dict[int, Condition] = {}
    for fact in facts:
        definitions[fact] = _expanded(any_of(bodies[fact]), definitions)
        if len(list(leaves(definitions[fact]))) > _MAX_LEAVES:
            name = task.facts[fact].name
            raise UnsupportedError(f"the derived predicate '{name}' is too large to write out")
    return definitions


def _expanded(condition: Condition, definitions: dict[int, Condition]) -> Condition:
    if isinstance(condition, Constraint):
        return condition
    if isinstance(condition, Literal):
        if condition.fact not in definitions:
            return condition
        definition = definitions[condition.fact]
        return definition if condition.truth else negation(definition)
    join = all_of if isinstance(condition, AllOf) else any_of
    return join(_expanded(part, definitions) for part in condition.parts)
