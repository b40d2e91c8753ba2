"""Working on a plan that is already there: shortening it, and relaxing it to a partial order."""

from contextlib import suppress
from pathlib import Path

from museplan.api.planners import AUTO
from museplan.api.solving import Answer
from museplan.base.errors import InputError, UnsupportedError
from museplan.base.numbers import Number
from museplan.pddl import Plan, PlanLike, Task, as_plan, validate
from museplan.pddl.step import has_simultaneous_steps, without_stamps
from museplan.pddl.validator import with_tolerance
from museplan.postprocess import drawing, relaxation
from museplan.postprocess.drawing import counts as counts
from museplan.postprocess.relaxation import OnOrder
from museplan.postprocess.relaxation import Relaxation as Relaxation
from museplan.postprocess.relaxation import RelaxMode as RelaxMode
from museplan.postprocess.shortening import shorten_until
from museplan.runtime.run import Run
from museplan.runtime.settings import DEFAULT_MEMORY_LIMIT, DEFAULT_TIME_LIMIT, Settings


def shorten(
    task: Task,
    plan: PlanLike,
    *,
    time_limit: float = DEFAULT_TIME_LIMIT,
    tolerance: Number | float | None = None,
) -> Plan:
    """Return a valid plan without the steps that it does not need.

    The plan may be given as Steps, as the text of a plan file, or as the strings of a JSON result.
    The result keeps their order, has been validated, and has a metric no worse. After `time_limit`
    seconds, the shortest so far is returned. In a temporal plan, every step also starts as early
    as it can.

    Raises InputError, with the validator's reason, if the given plan is not valid.
    """
    with Run(with_tolerance(task, tolerance), Settings(time_limit=time_limit)) as run:
        verdict = run.offer(_free_to_move(run.task, as_plan(plan)))
        if not verdict.valid:
            raise InputError(f"the plan is not valid: {verdict.reason}")
        shorten_until(run, time_limit)
        assert run.best is not None
        return run.best.plan


def relax(
    task: Task,
    plan: PlanLike,
    *,
    mode: str = "deorder",
    planner: str = AUTO,
    time_limit: float = DEFAULT_TIME_LIMIT,
    memory_limit: int = DEFAULT_MEMORY_LIMIT,
    seed: int = 0,
    tolerance: Number | float | None = None,
) -> Relaxation:
    """Turn a plan into a partial order, all of whose linearisations are valid and no worse.

    The plan may be given in the same forms as to `shorten`. `mode` says what is minimised:

    - "deorder": the orderings, all of them the plan's own;
    - "reorder": the orderings, in any order of the same steps;
    - "least-commitment": the steps, and then the orderings.

    A temporal plan gets its earliest times, each step's slack and the critical path, with no proof.

    `planner` is "maxsat", which "auto" chooses, or "relaxer" for a quick deordering with no proof.
    A limit or Ctrl-C returns the smallest order so far. An invalid plan gives the status
    `invalid-plan`. An unknown mode or planner raises InputError.
    """
    if mode not in list(RelaxMode):
        raise InputError(f"unknown mode '{mode}'; the modes are {', '.join(RelaxMode)}")
    settings = Settings(time_limit=time_limit, memory_limit=memory_limit, seed=seed)
    with Run(with_tolerance(task, tolerance), settings) as run:
        return relax_plan(run, as_plan(plan), RelaxMode(mode), planner)


def relax_plan(
    run: Run, plan: Plan, mode: RelaxMode, planner: str, on_order: OnOrder | None = None
) -> Relaxation:
    """Do what `relax` does, within the limits of a run that the caller can stop."""
    return relaxation.relax_plan(run, _free_to_move(run.task, plan), mode, planner, on_order)


def relaxation_answer(relaxed: Relaxation, dot_file: Path | None, svg_file: Path | None) -> Answer:
    """Return what a command prints for a partial order, with the drawings for these files."""
    if relaxed.plan is None:
        return Answer("")
    files = {}
    if dot_file:
        files[dot_file] = drawing.dot(relaxed)
    if svg_file:
        files[svg_file] = drawing.svg(relaxed)
    return Answer(drawing.listing(relaxed), files=files)


def _free_to_move(task: Task, plan: Plan) -> Plan:
    """Return a sequential plan without its stamps, which would be wrong once steps move or go.

    An invalid plan keeps them, so that it stays invalid.
    """
    if task.is_temporal:
        return plan
    with suppress(UnsupportedError):  # The caller's own validation reports that.
        if not has_simultaneous_steps(plan) or validate(task, plan).valid:
            return without_stamps(plan)
    return plan
