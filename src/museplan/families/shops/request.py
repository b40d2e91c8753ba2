"""A user's shop as a request to the pipeline, and its answer in the user's own names."""

from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from museplan.base.numbers import Number, exact
from museplan.families.request import Answer, Request
from museplan.families.shops.files.formats import ShopFile
from museplan.families.shops.milestones import with_milestones, without_milestones
from museplan.families.shops.model import Schedule
from museplan.families.shops.pddl.recognition import encoding_of
from museplan.families.shops.recognised import ShopTask
from museplan.families.shops.views.text import gantt_chart, schedule_table
from museplan.pddl import Plan
from museplan.postprocess.timeline.terminal import Screen
from museplan.runtime.result import Result, json_number
from museplan.runtime.settings import GoodEnough, Settings


class ScheduledOperation(NamedTuple):
    """One row of a schedule."""

    job: int
    """From 0, in the order of the file."""
    operation: int
    """From 0 within its job."""
    machine: int | str
    """As the file numbers or names it."""
    start: Number
    end: Number
    job_name: str
    operation_name: str

    def to_json(self) -> dict[str, object]:
        return self._asdict() | {"start": json_number(self.start), "end": json_number(self.end)}


class ShopRequest(Request):
    """If `html` is given, the answer holds a page to be written there."""

    def __init__(self, file: ShopFile, screen: Screen, html: Path | None = None) -> None:
        self._file = file
        self._shop = file.shop
        self._screen = screen
        self._html = html
        self._encoding = encoding_of(without_milestones(file.shop))

        self.task = replace(self._encoding.task(), warnings=tuple(file.warnings))
        self.legend = self._encoding.names.legend(self._encoding.shop)
        self.recognised = ShopTask(self._encoding)

    def settings(self, given: Settings) -> Settings:
        # Other temporal runs stop a little short of their bound, which no plan of theirs can meet.
        return replace(given, good_enough=GoodEnough(seconds=0, gap=0))

    def answer(self, result: Result) -> Answer:
        fields = {"objective": self._shop.objective.value, "operations": None}
        if result.plan is None:
            return Answer("", fields)
        operations = [each.to_json() for each in self.operations(result.plan)]
        files = {self._html: self.page(result)} if self._html else {}
        return Answer(self.text(result.plan), fields | {"operations": operations}, files)

    def operations(self, plan: Plan) -> list[ScheduledOperation]:
        """Return the plan's operations, job by job."""
        shop = self._shop
        operations = []
        for index, placement in sorted(self._schedule(plan).items()):
            job = shop.job_of[index]
            machine = shop.machines[placement.mode.machine].name
            scheduled = ScheduledOperation(
                job,
                operation=index - shop.chains[job].start,
                machine=int(machine) if self._file.is_numbered else machine,
                start=exact(placement.start * shop.tick),
                end=exact(placement.end * shop.tick),
                job_name=shop.jobs[job].name,
                operation_name=shop.operations[index].name,
            )
            operations.append(scheduled)
        return operations

    def text(self, plan: Plan) -> str:
        """Return the plan's table and its Gantt chart."""
        schedule = self._schedule(plan)
        chart = gantt_chart(self._shop, schedule, self._screen)
        return f"{schedule_table(self._shop, schedule)}\n{chart}"

    def page(self, result: Result) -> str:
        """Return the HTML page of a result that has a plan."""
        from museplan.families.shops.views.page import page  # Imports jinja2.

        assert result.plan is not None
        return page(self._file.name, self._shop, self._schedule(result.plan), result)

    def _schedule(self, plan: Plan) -> Schedule:
        return with_milestones(self._shop, self._encoding.schedule(plan))
