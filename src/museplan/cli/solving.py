"""What all solving commands share: their options, limits, progress and output."""

import inspect
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Annotated, Any

from typer import Option

from museplan import pipeline
from museplan.cli import output
from museplan.cli.options import Json, Keep, MemoryLimit, PlannerName, Seed, TimeLimit
from museplan.cli.stopping import Stopper
from museplan.family import Answer, Request, Solver
from museplan.generation import write_tasks
from museplan.pddl import UnsupportedError
from museplan.planners.result import Result, Status
from museplan.planners.run import Run
from museplan.planners.settings import DEFAULT_MEMORY_LIMIT, DEFAULT_TIME_LIMIT, Mode, Settings


def solving_command(
    ask: Callable[..., Request], likely: Solver | None = None
) -> Callable[..., None]:
    """A command with the parameters of `ask` and the shared ones. `likely` gets a head start."""
    own = inspect.signature(ask).parameters
    shared = list(inspect.signature(_answer).parameters.values())[2:]

    def command(**given: Any) -> None:
        _answer(partial(ask, **{name: given.pop(name) for name in own}), likely, **given)

    parameters = [*own.values(), *shared]
    command.__name__, command.__doc__ = ask.__name__, ask.__doc__
    command.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    vars(command)["__signature__"] = inspect.Signature(parameters)
    return command


def _answer(
    ask: Callable[[], Request],
    likely: Solver | None,
    planner: PlannerName = pipeline.AUTO,
    optimal: Annotated[bool, Option("--optimal", help="Spend the time on a proof.")] = False,
    options: Annotated[str, Option(metavar="TEXT", help="The planner's own options.")] = "",
    export: Annotated[Path | None, Option(metavar="DIR", help="Write the task as PDDL.")] = None,
    keep: Keep = None,
    time_limit: TimeLimit = DEFAULT_TIME_LIMIT,
    memory_limit: MemoryLimit = DEFAULT_MEMORY_LIMIT,
    seed: Seed = 0,
    as_json: Json = False,
) -> None:
    mode = Mode.OPTIMAL if optimal else Mode.ANYTIME
    settings = Settings(mode, time_limit, memory_limit, seed, pipeline.split(options), keep)
    kernels = likely.kernels if likely and planner in (pipeline.AUTO, likely.name) else None
    request = None
    with Stopper(time_limit) as stopper:
        try:
            with ExitStack() as stack:
                standby = stack.enter_context(kernels.standby()) if kernels and not keep else []
                request = ask()
                task = request.task
                output.warn(task.warnings)
                if export:
                    write_tasks([task], export, {task.name: request.legend})
                settings, progress = request.settings(settings), output.ProgressPrinter()
                with Run(task, settings, stopper.started, progress) as stopper.run:
                    stopper.run.standby = standby
                    result = pipeline.plan(stopper.run, planner, request.recognised)
            output.warn(result.warnings[len(task.warnings) :])
        except (UnsupportedError, KeyboardInterrupt) as error:
            status = Status.UNSUPPORTED if isinstance(error, UnsupportedError) else Status.TIMEOUT
            result = Result(status, planner, stopper.elapsed, message=str(error) or stopper.reason)
    if result.message == "interrupted":
        result = replace(result, message=stopper.reason)
    output.save_log(result)
    answer = request.answer(result) if request else Answer("")
    output.finish(result.status, output.summary(result), result.to_json(), answer, as_json)
