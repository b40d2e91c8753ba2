"""Translates repeated activities into a task of domains/activities/domain.pddl."""

from dataclasses import replace

from museplan.families.shops.model import Schedule
from museplan.families.shops.pddl.encoding import Encoding, InitialState, typed
from museplan.families.shops.rules import Rule, Template
from museplan.pddl import Task
from museplan.pddl.library import template
from museplan.pddl.step import TimedStep


def domain() -> Task:
    """Return a task that has the domain, the goal and the metric of all repeated activities."""
    return template("activities", "example")


class ActivityEncoding(Encoding):
    """For a shop with rules. It has no capacities, setups, windows or costs."""

    processing_actions = ("perform",)

    def task(self, name: str = "activities") -> Task:
        names = self.names
        runs = [*names.operations, names.start]
        state = self._chains_and_modes()
        state.add("wound")
        state.values["tick"][()] = self.shop.tick
        state.values["now"][()] = 0
        for run in runs:
            state.values["began"][run,] = 0
            state.values["ended"][run,] = 0

        for activity, chain in zip(names.jobs, self.shop.chains, strict=True):
            state.values["runs"][activity,] = 0
            state.values["least-runs"][activity,] = 0
            state.values["most-runs"][activity,] = len(chain)
            for index in chain:
                state.add("run-of", names.operations[index], activity)
        for rule in self.shop.rules:
            for part in rule.parts:
                self._add_rule(state, part)

        return replace(
            domain(),
            name=name,
            objects=typed(activity=names.jobs, run=runs, resource=names.machines),
            facts=dict(state.facts),
            values=dict(state.values),
        )

    def _add_rule(self, state: InitialState, rule: Rule) -> None:
        activity = self.names.jobs[rule.first]
        if rule.template is Template.EXISTENCE:
            least = state.values["least-runs"]
            least[activity,] = max(least[activity,], rule.runs)
        elif rule.template is Template.ABSENCE:
            most = state.values["most-runs"]
            most[activity,] = min(most[activity,], rule.runs - 1)
        else:
            state.add(rule.template.value, activity, self.names.jobs[rule.second])

    def _steps(self, schedule: Schedule) -> list[TimedStep]:
        if not schedule:
            return []
        clock = TimedStep("keep-time", (), 0, self._time(self.shop.value(schedule)))
        runs = [self._processing("perform", run, placement) for run, placement in schedule.items()]
        return [clock, *runs]
