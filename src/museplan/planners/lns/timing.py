"""Works out when each ground action uses each fact and fluent, and which timed literals it needs.

A predicate that only timed initial literals change is a *timetable*. It is no part of the state:
a step that needs one of its literals is delayed into a window in which that holds.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from math import inf
from typing import NamedTuple

import numpy as np

from museplan.base.errors import UnsupportedError
from museplan.pddl import Step, Task
from museplan.pddl.durative import DurativeAction, Moment
from museplan.pddl.formula import (
    Atom,
    Condition,
    Formula,
    Not,
    Update,
    Variable,
    all_of,
    conjuncts,
    literals,
    substitute,
)
from museplan.pddl.task import Action
from museplan.pddl.temporal.footprints import Key, Reads, Use, key_and_use
from museplan.planners.lns.arrays import NEVER, Timing, packed
from museplan.postprocess.schedules.durations import separation
from museplan.runtime.jit import Floats

_Moments = set[Moment]


class _Access(NamedTuple):
    """A formula that an action reads, or a fact or fluent that it changes."""

    moment: Moment
    formula: Formula
    use: Use = Use.READ
    variables: tuple[Variable, ...] = ()


def without_timetables(task: Task) -> Task:
    """Return the task without its timed literals, and without the conditions on them.

    Raises UnsupportedError unless they are all timetables, which actions require outright.
    """
    names = _timetables(task)
    rest = replace(task, timed_initials=())
    if not names.isdisjoint(rest.changed_predicates):
        raise UnsupportedError("both an action and a timed literal change one predicate")

    def untimed(condition: Condition) -> Condition:
        return all_of(part for part in conjuncts(condition) if not _is_literal_of(part, names))

    rest = replace(
        rest,
        actions=tuple(
            replace(each, precondition=untimed(each.precondition)) for each in task.actions
        ),
        durative_actions=tuple(
            replace(each, condition=each.condition.map(untimed)) for each in task.durative_actions
        ),
    )
    if any(
        atom.name in names for condition in rest.conditions() for atom, _ in literals(condition)
    ):
        raise UnsupportedError("a goal or a complex condition reads a timed literal")
    return rest


def timing_of(task: Task, steps: Sequence[Step]) -> Timing:
    """Return the timing of these ground actions, for a task that `without_timetables` takes."""
    builder = _Builder(task)
    for step in steps:
        builder.add(step)
    return builder.timing()


def _timetables(task: Task) -> set[str]:
    names: set[str] = set()
    for _, change in task.timed_initials:
        if isinstance(change, Update):
            raise UnsupportedError("it reads no timed initial fluents")
        names.update(atom.name for atom, _ in literals(change))
    return names


def _is_literal_of(condition: Condition, predicates: set[str]) -> bool:
    atom = condition.part if isinstance(condition, Not) else condition
    return isinstance(atom, Atom) and atom.name in predicates


class _Builder:
    def __init__(self, task: Task) -> None:
        self._task = task
        self._gap = float(separation(task))
        self._timetables = _timetables(task)
        self._reads = Reads(replace(task, timed_initials=()))
        self._schemas: dict[str, Action | DurativeAction] = {
            **task.actions_by_name,
            **task.durative_actions_by_name,
        }
        self._accesses = {name: list(_accesses(each)) for name, each in self._schemas.items()}

        self._uses: list[dict[Key, tuple[_Moments, _Moments]]] = []
        """For each step and each key, when it is used and when it is written."""
        self._only_summed: dict[Key, bool] = {}
        self._needs: list[dict[Condition, _Moments]] = []

    def add(self, step: Step) -> None:
        names = [parameter.name for parameter in self._schemas[step.action].parameters]
        binding = dict(zip(names, step.args, strict=True))
        uses: dict[Key, tuple[_Moments, _Moments]] = {}
        needs: dict[Condition, _Moments] = {}
        for moment, formula, use, variables in self._accesses[step.action]:
            if isinstance(formula, Atom | Not) and _is_literal_of(formula, self._timetables):
                needs.setdefault(substitute(formula, binding), set()).add(moment)
            for key in self._reads.of(formula, binding, variables):
                used, written = uses.setdefault(key, (set(), set()))
                used.add(moment)
                if use is not Use.READ:
                    written.add(moment)
                self._only_summed[key] = use is Use.SUM and self._only_summed.get(key, True)
        self._uses.append(uses)
        self._needs.append(needs)

    def timing(self) -> Timing:
        # A fluent that is only ever increased and decreased, such as a cost, orders nothing.
        ordering = (key for key, only_summed in self._only_summed.items() if not only_summed)
        slots = {key: number for number, key in enumerate(ordering)}
        uses = [{key: own[key] for key in own if key in slots} for own in self._uses]
        instants = [
            (*self._span(used), *_writes(written)) for own in uses for used, written in own.values()
        ]

        needed = dict.fromkeys(literal for own in self._needs for literal in own)
        numbers = {literal: number for number, literal in enumerate(needed)}
        spans = [self._span(moments) for own in self._needs for moments in own.values()]
        hours = [self._hours(literal) for literal in needed]
        return Timing(
            slots=packed([map(slots.__getitem__, own) for own in uses]),
            instants=_table(instants, columns=6),
            slot_count=len(slots),
            timetables=packed([map(numbers.__getitem__, own) for own in self._needs]),
            spans=_table(spans, columns=4),
            windows=packed([range(len(own)) for own in hours]),
            hours=_table([window for own in hours for window in own], columns=2),
        )

    def _span(self, moments: _Moments) -> tuple[float, float, float, float]:
        """The first and the last use, each with its gap. A condition over all needs none."""
        first = 1.0 if moments == {Moment.END} else 0.0
        last = 0.0 if moments == {Moment.START} else 1.0
        gap_before = self._gap if first or Moment.START in moments else 0.0
        gap_after = self._gap if not last or Moment.END in moments else 0.0
        return first, gap_before, last, gap_after

    def _hours(self, literal: Condition) -> list[tuple[float, float]]:
        """Return the windows in which a literal holds."""
        ((atom, is_positive),) = literals(literal)
        holds_now = (atom.args in self._task.facts.get(atom.name, ())) == is_positive
        opened = -inf
        windows = []
        for time, change in self._task.timed_initials:
            if change not in (atom, Not(atom)) or (change == literal) == holds_now:
                continue
            if holds_now:
                windows.append((opened, float(time)))
            holds_now = not holds_now
            opened = float(time)
        return [*windows, (opened, inf)] if holds_now else windows


def _accesses(action: Action | DurativeAction) -> Iterator[_Access]:
    if isinstance(action, Action):
        yield from _snap_accesses(action, Moment.START)
        return
    yield from _snap_accesses(action.start, Moment.START)
    yield from _snap_accesses(action.end, Moment.END)
    for part in conjuncts(action.condition.over_all):
        yield _Access(Moment.OVER_ALL, part)
    for constraint in action.duration:
        yield _Access(constraint.moment, constraint.bound)

    # Whatever goes on throughout a step keeps all other steps away from it.
    for effect in (*action.continuous_effects, *action.delayed_effects):
        for formula in (*effect.condition, effect.change):
            for moment in (Moment.START, Moment.END):
                yield _Access(moment, formula, Use.ASSIGN, effect.variables)


def _snap_accesses(snap: Action, moment: Moment) -> Iterator[_Access]:
    for part in conjuncts(snap.precondition):
        yield _Access(moment, part)
    for effect in snap.effects:
        change = effect.change
        _, use = key_and_use(change, {})
        yield _Access(moment, effect.condition, Use.READ, effect.variables)
        if isinstance(change, Update):
            yield _Access(moment, change.amount, Use.READ, effect.variables)
        yield _Access(
            moment, change.fluent if isinstance(change, Update) else change, use, effect.variables
        )


def _writes(moments: _Moments) -> tuple[float, float]:
    if not moments:
        return NEVER, NEVER
    return float(Moment.START not in moments), float(Moment.END in moments)


def _table(rows: Sequence[tuple[float, ...]], columns: int) -> Floats:
    return np.array(rows, np.float64).reshape(-1, columns)
