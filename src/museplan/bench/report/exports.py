"""A table as CSV, LaTeX or aligned text. In each, the user's names stay plain text."""

import csv
import io

from museplan.base.tables import inert
from museplan.bench.report.tables import Cell, Table

_LATEX_ESCAPES = str.maketrans(
    {
        "&": r"\&",
        "%": r"\%",
        "$": r"\$",
        "#": r"\#",
        "_": r"\_",
        "{": r"\{",
        "}": r"\}",
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        # LaTeX's default font encoding prints other signs for these three.
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        # At the start of a row, these two would be read as arguments of the `\\` before it.
        "[": "{[}",
        "*": "{*}",
        "\n": " ",
    }
)


def as_csv(table: Table) -> str:
    """Return the table with its numbers unrounded."""
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow([_csv_cell(name) for name in table.header])
    for row in table.rows:
        writer.writerow([_csv_cell(cell) for cell in row])
    return text.getvalue()


def _csv_cell(cell: Cell) -> Cell:
    # A spreadsheet would run a name such as `=A1` as a formula.
    return inert(cell) if isinstance(cell, str) else cell


def as_latex(table: Table) -> str:
    """Return a `table` environment, which needs the package booktabs."""
    alignment = "".join("r" if is_numeric else "l" for is_numeric in table.numeric_columns())
    caption = f"{table.title}. {table.note}".strip().translate(_LATEX_ESCAPES)
    lines = [
        r"\begin{table}",
        r"\centering",
        rf"\caption{{{caption}}}",
        rf"\begin{{tabular}}{{{alignment}}}",
        r"\toprule",
        _latex_row(table.header),
        r"\midrule",
        *(_latex_row(row) for row in table.formatted_rows()),
        r"\bottomrule",
        r"\end{tabular}",
        r"\end{table}",
    ]
    return "\n".join(lines) + "\n"


def _latex_row(cells: list[str]) -> str:
    escaped = [cell.translate(_LATEX_ESCAPES) for cell in cells]
    return " & ".join(escaped) + r" \\"


def as_aligned_lines(table: Table) -> list[str]:
    """Return the header and the rows, padded to line up in a monospaced font."""
    rows = [table.header, *table.formatted_rows()]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    numeric = table.numeric_columns()

    lines = []
    for row in rows:
        padded = []
        for cell, width, is_numeric in zip(row, widths, numeric, strict=True):
            padded.append(cell.rjust(width) if is_numeric else cell.ljust(width))
        lines.append("  ".join(padded).rstrip())
    return lines
