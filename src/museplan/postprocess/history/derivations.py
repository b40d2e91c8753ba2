"""Finds a derivation of a derived fact that does not go round in a circle.

With recursive rules, two true facts may each follow from the other, which explains neither. So the
rules are fired in rounds, each on the facts of the round before. A fact that is new in a round
follows from older facts alone, and so every chain of such derivations ends.
"""

from museplan.pddl.formula import Args, Atom, Binding, literals
from museplan.pddl.replay import InvalidPlanError, bind_parameters
from museplan.pddl.state import State
from museplan.pddl.task import Rule, Task


class Derivations:
    """The rounds of one state. They are calculated when first needed."""

    def __init__(self, state: State) -> None:
        self._state = state
        self._rounds: dict[int, list[State]] = {}

    def state_before(self, fact: Atom) -> State:
        """Return a state in which a rule derives this true fact, with no help from the fact."""
        for level, stratum in enumerate(self._state.task.strata):
            if any(rule.name == fact.name for rule in stratum) and _is_recursive(stratum):
                if level not in self._rounds:
                    self._rounds[level] = self._rounds_of(stratum)
                rounds = reversed(self._rounds[level])
                return next(state for state in rounds if not state.holds(fact, {}))
        return self._state

    def _rounds_of(self, stratum: tuple[Rule, ...]) -> list[State]:
        """Return the state before each round. The last round derives nothing new."""
        full = self._state
        known: dict[str, set[Args]] = {rule.name: set() for rule in stratum}
        rounds = []
        while True:
            state = type(full)(full.task, full.facts | known, full.values)
            rounds.append(state)
            grown = {name: set(own) for name, own in known.items()}
            for rule in stratum:
                for args in full.facts[rule.name] - known[rule.name]:
                    binding = head_binding(full.task, rule, args)
                    if binding is not None and state.holds(rule.body, binding):
                        grown[rule.name].add(args)
            if grown == known:
                return rounds
            known = grown


def head_binding(task: Task, rule: Rule, args: Args) -> Binding | None:
    """Return the object for each parameter of the rule, or None if their types do not fit."""
    try:
        return bind_parameters(task, rule.parameters, args)
    except InvalidPlanError:
        return None


def _is_recursive(stratum: tuple[Rule, ...]) -> bool:
    names = {rule.name for rule in stratum}
    return any(atom.name in names for rule in stratum for atom, _ in literals(rule.body))
