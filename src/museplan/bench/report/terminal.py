"""Prints a report's heading and main tables as text."""

import shutil
from typing import TextIO

from museplan.base.terminal import printable
from museplan.bench.report.contents import Report
from museplan.bench.report.exports import as_aligned_lines

_MOST_ROWS = 40
_WITHOUT_TERMINAL = (100, 24)


def print_summary(report: Report, stream: TextIO) -> None:
    width = shutil.get_terminal_size(_WITHOUT_TERMINAL).columns
    lines = list(report.heading)
    for table in report.main_tables:
        shown = table.first_rows(_MOST_ROWS)
        lines += ["", table.title, *as_aligned_lines(shown, width)]
        if shown is not table:
            lines.append(f"All {len(table.rows):,} rows are in {table.name}.csv.")
    # Names and messages may hold codes that would steer the terminal.
    print("\n".join(map(printable, lines)), file=stream)
