"""What relaxed reachability knows of a task, in the terms of the user's PDDL."""

from collections import defaultdict
from functools import cached_property

from museplan.ground import conditions
from museplan.ground.conditions import AllOf, Constraint, Literal
from museplan.ground.grounder import instantiate
from museplan.ground.instantiation import Instantiator
from museplan.ground.intervals import Interval
from museplan.ground.joins import Reachable, Relation
from museplan.ground.limits import Budget
from museplan.ground.reachability import RelaxedGraph, may_be_met
from museplan.ground.untimed import source_name, untimed
from museplan.pddl.formula import Atom, Binding, Condition, Fluent
from museplan.pddl.step import Step
from museplan.pddl.task import Task


class Reach:
    """All that may happen in a task. What is not in here is proven never to happen.

    Raises UnsupportedError if the task is too large for the budget.
    """

    def __init__(self, task: Task, budget: Budget | None = None) -> None:
        self.original = task
        self.task = untimed(task)
        """The task that was explored: the original, unless that is temporal."""
        self._ground = instantiate(self.task, budget or Budget())
        self._graph = RelaxedGraph(self._ground, self._ground.initial)

    @property
    def goal_is_reachable(self) -> bool:
        """False is a proof that the task has no plan."""
        return self._graph.may_hold(self._ground.goal)

    @cached_property
    def steps(self) -> list[Step]:
        """The steps that may be applied or, of a durative action, started."""
        steps = (action.step for layer in self._graph.layers for action in layer)
        named = (Step(source_name(step.action), step.args) for step in steps)
        return list(dict.fromkeys(step for step in named if step.action))

    @property
    def never_applicable(self) -> list[str]:
        """The names of the actions that no plan can use."""
        applicable = {step.action for step in self.steps}
        names = [*self.original.actions_by_name, *self.original.durative_actions_by_name]
        return [name for name in names if name not in applicable]

    @cached_property
    def facts(self) -> dict[str, Relation]:
        """For each predicate, the facts that may be true."""
        possible = set(self._changes.added)
        for name, rows in self.task.facts.items():
            possible.update((name, row) for row in rows)
        relations: dict[str, Relation] = defaultdict(Relation)
        for name, row in sorted(possible):
            relations[name].add(row)
        return relations

    def values(self, fluent: Fluent) -> Interval | None:
        """Return the range of a ground fluent's values, or None if it never has one."""
        if fluent in self._intervals:
            return self._intervals[fluent]
        value = self.task.values.get(fluent.name, {}).get(fluent.args)
        return None if value is None else Interval(value, value)

    def may_hold(self, condition: Condition, binding: Binding, truth: bool = True) -> bool:
        """False is a proof that the condition never has the truth value `truth`."""
        ground = self._instantiator.condition(condition, binding, truth)
        for fluent in self._instantiator.variables[len(self._numbered_intervals) :]:
            self._numbered_intervals.append(self._intervals[fluent])
        return self._may_hold(ground)

    def _may_hold(self, condition: conditions.Condition) -> bool:
        if isinstance(condition, Literal):
            return True  # The instantiator leaves a literal only for a fact that can change.
        if isinstance(condition, Constraint):
            return may_be_met(condition, self._numbered_intervals)
        join = all if isinstance(condition, AllOf) else any
        return join(self._may_hold(part) for part in condition.parts)

    @cached_property
    def _instantiator(self) -> Instantiator:
        return Instantiator(self.task, self._changes, Budget())

    @cached_property
    def _numbered_intervals(self) -> list[Interval]:
        """The interval of each variable that `_instantiator` has numbered so far."""
        return []

    @cached_property
    def _changes(self) -> Reachable:
        changes = Reachable(updated={(fluent.name, fluent.args) for fluent in self._intervals})
        for number, meaning in enumerate(self._ground.facts):
            if not isinstance(meaning, Atom):
                continue
            if self._graph.may_hold(Literal(number, True)):
                changes.added.add((meaning.name, meaning.args))
            if self._graph.may_hold(Literal(number, False)):
                changes.deleted.add((meaning.name, meaning.args))
        return changes

    @cached_property
    def _intervals(self) -> dict[Fluent, Interval]:
        """The range of each fluent that may change, and has a value or may get one."""
        intervals = dict(zip(self._ground.variables, self._graph.intervals, strict=True))
        for number, meaning in enumerate(self._ground.facts):
            if isinstance(meaning, Fluent) and not self._graph.may_hold(Literal(number)):
                del intervals[meaning]
        return intervals
