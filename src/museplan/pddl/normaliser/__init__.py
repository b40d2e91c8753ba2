"""Hands each planner a task that it can digest.

Every plan of the user's task stays a plan of the normalised one, so a proof that the normalised
task has no plan, or no cheaper one, carries over. The converse can fail where a value is missing,
and the validator catches that.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from museplan.base.errors import UnsupportedError
from museplan.pddl.formula import FALSE, TRUE, Atom, Effect
from museplan.pddl.metric import action_costs
from museplan.pddl.normaliser.cases import split_collisions, split_conditional_effects
from museplan.pddl.normaliser.comparisons import tabulate_comparisons
from museplan.pddl.normaliser.costs import (
    whole_costs,
    with_costs,
    without_metric,
    without_unused_functions,
)
from museplan.pddl.normaliser.logic import expand_logic
from museplan.pddl.normaliser.names import Renaming
from museplan.pddl.normaliser.numeric import guard_undefined, simple_arithmetic
from museplan.pddl.normaliser.statics import project_statics, without_idle_actions
from museplan.pddl.normaliser.tables import Tables
from museplan.pddl.normaliser.types import plain_types
from museplan.pddl.plan import Plan, Step
from museplan.pddl.task import Task
from museplan.pddl.writer import domain_text, problem_text


@dataclass(frozen=True)
class Normalised:
    """A task for a planner, and the way back to the user's names."""

    task: Task
    optimises: bool
    """Whether its cheapest plans are the best plans of the user's task."""
    actions: Mapping[str, str]
    objects: Mapping[str, str]

    def write(self, domain: Path, problem: Path) -> None:
        domain.write_text(domain_text(self.task), encoding="ascii")
        problem.write_text(problem_text(self.task), encoding="ascii")

    def restore(self, plan: Plan) -> Plan:
        return tuple(
            Step(self.actions.get(name, name), tuple(self.objects.get(arg, arg) for arg in args))
            for name, args in plan
        )


def classical(task: Task) -> Normalised:
    """For Fast Downward and SymK: ADL, derived predicates and no numbers but action costs."""
    task = guard_undefined(task)
    costs = whole_costs(action_costs(task))
    plain = without_metric(task)
    if plain.changed_functions:
        names = ", ".join(sorted(plain.changed_functions))
        raise UnsupportedError(f"it reads no numeric fluents, and the task depends on: {names}")
    plain = without_unused_functions(tabulate_comparisons(plain))
    return _finish(with_costs(plain, costs) if costs and task.metric else plain, costs is not None)


def numeric(task: Task, separate_collisions: bool = False) -> Normalised:
    """For ENHSP: no quantifiers or rules, and no metric other than action costs.

    Separating colliding effects multiplies the actions, so it is kept for where it is needed.
    """
    task = guard_undefined(expand_logic(without_idle_actions(task)))
    costs = whole_costs(action_costs(task))
    plain = without_metric(task)
    plain = split_conditional_effects(with_costs(plain, costs) if costs and task.metric else plain)
    plain = split_collisions(plain) if separate_collisions else plain
    return _finish(simple_arithmetic(plain), costs is not None, for_enhsp=True)


def numeric_with_metric(task: Task) -> Normalised:
    """For planners that take the metric as it is."""
    task = simple_arithmetic(guard_undefined(expand_logic(task)))
    return _finish(without_unused_functions(task), optimises=False)


def _finish(task: Task, optimises: bool, for_enhsp: bool = False) -> Normalised:
    task = plain_types(task)
    task = _nothing_empty(project_statics(task) if for_enhsp else task)
    renaming = Renaming(task)
    return Normalised(
        renaming.apply(task),
        optimises,
        {new: old.partition(" ")[0] for old, new in renaming.actions.items()},
        {new: old for old, new in renaming.objects.items()},
    )


def _nothing_empty(task: Task) -> Task:
    """Parsers stumble over an empty goal, effect, initial state or list of predicates."""
    goal_is_empty = task.goal in (TRUE, FALSE)
    if any(task.facts.values()) and all(a.effects for a in task.actions) and not goal_is_empty:
        return task
    tables = Tables(task)
    true, false = (
        Atom(tables.predicate("truth", (), [()])),
        Atom(tables.predicate("falsity", (), [])),
    )
    actions = tuple(replace(a, effects=a.effects or (Effect(true),)) for a in task.actions)
    goal = task.goal if not goal_is_empty else true if task.goal == TRUE else false
    return tables.added_to(replace(task, actions=actions, goal=goal))
