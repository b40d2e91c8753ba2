"""A planning task: a domain and a problem together."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence, Set
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from itertools import product
from typing import NamedTuple

from museplan.base.numbers import Number
from museplan.pddl.action import Action as Action
from museplan.pddl.durative import DurativeAction, TimedInitial
from museplan.pddl.formula import (
    IS_VIOLATED,
    TRUE,
    Args,
    Atom,
    Binding,
    Change,
    Condition,
    Expression,
    Fluent,
    Formula,
    Not,
    Type,
    Update,
    Variable,
    rewrite,
)

DEFAULT_TOLERANCE = Fraction(1, 10_000)


@dataclass(frozen=True)
class Rule:
    """A derived predicate holds for the arguments that satisfy the body of one of its rules."""

    name: str
    parameters: tuple[Variable, ...]
    body: Condition


@dataclass(frozen=True)
class Preference:
    """A soft goal. It is violated once for each value of the variables for which it fails."""

    name: str
    variables: tuple[Variable, ...]
    condition: Condition

    @property
    def violations(self) -> Fluent:
        """`(is-violated NAME)`, by which a metric reads the number of violations."""
        return Fluent(IS_VIOLATED, (self.name,))


@dataclass(frozen=True)
class Metric:
    """The expression whose value at the end of a plan is to be minimised or maximised."""

    expression: Expression
    maximise: bool = False


class SourceFile(NamedTuple):
    """The text from which a domain or a problem was read."""

    name: str
    text: str


@dataclass(frozen=True)
class Task:
    """A domain with one of its problems. It never changes: make variants with `replace`.

    Names are in lower case. Types, predicates, functions, actions and objects may share them.
    """

    domain_name: str
    name: str
    """The problem's name."""
    types: Mapping[str, Type]
    """Each type but `object`, with its parents."""
    objects: Mapping[str, Type]
    """Objects and constants, with all the types that they were declared to have."""
    predicates: Mapping[str, tuple[Type, ...]]
    """The types of each predicate's arguments."""
    functions: Mapping[str, tuple[Type, ...]]
    """The types of each numeric function's arguments."""
    actions: tuple[Action, ...]
    """The instantaneous actions."""
    facts: Mapping[str, Set[Args]]
    """The initial facts by predicate. One that has none may be missing."""
    values: Mapping[str, Mapping[Args, Number]]
    """The initial values by function. One that has none may be missing."""
    goal: Condition = TRUE
    metric: Metric | None = None
    """Without a metric, the fewest steps are best, or in a temporal task the least makespan."""
    strata: tuple[tuple[Rule, ...], ...] = ()
    """Rules of derived predicates. A stratum negates only predicates of earlier strata."""
    preferences: tuple[Preference, ...] = ()
    """Several may share a name, and their violations then add up."""
    warnings: tuple[str, ...] = field(default=(), compare=False)
    """What the reader had to guess."""
    durative_actions: tuple[DurativeAction, ...] = ()
    timed_initials: tuple[TimedInitial, ...] = ()
    """In the order of their times."""
    tolerance: Number = DEFAULT_TOLERANCE
    """How far a temporal plan's times may be rounded. It is no part of the task's files."""
    domain_file: SourceFile | None = field(default=None, compare=False, repr=False)
    problem_file: SourceFile | None = field(default=None, compare=False, repr=False)
    """`Places` finds lines in these two. A task that was not read has neither."""

    @property
    def is_temporal(self) -> bool:
        """Whether the steps of its plans have start times."""
        return bool(self.durative_actions or self.timed_initials)

    @property
    def maximises(self) -> bool:
        """Whether a plan with a greater value is better."""
        return self.metric is not None and self.metric.maximise

    @property
    def rules(self) -> list[Rule]:
        """The rules of all strata, in order."""
        rules: list[Rule] = []
        for stratum in self.strata:
            rules.extend(stratum)
        return rules

    @cached_property
    def actions_by_name(self) -> Mapping[str, Action]:
        return {action.name: action for action in self.actions}

    @cached_property
    def durative_actions_by_name(self) -> Mapping[str, DurativeAction]:
        return {action.name: action for action in self.durative_actions}

    @cached_property
    def derived_predicates(self) -> frozenset[str]:
        """The predicates that rules derive."""
        return frozenset(rule.name for rule in self.rules)

    @cached_property
    def changed_predicates(self) -> frozenset[str]:
        """The predicates that some effect adds or deletes. Derived ones are not among them."""
        names = set()
        for change in self.changes():
            match change:
                case Atom(name) | Not(Atom(name)):
                    names.add(name)
        return frozenset(names)

    @cached_property
    def changed_functions(self) -> frozenset[str]:
        """The functions that some effect updates. The others are static."""
        updates = (change for change in self.changes() if isinstance(change, Update))
        return frozenset(update.fluent.name for update in updates)

    @cached_property
    def _objects_by_type(self) -> dict[Type, dict[str, None]]:
        """The answers that `objects_of` has given so far."""
        return {}

    def objects_of(self, type_: Type) -> Mapping[str, None]:
        """Return the objects of a type and its subtypes, as the keys of an ordered mapping."""
        if type_ not in self._objects_by_type:
            # There are many objects and few types, so each type is tested only once.
            fitting = set()
            for declared in set(self.objects.values()):
                if not ancestors(declared, self.types).isdisjoint(type_):
                    fitting.add(declared)
            members = [name for name, declared in self.objects.items() if declared in fitting]
            self._objects_by_type[type_] = dict.fromkeys(members)
        return self._objects_by_type[type_]

    def bindings(self, variables: Sequence[Variable]) -> Iterator[Binding]:
        """Yield every choice of objects for the variables."""
        names = [variable.name for variable in variables]
        domains = [self.objects_of(variable.type) for variable in variables]
        for objects in product(*domains):
            yield dict(zip(names, objects, strict=True))

    def conditions(self) -> Iterator[Condition]:
        """Yield the goal, and the conditions of all preferences, rules, actions and effects."""
        yield self.goal
        for preference in self.preferences:
            yield preference.condition
        for rule in self.rules:
            yield rule.body
        for action in self.actions:
            yield action.precondition
            for effect in action.effects:
                yield effect.condition
        for durative in self.durative_actions:
            yield from durative.conditions()

    def changes(self) -> Iterator[Change]:
        """Yield what each effect of an action, and each timed initial literal or fluent, does."""
        for action in self.actions:
            for effect in action.effects:
                yield effect.change
        for durative in self.durative_actions:
            for timed_effect in durative.effects:
                yield timed_effect.change
        for timed in self.timed_initials:
            yield timed.change

    def formulas(self) -> Iterator[Formula]:
        """Yield every condition, change and bound on a duration, and the metric's expression."""
        yield from self.conditions()
        yield from self.changes()
        for durative in self.durative_actions:
            for constraint in durative.duration:
                yield constraint.bound
        if self.metric:
            yield self.metric.expression

    def map_conditions(self, change: Callable[[Condition], Condition]) -> Task:
        """Return the task with `change` applied to each of its `conditions`."""
        # `change` may number the tables that it makes, so the order of these calls shows.
        actions = []
        for action in self.actions:
            precondition = change(action.precondition)
            effects = []
            for effect in action.effects:
                effects.append(replace(effect, condition=change(effect.condition)))
            actions.append(replace(action, precondition=precondition, effects=tuple(effects)))

        strata = []
        for stratum in self.strata:
            rules = [replace(rule, body=change(rule.body)) for rule in stratum]
            strata.append(tuple(rules))

        preferences = []
        for preference in self.preferences:
            preferences.append(replace(preference, condition=change(preference.condition)))

        return replace(
            self,
            actions=tuple(actions),
            durative_actions=tuple(each.map_conditions(change) for each in self.durative_actions),
            strata=tuple(strata),
            preferences=tuple(preferences),
            goal=change(self.goal),
        )

    def rewritten(self, change: Callable[[Formula], Formula]) -> Task:
        """Return the task with `change` applied to every node of its `formulas`, children first."""
        task = self.map_conditions(lambda condition: rewrite(condition, change))

        actions = []
        for action in task.actions:
            effects = []
            for effect in action.effects:
                effects.append(replace(effect, change=rewrite(effect.change, change)))
            actions.append(replace(action, effects=tuple(effects)))

        metric = self.metric
        if metric:
            metric = replace(metric, expression=rewrite(metric.expression, change))
        return replace(
            task,
            actions=tuple(actions),
            durative_actions=tuple(each.rewrite_rest(change) for each in task.durative_actions),
            timed_initials=tuple(each.rewritten(change) for each in task.timed_initials),
            metric=metric,
        )


def ancestors(type_: Type, parents: Mapping[str, Type]) -> set[str]:
    """Return the given types and all their supertypes, `object` included."""
    found = {"object"}
    pending = list(type_)
    while pending:
        name = pending.pop()
        if name not in found:
            found.add(name)
            pending.extend(parents.get(name, ()))
    return found
