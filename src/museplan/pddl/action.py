"""Instantaneous actions."""

from collections.abc import Iterator
from dataclasses import dataclass

from museplan.pddl.formula import Atom, Condition, Effect, Not, Update, Variable


@dataclass(frozen=True)
class Action:
    """An action schema. A step of a plan applies it to objects for its parameters."""

    name: str
    parameters: tuple[Variable, ...]
    precondition: Condition
    effects: tuple[Effect, ...]

    def updates(self) -> Iterator[tuple[Effect, Update]]:
        """Yield each numeric effect, together with its change."""
        for effect in self.effects:
            if isinstance(effect.change, Update):
                yield effect, effect.change

    def changed_atoms(self) -> Iterator[Atom]:
        """Yield each atom that an effect adds or deletes."""
        for effect in self.effects:
            match effect.change:
                case (Atom() as atom) | Not(Atom() as atom):
                    yield atom
