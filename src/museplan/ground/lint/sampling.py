"""Looks for holes in a task that is too large to ground.

A sample of the missing entries is probed in the task without its actions, on the conditions that no
action can make true. Comparisons are tested in the initial state. Any other fact that a probe needs
must be initial, or be added by an action whose static conditions allow it.
"""

from collections.abc import Sequence
from dataclasses import replace

from museplan.ground.limits import Budget
from museplan.ground.lint.gaps import Gap, added_predicates
from museplan.ground.lint.logic import flat_actions, is_ground
from museplan.ground.lint.probes import Hole, probe
from museplan.pddl.formula import Atom, Condition, Effect, conjuncts, literals, substitute
from museplan.pddl.task import Action, Task


def probe_sample(task: Task, gaps: Sequence[Gap], size: int, budget: Budget) -> list[Hole]:
    """Return the holes among so many entries of each of so many gaps. Raises UnsupportedError."""
    facts = _Facts(task)
    samples = [Gap(fluent, reader, entries[:size]) for fluent, reader, entries in gaps[:size]]
    still = replace(task, actions=(), durative_actions=(), timed_initials=(), strata=())

    holes = []
    for hole in probe(still, samples, budget, is_tested=facts.stays_false):
        needed = [part for part in hole.gap.reader.context if isinstance(part, Atom)]
        if all(facts.may_hold(substitute(atom, hole.binding)) for atom in needed):
            holes.append(hole)
    return holes


class _Facts:
    """What a look at single actions tells of the facts."""

    def __init__(self, task: Task) -> None:
        self._task = task
        self._added = added_predicates(task) - {"="}
        self._changing = self._added | task.changed_predicates
        self._adders: dict[str, list[tuple[Action, Effect, Atom]]] = {}
        for action in flat_actions(task):
            for effect in action.effects:
                if isinstance(added := effect.change, Atom):
                    self._adders.setdefault(added.name, []).append((action, effect, added))

    def stays_false(self, condition: Condition) -> bool:
        """Whether no change of facts can satisfy a condition that is false at the start."""
        names = (atom.name for atom, _ in literals(condition))
        return (self._added if isinstance(condition, Atom) else self._changing).isdisjoint(names)

    def may_hold(self, fact: Atom) -> bool:
        if fact.name not in self._adders or self._is_initial(fact):
            return True  # It has been tested already, or is derived.
        return any(self._may_add(*adder, fact) for adder in self._adders[fact.name])

    def _may_add(self, action: Action, effect: Effect, added: Atom, fact: Atom) -> bool:
        scope = {each.name: each.type for each in (*action.parameters, *effect.variables)}
        binding = {}
        for term, name in zip(added.args, fact.args, strict=True):
            if term in scope and name in self._task.objects_of(scope[term]):
                binding[term] = name
        if substitute(added, binding) != fact:
            return False
        return not any(
            map(self._is_never_true, conjuncts(substitute(action.precondition, binding)))
        )

    def _is_never_true(self, condition: Condition) -> bool:
        """Whether this is a fact that :init lacks and nothing adds. Variables are not tried out."""
        if not isinstance(condition, Atom) or condition.name in ("=", *self._added):
            return False
        return is_ground(condition) and not self._is_initial(condition)

    def _is_initial(self, fact: Atom) -> bool:
        return fact.args in self._task.facts.get(fact.name, ())
