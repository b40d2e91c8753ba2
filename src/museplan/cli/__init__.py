"""The `museplan` command."""

import gc
import os
import sys
from collections.abc import Callable, Sequence

import typer

from museplan.base.errors import InputError
from museplan.base.terminal import printable
from museplan.cli import (
    bench,
    generate,
    museums,
    opb,
    planners,
    relax,
    report,
    search,
    solve,
    tour,
    trip,
    validate,
)
from museplan.cli.solving import solving_command

app = typer.Typer(
    help="Plan PDDL tasks, tours, trips and searches, with validated plans and true statuses.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)
_COMMANDS: dict[str, Sequence[Callable[..., None]]] = {
    "Any PDDL task": (solving_command(solve.solve), validate.validate, relax.relax),
    "Problem families": (
        solving_command(tour.tour, family="museum"),
        solving_command(trip.trip, family="trip"),
        solving_command(search.search, family="search"),
    ),
    "Museums": (museums.serve, museums.convert, opb.opb, opb.moves),
    "Experiments": (generate.generate, planners.planners, bench.bench, report.report),
}
for panel, commands in _COMMANDS.items():
    for command in commands:
        app.command(rich_help_panel=panel)(command)


def main() -> None:
    gc.set_threshold(200_000)  # Loading makes many objects and no garbage.
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    try:
        app(prog_name="museplan")
    except InputError as error:
        print("error:", "\n".join(map(printable, str(error).split("\n"))), file=sys.stderr)
        sys.exit(2)
    except OSError as error:
        where = f"{os.fsdecode(error.filename)[:200]}: " if error.filename else ""
        print(f"error: {where}{error.strerror or error}", file=sys.stderr)
        sys.exit(2)
    finally:
        gc.freeze()  # Collecting unified-planning's objects would delay the exit.
