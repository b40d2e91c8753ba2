"""Steps through a plan, and shows each state in plain strings and numbers."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field

from museplan.base.numbers import Number
from museplan.pddl.formula import Args, Atom, Fluent
from museplan.pddl.plan import Plan, PlanLike, Step, as_plan
from museplan.pddl.replay import Replay
from museplan.pddl.state import Changes, State
from museplan.pddl.task import Task
from museplan.pddl.writer import text


class FrozenValues(Mapping[str, Number]):
    """A read-only dictionary. Unlike MappingProxyType, it can be hashed, copied and pickled."""

    def __init__(self, values: Mapping[str, Number]) -> None:
        self._values = dict(values)

    def __getitem__(self, fluent: str) -> Number:
        return self._values[fluent]

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    def __hash__(self) -> int:
        return hash(frozenset(self._values.items()))

    def __repr__(self) -> str:
        return repr(self._values)


@dataclass(frozen=True)
class Snapshot:
    """The state after a step, and how it differs from the state before.

    Facts and fluents are written as in PDDL, in lower case: "(at a)" and "(fuel t1)". Numbers
    are exact: an int if whole, or else a Fraction.
    """

    number: int
    """The step's number, from 1. It is 0 for the initial state."""
    step: Step | None
    """None for the initial state."""
    facts: frozenset[str] = field(repr=False)
    """All true facts, static and derived ones included."""
    values: Mapping[str, Number] = field(repr=False)
    """The value of every fluent that has one."""
    added: frozenset[str]
    """The facts that were false before the step and are true after it."""
    deleted: frozenset[str]
    """The facts that were true before the step and are false after it."""
    changed: Mapping[str, Number]
    """The new value of each fluent that had another one before the step, or none."""


def trace(task: Task, plan: PlanLike) -> Iterator[Snapshot]:
    """Yield a snapshot of the initial state, and then one after each step of the plan.

    The plan may have any form that `as_plan` takes. It need not reach the goal. At a step that
    cannot be applied, the iteration raises InputError with the reason that `validate` gives.
    """
    # This function is no generator, so that a malformed plan is refused at the call.
    return _snapshots(task, as_plan(plan))


def _snapshots(task: Task, plan: Plan) -> Iterator[Snapshot]:
    replay = Replay(task)
    state = replay.state
    derived_predicates = {rule.name for rule in task.rules}

    facts = _true_facts(state, task.predicates)
    derived = _true_facts(state, derived_predicates)
    values = _all_values(state)
    yield Snapshot(
        number=0,
        step=None,
        facts=facts,
        values=FrozenValues(values),
        added=frozenset(),
        deleted=frozenset(),
        changed=FrozenValues({}),
    )

    for number, step in enumerate(plan, 1):
        changes = replay.apply(step)

        # An effect may change nothing, and an add wins over a delete of the same fact.
        # Derived facts are no effects, so they are compared as a whole.
        derived_before = derived
        derived = _true_facts(state, derived_predicates)
        made_true = _fact_texts(changes.added) | derived
        made_false = (_fact_texts(changes.deleted) | derived_before) - made_true
        added = made_true - facts
        deleted = made_false & facts
        facts = (facts - deleted) | added

        changed = _new_values(changes, values)
        values.update(changed)
        yield Snapshot(
            number=number,
            step=step,
            facts=facts,
            values=FrozenValues(values),
            added=added,
            deleted=deleted,
            changed=FrozenValues(changed),
        )


def _fact_texts(facts: Iterable[tuple[str, Args]]) -> frozenset[str]:
    return frozenset(text(Atom(name, args)) for name, args in facts)


def _true_facts(state: State, predicates: Iterable[str]) -> frozenset[str]:
    texts: set[str] = set()
    for name in predicates:
        for args in state.facts[name]:
            texts.add(text(Atom(name, args)))
    return frozenset(texts)


def _all_values(state: State) -> dict[str, Number]:
    values = {}
    for name, table in state.values.items():
        for args, value in table.items():
            values[text(Fluent(name, args))] = value
    return values


def _new_values(changes: Changes, before: Mapping[str, Number]) -> dict[str, Number]:
    """Return those of a step's numeric effects that give a fluent another value."""
    changed = {}
    for (name, args), value in changes.values.items():
        fluent = text(Fluent(name, args))
        if before.get(fluent) != value:
            changed[fluent] = value
    return changed
