"""`museplan report`."""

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
    from rich.console import Console
    from rich.table import Column, Table

    from museplan.bench.report.report import Report, check_installed
    from museplan.bench.store import Store

    check_installed()
    store = Store(folder)
    whole, console = Report(store), Console(markup=False, highlight=False, emoji=False)
    console.print("\n".join(whole.heading))
    for table in whole.leading:
        sides = zip(table.header, table.numeric(), strict=True)
        columns = (
            Column(
                name,
                justify="right" if numeric else "left",
                overflow="fold",
                no_wrap=name == "Planner",
            )
            for name, numeric in sides
        )
        shown = Table(*columns, box=None, pad_edge=False)
        for row in table.texts():
            shown.add_row(*row)
        console.print(f"\n{table.title}", style="bold")
        console.print(shown)
    if archive:
        store.archive(archive)
    print(f"\nreport: {whole.write(out or folder / 'report')}")
