"""A report's PDF files: the whole of it, and each plot alone."""

import io
import textwrap
from pathlib import Path

from matplotlib import rc_context
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure

from museplan.base.terminal import printable
from museplan.bench.report.contents import Report
from museplan.bench.report.exports import as_aligned_lines
from museplan.bench.report.plot_style import STYLE
from museplan.bench.report.plots import TITLES
from museplan.bench.report.table import Table

_A4_INCHES = (8.27, 11.69)

# At this size and spacing, so many lines and columns fit on a page.
_FONT_POINTS = 7.2
_LINE_SPACING = 1.3
_PAGE_LINES = 75
_PAGE_COLUMNS = 120
_MOST_ROWS = 200
_RASTER_DPI = 150  # For scatter plots with very many points.

# Where the text starts, as shares of the page from its lower left corner.
_LEFT_EDGE = 0.06
_TOP_EDGE = 0.96


@rc_context(STYLE)
def write_plots(figures: dict[str, Figure], folder: Path) -> dict[str, bytes]:
    """Write a PDF of each plot, and remove those of other plots. Return them as SVG, by name."""
    images = {}
    for name, figure in figures.items():
        figure.savefig(folder / f"{name}.pdf", dpi=_RASTER_DPI)
        figure.set_layout_engine("none")  # The layout is slow, and need not be found again.
        images[name] = _as_svg(figure)
    for stale in TITLES.keys() - figures.keys():
        (folder / f"{stale}.pdf").unlink(missing_ok=True)
    return images


@rc_context(STYLE)
def write_whole(report: Report, figures: dict[str, Figure], folder: Path) -> None:
    """Write report.pdf, which has the tables as text and then the plots."""
    with PdfPages(folder / "report.pdf") as document:
        for lines in _paginated(report):
            _add_text_page(document, lines)
        for figure in figures.values():
            document.savefig(figure, dpi=_RASTER_DPI)
            figure.set_layout_engine("none")


def _as_svg(figure: Figure) -> bytes:
    image = io.BytesIO()
    # Without a date, the same results give the same page.
    figure.savefig(image, format="svg", dpi=_RASTER_DPI, metadata={"Date": None})
    return image.getvalue()


def _paginated(report: Report) -> list[list[str]]:
    """Return the lines of each page of text. Only a table longer than a page is split."""
    first_page = []
    for sentence in report.heading:
        first_page += textwrap.wrap(sentence, _PAGE_COLUMNS)

    pages = [first_page]
    for table in report.all_tables:
        lines = _lines_of(table.first_rows(_MOST_ROWS))
        for start in range(0, len(lines), _PAGE_LINES):
            part = lines[start : start + _PAGE_LINES]
            if len(pages[-1]) + len(part) > _PAGE_LINES:
                pages.append([])
            pages[-1] += part
    return pages


def _lines_of(table: Table) -> list[str]:
    lines = ["", table.title.upper()]
    lines += textwrap.wrap(table.note, _PAGE_COLUMNS)
    return lines + as_aligned_lines(table, _PAGE_COLUMNS)


def _add_text_page(document: PdfPages, lines: list[str]) -> None:
    text = "\n".join(map(printable, lines))
    # Every PDF reader has Courier, and matplotlib sets it 40 times as fast as a font of its own.
    courier_will_do = text.encode("cp1252", errors="replace").decode("cp1252") == text
    page = Figure(figsize=_A4_INCHES)
    page.text(
        _LEFT_EDGE,
        _TOP_EDGE,
        text,
        family="monospace",
        weight="medium" if courier_will_do else "normal",  # Each font has only this one.
        size=_FONT_POINTS,
        verticalalignment="top",
        linespacing=_LINE_SPACING,
    )
    with rc_context({"pdf.use14corefonts": courier_will_do}):
        document.savefig(page)  # type: ignore[no-untyped-call]
