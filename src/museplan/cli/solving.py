"""What all solving commands share: their options, limits, progress and output."""

import inspect
from collections.abc import Callable
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from typing import Annotated, Any

from typer import Option

from museplan.api.options import split_options
from museplan.api.planners import AUTO, standby_workers
from museplan.api.solving import Answer, Request, export_request, plan
from museplan.base.errors import UnsupportedError
from museplan.cli import output
from museplan.cli.options import Json, Keep, MemoryLimit, PlannerName, Seed, TimeLimit
from museplan.cli.stopping import Stopper
from museplan.runtime.result import Result, Status
from museplan.runtime.run import Run
from museplan.runtime.settings import DEFAULT_MEMORY_LIMIT, DEFAULT_TIME_LIMIT, Mode, Settings


def solving_command(ask: Callable[..., Request], family: str | None = None) -> Callable[..., None]:
    """Return a command with the parameters of `ask` and the shared ones."""
    own = inspect.signature(ask).parameters
    shared = list(inspect.signature(_answer).parameters.values())[2:]

    def command(**given: Any) -> None:
        _answer(partial(ask, **{name: given.pop(name) for name in own}), family, **given)

    parameters = [*own.values(), *shared]
    command.__name__, command.__doc__ = ask.__name__, ask.__doc__
    command.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    vars(command)["__signature__"] = inspect.Signature(parameters)
    return command


def _answer(
    ask: Callable[[], Request],
    family: str | None,
    planner: PlannerName = AUTO,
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
    settings = Settings(mode, time_limit, memory_limit, seed, split_options(options), keep)
    request = None
    with Stopper(time_limit) as stopper:
        try:
            with ExitStack() as stack:
                standby = [] if keep else stack.enter_context(standby_workers(family, planner))
                request = ask()
                task = request.task
                output.warn(task.warnings)
                if export:
                    export_request(request, export)
                settings, progress = request.settings(settings), output.ProgressPrinter()
                with Run(task, settings, stopper.started, progress, standby) as stopper.run:
                    result = plan(stopper.run, planner, request)
            output.warn(result.warnings[len(task.warnings) :])
        except (UnsupportedError, KeyboardInterrupt) as error:
            status = Status.UNSUPPORTED if isinstance(error, UnsupportedError) else Status.TIMEOUT
            result = Result(status, planner, stopper.elapsed, message=str(error) or stopper.reason)
    output.save_log(result)
    answer = request.answer(result) if request else Answer("")
    output.finish(result.status, output.summary(result), result.to_json(), answer, as_json)
