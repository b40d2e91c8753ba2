"""A planning task: a domain and a problem together."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence, Set
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import product

from museplan.base.numbers import Number
from museplan.pddl.formula import (
    IS_VIOLATED,
    TRUE,
    Args,
    Atom,
    Binding,
    Condition,
    Effect,
    Expression,
    Fluent,
    Formula,
    Not,
    Type,
    Update,
    Variable,
    rewrite,
)


@dataclass(frozen=True)
class Action:
    name: str
    parameters: tuple[Variable, ...]
    precondition: Condition
    effects: tuple[Effect, ...]

    def updates(self) -> Iterator[tuple[Effect, Update]]:
        """The numeric effects."""
        return ((e, e.change) for e in self.effects if isinstance(e.change, Update))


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
        return Fluent(IS_VIOLATED, (self.name,))


@dataclass(frozen=True)
class Metric:
    expression: Expression
    maximise: bool = False


@dataclass(frozen=True)
class Task:
    """Names are lower case. Types, predicates, functions, actions and objects may share them."""

    domain_name: str
    name: str
    types: Mapping[str, Type]
    """Each type but `object`, with its parents."""
    objects: Mapping[str, Type]
    """Objects and constants, with all the types they were declared to have."""
    predicates: Mapping[str, tuple[Type, ...]]
    functions: Mapping[str, tuple[Type, ...]]
    actions: tuple[Action, ...]
    facts: Mapping[str, Set[Args]]
    values: Mapping[str, Mapping[Args, Number]]
    goal: Condition = TRUE
    metric: Metric | None = None
    strata: tuple[tuple[Rule, ...], ...] = ()
    """Rules of derived predicates. A stratum negates only predicates of earlier strata."""
    preferences: tuple[Preference, ...] = ()
    """Several may share a name, and their violations then add up."""
    warnings: tuple[str, ...] = field(default=(), compare=False)

    @property
    def maximises(self) -> bool:
        return self.metric is not None and self.metric.maximise

    @property
    def rules(self) -> list[Rule]:
        return [rule for stratum in self.strata for rule in stratum]

    @cached_property
    def actions_by_name(self) -> Mapping[str, Action]:
        return {action.name: action for action in self.actions}

    @cached_property
    def changed_predicates(self) -> frozenset[str]:
        changes = [effect.change for action in self.actions for effect in action.effects]
        atoms = [change.part if isinstance(change, Not) else change for change in changes]
        return frozenset(atom.name for atom in atoms if isinstance(atom, Atom))

    @cached_property
    def changed_functions(self) -> frozenset[str]:
        return frozenset(u.fluent.name for action in self.actions for _, u in action.updates())

    @cached_property
    def _members(self) -> dict[Type, dict[str, None]]:
        return {}

    def objects_of(self, type_: Type) -> Mapping[str, None]:
        """The objects of a type and its subtypes, as an ordered set."""
        if type_ not in self._members:
            declared = set(self.objects.values())
            fitting = {own for own in declared if ancestors(own, self.types) & set(type_)}
            self._members[type_] = {o: None for o, own in self.objects.items() if own in fitting}
        return self._members[type_]

    def bindings(self, variables: Sequence[Variable]) -> Iterator[Binding]:
        """Every choice of objects for the variables."""
        names = [variable.name for variable in variables]
        for objects in product(*(self.objects_of(variable.type) for variable in variables)):
            yield dict(zip(names, objects, strict=True))

    def conditions(self) -> Iterator[Condition]:
        """The goals, the rules' bodies, and the conditions of all actions and effects."""
        yield self.goal
        yield from (preference.condition for preference in self.preferences)
        yield from (rule.body for rule in self.rules)
        for action in self.actions:
            yield action.precondition
            yield from (effect.condition for effect in action.effects)

    def formulas(self) -> Iterator[Formula]:
        """Every condition, every change and the metric."""
        yield from self.conditions()
        yield from (effect.change for action in self.actions for effect in action.effects)
        if self.metric:
            yield self.metric.expression

    def map_conditions(self, change: Callable[[Condition], Condition]) -> Task:
        """The task with `change` applied to each of `conditions()`."""
        actions = tuple(
            replace(
                action,
                precondition=change(action.precondition),
                effects=tuple(replace(e, condition=change(e.condition)) for e in action.effects),
            )
            for action in self.actions
        )
        strata = tuple(tuple(replace(r, body=change(r.body)) for r in s) for s in self.strata)
        wishes = tuple(replace(p, condition=change(p.condition)) for p in self.preferences)
        goal = change(self.goal)
        return replace(self, actions=actions, strata=strata, goal=goal, preferences=wishes)

    def rewritten(self, change: Callable[[Formula], Formula]) -> Task:
        """The task with `change` applied to every node of every formula, children first."""
        task = self.map_conditions(lambda condition: rewrite(condition, change))

        def changed(effect: Effect) -> Effect:
            return replace(effect, change=rewrite(effect.change, change))

        actions = tuple(replace(a, effects=tuple(map(changed, a.effects))) for a in task.actions)
        metric = self.metric and Metric(rewrite(self.metric.expression, change), self.maximises)
        return replace(task, actions=actions, metric=metric)


def ancestors(type_: Type, parents: Mapping[str, Type]) -> set[str]:
    """The given types and all their supertypes."""
    found, stack = {"object"}, list(type_)
    while stack:
        name = stack.pop()
        if name not in found:
            found.add(name)
            stack.extend(parents.get(name, ()))
    return found
