"""Joins the stages: read, recognise, plan, map back, shorten, validate."""

import shlex
import time
from collections.abc import Callable, Sequence
from pathlib import Path

from museplan.families import FAMILIES, recognise
from museplan.family import Recognised
from museplan.files.library import find_task
from museplan.pddl import InputError, Plan, Task, UnsupportedError, read_task
from museplan.pddl.errors import suggestion
from museplan.planners import auto
from museplan.planners.encoded import solve_any
from museplan.planners.other_engine import OtherEngine, engine_names
from museplan.planners.planner import Planner
from museplan.planners.registry import PLANNERS
from museplan.planners.result import Ending, Progress, Result, Status
from museplan.planners.run import Run
from museplan.planners.settings import DEFAULT_MEMORY_LIMIT, DEFAULT_TIME_LIMIT, Mode, Settings
from museplan.postprocess.relaxation import Aim, Relaxation, relax_plan
from museplan.postprocess.shortening import reserve_for, shorten_best

AUTO = "auto"


def solve(
    domain: Task | str | Path,
    problem: str | Path | None = None,
    *,
    planner: str = AUTO,
    mode: Mode | str | None = None,
    time_limit: float = DEFAULT_TIME_LIMIT,
    memory_limit: int = DEFAULT_MEMORY_LIMIT,
    seed: int = 0,
    as_written: bool = False,
    shorten: bool = True,
    options: str | Sequence[str] = (),
    keep: str | Path | None = None,
    on_progress: Callable[[Progress], None] | None = None,
) -> Result:
    """Plan a task, given as two files, as a name in domains/, or as a Task.

    The mode is `anytime` for a task with a metric and `satisficing` for one without, unless it
    is given. A limit or Ctrl-C returns the best plan so far. Bad input raises InputError.
    """
    started = time.monotonic()
    try:
        task = load_task(domain, problem)
    except UnsupportedError as error:
        return Result(Status.UNSUPPORTED, planner, time.monotonic() - started, message=str(error))
    folder = None if keep is None else Path(keep)
    settings = Settings(
        mode_for(task, mode),
        time_limit,
        memory_limit,
        seed,
        split(options),
        folder,
        shorten=shorten,
    )
    with Run(task, settings, started, on_progress) as run:
        return plan(run, planner, None if as_written else recognise(task))


def relax(
    task: Task,
    plan: Plan,
    *,
    mode: str = "deorder",
    planner: str = AUTO,
    time_limit: float = DEFAULT_TIME_LIMIT,
    memory_limit: int = DEFAULT_MEMORY_LIMIT,
    seed: int = 0,
) -> Relaxation:
    """Turn a plan into a partial order. A limit or Ctrl-C returns the smallest so far."""
    if mode not in list(Aim):
        raise InputError(f"unknown mode '{mode}'; the modes are {', '.join(Aim)}")
    with Run(task, Settings(time_limit=time_limit, memory_limit=memory_limit, seed=seed)) as run:
        return relax_plan(run, plan, Aim(mode), planner)


def load_task(domain: Task | str | Path, problem: str | Path | None = None) -> Task:
    if isinstance(domain, Task):
        return domain
    return read_task(*find_task(domain)) if problem is None else read_task(domain, problem)


def mode_for(task: Task, mode: Mode | str | None) -> Mode:
    if mode is None:
        return Mode.ANYTIME if task.metric else Mode.SATISFICING
    if mode not in list(Mode):
        raise InputError(f"unknown mode '{mode}'; the modes are {', '.join(Mode)}")
    return Mode(mode)


def split(options: str | Sequence[str]) -> tuple[str, ...]:
    try:
        return tuple(shlex.split(options) if isinstance(options, str) else options)
    except ValueError as error:
        raise InputError(f"cannot read the planner's options: {str(error).lower()}") from None


def plan(run: Run, planner: str, recognised: Recognised | None) -> Result:
    """Let the named planner, or those that `auto` chooses, work on the run's task."""
    run.planner = planner
    try:
        ending = _dispatch(run, planner, recognised)
        if run.best and _shortens(run, run.best.planner, recognised):
            shorten_best(run, ending)
    except KeyboardInterrupt:
        ending = Ending(Status.TIMEOUT, "interrupted")
    except MemoryError:
        ending = Ending(Status.OUT_OF_MEMORY, "ran out of memory")
    if (
        recognised
        and run.best
        and (objection := recognised.objection(run.best.plan, run.best.value))
    ):
        run.best, run.bound = None, None
        ending = Ending(Status.INVALID_PLAN, f"the independent check rejects the plan: {objection}")
    return run.result(ending)


def every_planner() -> list[Planner]:
    """Our adapters and the families' solvers, installed or not."""
    return [*PLANNERS, *(solver for family in FAMILIES for solver in family.solvers)]


def all_planners(recognised: Recognised | None = None) -> dict[str, Planner]:
    """By name. Where families share one, it means the solver of the task's own family."""
    own = recognised.solvers if recognised else ()
    return {planner.name: planner for planner in (*every_planner(), *own)}


def find_planner(name: str, recognised: Recognised | None = None) -> Planner:
    """A planner that is ready to run."""
    known = all_planners(recognised)
    if name not in known:
        others = engine_names()
        if name in others:
            return OtherEngine(name)
        hint = suggestion(name, [AUTO, *known, *others]) or "; `museplan planners` lists them"
        raise InputError(f"unknown planner '{name}'{hint}")
    if hint := known[name].missing():
        raise InputError(f"the planner {name} is not installed: {hint}")
    return known[name]


def _shortens(run: Run, planner: str, recognised: Recognised | None) -> bool:
    """A family's own solvers make no idle steps."""
    own = recognised.solvers if recognised else ()
    return run.settings.shorten and all(planner != solver.name for solver in own)


def _dispatch(run: Run, name: str, recognised: Recognised | None) -> Ending:
    named = None if name == AUTO else find_planner(name, recognised)
    if named:
        named.check_options(run.settings.options)
    elif run.settings.options:
        raise InputError("auto takes no options; name the planner that they are for")
    if recognised and (obstacle := recognised.obstacle()):
        return Ending(Status.UNSOLVABLE, obstacle)

    def work(name: str) -> Ending:
        planner = named or find_planner(name, recognised)
        run.reserve = reserve_for(run.settings.time_limit) * _shortens(run, name, recognised)
        return recognised.solve(planner, run) if recognised else solve_any(planner, run)

    if named:
        return auto.in_turn(run, [name], work)
    if not recognised and (ending := auto.settle_if_tiny(run)):
        return ending
    names = recognised.preferred if recognised else auto.preference(run.task)
    known = all_planners(recognised)
    return auto.in_turn(run, (name for name in names if not known[name].missing()), work)
