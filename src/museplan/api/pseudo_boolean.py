"""A museum visit's pseudo-Boolean encoding, and the bounds on its moves. See docs/paper.md."""

from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from museplan.api.planners import find_planner
from museplan.api.solving import load_task
from museplan.base.errors import InputError
from museplan.base.writing import check_writable, write_text
from museplan.families.museum.infeasibility import infeasibility
from museplan.families.museum.instance import Instance
from museplan.families.museum.recognition import match
from museplan.families.museum.solvers.boolean.complete_walks import k2
from museplan.families.museum.solvers.boolean.encoding import VisitEncoding
from museplan.families.museum.solvers.boolean.move_bounds import k1, move_bound, parse_moves_option
from museplan.families.museum.visit import Visit
from museplan.pddl import Task
from museplan.runtime.result import Status
from museplan.runtime.run import Run
from museplan.runtime.settings import DEFAULT_TIME_LIMIT, Settings


class NotAVisitError(InputError):
    """The task is not a museum visit."""


class NoTourError(InputError):
    """The visit has no tour, so there is nothing to encode or to bound. The message says why."""


class OpbSize(NamedTuple):
    """The size of an encoding that was written."""

    variables: int
    moves: int


@dataclass(frozen=True)
class MoveBounds:
    """The two bounds on the moves of a tour, by Le Berre, Marquis and Roussel (2013)."""

    k1: int
    """Some best tour has at most so many moves."""
    k2: int | None
    """The fewest moves found that pass every room. Every best tour may need more."""
    proven: bool
    """Whether no shorter walk passes every room; if `k2` is None, whether no walk does."""
    planner: str
    """The planner that looked for K2."""
    seconds: float
    message: str = ""
    """Why `k2` is None."""

    def to_json(self) -> dict[str, object]:
        """Return the object that `museplan moves --json` prints."""
        return {
            "k1": self.k1,
            "k2": self.k2,
            "proven": self.proven,
            "seconds": self.seconds,
        }


def write_opb(
    domain: Task | str | Path,
    problem: str | Path | None = None,
    *,
    out: str | Path,
    moves: str | int = "k1",
    time_limit: float = DEFAULT_TIME_LIMIT,
) -> OpbSize:
    """Write a museum visit to the file `out` in the OPB format, as `museplan opb` does.

    The task is given as for `solve`. `moves` is "k1", "k2" or a number, and the time limit is for
    finding K2. Raises InputError for bad input, for another kind of task, for a visit with no
    tour, and for an encoding that would be too large.
    """
    sources = [Path(source) for source in (domain, problem) if isinstance(source, str | Path)]
    check_writable(Path(out), *sources)
    task = load_task(domain, problem)
    visit = _visit_of(task)
    instance = Instance.of(visit)

    with Run(task, Settings(time_limit=time_limit)) as run:
        choice = parse_moves_option([f"moves={moves}"])
        bound = move_bound(run, visit, instance, choice)

    model = VisitEncoding(instance, bound).model
    write_text(Path(out), "".join(model.opb_lines()))
    return OpbSize(model.variable_count, bound)


def move_bounds(
    domain: Task | str | Path,
    problem: str | Path | None = None,
    *,
    by_encoding: bool = False,
    time_limit: float = DEFAULT_TIME_LIMIT,
) -> MoveBounds:
    """Compute K1 and K2 for a museum visit, as `museplan moves` does.

    The task is given as for `solve`. With `by_encoding`, clasp finds K2 in place of the solver
    `exact`. Raises InputError for bad input, for another kind of task and for a visit with no tour.
    """
    task = load_task(domain, problem)
    visit = _visit_of(task)
    planner = find_planner("clasp" if by_encoding else "exact")

    with Run(task, Settings(time_limit=time_limit)) as run:
        run.begin(planner.name)
        complete_walk_moves, outcome = k2(run, visit, by_encoding)
        sound_bound = k1(Instance.of(visit))
        seconds = round(run.elapsed, 3)

    if complete_walk_moves is not None:
        message = ""
    elif outcome.status is Status.UNSOLVABLE:
        message = "no walk passes every room"
    else:
        message = outcome.message
    return MoveBounds(
        k1=sound_bound,
        k2=complete_walk_moves,
        proven=outcome.status.is_proof,
        planner=planner.name,
        seconds=seconds,
        message=message,
    )


def _visit_of(task: Task) -> Visit:
    found = match(task)
    if found is None:
        raise NotAVisitError("this is not a museum visit")
    reason = infeasibility(found.visit)
    if reason:
        raise NoTourError(reason)
    return found.visit
