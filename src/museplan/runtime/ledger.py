"""What the planners of one solve have found and proven. Only `Run` uses this."""

import threading
from dataclasses import dataclass, field

from museplan.base.numbers import Number
from museplan.pddl import Plan
from museplan.runtime.result import Improvement, Outcome


@dataclass(frozen=True)
class Best:
    """The best validated plan so far."""

    plan: Plan
    value: Number
    raw_value: Number
    """The value of the plan as the planner gave it, before post-processing."""
    planner: str


@dataclass
class Ledger:
    """The state that a run shares with its views. Hold `lock` to change it."""

    warnings: list[str]
    best: Best | None = None
    bound: Number | None = None
    prover: str = ""
    """The planner that gave the bound."""
    running: tuple[str, ...] = ()
    """The members of a portfolio that have a core."""
    improvements: list[Improvement] = field(default_factory=list)
    failures: list[tuple[str, Outcome]] = field(default_factory=list)
    reserved_seconds: float = 0
    lock: threading.RLock = field(default_factory=threading.RLock)
