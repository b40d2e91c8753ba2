"""Finds out which missing entries of a table something would otherwise make use of.

The task is made *optimistic*: the entries get a value, and a comparison that reads one holds. Each
read becomes a *probe*, an action without effects that needs the read's context and a missing
entry. The probes that relaxed reachability finds are the holes, each with a step that it affects.
"""

from collections.abc import Callable, Container, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from museplan.ground.diagnosis.reach import Reach
from museplan.ground.limits import Budget
from museplan.ground.lint.gaps import Gap
from museplan.ground.lint.logic import map_comparisons, normal_form
from museplan.pddl.formula import (
    DURATION,
    TRUE,
    Args,
    Atom,
    Binding,
    Condition,
    Fluent,
    all_of,
    any_of,
    fluents_in,
    substitute,
)
from museplan.pddl.state import ground_terms
from museplan.pddl.step import Step
from museplan.pddl.task import Action, Task

_STAND_IN = 1
"""The value of a missing entry in the optimistic task. Unlike 0, it can be divided by."""


class Hole(NamedTuple):
    """Objects with which a gap's read asks for a missing entry."""

    gap: Gap
    binding: Binding

    @property
    def entry(self) -> Fluent:
        return substitute(self.gap.fluent, self.binding)

    @property
    def step(self) -> Step:
        """The step that reads the entry, or the derived fact."""
        reader = self.gap.reader
        names = tuple(parameter.name for parameter in reader.parameters)
        return Step(reader.name, ground_terms(names, self.binding))


def probe(
    task: Task,
    gaps: Sequence[Gap],
    budget: Budget,
    is_tested: Callable[[Condition], bool] = lambda _: True,
) -> list[Hole]:
    """Return the holes that the task can reach. Raises UnsupportedError if it is too large.

    `is_tested` chooses the parts of each context that a probe needs.
    """
    # No user's name has brackets.
    probes = {f"probe({number})": gap for number, gap in enumerate(gaps)}
    actions = list(task.actions)
    for name, (fluent, reader, _) in probes.items():
        is_missing = Atom(_marker(fluent.name), fluent.args)
        precondition = all_of([is_missing, *filter(is_tested, reader.context)])
        actions.append(Action(name, reader.variables, precondition, ()))
    probed = replace(task, actions=tuple(actions), goal=TRUE, metric=None, preferences=())

    holes = []
    for step in Reach(_optimistic(probed, gaps), budget).steps:
        if gap := probes.get(step.action):
            names = [variable.name for variable in gap.reader.variables]
            holes.append(Hole(gap, dict(zip(names, step.args, strict=True))))
    return holes


def _optimistic(task: Task, gaps: Sequence[Gap]) -> Task:
    """Return the task in which no entry of these gaps rules anything out."""
    missing: dict[str, set[Args]] = {}
    for gap in gaps:
        missing.setdefault(gap.fluent.name, set()).update(gap.entries)

    predicates = dict(task.predicates)
    facts = dict(task.facts)
    values = dict(task.values)
    for function, entries in missing.items():
        predicates[_marker(function)] = task.functions[function]
        facts[_marker(function)] = entries
        values[function] = {**task.values.get(function, {}), **dict.fromkeys(entries, _STAND_IN)}

    filled = replace(task, predicates=predicates, facts=facts, values=values)
    excuse = partial(_excused, missing.keys())
    return filled.map_conditions(lambda each: map_comparisons(normal_form(each), excuse))


def _excused(functions: Container[str], comparison: Condition) -> Condition:
    """Return a condition that also holds where the comparison reads a missing entry."""
    read = list(fluents_in(comparison))
    if DURATION in read:  # A probe has none.
        return TRUE
    markers = [Atom(_marker(each.name), each.args) for each in read if each.name in functions]
    return any_of([*markers, comparison])


def _marker(function: str) -> str:
    """Name the predicate that lists a function's missing entries. No user's name has a space."""
    return f"{function} is missing"
