"""`museplan solve`."""

from pathlib import Path
from typing import Annotated

from typer import Option

from museplan.api.solving import Request, TaskRequest
from museplan.api.timelines import Screen
from museplan.base.errors import InputError, Place
from museplan.base.writing import check_writable
from museplan.cli import output
from museplan.cli.options import Domain, Html, Problem, Tolerance
from museplan.pddl import read_task
from museplan.pddl.library import find_task
from museplan.pddl.validator import with_tolerance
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
    explain: Annotated[
        bool, Option(help="Look for the cause if there is no plan, and for holes in tables.")
    ] = True,
    plan: Annotated[Path | None, Option(metavar="FILE", help="Write the plan here.")] = None,
    html: Html = None,
    tolerance: Tolerance = None,
    cpu_limit: Annotated[
        float | None, Option(metavar="SECONDS", help="CPU time for the whole command.")
    ] = None,
) -> Request:
    """Plan a PDDL task, and validate the plan."""
    if problem is None:
        domain, problem = find_task(domain)
        output.note(f"solving {problem}")
    if plan:
        check_writable(plan, domain, problem)
    if html:
        check_writable(html, domain, problem)
    if plan and html and plan.resolve() == html.resolve():
        raise InputError("--plan and --html need a file each", Place(str(html)))
    task = with_tolerance(read_task(domain, problem), tolerance)
    screen = Screen.of_standard_output()
    return TaskRequest(task, mode, as_written, shorten, plan, html, screen, explain, cpu_limit)
