"""Translates a shop into a task of domains/shop/domain.pddl, and its schedules into plans."""

from dataclasses import replace
from itertools import product

from museplan.base.numbers import exact
from museplan.families.shops.model import Objective, Schedule, sequences
from museplan.families.shops.pddl.encoding import Encoding, InitialState, typed
from museplan.pddl import Task
from museplan.pddl.durative import TimedInitial
from museplan.pddl.formula import TOTAL_TIME, And, Atom, Fluent, Not
from museplan.pddl.library import template
from museplan.pddl.step import TimedStep
from museplan.pddl.task import Metric

TOTAL_COST = Fluent("total-cost")


def domain() -> Task:
    """Return a task that has the shop domain."""
    return template("shop", "example")


class ShopEncoding(Encoding):
    """For a shop without rules, in which every operation takes time."""

    processing_actions = ("process", "process-after")

    def task(self, name: str = "shop") -> Task:
        shop = self.shop
        names = self.names
        state = self._chains_and_modes()
        state.values["total-cost"][()] = 0
        for machine in range(len(shop.machines)):
            self._add_machine(state, machine)
        timed_initials = self._add_windows(state)

        last_operations = [names.operations[chain[-1]] for chain in shop.chains]
        return replace(
            domain(),
            name=name,
            objects=typed(
                job=names.jobs,
                operation=[*names.operations, names.start],
                machine=names.machines,
                family=names.families,
            ),
            facts=dict(state.facts),
            values=dict(state.values),
            timed_initials=timed_initials,
            goal=And(tuple(Atom("done", (operation,)) for operation in last_operations)),
            metric=Metric(TOTAL_COST if shop.objective is Objective.COST else TOTAL_TIME),
        )

    def _add_machine(self, state: InitialState, number: int) -> None:
        machine = self.shop.machines[number]
        name = self.names.machines[number]
        state.values["capacity"][name,] = machine.capacity
        for operation, mode in self.shop.candidates[number].items():
            args = (name, self.names.operations[operation])
            state.values["demand"][args] = mode.demand
            state.values["cost"][args] = exact(mode.cost * self.shop.coin)
        if machine.setups:
            self._add_setups(state, number)
        else:
            state.add("no-setups", name)

    def _add_setups(self, state: InitialState, number: int) -> None:
        names = self.names
        machine = names.machines[number]
        setups = self.shop.machines[number].setups
        families = self.shop.families_on(number)

        state.add("latest", machine, names.start)
        for family in families:  # The first operation needs no setup.
            state.add("ready", machine, names.start, names.families[family])
        for before, after in product(families, repeat=2):
            args = (machine, names.families[before], names.families[after])
            state.values["setup-time"][args] = self._time(setups.get((before, after), 0))
        for operation in self.shop.candidates[number]:
            own_family = self.shop.operations[operation].family
            name = names.operations[operation]
            state.add("of-family", name, names.families[own_family])
            for family in families:
                if (own_family, family) not in setups:
                    state.add("ready", machine, name, names.families[family])

    def _add_windows(self, state: InitialState) -> tuple[TimedInitial, ...]:
        """Add what holds of the jobs at time 0, and return their later releases and deadlines."""
        timed = []
        for job, name in zip(self.shop.jobs, self.names.jobs, strict=True):
            if job.release:
                timed.append(TimedInitial(self._time(job.release), Atom("released", (name,))))
            else:
                state.add("released", name)
            state.add("in-time", name)
            if job.deadline is not None:
                timed.append(TimedInitial(self._time(job.deadline), Not(Atom("in-time", (name,)))))
        return tuple(sorted(timed, key=lambda each: each.time))

    def _steps(self, schedule: Schedule) -> list[TimedStep]:
        steps = []
        for machine, sequence in sequences(schedule).items():
            if self.shop.machines[machine].setups:
                steps += self._steps_with_setups(machine, sequence, schedule)
            else:
                steps += [self._processing("process", each, schedule[each]) for each in sequence]
        return steps

    def _steps_with_setups(
        self, machine: int, sequence: list[int], schedule: Schedule
    ) -> list[TimedStep]:
        names = self.names
        steps = []
        last = None
        for operation in sequence:
            last_name = names.start if last is None else names.operations[last]
            family = self._family(operation)
            if last is not None and (setup := self.shop.setup(machine, last, operation)):
                args = (names.machines[machine], last_name, self._family(last), family)
                start = self._time(schedule[last].end)
                steps.append(TimedStep("set-up", args, start, self._time(setup)))
            placement = schedule[operation]
            steps.append(self._processing("process-after", operation, placement, last_name, family))
            last = operation
        return steps

    def _family(self, operation: int) -> str:
        return self.names.families[self.shop.operations[operation].family]
