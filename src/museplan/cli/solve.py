"""`museplan solve`."""

import json
from dataclasses import replace
from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

from museplan import pipeline
from museplan.cli import output
from museplan.cli.options import Json, Keep, MemoryLimit, PlannerName, Seed, TimeLimit
from museplan.cli.stopping import Stopper
from museplan.families import recognise
from museplan.files.library import find_task
from museplan.files.writing import check_writable, write_text
from museplan.pddl import InputError, Task, UnsupportedError, plan_text, read_task
from museplan.planners.result import Result, Status
from museplan.planners.run import Run
from museplan.planners.settings import DEFAULT_MEMORY_LIMIT, DEFAULT_TIME_LIMIT, Mode, Settings


def solve(
    domain: Annotated[Path, Argument(help="A domain file; or NAME or NAME/PROBLEM in domains/.")],
    problem: Annotated[Path | None, Argument(help="A problem file.")] = None,
    planner: PlannerName = pipeline.AUTO,
    optimal: Annotated[bool, Option("--optimal", help="Short for --mode optimal.")] = False,
    mode: Annotated[
        Mode | None, Option(help="By default anytime if there is a metric, else satisficing.")
    ] = None,
    as_written: Annotated[
        bool, Option("--as-written", help="Use no encoding or solver of a problem family.")
    ] = False,
    options: Annotated[str, Option(metavar="TEXT", help="The planner's own options.")] = "",
    plan: Annotated[Path | None, Option(metavar="FILE", help="Write the plan here.")] = None,
    keep: Keep = None,
    time_limit: TimeLimit = DEFAULT_TIME_LIMIT,
    memory_limit: MemoryLimit = DEFAULT_MEMORY_LIMIT,
    seed: Seed = 0,
    as_json: Json = False,
) -> None:
    """Plan a PDDL task, and validate the plan."""
    if optimal and mode not in (None, Mode.OPTIMAL):
        raise InputError(f"--optimal contradicts --mode {mode}")
    settings = Settings(Mode.ANYTIME, time_limit, memory_limit, seed, pipeline.split(options), keep)
    if problem is None:
        domain, problem = find_task(domain)
        output.note(f"solving {problem}")
    if plan:
        check_writable(plan, domain, problem)
    task: Task | None = None
    with Stopper(time_limit) as stopper:
        try:
            task = read_task(domain, problem)
            output.warn(task.warnings)
            settings = replace(
                settings, mode=pipeline.mode_for(task, Mode.OPTIMAL if optimal else mode)
            )
            with Run(task, settings, stopper.started, output.ProgressPrinter()) as stopper.run:
                result = pipeline.plan(stopper.run, planner, as_written)
            output.warn(result.warnings[len(task.warnings) :])
        except (UnsupportedError, KeyboardInterrupt) as error:
            status = Status.UNSUPPORTED if isinstance(error, UnsupportedError) else Status.TIMEOUT
            result = Result(status, planner, stopper.elapsed, message=str(error) or stopper.reason)
    if result.message == "interrupted":
        result = replace(result, message=stopper.reason)
    _print(task, result, as_json)
    if plan and result.plan is not None:
        write_text(plan, plan_text(result.plan))
    raise Exit(0 if result.status.has_plan else 1)


def _print(task: Task | None, result: Result, as_json: bool) -> None:
    output.save_log(result)
    if as_json:
        print(json.dumps(result.to_json()))
        output.note(output.summary(result))
        return
    if task and result.plan is not None:
        recognised = recognise(task)
        print(recognised.describe(result.plan) if recognised else plan_text(result.plan), end="")
    print(f"; {output.summary(result)}" if result.plan is not None else output.summary(result))
