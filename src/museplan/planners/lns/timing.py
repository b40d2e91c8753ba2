"""Works out when each ground action uses each fact and fluent, and which timetables it needs."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain
from typing import NamedTuple

import numpy as np

from museplan.pddl import Step, Task
from museplan.pddl.durative import DurativeAction, Moment
from museplan.pddl.formula import (
    Atom,
    Condition,
    Formula,
    Not,
    Update,
    Variable,
    conjuncts,
    substitute,
)
from museplan.pddl.task import Action
from museplan.pddl.temporal.footprints import Key, Reads, Use, key_and_use
from museplan.planners.lns.arrays import NEVER, Lists, Timing, packed
from museplan.planners.lns.timetables import is_literal_of, timetables_of, windows_of
from museplan.postprocess.schedules.durations import separation
from museplan.runtime.jit import Floats

_Moments = set[Moment]


class _Access(NamedTuple):
    """A formula that an action reads, or a fact or fluent that it changes."""

    moment: Moment
    formula: Formula
    use: Use = Use.READ
    variables: tuple[Variable, ...] = ()


def timing_of(task: Task, steps: Sequence[Step]) -> Timing:
    """Return the timing of these ground actions, for a task that `without_timetables` takes."""
    builder = _Builder(task)
    for step in steps:
        builder.add(step)
    return builder.timing()


class _Builder:
    def __init__(self, task: Task) -> None:
        self._task = task
        self._gap = float(separation(task))
        self._timetables = timetables_of(task)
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
            if isinstance(formula, Atom | Not) and is_literal_of(formula, self._timetables):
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
        slots, instants, slot_count = self._slots()
        needed = dict.fromkeys(chain.from_iterable(self._needs))
        numbers = {literal: number for number, literal in enumerate(needed)}
        spans = [self._span(moments) for own in self._needs for moments in own.values()]
        hours = [windows_of(self._task, literal) for literal in needed]
        return Timing(
            slots=slots,
            instants=instants,
            slot_count=slot_count,
            timetables=packed([[numbers[literal] for literal in own] for own in self._needs]),
            spans=_table(spans, columns=4),
            windows=packed([range(len(own)) for own in hours]),
            hours=_table(list(chain.from_iterable(hours)), columns=2),
        )

    def _slots(self) -> tuple[Lists, Floats, int]:
        """Return each step's slots, when it uses them, and how many there are in all."""
        numbers: dict[Key, int] = {}
        slots: list[list[int]] = []
        instants = []
        for uses in self._uses:
            slots.append([])
            for key, (used, written) in uses.items():
                # A fluent that is only increased and decreased, such as a cost, orders nothing.
                if not self._only_summed[key]:
                    slots[-1].append(numbers.setdefault(key, len(numbers)))
                    instants.append((*self._span(used), *_writes(written)))
        return packed(slots), _table(instants, columns=6), len(numbers)

    def _span(self, moments: _Moments) -> tuple[float, float, float, float]:
        """The first and the last use, each with its gap. A condition over all needs none."""
        first = 1.0 if moments == {Moment.END} else 0.0
        last = 0.0 if moments == {Moment.START} else 1.0
        gap_before = self._gap if first or Moment.START in moments else 0.0
        gap_after = self._gap if not last or Moment.END in moments else 0.0
        return first, gap_before, last, gap_after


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
