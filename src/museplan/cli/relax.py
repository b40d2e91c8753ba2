"""`museplan relax`."""

from pathlib import Path
from typing import Annotated

from typer import Option

from museplan.api.solving import Answer
from museplan.base.errors import UnsupportedError
from museplan.base.numbers import brief
from museplan.base.writing import check_picture, check_writable
from museplan.cli import output
from museplan.cli.options import (
    DomainFile,
    Json,
    MemoryLimit,
    PlanFile,
    ProblemFile,
    Seed,
    TimeLimit,
)
from museplan.cli.stopping import Stopper
from museplan.pddl import read_plan, read_task
from museplan.postprocess import drawing
from museplan.postprocess.relaxation import Aim, Relaxation, relax_plan
from museplan.runtime.result import Status
from museplan.runtime.run import Run
from museplan.runtime.settings import DEFAULT_MEMORY_LIMIT, DEFAULT_TIME_LIMIT, Settings


def relax(
    domain: DomainFile,
    problem: ProblemFile,
    plan: PlanFile,
    mode: Annotated[
        Aim, Option(help="Keep the plan's order, allow any, or drop steps as well.")
    ] = Aim.DEORDER,
    dot: Annotated[Path | None, Option(metavar="FILE", help="Write it for Graphviz.")] = None,
    picture: Annotated[Path | None, Option(metavar="FILE", help="Draw it, as SVG.")] = None,
    planner: Annotated[
        str, Option(metavar="NAME", help="maxsat, which auto chooses; or relaxer, with no proof.")
    ] = "auto",
    time_limit: TimeLimit = DEFAULT_TIME_LIMIT,
    memory_limit: MemoryLimit = DEFAULT_MEMORY_LIMIT,
    seed: Seed = 0,
    as_json: Json = False,
) -> None:
    """Turn a plan into a partial order with as few orderings as possible."""
    settings = Settings(time_limit=time_limit, memory_limit=memory_limit, seed=seed)
    if dot:
        check_writable(dot, domain, problem, plan)
    if picture:
        check_picture(picture, domain, problem, plan)
    with Stopper(time_limit) as stopper:
        try:
            task = read_task(domain, problem)
            output.warn(task.warnings)
            with Run(task, settings, stopper.started) as stopper.run:
                relaxed = relax_plan(stopper.run, read_plan(plan), mode, planner, _progress)
        except (UnsupportedError, KeyboardInterrupt) as error:
            status = Status.UNSUPPORTED if isinstance(error, UnsupportedError) else Status.TIMEOUT
            relaxed = Relaxation(status, planner, stopper.elapsed, str(error) or stopper.reason)
    answer = Answer("")
    if relaxed.plan is not None:
        drawings = {dot: drawing.dot, picture: drawing.svg}
        files = {path: draw(relaxed) for path, draw in drawings.items() if path}
        answer = Answer(drawing.listing(relaxed), files=files)
    output.finish(relaxed.status, _summary(relaxed), relaxed.to_json(), answer, as_json)


def _progress(seconds: float, planner: str, steps: int, orderings: int) -> None:
    output.note(f"{seconds:6.1f} s  {planner}: {steps:,} actions, {orderings:,} orderings")


def _summary(relaxed: Relaxation) -> str:
    if relaxed.value is None:
        return f"{relaxed.status}: {relaxed.message}"
    bound = f", bound {relaxed.bound}" * (relaxed.bound not in (None, relaxed.orderings))
    line = f"{relaxed.status}: {drawing.counts(relaxed)}{bound}, value {brief(relaxed.value)}"
    line += f", by {relaxed.planner} in {relaxed.seconds:.1f} s"
    return f"{line}; {relaxed.message}" if relaxed.message else line
