"""The paper's SASE encoding (section 3.1), with soft clauses for preferences and action costs.

In each step every variable makes exactly one transition, and each change belongs to exactly one
action. So no action changes what another in its step reads or changes, and they run in any order.
Numbers are the paper's classes of clauses. A variable for each value stands between the steps.
"""

from collections.abc import Sequence
from itertools import combinations

from pysat.formula import WCNF

from museplan.pddl import Plan
from museplan.planners.maxsat.sas import ANY, Sas, Transition, Values

_PAIRWISE = 5


class Encoding:
    """It starts with a horizon of 0. Values that cannot be reached yet get no variable."""

    def __init__(self, sas: Sas) -> None:
        self._sas, self._top, self._hard = sas, 0, list[list[int]]()
        self._holds = {pair: self._new() for pair in enumerate(sas.start)}
        self._hard += [[literal] for literal in self._holds.values()]  # (1)
        self._actions: list[tuple[int, int]] = []
        """The literal and the operator of each action variable, in the order of the steps."""

    def add_step(self) -> None:
        makers: dict[Transition, list[int]] = {Transition(x, v, v): [] for x, v in self._holds}
        for number, operator in enumerate(self._sas.operators):
            if self._may_hold(operator.needs):
                self._actions.append((action := self._new(), number))
                for transition in operator.transitions:
                    makers.setdefault(transition, []).append(action)
        by_variable: dict[int, list[int]] = {}
        into: dict[tuple[int, int], list[int]] = {}
        for (x, source, target), actions in makers.items():
            made = self._new()
            by_variable.setdefault(x, []).append(made)
            into.setdefault((x, target), []).append(made)
            self._hard += [[-action, made] for action in actions]  # (6)
            if source != ANY:
                self._hard.append([-made, self._holds[x, source]])  # (3)
            if source != target:
                self._hard.append([-made, *actions])  # (7)
                self._at_most_one(actions)  # (8)
        for transitions in by_variable.values():
            self._hard.append(transitions)  # (5)
            self._at_most_one(transitions)  # (4)
        self._holds = {pair: self._new() for pair in into}
        for pair, transitions in into.items():
            self._hard.append([-self._holds[pair], *transitions])
            self._hard += [[-made, self._holds[pair]] for made in transitions]

    def formula(self) -> WCNF | None:
        """None if the goal is plainly out of reach within this horizon."""
        if not any(map(self._may_hold, self._sas.goal)):
            return None
        formula = WCNF()
        formula.extend([self._any_of(self._sas.goal)])  # (2)
        for weight, ways in self._sas.wishes:
            formula.append([met := self._new()], weight)
            formula.append([-met, *self._any_of(ways)])
        for action, number in self._actions:
            if cost := self._sas.operators[number].cost:
                formula.append([-action], cost)
        formula.hard += self._hard
        formula.nv = self._top
        return formula

    def plan(self, true: set[int]) -> Plan:
        return tuple(self._sas.operators[n].step for action, n in self._actions if action in true)

    def _new(self) -> int:
        self._top += 1
        return self._top

    def _may_hold(self, values: Values) -> bool:
        return all(pair in self._holds for pair in values.items())

    def _any_of(self, ways: list[Values]) -> list[int]:
        chosen = []
        for values in filter(self._may_hold, ways):
            chosen.append(self._new())
            self._hard += [[-chosen[-1], self._holds[pair]] for pair in values.items()]
        return chosen

    def _at_most_one(self, literals: Sequence[int]) -> None:
        literals = list(literals)
        while len(literals) > _PAIRWISE:  # One new literal stands for the last three.
            some = self._new()
            self._at_most_one([*literals[-3:], -some])
            literals[-3:] = [some]
        self._hard += [[-one, -other] for one, other in combinations(literals, 2)]
