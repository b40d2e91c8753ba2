"""`museplan opb` and `museplan moves`: the museum paper's pseudo-Boolean side."""

import json
from pathlib import Path
from typing import Annotated

from typer import Exit, Option

from museplan.api.planners import find_planner
from museplan.api.solving import load_task
from museplan.base.errors import InputError, Place
from museplan.base.writing import check_writable, write_text
from museplan.cli import output
from museplan.cli.options import Domain, Json, Problem, TimeLimit
from museplan.families.museum.infeasibility import infeasibility
from museplan.families.museum.instance import Instance
from museplan.families.museum.recognition import match
from museplan.families.museum.solvers.boolean.encoding import VisitEncoding
from museplan.families.museum.solvers.boolean.moves import k1, k2
from museplan.families.museum.solvers.boolean.planners import horizon, moves_option
from museplan.families.museum.visit import Visit
from museplan.pddl import Task
from museplan.runtime.result import Status
from museplan.runtime.run import Run
from museplan.runtime.settings import DEFAULT_TIME_LIMIT, Settings


def opb(
    domain: Domain,
    out: Annotated[Path, Option(metavar="FILE", help="Where to write the encoding.")],
    problem: Problem = None,
    moves: Annotated[str, Option(metavar="k1|k2|N", help="The bound on the moves.")] = "k1",
    time_limit: TimeLimit = DEFAULT_TIME_LIMIT,
) -> None:
    """Export a museum visit in the pseudo-Boolean competition's format."""
    check_writable(out, domain, problem or domain)
    task, visit = _load(domain, problem)
    instance = Instance.of(visit)
    with Run(task, Settings(time_limit=time_limit)) as run:
        count = horizon(run, visit, instance, moves_option((f"moves={moves}",)))
    model = VisitEncoding(instance, count).model
    write_text(out, "".join(model.opb()))
    print(f"wrote {model.variables:,} variables for {count} moves to {out}")


def moves(
    domain: Domain,
    problem: Problem = None,
    by_encoding: Annotated[
        bool, Option("--by-encoding", help="Find K2 with clasp on the paper's encoding.")
    ] = False,
    time_limit: TimeLimit = DEFAULT_TIME_LIMIT,
    as_json: Json = False,
) -> None:
    """Compute the paper's bounds K1 and K2 on the moves of a museum tour."""
    task, visit = _load(domain, problem)
    name = find_planner("clasp" if by_encoding else "exact").name
    with Run(task, Settings(time_limit=time_limit)) as run:
        run.begin(name)
        (complete, outcome), sound = k2(run, visit, by_encoding), k1(Instance.of(visit))
        seconds, proven = round(run.elapsed, 3), outcome.status.is_proof
    if as_json:
        print(json.dumps({"k1": sound, "k2": complete, "proven": proven, "seconds": seconds}))
    elif complete is not None:
        print(
            f"K1 = {sound}\nK2 {'=' if proven else '<='} {complete}, by {name} in {seconds:.1f} s"
        )
    else:
        why = (
            "no walk passes every room" if outcome.status is Status.UNSOLVABLE else outcome.message
        )
        print(f"K1 = {sound}\nK2 is unknown: {why}")
    raise Exit(1 if complete is None else 0)


def _load(domain: Path, problem: Path | None) -> tuple[Task, Visit]:
    task = load_task(domain, problem)
    output.warn(task.warnings)
    found = match(task)
    if found is None:
        raise InputError("this is not a museum visit", Place(str(problem or domain)))
    if reason := infeasibility(found.visit):
        print(f"unsolvable: {reason}")
        raise Exit(1)
    return task, found.visit
