"""The `museplan` command."""

import gc
import os
import sys

import typer

from museplan.cli import bench, generate, museums, opb, planners, relax, report, solve, validate
from museplan.cli.solving import solving_command
from museplan.families import FAMILIES
from museplan.pddl import InputError

app = typer.Typer(
    help="Plan PDDL tasks and museum visits. Every plan is validated, and every status is true.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)
app.command()(solving_command(solve.solve))
app.command()(validate.validate)
app.command()(relax.relax)
for family in FAMILIES:
    app.command()(solving_command(family.command, family.solvers[0]))
app.command()(museums.serve)
app.command()(museums.convert)
app.command()(generate.generate)
app.command()(planners.planners)
app.command()(bench.bench)
app.command()(report.report)
app.command()(opb.opb)
app.command()(opb.moves)


def main() -> None:
    gc.set_threshold(200_000)  # Loading makes many objects and no garbage.
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    try:
        app(prog_name="museplan")
    except InputError as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2)
    except OSError as error:
        where = f"{os.fsdecode(error.filename)[:200]}: " if error.filename else ""
        print(f"error: {where}{error.strerror or error}", file=sys.stderr)
        sys.exit(2)
    finally:
        gc.freeze()  # Collecting unified-planning's objects would delay the exit.
