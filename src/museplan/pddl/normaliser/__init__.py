"""Rewrites a task into the part of PDDL that a planner reads and executes rightly.

Every plan of the user's task stays a plan of the normalised one, so a proof that the normalised
task has no plan, or no cheaper one, carries over. The converse can fail where a value is missing,
and the validator catches that.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from museplan.base.errors import UnsupportedError
from museplan.pddl.formula import FALSE, TOTAL_TIME, TRUE, Atom, Effect
from museplan.pddl.metric import Cost, action_costs
from museplan.pddl.normaliser.cases import split_collisions, split_conditional_effects
from museplan.pddl.normaliser.comparisons import tabulate_comparisons
from museplan.pddl.normaliser.costs import (
    largest_cost,
    whole_costs,
    with_costs,
    without_metric,
    without_unused_functions,
)
from museplan.pddl.normaliser.disjunctions import anchor_disjunctions, split_equalities
from museplan.pddl.normaliser.logic import expand_logic
from museplan.pddl.normaliser.names import Renaming
from museplan.pddl.normaliser.numeric import guard_undefined, simple_arithmetic
from museplan.pddl.normaliser.statics import project_statics, without_idle_actions
from museplan.pddl.normaliser.tables import Tables
from museplan.pddl.normaliser.types import plain_types
from museplan.pddl.plan import Plan, Step, with_times
from museplan.pddl.step import TimedStep
from museplan.pddl.task import Metric, Task
from museplan.pddl.validator import validate
from museplan.pddl.writer import domain_text, problem_text


@dataclass(frozen=True)
class Normalised:
    """A task for a planner, and the way back to the user's names."""

    task: Task
    optimises: bool
    """Whether its cheapest plans are the best plans of the user's task."""
    actions: Mapping[str, str]
    """The user's name for each action."""
    objects: Mapping[str, str]
    """The user's name for each object."""
    largest_cost: int = 1
    """The cost of its dearest action. Without action costs, every action costs 1."""

    def write(self, domain: Path, problem: Path) -> None:
        domain.write_text(domain_text(self.task), encoding="ascii")
        problem.write_text(problem_text(self.task), encoding="ascii")

    def restore(self, plan: Plan) -> Plan:
        """Translate one of its plans into the user's names."""
        steps: list[Step] = []
        for step in with_times(plan):
            action = self.actions.get(step.action, step.action)
            objects = tuple(self.objects.get(arg, arg) for arg in step.args)
            if self.task.is_temporal and isinstance(step, TimedStep):
                steps.append(TimedStep(action, objects, step.start, step.duration))
            else:
                steps.append(Step(action, objects))
        return tuple(steps)

    def costs_less(self, plan: Plan, limit: int) -> bool:
        """Whether one of its plans, with one more action of any cost, stays below the limit."""
        if (len(plan) + 1) * self.largest_cost < limit:
            return True  # The usual case needs no replay.
        cost = validate(self.task, plan).value
        return cost is not None and cost + self.largest_cost < limit


def classical(task: Task) -> Normalised:
    """For Fast Downward and SymK: ADL, derived predicates and no numbers but action costs.

    Raises UnsupportedError if a condition reads a number that changes.
    """
    task = guard_undefined(task)
    costs = whole_costs(action_costs(task))
    plain = without_metric(task)
    if plain.changed_functions:
        names = ", ".join(sorted(plain.changed_functions))
        raise UnsupportedError(f"it reads no numeric fluents, and the task depends on: {names}")
    plain = without_unused_functions(tabulate_comparisons(plain))
    if costs and task.metric:
        plain = with_costs(plain, costs)
    return _renamed(plain_types(plain), costs)


def numeric(task: Task, separate_collisions: bool = False) -> Normalised:
    """For ENHSP: no quantifiers or rules, and no metric other than action costs.

    Separating colliding effects multiplies the actions, so it is kept for where it is needed.
    """
    task = guard_undefined(expand_logic(without_idle_actions(task)))
    costs = whole_costs(action_costs(task))
    plain = without_metric(task)
    if costs and task.metric:
        plain = with_costs(plain, costs)
    plain = split_conditional_effects(plain)
    if separate_collisions:
        plain = split_collisions(plain)
    plain = split_equalities(simple_arithmetic(plain))
    plain = project_statics(plain_types(plain))
    return _renamed(anchor_disjunctions(plain), costs)


def numeric_with_metric(task: Task) -> Normalised:
    """For planners that take the metric as it is."""
    if task.is_temporal:
        return _temporal(task)
    task = simple_arithmetic(guard_undefined(expand_logic(task)))
    return _renamed(plain_types(without_unused_functions(task)), costs=None)


def _temporal(task: Task) -> Normalised:
    """Temporal planners read quantifiers, rules and soft goals themselves, if they can at all."""
    if task.metric is None:  # Or they might count steps.
        task = replace(task, metric=Metric(TOTAL_TIME))
    return _renamed(plain_types(without_unused_functions(simple_arithmetic(task))), costs=None)


def _renamed(task: Task, costs: Mapping[str, Cost] | None) -> Normalised:
    """The last pass: names that every parser accepts. `costs` are those that the task charges."""
    task = _nothing_empty(task)
    renaming = Renaming(task)
    # An action that was split into cases has a space and the case's number after its name.
    actions = {new: old.partition(" ")[0] for old, new in renaming.actions.items()}
    objects = {new: old for old, new in renaming.objects.items()}
    return Normalised(
        renaming.apply(task),
        optimises=costs is not None,
        actions=actions,
        objects=objects,
        largest_cost=largest_cost(costs) if costs else 1,
    )


def _nothing_empty(task: Task) -> Task:
    """Parsers stumble over an empty goal, effect, initial state or list of predicates."""
    has_goal = task.goal not in (TRUE, FALSE)
    if has_goal and any(task.facts.values()) and all(action.effects for action in task.actions):
        return task
    tables = Tables(task)
    true = Atom(tables.predicate("truth", (), [()]))
    false = Atom(tables.predicate("falsity", (), []))
    actions = tuple(
        replace(action, effects=action.effects or (Effect(true),)) for action in task.actions
    )
    goal = task.goal
    if not has_goal:
        goal = true if goal == TRUE else false
    return tables.added_to(replace(task, actions=actions, goal=goal))
