"""A valid plan as STRIPS steps with some fixed orderings.

Each step needs the reasons for its precondition, and for each of its conditional effects to fire
or not as it did. In any order that meets these needs, every step therefore has the effects that it
had, so the goal holds and the metric is no worse. The goal is one more step, after all others.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from museplan.pddl import Plan, Task
from museplan.pddl.formula import (
    TOTAL_TIME,
    Arithmetic,
    Atom,
    Binding,
    Comparison,
    Effect,
    Fluent,
    Update,
    all_of,
    conjuncts,
    fluents_in,
    substitute,
)
from museplan.pddl.metric import linear_form, linear_loss
from museplan.pddl.state import Changes, State, evaluate
from museplan.pddl.task import Action
from museplan.pddl.validator import bound_steps
from museplan.postprocess.numbers import Ledger, Reading
from museplan.postprocess.orders import Pair
from museplan.postprocess.reasons import Finder, Key, Literal, Reasons

_CLOCK: Key = ("total time", ())


@dataclass(frozen=True)
class Need:
    """A literal that some steps need. A step that both deletes and adds it is an adder."""

    initially: bool
    users: tuple[int, ...]
    adders: tuple[int, ...]
    deleters: tuple[int, ...]


@dataclass(frozen=True)
class Needs:
    goal: int
    """The goal's number, which is the number of steps."""
    literals: tuple[Need, ...]
    precedes: frozenset[Pair]
    enables: frozenset[Pair]
    exact: bool
    """Whether every valid order of all the steps meets these needs."""
    exact_for_subsets: bool


def needs_of(task: Task, plan: Plan) -> Needs:
    steps, state, trace = bound_steps(task, plan), State.initial(task), list[Changes]()
    for action, binding in steps:
        trace.append(state.changes(action, binding))
        state.apply(trace[-1])
    analysis, state = _Analysis(task, trace), State.initial(task)
    for number, (action, binding) in enumerate(steps):
        analysis.add_step(number, state, action, binding)
        state.apply(trace[number])
    analysis.add_goal(state)
    return analysis.needs()


class _Analysis:
    def __init__(self, task: Task, trace: list[Changes]) -> None:
        self._task, self._trace, self._ledger = task, trace, Ledger()
        self._makers, self._users = (defaultdict[Literal, list[int]](list) for _ in range(2))
        for number, changes in enumerate(trace):
            for fact in {*changes.added, *changes.deleted}:
                self._makers[Literal(fact, fact in changes.added)].append(number)
        fluents = {key for changes in trace for key in changes.values}
        self._finder = Finder(task, {literal.fact for literal in self._makers}, fluents)
        self._readings: list[Reading] = []
        self._pins: list[tuple[int, Key]] = []
        self._chosen = False

    def add_step(self, number: int, state: State, action: Action, binding: Binding) -> None:
        reasons, settings = self._finder.why(state, action.precondition, binding)[1], set[Key]()
        for effect in action.effects:
            for inner in self._instances(state, effect, binding):
                fires, why = self._finder.why(state, effect.condition, inner)
                why.chosen |= bool(why)
                reasons.add(why)
                if fires and isinstance(effect.change, Update):
                    update = substitute(effect.change, inner)
                    read, sets = self._kind(update)
                    reasons.values |= read
                    settings |= self._finder.changing([update.fluent] * sets)
        for key, value in self._trace[number].values.items():
            amount = None if key in settings else value - state.values[key[0]][key[1]]
            self._ledger.changes.setdefault(key, {})[number] = amount
        self._record(number, state, reasons)

    def add_goal(self, state: State) -> None:
        task, number, loss = self._task, len(self._trace), linear_loss(self._task)
        reasons = self._finder.why(state, task.goal, {})[1]
        measured = set(fluents_in(task.metric.expression)) if task.metric else set()
        for wish in (wish for wish in task.preferences if wish.violations in measured):
            for binding in task.bindings(wish.variables):
                holds, why = self._finder.why(state, wish.condition, binding)
                reasons.chosen |= bool(why)  # Another order might trade one for another.
                if loss is None or loss[wish.violations] * (1 if holds else -1) > 0:
                    reasons.add(why)
        self._record(number, state, reasons)
        self._ledger.changes[_CLOCK] = dict.fromkeys(range(number), 1)

        def key(fluent: Fluent) -> Key:
            timed = fluent == TOTAL_TIME and fluent.name not in task.functions
            return _CLOCK if timed else (fluent.name, fluent.args)

        if loss is None:
            self._pins += [(number, key(fluent)) for fluent in measured]
        else:
            self._readings.append(Reading(number, {key(f): -w for f, w in loss.items() if f}, 0))

    def needs(self) -> Needs:
        ledger, facts = self._ledger, self._task.facts
        for reading in self._readings:
            ledger.protect(reading)
        for step, key in self._pins:
            ledger.pin(step, key)
        ledger.order_settings()
        literals = tuple(
            Need(
                (args in facts.get(name, ())) == truth,
                tuple(users),
                tuple(self._makers[Literal((name, args), truth)]),
                tuple(self._makers[Literal((name, args), not truth)]),
            )
            for ((name, args), truth), users in sorted(self._users.items())
        )
        goal = len(self._trace)
        exact = not self._chosen and ledger.cautious <= {goal}
        pairs = frozenset(ledger.precedes), frozenset(ledger.enables)
        return Needs(goal, literals, *pairs, exact, exact and not ledger.cautious)

    def _instances(self, state: State, effect: Effect, binding: Binding) -> Iterator[Binding]:
        """Those that static facts do not rule out."""
        changing = self._task.changed_predicates | {rule.name for rule in self._task.rules}
        parts = conjuncts(effect.condition)
        static = all_of(p for p in parts if isinstance(p, Atom) and p.name not in changing)
        return state.bindings(effect.variables, static, binding)

    def _kind(self, update: Update) -> tuple[set[Key], bool]:
        """The fluents whose values it depends on, and whether it is more than an addition."""
        changing, read = self._finder.changing, list(fluents_in(update.amount))
        if update.operator in ("increase", "decrease"):
            return changing(read), False
        if update.operator != "assign":
            return changing([*read, update.fluent]), True
        if (linear_form(self._task, update.amount) or {}).get(update.fluent) == 1:
            return changing(fluent for fluent in read if fluent != update.fluent), False
        return changing(read), True

    def _record(self, number: int, state: State, reasons: Reasons) -> None:
        for literal in reasons.literals:
            self._users[literal].append(number)
        pinned = set(reasons.values)
        for comparison, truth in reasons.comparisons:
            if reading := self._reading(number, state, comparison, truth):
                self._readings.append(reading)
            else:
                pinned |= self._finder.changing(fluents_in(comparison))
        self._pins += [(number, key) for key in pinned]
        self._chosen |= reasons.chosen

    def _reading(
        self, number: int, state: State, comparison: Comparison, truth: bool
    ) -> Reading | None:
        """None unless it is a linear inequality."""
        sign, left, right = comparison.operator, comparison.left, comparison.right
        margin = Arithmetic("-", (left, right) if (">" in sign) == truth else (right, left))
        form = linear_form(self._task, margin)
        if form is None or sign == "=":
            return None
        weights = {(fluent.name, fluent.args): weight for fluent, weight in form.items() if fluent}
        return Reading(number, weights, evaluate(margin, {}, state.values), ("=" in sign) != truth)
