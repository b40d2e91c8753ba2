"""Comparisons of constant numbers as static facts, for planners that read no numbers."""

from dataclasses import replace
from math import prod
from typing import cast

from museplan.base.errors import UnsupportedError
from museplan.pddl.formula import (
    Atom,
    Comparison,
    Condition,
    Exists,
    Forall,
    Not,
    Variable,
    fluents_in,
    map_children,
    walk,
)
from museplan.pddl.normaliser.logic import MAX_EXPANSION
from museplan.pddl.normaliser.tables import Tables
from museplan.pddl.state import State
from museplan.pddl.task import Action, Task


def tabulate_comparisons(task: Task) -> Task:
    """Replace each comparison, in a task whose numbers never change, by a table of its truth."""
    if not any(isinstance(n, Comparison) for c in task.conditions() for n in walk(c)):
        return task
    tables = Tables(task)
    state = State(task, {}, {name: dict(table) for name, table in task.values.items()})

    def tabulated(node: Condition, scope: tuple[Variable, ...], truth: bool = True) -> Condition:
        if isinstance(node, Not):
            return Not(tabulated(node.part, scope, not truth))
        if isinstance(node, Exists | Forall):
            scope += node.variables
        if not isinstance(node, Comparison):
            return map_children(node, lambda part: tabulated(cast(Condition, part), scope, truth))
        used = {arg for fluent in fluents_in(node) for arg in fluent.args}
        variables = [variable for variable in scope if variable.name in used]
        if prod(len(task.objects_of(variable.type)) for variable in variables) > MAX_EXPANSION:
            raise UnsupportedError(f"a comparison has over {MAX_EXPANSION:,} cases")
        # Under a negation, list where it is false: with no value it is neither true nor false.
        names = tuple(variable.name for variable in variables)
        cases = state.bindings(variables, node if truth else Not(node), {})
        facts = [tuple(binding[name] for name in names) for binding in cases]
        atom = Atom(tables.predicate("compares", tuple(v.type for v in variables), facts), names)
        return atom if truth else Not(atom)

    def action(old: Action) -> Action:
        scope = old.parameters
        effects = (
            replace(e, condition=tabulated(e.condition, scope + e.variables)) for e in old.effects
        )
        return replace(old, precondition=tabulated(old.precondition, scope), effects=tuple(effects))

    strata = tuple(
        tuple(replace(rule, body=tabulated(rule.body, rule.parameters)) for rule in stratum)
        for stratum in task.strata
    )
    actions, goal = tuple(map(action, task.actions)), tabulated(task.goal, ())
    return tables.added_to(replace(task, actions=actions, goal=goal, strata=strata))
