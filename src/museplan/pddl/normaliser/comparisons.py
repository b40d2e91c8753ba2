"""Turns comparisons of constant numbers into static facts, for planners that read no numbers.

Each comparison gets a new predicate over the variables that it mentions. Its facts are computed
here, in exact arithmetic, for all objects.
"""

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
    Formula,
    Not,
    Variable,
    fluents_in,
    map_children,
    walk,
)
from museplan.pddl.normaliser.logic import MAX_EXPANSION
from museplan.pddl.normaliser.tables import Tables, satisfying_args
from museplan.pddl.state import State
from museplan.pddl.task import Action, Rule, Task


def tabulate_comparisons(task: Task) -> Task:
    """Return a task with the same plans and no comparisons. Its numbers must never change.

    Raises UnsupportedError if a comparison has over MAX_EXPANSION cases.
    """
    if not any(map(_has_comparison, task.conditions())):
        return task
    tabulator = _Tabulator(task)
    strata = tuple(tuple(map(tabulator.rule, stratum)) for stratum in task.strata)
    actions = tuple(map(tabulator.action, task.actions))
    goal = tabulator.condition(task.goal, ())
    return tabulator.tables.added_to(replace(task, actions=actions, goal=goal, strata=strata))


def _has_comparison(condition: Condition) -> bool:
    return any(isinstance(node, Comparison) for node in walk(condition))


def _variables_in(comparison: Comparison, scope: tuple[Variable, ...]) -> list[Variable]:
    terms = {term for fluent in fluents_in(comparison) for term in fluent.args}
    return [variable for variable in scope if variable.name in terms]


class _Tabulator:
    def __init__(self, task: Task) -> None:
        self.tables = Tables(task)
        self._task = task
        values = {name: dict(table) for name, table in task.values.items()}
        self._state = State(task, {}, values)  # A comparison reads no facts.

    def rule(self, rule: Rule) -> Rule:
        return replace(rule, body=self.condition(rule.body, rule.parameters))

    def action(self, action: Action) -> Action:
        precondition = self.condition(action.precondition, action.parameters)
        effects = []
        for effect in action.effects:
            condition = self.condition(effect.condition, action.parameters + effect.variables)
            effects.append(replace(effect, condition=condition))
        return replace(action, precondition=precondition, effects=tuple(effects))

    def condition(
        self, condition: Condition, scope: tuple[Variable, ...], is_negated: bool = False
    ) -> Condition:
        """`is_negated` says whether it stands under an odd number of negations."""
        if isinstance(condition, Comparison):
            return self._comparison(condition, scope, is_negated)
        if isinstance(condition, Not):
            return Not(self.condition(condition.part, scope, not is_negated))
        if isinstance(condition, Exists | Forall):
            scope += condition.variables

        def tabulated(part: Formula) -> Formula:
            return self.condition(cast(Condition, part), scope, is_negated)

        return map_children(condition, tabulated)

    def _comparison(
        self, comparison: Comparison, scope: tuple[Variable, ...], is_negated: bool
    ) -> Condition:
        variables = _variables_in(comparison, scope)
        signature = tuple(variable.type for variable in variables)
        if prod(len(self._task.objects_of(type_)) for type_ in signature) > MAX_EXPANSION:
            raise UnsupportedError(f"a comparison has over {MAX_EXPANSION:,} cases")

        # With a missing value, a comparison is neither true nor false, and must fail either way.
        # So under a negation the table lists where it is false, and the two negations cancel.
        listed = Not(comparison) if is_negated else comparison
        names = tuple(variable.name for variable in variables)
        facts = satisfying_args(self._state, variables, listed)
        atom = Atom(self.tables.predicate("compares", signature, facts), names)
        return Not(atom) if is_negated else atom
