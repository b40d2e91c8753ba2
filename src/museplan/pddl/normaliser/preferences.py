"""Compiles preferences (soft goals) into action costs, for planners that do not read them.

An *instance* of a preference is its condition for one choice of objects for its variables. A plan
of the compiled task has three parts:

1. a plan of the user's task;
2. the action `finish`, which checks the hard goal and forbids the user's actions from then on;
3. for each instance, one of two actions that *settle* it. The *free* action needs the instance to
   have turned out the way that the metric likes. The *counted* action adds 1 to a counter.

In the metric, the counter takes the place of `(is-violated NAME)`. If the metric rewards
violations, the roles are swapped: violating is free, and the counter counts the other instances.

Why the optimum is kept: every plan of the user's task can be settled truthfully, which gives a
compiled plan of the same value. Under a linear metric the counted action has no condition, so a
plan may also count an instance without need. That only makes it look worse than it is. Under any
other metric it might look better, so there the counted action needs a real violation.

Juma, Hsu and McIlraith (2011) likewise check each preference by an action at the end of the plan.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from math import prod
from typing import NamedTuple

from museplan.base.errors import UnsupportedError
from museplan.pddl.formula import (
    TOTAL_TIME,
    TRUE,
    And,
    Arithmetic,
    Atom,
    Condition,
    Effect,
    Expression,
    Fluent,
    Formula,
    Not,
    Or,
    Update,
    all_of,
    conjuncts,
    fluents_in,
    rewrite,
    substitute,
)
from museplan.pddl.metric import counts_steps, linear_loss
from museplan.pddl.normaliser.missing_values import always_has_value, divisors, scoped_fluents
from museplan.pddl.normaliser.tables import Tables, fresh
from museplan.pddl.plan import Plan
from museplan.pddl.task import Action, Preference, Task


class Choice(NamedTuple):
    """The names of the two actions that can settle one instance of a preference."""

    free: str
    counted: str


@dataclass(frozen=True)
class Compiled:
    """A task without preferences, and the actions that were added to it."""

    task: Task
    finish: str
    """The action that checks the hard goal, and ends the user's part of a plan."""
    choices: tuple[Choice, ...]

    def restore(self, plan: Plan) -> Plan:
        """Return the plan of the user's task that a plan of the compiled task stands for."""
        added_actions = {self.finish}
        for choice in self.choices:
            added_actions.update(choice)
        return tuple(step for step in plan if step.action not in added_actions)


def compile_preferences(task: Task, in_turn: bool = True) -> Compiled:
    """Return the task with its preferences as actions and counters.

    With `in_turn`, the new actions can only run one after another, at the end of a plan. Without
    it, the caller must itself see to it that they come last.

    Raises UnsupportedError if a violation must be checked, and the preference may read a missing
    value or divide by zero.
    """
    compiler = _Compiler(task, in_turn)

    # A preference that the metric does not mention has no influence, and gets no actions.
    replacements: dict[Fluent, Expression] = {}
    for violations in _measured_violations(task):
        replacements[violations] = compiler.add_counter(violations)

    if counts_steps(task):  # The new actions must not add to `(total-time)`.
        added_steps = 1 + len(compiler.choices)
        replacements[TOTAL_TIME] = Arithmetic("-", (TOTAL_TIME, added_steps))

    return compiler.compiled(_without_preferences(task, replacements))


def optimistic(task: Task) -> Task:
    """Return the task without preferences, measured as if each turned out the better way.

    If the metric is linear, no plan's value is better in the given task than in this one.
    """
    loss = linear_loss(task) or {}
    replacements: dict[Fluent, Expression] = {}
    for preference in task.preferences:
        violations = preference.violations
        is_rewarded = loss.get(violations, 0) < 0
        replacements[violations] = _count_instances(task, violations) if is_rewarded else 0
    return _without_preferences(task, replacements)


class _Compiler:
    """Collects the new actions, and the facts that put them in sequence.

    Those facts are the *stages*. The first holds while the user's actions may run, the second once
    `finish` has run, and each further one once another instance is settled.
    """

    def __init__(self, task: Task, in_turn: bool) -> None:
        self.choices: list[Choice] = []
        self._task = task
        self._in_turn = in_turn
        self._loss = linear_loss(task)
        self._tables = Tables(task)
        self._new_actions: list[Action] = []
        self._action_names = {action.name for action in task.actions}

        self._planning = Atom(self._tables.predicate("planning", (), facts=[()]))
        self._stages = [self._planning]
        self._add_stage()
        self._finish = self._add_action("finish", task.goal)

    def add_counter(self, violations: Fluent) -> Expression:
        """Add the actions for one `(is-violated NAME)`, and return the expression to replace it."""
        task = self._task
        (name,) = violations.args
        counter = Fluent(self._tables.function(f"counted-{name}", (), table={(): 0}))
        is_rewarded = self._loss is not None and self._loss[violations] < 0

        for preference in _preferences_counted_by(task, violations):
            for binding in task.bindings(preference.variables):
                instance = substitute(preference.condition, binding)
                self._add_choice(name, instance, counter, is_rewarded)

        if is_rewarded:
            return Arithmetic("-", (_count_instances(task, violations), counter))
        return counter

    def compiled(self, task: Task) -> Compiled:
        """Give the new actions and goal to `task`, whose metric already reads the counters."""
        if self._in_turn:
            guard: Condition = self._planning
            # `finish` has checked the hard goal. Its facts stand here too, for heuristics to count.
            goal_facts = [part for part in conjuncts(task.goal) if isinstance(part, Atom)]
            goal = all_of([*goal_facts, self._stages[-1]])
        else:
            guard = TRUE
            goal = all_of(self._stages[1:])

        actions = [
            replace(action, precondition=all_of([action.precondition, guard]))
            for action in task.actions
        ]
        task = replace(task, actions=(*actions, *self._new_actions), goal=goal)
        return Compiled(self._tables.added_to(task), self._finish, tuple(self.choices))

    def _add_choice(
        self, name: str, instance: Condition, counter: Fluent, is_rewarded: bool
    ) -> None:
        """Add the two actions that settle an instance."""
        liked_truth = not is_rewarded
        if _static_truth(self._task, instance) is liked_truth:
            return  # It is free in every plan.

        free_condition = _violation(self._task, instance) if is_rewarded else instance
        is_linear = self._loss is not None
        counted_condition = TRUE if is_linear else _violation(self._task, instance)

        label = f"{name}-{len(self._stages)}"
        self._add_stage()
        count = Effect(Update("increase", counter, 1))
        free = self._add_action(f"meet-{label}", free_condition)
        counted = self._add_action(f"forgo-{label}", counted_condition, count)
        self.choices.append(Choice(free, counted))

    def _add_stage(self) -> None:
        name = self._tables.predicate(f"settled-{len(self._stages)}", (), facts=[])
        self._stages.append(Atom(name))

    def _add_action(self, name: str, condition: Condition, *more_effects: Effect) -> str:
        """Add an action that reaches the newest stage, and return the name that it got."""
        previous_stage, stage = self._stages[-2:]
        effects = [Effect(stage), *more_effects]
        if self._in_turn:
            # Stages stay true once reached. Passing one token from stage to stage instead would
            # stall the search for invariants in Fast Downward's translator.
            condition = all_of([previous_stage, Not(stage), condition])
            if previous_stage == self._planning:  # `finish` closes the user's part of the plan.
                effects.append(Effect(Not(self._planning)))

        name = fresh(name, self._action_names)
        self._action_names.add(name)
        self._new_actions.append(Action(name, (), condition, tuple(effects)))
        return name


def _violation(task: Task, instance: Condition) -> Condition:
    """Return a condition that holds exactly where the instance does not.

    That is its negation, unless a value is missing. Then both fail, so UnsupportedError is raised.
    """
    for fluent, scope in scoped_fluents(instance, {}):
        if not always_has_value(task, fluent, scope):
            raise UnsupportedError(f"a preference reads '{fluent.name}', which may have no value")
    if divisors(instance):
        raise UnsupportedError("a preference may divide by zero")
    return Not(instance)


def _static_truth(task: Task, condition: Condition) -> bool | None:
    """Return the truth of a ground condition if facts that never change decide it, or else None."""
    match condition:
        case Atom():
            return _static_truth_of_atom(task, condition)
        case Not(part):
            truth = _static_truth(task, part)
            return None if truth is None else not truth
        case And(parts) | Or(parts):
            # One true part decides an `or`, and one false part an `and`.
            deciding_truth = isinstance(condition, Or)
            truths = {_static_truth(task, part) for part in parts}
            if deciding_truth in truths:
                return deciding_truth
            if None not in truths:
                return not deciding_truth
    return None


def _static_truth_of_atom(task: Task, atom: Atom) -> bool | None:
    if atom.name == "=":
        return atom.args[0] == atom.args[1]
    if atom.name in task.derived_predicates or atom.name in task.changed_predicates:
        return None
    return atom.args in task.facts.get(atom.name, ())


def _measured_violations(task: Task) -> list[Fluent]:
    """Each `(is-violated NAME)` of the metric, once, in reading order."""
    if task.metric is None:
        return []
    violations = {preference.violations for preference in task.preferences}
    measured = dict.fromkeys(fluents_in(task.metric.expression))
    return [fluent for fluent in measured if fluent in violations]


def _preferences_counted_by(task: Task, violations: Fluent) -> list[Preference]:
    """Several preferences may share a name."""
    return [preference for preference in task.preferences if preference.violations == violations]


def _count_instances(task: Task, violations: Fluent) -> int:
    total = 0
    for preference in _preferences_counted_by(task, violations):
        total += prod(len(task.objects_of(variable.type)) for variable in preference.variables)
    return total


def _without_preferences(task: Task, replacements: Mapping[Fluent, Expression]) -> Task:
    """Drop the preferences, and replace these fluents in the metric."""

    def replaced(node: Formula) -> Formula:
        if isinstance(node, Fluent):
            return replacements.get(node, node)
        return node

    metric = task.metric
    if metric is not None:
        metric = replace(metric, expression=rewrite(metric.expression, replaced))
    return replace(task, metric=metric, preferences=())
