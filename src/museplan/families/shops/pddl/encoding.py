"""What the encodings of shops and of repeated activities share."""

from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction
from math import floor

from museplan.base.numbers import Number, exact
from museplan.families.shops.model import Placement, Schedule, Shop
from museplan.families.shops.pddl.names import Names
from museplan.pddl import Plan, Task
from museplan.pddl.formula import Args
from museplan.pddl.step import TimedStep
from museplan.pddl.task import DEFAULT_TOLERANCE


class InitialState:
    """The facts and values of a task that is being built."""

    def __init__(self) -> None:
        self.facts: dict[str, set[Args]] = defaultdict(set)
        self.values: dict[str, dict[Args, Number]] = defaultdict(dict)

    def add(self, predicate: str, *args: str) -> None:
        self.facts[predicate].add(args)


class Encoding(ABC):
    """A shop, together with a PDDL name for all that it has. By default the names are made up."""

    processing_actions: tuple[str, ...]
    """The actions that do an operation. Their first two arguments are it and its machine."""

    def __init__(self, shop: Shop, names: Names | None = None) -> None:
        self.shop = shop
        self.names = names or Names.made_for(shop)

    @abstractmethod
    def task(self, name: str = "shop") -> Task:
        """Return the task whose plans are the shop's schedules."""

    @abstractmethod
    def _steps(self, schedule: Schedule) -> list[TimedStep]:
        """Return the steps of a schedule's plan, in any order."""

    def plan(self, schedule: Schedule) -> Plan:
        return tuple(sorted(self._steps(schedule), key=lambda step: step.start))

    def schedule(self, plan: Plan) -> Schedule:
        """Return the schedule of a plan, with its starts rounded down to whole ticks."""
        operation_of = {name: index for index, name in enumerate(self.names.operations)}
        machine_of = {name: index for index, name in enumerate(self.names.machines)}
        schedule = {}
        for step in plan:
            if isinstance(step, TimedStep) and step.action in self.processing_actions:
                operation = operation_of[step.args[0]]
                mode = self.shop.candidates[machine_of[step.args[1]]][operation]
                # A time that is within the tolerance of the next tick stands for that tick.
                start = floor(Fraction(step.start + DEFAULT_TOLERANCE) / self.shop.tick)
                schedule[operation] = Placement(mode, start)
        return schedule

    def _time(self, ticks: int) -> Number:
        return exact(ticks * self.shop.tick)

    def _chains_and_modes(self) -> InitialState:
        """Return the part of the initial state that both domains have."""
        state = InitialState()
        names = self.names
        state.add("done", names.start)
        for index, operation in enumerate(self.shop.operations):
            name = names.operations[index]
            job = names.jobs[self.shop.job_of[index]]
            state.add("waiting", name)
            state.add("follows", name, names.previous(self.shop, index), job)
            for mode in operation.modes:
                machine = names.machines[mode.machine]
                state.add("can-do", machine, name)
                state.values["time-on"][machine, name] = self._time(mode.time)
        for machine in names.machines:
            state.values["load"][machine,] = 0
        return state

    def _processing(
        self, action: str, operation: int, placement: Placement, *more_args: str
    ) -> TimedStep:
        """Return the step that does an operation."""
        args = (
            self.names.operations[operation],
            self.names.machines[placement.mode.machine],
            self.names.jobs[self.shop.job_of[operation]],
            self.names.previous(self.shop, operation),
            *more_args,
        )
        return TimedStep(action, args, self._time(placement.start), self._time(placement.mode.time))


def typed(**names_by_type: Sequence[str]) -> dict[str, tuple[str, ...]]:
    """Return a task's objects, given the names of each type."""
    return {name: (kind,) for kind, names in names_by_type.items() for name in names}
