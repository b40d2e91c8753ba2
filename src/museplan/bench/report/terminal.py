"""Prints a report's heading and main tables as text."""

from typing import TextIO

import rich.table
from rich.console import Console

from museplan.bench.report.contents import Report
from museplan.bench.report.tables import Table


def print_summary(report: Report, stream: TextIO) -> None:
    # Names are the user's text, in which rich must not look for markup.
    console = Console(file=stream, markup=False, highlight=False, emoji=False)
    console.print("\n".join(report.heading))
    for table in report.main_tables:
        console.print(f"\n{table.title}", style="bold")
        console.print(_as_rich_table(table))


def _as_rich_table(table: Table) -> rich.table.Table:
    shown = rich.table.Table(box=None, pad_edge=False)
    for name, is_numeric in zip(table.header, table.numeric_columns(), strict=True):
        shown.add_column(
            name,
            justify="right" if is_numeric else "left",
            overflow="fold",  # A narrow terminal wraps a cell, and never cuts it.
            no_wrap=name == "Planner",
        )
    for row in table.formatted_rows():
        shown.add_row(*row)
    return shown
