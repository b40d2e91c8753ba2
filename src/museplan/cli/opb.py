"""`museplan opb` and `museplan moves`: a museum visit's pseudo-Boolean encoding and its bounds."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

from typer import Exit, Option

from museplan.api.pseudo_boolean import (
    MoveBounds,
    NotAVisitError,
    NoTourError,
    move_bounds,
    write_opb,
)
from museplan.api.solving import load_task
from museplan.base.errors import InputError, Place
from museplan.base.writing import check_writable
from museplan.cli import output
from museplan.cli.options import Domain, Json, Problem, TimeLimit
from museplan.pddl import Task
from museplan.runtime.settings import DEFAULT_TIME_LIMIT

Out = Annotated[
    Path,
    Option(metavar="FILE", help="Where to write the encoding."),
]
Moves = Annotated[
    str,
    Option(metavar="k1|k2|N", help="The bound on the moves."),
]
ByEncoding = Annotated[
    bool,
    Option("--by-encoding", help="Find K2 with clasp, on a pseudo-Boolean encoding."),
]


def opb(
    domain: Domain,
    out: Out,
    problem: Problem = None,
    moves: Moves = "k1",
    time_limit: TimeLimit = DEFAULT_TIME_LIMIT,
) -> None:
    """Export a museum visit in the pseudo-Boolean competition's format."""
    check_writable(out, domain, problem or domain)
    with _museum_task(domain, problem) as task:
        size = write_opb(task, out=out, moves=moves, time_limit=time_limit)
    print(f"wrote {size.variables:,} variables for {size.moves} moves to {out}")


def moves(
    domain: Domain,
    problem: Problem = None,
    by_encoding: ByEncoding = False,
    time_limit: TimeLimit = DEFAULT_TIME_LIMIT,
    as_json: Json = False,
) -> None:
    """Compute the bounds K1 and K2 on the moves of a museum tour."""
    with _museum_task(domain, problem) as task:
        bounds = move_bounds(task, by_encoding=by_encoding, time_limit=time_limit)

    if as_json:
        print(json.dumps(bounds.to_json()))
    else:
        print(f"K1 = {bounds.k1}")
        print(_k2_line(bounds))
    raise Exit(1 if bounds.k2 is None else 0)


def _k2_line(bounds: MoveBounds) -> str:
    if bounds.k2 is None:
        return f"K2 is unknown: {bounds.message}"
    relation = "=" if bounds.proven else "<="
    return f"K2 {relation} {bounds.k2}, by {bounds.planner} in {bounds.seconds:.1f} s"


@contextmanager
def _museum_task(domain: Path, problem: Path | None) -> Iterator[Task]:
    """Read the task, and end the command if the block finds that it is no visit with a tour."""
    task = load_task(domain, problem)
    output.warn(task.warnings)
    try:
        yield task
    except NotAVisitError as error:
        # Only here is it known which file the task came from.
        raise InputError(error.cause, Place(str(problem or domain))) from None
    except NoTourError as error:
        print(f"unsolvable: {error}")
        raise Exit(1) from None
