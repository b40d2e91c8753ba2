"""Compiles each durative action into one instantaneous action, so that sequential planners apply.

The new action does what a step does if nothing happens between its start and its end. So what the
step needs later is *regressed* through its effects at start: rewritten into a condition on the
state before the step. Timed initial literals become actions too, to be taken in their order.

This keeps neither all plans nor only plans. It loses those whose steps must overlap, it knows no
deadlines, and it matches facts by how they are written. So nothing that a planner proves about the
result carries over, and each plan must be scheduled and then validated.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from typing import NamedTuple

from museplan.pddl.durative import DurativeAction, Moment, TimedEffect, TimedInitial
from museplan.pddl.formula import (
    DURATION,
    TOTAL_TIME,
    TRUE,
    And,
    Arithmetic,
    Atom,
    Comparison,
    Condition,
    Effect,
    Expression,
    Fluent,
    Not,
    SomeFormula,
    Update,
    all_of,
    any_of,
    conjuncts,
    rewrite,
)
from museplan.pddl.metric import action_costs, is_static
from museplan.pddl.normaliser.costs import rounded_costs, with_costs, without_metric
from museplan.pddl.normaliser.regression import Effects
from museplan.pddl.normaliser.tables import Tables, fresh
from museplan.pddl.step import Step
from museplan.pddl.task import Action, Metric, Task


class Source(NamedTuple):
    """The durative action that a compressed one stands for."""

    name: str
    takes_longest: bool
    """Whether it takes the longest of the durations allowed, rather than the shortest."""


@dataclass(frozen=True)
class Compressed:
    """A sequential task, and what its actions stand for. The others are the user's own."""

    task: Task
    durative_actions: Mapping[str, Source]
    timed_initials: Mapping[str, Sequence[TimedInitial]]
    clock: Fluent
    """The sum of the durations so far."""

    def original(self, step: Step) -> Step:
        """Return the user's step that one of its steps stands for."""
        source = self.durative_actions.get(step.action)
        return Step(source.name, step.args) if source else step

    def with_whole_costs(self) -> Task:
        """Return the task with action costs for its metric, if that amounts to such costs.

        They are rounded, since durations such as distance / speed have no small denominator.
        """
        costs = action_costs(self.task)
        if costs is None:
            return self.task
        return with_costs(without_metric(self.task), rounded_costs(costs))


def compress(task: Task) -> Compressed:
    """Return the sequential task. In its metric, the sum of all durations replaces the makespan."""
    tables = Tables(task)
    clock = Fluent(tables.function("time-spent", (), {(): 0}))
    actions = dict(task.actions_by_name)
    sources = {}
    for durative in task.durative_actions:
        for source, duration in _variants(task, durative):
            name = fresh(durative.name, actions)
            actions[name] = replace(_compressed(task, durative, duration, clock), name=name)
            sources[name] = source

    # The goal is tested after the last timed initial literal, so all of them must happen.
    timed_initials = {}
    turn = Atom(tables.predicate("turn", (), [()])) if task.timed_initials else None
    for _, simultaneous in groupby(task.timed_initials, key=lambda timed: timed.time):
        assert turn is not None
        name = fresh("time-passes", actions)
        timed_initials[name] = list(simultaneous)
        next_turn = Atom(tables.predicate("turn", (), []))
        changes = (Not(turn), next_turn, *(timed.change for timed in timed_initials[name]))
        actions[name] = Action(name, (), turn, tuple(map(Effect, changes)))
        turn = next_turn

    sequential = replace(
        task,
        actions=tuple(actions.values()),
        durative_actions=(),
        timed_initials=(),
        goal=all_of([task.goal, turn or TRUE]),
        metric=_metric(task, clock),
    )
    return Compressed(tables.added_to(sequential), sources, timed_initials, clock)


def _metric(task: Task, clock: Fluent) -> Metric:
    if task.metric is None:
        return Metric(clock)
    if TOTAL_TIME.name in task.functions:
        return task.metric
    return replace(task.metric, expression=_replaced(task.metric.expression, TOTAL_TIME, clock))


def _variants(task: Task, action: DurativeAction) -> Iterator[tuple[Source, Expression]]:
    """Yield the durations worth trying: the shortest, and the longest if it achieves more."""
    lower = _bounds(action, ("=", ">=", ">"))
    upper = _bounds(action, ("<=", "<"))
    if action.has_fixed_duration:
        yield Source(action.name, takes_longest=False), _bounds(action, ("=",))[0]
        return

    longest_matters = bool(upper and (action.reads_duration or action.continuous_effects))
    if lower or not longest_matters:
        # In a step that takes no time at all, the start and the end might interfere.
        shortest = lower[0] if lower and lower[0] != 0 else task.tolerance
        yield Source(action.name, takes_longest=False), shortest
    if longest_matters:
        yield Source(action.name, takes_longest=True), upper[0]


def _bounds(action: DurativeAction, operators: tuple[str, ...]) -> list[Expression]:
    return [each.bound for each in action.duration if each.operator in operators]


def _compressed(task: Task, action: DurativeAction, duration: Expression, clock: Fluent) -> Action:
    """Return the action that does all of a step of this duration at once."""
    first = Effects(list(action.start.effects))
    meanwhile = first.followed_by([_whole_flow(effect) for effect in action.continuous_effects])

    over_all = action.condition.over_all
    conditions = [
        action.condition.at_start,
        *_unharmed(task, action),
        first.regress(over_all),
        meanwhile.regress(over_all),
        meanwhile.regress(action.condition.at_end),
        *_duration_limits(task, action, duration),
    ]
    effects = meanwhile.followed_by(action.end.effects).effects
    for effect in action.delayed_effects:
        later = meanwhile.regress(all_of([effect.condition.over_all, effect.condition.at_end]))
        condition = all_of([effect.condition.at_start, later])
        effects.append(Effect(effect.change, condition, effect.variables))
    effects.append(Effect(Update("increase", clock, DURATION)))

    precondition = all_of(dict.fromkeys(conjuncts(all_of(conditions))))
    return Action(
        action.name,
        action.parameters,
        _replaced(precondition, DURATION, duration),
        tuple(_with_duration(effect, duration) for effect in effects),
    )


def _duration_limits(
    task: Task, action: DurativeAction, duration: Expression
) -> Iterator[Condition]:
    for constraint in action.duration:
        if constraint.moment is Moment.START and constraint.bound != duration:
            yield constraint.comparison
    if not is_static(task, duration):
        yield Comparison(">=", DURATION, 0)


def _whole_flow(effect: TimedEffect) -> Effect:
    update = replace(effect.update, amount=Arithmetic("*", (effect.update.amount, DURATION)))
    return Effect(update, effect.condition.at_start, effect.variables)


def _with_duration(effect: Effect, duration: Expression) -> Effect:
    change = _replaced(effect.change, DURATION, duration)
    return Effect(change, _replaced(effect.condition, DURATION, duration), effect.variables)


def _replaced(formula: SomeFormula, old: Fluent, new: Expression) -> SomeFormula:
    return rewrite(formula, lambda node: new if node == old else node)


def _unharmed(task: Task, action: DurativeAction) -> Iterator[Condition]:
    """Keep parameters apart where the start would otherwise delete what the step needs later."""
    later = conjuncts(all_of([action.condition.over_all, action.condition.at_end]))
    needed = [part for part in later if isinstance(part, Atom)]
    for effect in action.start.effects:
        match effect:
            case Effect(Not(Atom() as deleted), And(()), ()):
                for atom in needed:
                    if pairs := _terms_that_may_meet(task, action, atom, deleted):
                        yield any_of(Not(Atom("=", pair)) for pair in pairs)


def _terms_that_may_meet(
    task: Task, action: DurativeAction, first: Atom, second: Atom
) -> list[tuple[str, str]]:
    """Return the pairs of terms in which two atoms differ, if objects can make them one fact."""
    if first.name != second.name:
        return []
    types = {parameter.name: parameter.type for parameter in action.parameters}

    def objects(term: str) -> set[str]:
        return set(task.objects_of(types[term])) if term in types else {term}

    pairs = [(a, b) for a, b in zip(first.args, second.args, strict=True) if a != b]
    return pairs if all(objects(a) & objects(b) for a, b in pairs) else []
