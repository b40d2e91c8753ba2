"""What all solving commands share: their options, limits, progress and output."""

import inspect
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Annotated, Any

from typer import Option

from museplan.api.options import split_options
from museplan.api.planners import AUTO, standby_workers
from museplan.api.solving import Answer, Request, export_request, plan
from museplan.base.errors import UnsupportedError
from museplan.cli import output
from museplan.cli.options import Jobs, Json, Keep, MemoryLimit, PlannerName, Seed, TimeLimit
from museplan.cli.stopping import Stopper
from museplan.runtime.result import Result, Status
from museplan.runtime.run import Run
from museplan.runtime.settings import DEFAULT_MEMORY_LIMIT, DEFAULT_TIME_LIMIT, Mode, Settings


def solving_command(ask: Callable[..., Request], family: str | None = None) -> Callable[..., None]:
    """Make a command from a function that reads the user's input and returns a Request.

    The command has that function's name, help and parameters, and then the shared options.
    `family` names the family that its tasks belong to, whose solver can then start early.
    """
    own = inspect.signature(ask).parameters
    shared = [
        parameter
        for parameter in inspect.signature(_answer).parameters.values()
        if parameter.kind is not parameter.POSITIONAL_ONLY
    ]

    def command(**given: Any) -> None:
        own_arguments = {name: given.pop(name) for name in own}
        _answer(partial(ask, **own_arguments), family, **given)

    # typer builds a command's options from what `inspect` tells it about the function.
    parameters = [*own.values(), *shared]
    command.__name__ = ask.__name__
    command.__doc__ = ask.__doc__
    command.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    vars(command)["__signature__"] = inspect.Signature(parameters)
    return command


def _answer(
    ask: Callable[[], Request],
    family: str | None,
    /,
    planner: PlannerName = AUTO,
    optimal: Annotated[bool, Option("--optimal", help="Spend the time on a proof.")] = False,
    options: Annotated[str, Option(metavar="TEXT", help="The planner's own options.")] = "",
    export: Annotated[Path | None, Option(metavar="DIR", help="Write the task as PDDL.")] = None,
    keep: Keep = None,
    time_limit: TimeLimit = DEFAULT_TIME_LIMIT,
    memory_limit: MemoryLimit = DEFAULT_MEMORY_LIMIT,
    seed: Seed = 0,
    jobs: Jobs = None,
    as_json: Json = False,
) -> None:
    mode = Mode.OPTIMAL if optimal else Mode.ANYTIME
    settings = Settings(
        mode, time_limit, memory_limit, seed, split_options(options), keep, jobs=jobs
    )
    # A worker that starts early has a temporary directory, so its files could not be kept.
    early_workers = standby_workers(None if keep else family, planner)

    request = None
    result: Result | None
    with Stopper(time_limit) as stopper:
        try:
            with early_workers as standby:
                request = ask()
                output.warn(request.task.warnings)
                if export:
                    export_request(request, export)
                settings = request.settings(settings)
                printer = output.ProgressPrinter()
                run = Run(request.task, settings, stopper.started, printer, standby, printer.turn)
                with run:
                    stopper.run = run
                    result = plan(run, planner, request)
            # The task's own warnings come first, and have been shown.
            output.warn(result.warnings[len(request.task.warnings) :])
        except UnsupportedError as error:
            result = Result(Status.UNSUPPORTED, planner, stopper.elapsed, message=str(error))
        except KeyboardInterrupt:
            result = Result(Status.TIMEOUT, planner, stopper.elapsed, message=stopper.reason)
        except MemoryError:
            result = None  # Only leaving this block frees what has been read.
        if result is None:
            message = "ran out of memory while reading the input"
            result = Result(Status.OUT_OF_MEMORY, planner, stopper.elapsed, message=message)

    output.save_log(result)
    answer = request.answer(result) if request else Answer("")
    output.finish(result.status, output.summary(result), result.to_json(), answer, as_json)
