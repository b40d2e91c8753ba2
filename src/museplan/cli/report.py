"""`museplan report`."""

import sys
from pathlib import Path
from typing import Annotated

from typer import Argument, Option


def report(
    folder: Annotated[Path, Argument(metavar="DIR", help="The results of `museplan bench`.")],
    out: Annotated[Path | None, Option(metavar="DIR", help="By default DIR/report.")] = None,
    archive: Annotated[
        Path | None,
        Option(metavar="DIR", help="Also copy the results there, compact and without logs."),
    ] = None,
) -> None:
    """Summarise a benchmark, and write its HTML page with CSV, LaTeX and PDF exports."""
    from museplan.bench import write_report  # Its imports would slow every other command.

    page = write_report(folder, out, archive=archive, summary_to=sys.stdout)
    print(f"\nreport: {page}")
