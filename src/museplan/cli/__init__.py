"""The `museplan` command."""

import gc
import os
import sys
from collections.abc import Callable, Sequence
from typing import Annotated

import typer

from museplan import __version__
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


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"museplan {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    """The options that come before a command."""


def main() -> None:
    """Run the command line. Bad input ends with one message and exit code 2."""
    gc.set_threshold(200_000)  # Loading makes many objects and no garbage.
    for stream in (sys.stdout, sys.stderr):  # A terminal may not have every letter of a title.
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    try:
        app(prog_name="museplan")
    except InputError as error:
        lines = map(printable, str(error).split("\n"))
        print("error:", "\n".join(lines), file=sys.stderr)
        sys.exit(2)
    except OSError as error:
        where = f"{os.fsdecode(error.filename)[:200]}: " if error.filename else ""
        print(f"error: {where}{error.strerror or error}", file=sys.stderr)
        sys.exit(2)
    finally:
        gc.freeze()  # Collecting unified-planning's objects would delay the exit.
