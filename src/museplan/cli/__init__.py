"""The `museplan` command."""

import gc
import os
import sys

import typer

from museplan.cli import bench, generate, opb, planners, report, solve, tour, validate
from museplan.pddl import InputError

app = typer.Typer(
    help="Plan PDDL tasks and museum visits. Every plan is validated, and every status is true.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)
app.command()(solve.solve)
app.command()(validate.validate)
app.command()(tour.tour)
app.command()(tour.serve)
app.command()(tour.convert)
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
