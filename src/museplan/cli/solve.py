"""`museplan solve`."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Annotated

from typer import Option

from museplan import pipeline
from museplan.cli import output
from museplan.cli.options import Domain, Problem
from museplan.families import recognise
from museplan.family import Answer, Recognised, Request
from museplan.files.library import find_task
from museplan.files.writing import check_writable
from museplan.pddl import InputError, Task, plan_text, read_task
from museplan.planners.result import Result
from museplan.planners.settings import Mode, Settings


def solve(
    domain: Domain,
    problem: Problem = None,
    mode: Annotated[
        Mode | None, Option(help="By default anytime if there is a metric, else satisficing.")
    ] = None,
    as_written: Annotated[
        bool, Option("--as-written", help="Use no encoding or solver of a problem family.")
    ] = False,
    shorten: Annotated[bool, Option(help="Remove steps that the plan does not need.")] = True,
    plan: Annotated[Path | None, Option(metavar="FILE", help="Write the plan here.")] = None,
) -> Request:
    """Plan a PDDL task, and validate the plan."""
    if problem is None:
        domain, problem = find_task(domain)
        output.note(f"solving {problem}")
    if plan:
        check_writable(plan, domain, problem)
    task = read_task(domain, problem)
    return _TaskRequest(task, None if as_written else recognise(task), mode, shorten, plan)


@dataclass
class _TaskRequest(Request):
    task: Task
    recognised: Recognised | None
    mode: Mode | None
    shorten: bool
    file: Path | None

    def settings(self, given: Settings) -> Settings:
        given = replace(given, shorten=self.shorten)
        if given.mode is not Mode.OPTIMAL:
            return replace(given, mode=pipeline.mode_for(self.task, self.mode))
        if self.mode not in (None, Mode.OPTIMAL):
            raise InputError(f"--optimal contradicts --mode {self.mode}")
        return given

    def answer(self, result: Result) -> Answer:
        if result.plan is None:
            return Answer("")
        steps = plan_text(result.plan)
        text = self.recognised.describe(result.plan) if self.recognised else steps
        return Answer(text, files={self.file: steps} if self.file else {})
