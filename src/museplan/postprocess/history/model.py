"""The history of a plan: its changes, and the reasons for its conditions."""

from __future__ import annotations

from dataclasses import dataclass, field
from enum import StrEnum
from typing import NamedTuple

from museplan.base.numbers import Number
from museplan.pddl.formula import Condition, Exists, Forall, Not
from museplan.pddl.temporal.footprints import Key

Value = bool | Number | None
"""The truth of a fact, or the value of a fluent. None if a fluent has no value."""


class Difference(NamedTuple):
    """A fact or a fluent that takes another value."""

    key: Key
    old: Value
    new: Value
    steps: tuple[int, ...] = ()
    """In an entry that is no one step's, the steps that change the fluent."""


class Reason(NamedTuple):
    """A ground condition, and the parts that make it hold or fail in one state."""

    condition: Condition
    holds: bool
    reads: tuple[Key, ...] = ()
    """The fact of a literal, or the fluents of a comparison."""
    parts: tuple[Reason, ...] = ()
    is_cut: bool = False
    """Whether a limit leaves out some parts."""

    @property
    def is_vacuous(self) -> bool:
        """Whether it is a quantifier for which types and static facts leave no instance."""
        core = self.condition.part if isinstance(self.condition, Not) else self.condition
        return isinstance(core, Exists | Forall) and not self.parts and not self.is_cut


class Need(NamedTuple):
    """What a step requires at one moment."""

    title: str
    reasons: list[Reason]
    """One for each conjunct."""
    is_after: bool = False
    """Whether it is read in the state after its frame's events, rather than before them."""

    @property
    def holds(self) -> bool:
        return all(reason.holds for reason in self.reasons)


class Kind(StrEnum):
    STEP = "step"
    """A step of a sequential plan."""
    START = "start"
    END = "end"
    INSTANT = "instant"
    TIMED_INITIAL = "timed initial"
    CONTINUOUS = "continuous"
    """What continuous effects have changed since the frame before."""
    TOGETHER = "together"
    """What simultaneous events change jointly: derived facts, and fluents that several add to."""
    OVER_ALL = "over all"
    """A step fails between its start and its end."""


@dataclass
class Entry:
    """Something that happens, with all that it changes."""

    kind: Kind
    step: int | None = None
    """The step's place in the plan, from 1."""
    name: str = ""
    """The step or the timed initial, in PDDL."""
    differences: list[Difference] = field(default_factory=list)
    needs: list[Need] = field(default_factory=list)
    fails: bool = False
    shares: bool = False
    """Whether it has a share in the differences of its frame's TOGETHER entry."""

    @property
    def is_idle(self) -> bool:
        """Whether it takes place, and changes nothing."""
        return not (self.differences or self.shares or self.fails)

    @property
    def title(self) -> str:
        """What happens, in words, without the `name`."""
        match self.kind:
            case Kind.STEP | Kind.INSTANT:
                return f"step {self.step}"
            case Kind.START | Kind.END:
                return f"{self.kind} of step {self.step}"
            case Kind.OVER_ALL:
                return f"during step {self.step}"
            case Kind.TIMED_INITIAL:
                return "timed initial"
            case Kind.CONTINUOUS:
                return "continuous change"
            case Kind.TOGETHER:
                return "the events at this time together"


class Frame(NamedTuple):
    """What lies between two states: a step of a sequential plan, or a happening."""

    time: Number | None
    """None in a plan without times."""
    entries: list[Entry]

    @property
    def fails(self) -> bool:
        return any(entry.fails for entry in self.entries)


class GoalPart(NamedTuple):
    """A conjunct of the goal, or an instance of a preference."""

    preference: str | None
    reasons: list[tuple[int, Reason]]
    """Each with the number of frames after which it applies. The first applies from the start."""


class History(NamedTuple):
    """All that a plan does, up to its failure if it has one."""

    derived_at_first: list[Key]
    """The derived facts of the initial state. The task has the rest of it."""
    frames: list[Frame]
    goal: list[GoalPart]
    explained: int
    """So many frames have their needs and the goal's reasons. Of the others, only the last has
    the goal's, and only one that fails has needs."""
