"""`museplan repeat`."""

import shlex
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Exit, Option

from museplan.base.prose import first_few
from museplan.base.terminal import printable
from museplan.cli import output

if TYPE_CHECKING:
    from museplan.bench import Record


def repeat(
    folder: Annotated[Path, Argument(metavar="DIR", help="The results of `museplan bench`.")],
    instance: Annotated[str, Argument(help="The task's name in the report.")],
    planner: Annotated[str, Argument(help="The configuration's name in the report.")],
    seed: Annotated[int | None, Option(metavar="N", help="By default the first.")] = None,
    log: Annotated[bool, Option("--log", help="Print the planner's log too.")] = False,
) -> None:
    """Run one run of a benchmark again, and compare. This runs programs that the folder holds."""
    from museplan.bench import repeat_run  # Its imports would slow every other command.

    repetition = repeat_run(folder, instance, planner, seed)
    stored = repetition.stored
    repeated = repetition.repeated
    if changed := repetition.changed_parts:
        output.warn([f"not the same as in the stored run: {first_few(changed)}"])
    if log:
        print(repetition.log)
    print(printable(shlex.join(stored.command)))
    print(f"stored:   {_summary(stored)}")
    print(f"repeated: {_summary(repeated)}")
    is_same = (stored.status, stored.value) == (repeated.status, repeated.value)
    raise Exit(0 if is_same else 1)


def _summary(record: "Record") -> str:
    parts = [str(record.status)]
    if record.value is not None:
        parts.append(f"value {record.value}")
    if "expansions" in record.figures:
        parts.append(f"{record.figures['expansions']:,} expansions")
    parts.append(f"{record.wall_seconds:.1f} s")
    line = ", ".join(parts)
    return printable(f"{line}; {record.message}" if record.message else line)
