"""Writes a report: one HTML page, one PDF, and each table and plot as a file of its own."""

import base64
from importlib import resources
from importlib.util import find_spec
from pathlib import Path
from typing import TextIO

from museplan.base.errors import InputError
from museplan.base.writing import write_text
from museplan.bench.report import exports, tables
from museplan.bench.report.contents import Report, report_on
from museplan.bench.store import Store
from museplan.runtime.planner import install_hint


def write_report(
    folder: str | Path,
    out: str | Path | None = None,
    *,
    archive: str | Path | None = None,
    summary_to: TextIO | None = None,
) -> Path:
    """Write the report on a results folder into `out`, and return the path of its HTML page.

    `out` is by default `report` inside the results folder. `archive` names a folder for a compact
    copy of the results, without logs and host names. The main tables are printed to `summary_to`,
    such as `sys.stdout`. Raises InputError if the results cannot be read or matplotlib is missing.
    """
    check_matplotlib()
    # The libraries of these two take long to load, and running a suite needs neither.
    from museplan.bench.report.pdf import write_pdfs
    from museplan.bench.report.terminal import print_summary

    store = Store(Path(folder))
    report = report_on(store)
    if summary_to is not None:
        print_summary(report, summary_to)
    if archive is not None:
        store.archive(Path(archive))

    out = store.folder / "report" if out is None else Path(out)
    write_tables(report, out)
    images = write_pdfs(report, out)
    page = out / "report.html"
    write_text(page, _as_html(report, images))
    return page


def check_matplotlib() -> None:
    """Raise InputError, with how to install it, if matplotlib is missing."""
    if not find_spec("matplotlib"):
        raise InputError(f"reports need matplotlib: {install_hint('bench')}")


def write_tables(report: Report, folder: Path) -> None:
    """Write each table as CSV and LaTeX, and all runs as CSV."""
    # A resume may have mended what these two listed, and then nothing would overwrite them.
    for name in (tables.FAULTS, tables.SKIPPED):
        for stale in folder.glob(f"{name}.*"):
            stale.unlink()

    write_text(folder / "runs.csv", exports.as_csv(tables.every_run(report.scores)))
    for table in report.all_tables:
        write_text(folder / f"{table.name}.csv", exports.as_csv(table))
        write_text(folder / f"{table.name}.tex", exports.as_latex(table))


def _as_html(report: Report, images: dict[str, bytes]) -> str:
    """Return a page that needs no other file. `images` are the plots as SVG, by name."""
    import jinja2

    source = resources.files(str(__package__)).joinpath("page.html").read_text(encoding="utf-8")
    # Escaping keeps a name such as `<b>` from becoming markup.
    template = jinja2.Environment(autoescape=True, trim_blocks=True).from_string(source)
    encoded = {name: base64.b64encode(image).decode() for name, image in images.items()}
    return template.render(report=report, images=encoded)
