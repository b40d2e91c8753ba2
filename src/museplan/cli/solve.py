"""`museplan solve`."""

from pathlib import Path
from typing import Annotated

from typer import Option

from museplan.api.solving import Request, TaskRequest
from museplan.base.writing import check_writable
from museplan.cli import output
from museplan.cli.options import Domain, Problem
from museplan.pddl import read_task
from museplan.pddl.library import find_task
from museplan.runtime.settings import Mode


def solve(
    domain: Domain,
    problem: Problem = None,
    mode: Annotated[
        Mode | None, Option(help="By default anytime if there is a metric, else satisficing.")
    ] = None,
    as_written: Annotated[
        bool, Option("--as-written", help="Use no encoding or solver of a problem family.")
    ] = False,
    shorten: Annotated[bool, Option(help="Remove steps that the plan does not need.")] = True,
    plan: Annotated[Path | None, Option(metavar="FILE", help="Write the plan here.")] = None,
) -> Request:
    """Plan a PDDL task, and validate the plan."""
    if problem is None:
        domain, problem = find_task(domain)
        output.note(f"solving {problem}")
    if plan:
        check_writable(plan, domain, problem)
    return TaskRequest(read_task(domain, problem), mode, as_written, shorten, plan)
