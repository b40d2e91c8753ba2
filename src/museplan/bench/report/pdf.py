"""A report's PDF files: the whole of it, and each plot alone."""

import io
import textwrap
from pathlib import Path

from matplotlib import rc_context
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure

from museplan.bench.report import plots
from museplan.bench.report.contents import Report
from museplan.bench.report.exports import as_aligned_lines
from museplan.bench.report.tables import Table

_A4_INCHES = (8.27, 11.69)

# At this size and spacing, so many lines and columns fit on a page.
_FONT_POINTS = 7.2
_LINE_SPACING = 1.3
_PAGE_LINES = 75
_PAGE_COLUMNS = 120

# Where the text starts, as shares of the page from its lower left corner.
_LEFT_EDGE = 0.06
_TOP_EDGE = 0.96


def write_pdfs(report: Report, folder: Path) -> dict[str, bytes]:
    """Write report.pdf and a PDF of each plot. Return the same plots as SVG, by name."""
    images = {}
    with rc_context(plots.STYLE), PdfPages(folder / "report.pdf") as whole:
        for lines in _paginated(report):
            whole.savefig(_text_page(lines))

        for name, figure in plots.figures(report.scores).items():
            whole.savefig(figure)
            figure.savefig(folder / f"{name}.pdf")
            images[name] = _as_svg(figure)
    return images


def _as_svg(figure: Figure) -> bytes:
    image = io.BytesIO()
    # Without a date, the same results give the same page.
    figure.savefig(image, format="svg", metadata={"Date": None})
    return image.getvalue()


def _paginated(report: Report) -> list[list[str]]:
    """Return the lines of each page of text. Only a table longer than a page is split."""
    first_page = []
    for sentence in report.heading:
        first_page += textwrap.wrap(sentence, _PAGE_COLUMNS)

    pages = [first_page]
    for table in report.all_tables:
        lines = _lines_of(table)
        for start in range(0, len(lines), _PAGE_LINES):
            part = lines[start : start + _PAGE_LINES]
            if len(pages[-1]) + len(part) > _PAGE_LINES:
                pages.append([])
            pages[-1] += part
    return pages


def _lines_of(table: Table) -> list[str]:
    lines = ["", table.title.upper()]
    lines += textwrap.wrap(table.note, _PAGE_COLUMNS)
    for row in as_aligned_lines(table):
        lines += textwrap.wrap(row, _PAGE_COLUMNS, subsequent_indent="    ")
    return lines


def _text_page(lines: list[str]) -> Figure:
    page = Figure(figsize=_A4_INCHES)
    page.text(
        _LEFT_EDGE,
        _TOP_EDGE,
        "\n".join(lines),
        family="monospace",
        size=_FONT_POINTS,
        verticalalignment="top",
        linespacing=_LINE_SPACING,
    )
    return page
