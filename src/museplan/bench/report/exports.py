"""Tables as CSV, LaTeX and PDF pages. Users' text stays text in each."""

import csv
import io
import textwrap
from collections.abc import Iterator

from matplotlib.figure import Figure

from museplan.base.tables import inert
from museplan.bench.report.tables import Cell, Table

_LATEX = str.maketrans(
    {
        **{sign: f"\\{sign}" for sign in "&%$#_{}"},
        **{"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"},
        **{
            "<": r"\textless{}",
            ">": r"\textgreater{}",
            "|": r"\textbar{}",
            "[": "{[}",
            "*": "{*}",
            "\n": " ",
        },
    }
)
_PAGE_LINES, _PAGE_COLUMNS = 75, 120


def as_csv(table: Table) -> str:
    def safe(cell: Cell) -> Cell:
        return inert(cell) if isinstance(cell, str) else cell

    text = io.StringIO()
    csv.writer(text).writerows([map(safe, table.header), *(map(safe, row) for row in table.rows)])
    return text.getvalue()


def as_latex(table: Table) -> str:
    """A `table` that needs the booktabs package."""

    def line(cells: list[str]) -> str:
        return " & ".join(cell.translate(_LATEX) for cell in cells) + r" \\"

    columns = "".join("r" if numeric else "l" for numeric in table.numeric())
    caption = f"{table.title}. {table.note}".strip().translate(_LATEX)
    body = [r"\toprule", line(table.header), r"\midrule", *map(line, table.texts()), r"\bottomrule"]
    lines = [
        r"\begin{table}",
        r"\centering",
        rf"\caption{{{caption}}}",
        rf"\begin{{tabular}}{{{columns}}}",
    ]
    return "\n".join([*lines, *body, r"\end{tabular}", r"\end{table}", ""])


def as_pages(heading: list[str], tables: list[Table]) -> Iterator[Figure]:
    """A4 pages of monospaced text. A table starts a new page rather than being split."""
    pages = [[line for text in heading for line in textwrap.wrap(text, _PAGE_COLUMNS)]]
    for table in tables:
        lines = [
            "",
            table.title.upper(),
            *textwrap.wrap(table.note, _PAGE_COLUMNS),
            *_aligned(table),
        ]
        for start in range(0, len(lines), _PAGE_LINES):
            part = lines[start : start + _PAGE_LINES]
            if len(pages[-1]) + len(part) > _PAGE_LINES:
                pages.append([])
            pages[-1] += part
    for page in pages:
        figure = Figure(figsize=(8.27, 11.69))
        figure.text(
            0.06, 0.96, "\n".join(page), family="monospace", size=7.2, va="top", linespacing=1.3
        )
        yield figure


def _aligned(table: Table) -> list[str]:
    rows = [table.header, *table.texts()]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    formats = [
        f"{'>' if numeric else '<'}{width}"
        for numeric, width in zip(table.numeric(), widths, strict=True)
    ]
    lines = ["  ".join(map(format, row, formats)).rstrip() for row in rows]
    return [
        part
        for line in lines
        for part in textwrap.wrap(line, _PAGE_COLUMNS, subsequent_indent="    ")
    ]
