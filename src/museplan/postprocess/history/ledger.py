"""Finds what has changed in a state, without looking at the rest of it."""

from collections.abc import Iterable

from museplan.pddl import Task
from museplan.pddl.state import State
from museplan.pddl.temporal.footprints import Key
from museplan.postprocess.history.model import Difference, Value


def value_in(tables: State | Task, key: Key) -> Value:
    """Return the value of a fact or a fluent in a state, or in a task's :init."""
    if key.is_fluent:
        return tables.values.get(key.name, {}).get(key.args)
    return key.args in tables.facts.get(key.name, ())


class Ledger:
    """Watches a state that is changed in place. It reports each difference once."""

    def __init__(self, state: State) -> None:
        self._state = state
        self._reported: dict[Key, Value] = {}
        self._derived = {rule.name: set(state.facts[rule.name]) for rule in state.task.rules}

    def derived_facts(self) -> list[Key]:
        """Return the derived facts that were true at the last report."""
        return [Key(False, name, args) for name, own in self._derived.items() for args in own]

    def differences(self, keys: Iterable[Key]) -> list[Difference]:
        """Return which of these facts and fluents have changed. An effect may change nothing."""
        found = []
        for key in keys:
            old = self._reported.get(key, value_in(self._state.task, key))
            new = value_in(self._state, key)
            if new != old:
                self._reported[key] = new
                found.append(Difference(key, old, new))
        return found

    def derived_differences(self) -> list[Difference]:
        """Return which derived facts have changed. No effect names them, so all are compared."""
        found = []
        for name, before in self._derived.items():
            for args in sorted(before ^ self._state.facts[name]):
                was_true = args in before
                found.append(Difference(Key(False, name, args), was_true, not was_true))
            self._derived[name] = set(self._state.facts[name])
        return found
