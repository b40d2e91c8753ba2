"""A shop and its schedules. Jobs, operations, machines and families are numbered from 0.

All times are whole numbers of *ticks*, and all costs whole numbers of *coins*. The shop says what
a tick and a coin are in the user's units.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum
from fractions import Fraction
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from museplan.base.numbers import Number, exact
from museplan.families.shops.rules import Rule

MAX_OPERATIONS = 20_000
MAX_MODES = 500_000
MAX_RUNS = 100
"""Of one activity. A rule has constraints for each pair of runs."""
MAX_SETUPS = 2_000_000
"""For the pairs of an operation and a family, over all machines with setups."""
MAX_AMOUNT = 10**9
"""For a time, a demand or a cost. Sums of these fit the 64 bits of the solvers."""
FINEST_UNIT = Fraction(1, 1000)
"""The least tick or coin. A tick must be well above the tolerance of a temporal plan's times."""


class Objective(StrEnum):
    MAKESPAN = "makespan"
    """The time at which the last operation ends."""
    COST = "cost"
    """The sum of the costs of the chosen modes."""


class Mode(NamedTuple):
    """One way to do an operation."""

    machine: int
    time: int
    demand: int = 1
    """How much of the machine's capacity it takes."""
    cost: int = 0


class Operation(NamedTuple):
    name: str
    modes: tuple[Mode, ...]
    """At most one for each machine."""
    family: int = 0
    """Operations of one family have the same setup times."""

    @property
    def least_time(self) -> int:
        return min(mode.time for mode in self.modes)


class Job(NamedTuple):
    """A chain of operations. Each starts no earlier than the one before it ends."""

    name: str
    operations: tuple[Operation, ...]
    release: int = 0
    deadline: int | None = None

    @property
    def least_time(self) -> int:
        return sum(operation.least_time for operation in self.operations)


class Machine(NamedTuple):
    name: str
    capacity: int = 1
    setups: Mapping[tuple[int, int], int] = {}
    """By two families, the idle time between an operation and the machine's next one.

    Times of 0 are left out. Only a machine of capacity 1 has setups.
    """


class Placement(NamedTuple):
    """How and when an operation is done."""

    mode: Mode
    start: int

    @property
    def end(self) -> int:
        return self.start + self.mode.time


Schedule = dict[int, Placement]
"""The placement of each operation, by its index in `Shop.operations`."""


@dataclass(frozen=True)
class Shop:
    jobs: tuple[Job, ...]
    machines: tuple[Machine, ...]
    objective: Objective = Objective.MAKESPAN
    families: tuple[str, ...] = ("any",)
    rules: tuple[Rule, ...] = ()
    """With rules, each job is an *activity*, and its operations are the runs that it may have.

    These have the same modes. A schedule takes the first so many of them, and perhaps none.
    """
    tick: Number = 1
    coin: Number = 1

    @cached_property
    def operations(self) -> tuple[Operation, ...]:
        """The operations of all jobs, job by job."""
        return tuple(operation for job in self.jobs for operation in job.operations)

    @cached_property
    def chains(self) -> tuple[range, ...]:
        """For each job, the indices of its operations."""
        chains = []
        first = 0
        for job in self.jobs:
            chains.append(range(first, first + len(job.operations)))
            first += len(job.operations)
        return tuple(chains)

    @cached_property
    def job_of(self) -> tuple[int, ...]:
        """For each operation, its job."""
        return tuple(job for job, chain in enumerate(self.chains) for _ in chain)

    @cached_property
    def precedences(self) -> tuple[tuple[int, int], ...]:
        """Each operation with the next one of its job."""
        return tuple(pair for chain in self.chains for pair in pairwise(chain))

    @cached_property
    def candidates(self) -> tuple[dict[int, Mode], ...]:
        """For each machine, the operations that it can do, with their modes there."""
        candidates: tuple[dict[int, Mode], ...] = tuple({} for _ in self.machines)
        for index, operation in enumerate(self.operations):
            for mode in operation.modes:
                candidates[mode.machine][index] = mode
        return candidates

    @property
    def has_setups(self) -> bool:
        return any(machine.setups for machine in self.machines)

    @property
    def has_deadlines(self) -> bool:
        return any(job.deadline is not None for job in self.jobs)

    @property
    def is_unary(self) -> bool:
        """Whether each machine does one operation at a time."""
        return all(machine.capacity == 1 for machine in self.machines)

    @property
    def has_chains(self) -> bool:
        """Whether any job has more than one operation."""
        return len(self.operations) > len(self.jobs)

    @property
    def setup_arcs(self) -> int:
        """The pairs of operations that may follow one another on a machine with setups."""
        pairs = zip(self.machines, self.candidates, strict=True)
        return sum(len(candidates) ** 2 for machine, candidates in pairs if machine.setups)

    def families_on(self, machine: int) -> list[int]:
        """Return the families of the operations that the machine can do, in order."""
        return sorted({self.operations[each].family for each in self.candidates[machine]})

    def setup(self, machine: int, before: int, after: int) -> int:
        """Return the machine's setup time between two operations that it does in a row."""
        pair = (self.operations[before].family, self.operations[after].family)
        return self.machines[machine].setups.get(pair, 0)

    def value(self, schedule: Schedule) -> int:
        """Return the schedule's makespan in ticks, or its cost in coins."""
        if self.objective is Objective.COST:
            return sum(placement.mode.cost for placement in schedule.values())
        return max((placement.end for placement in schedule.values()), default=0)

    def in_users_units(self, value: int) -> Number:
        """Return a value of the objective as the user counts it."""
        unit = self.coin if self.objective is Objective.COST else self.tick
        return exact(value * unit)


def sequences(schedule: Schedule) -> dict[int, list[int]]:
    """Return, for each machine that is used, its operations in the order of their starts."""
    by_machine: dict[int, list[int]] = {}
    for operation in sorted(schedule, key=lambda each: schedule[each].start):
        by_machine.setdefault(schedule[operation].mode.machine, []).append(operation)
    return by_machine
