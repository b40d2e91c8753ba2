"""Gathers an experiment's tables, and writes its report."""

import base64
import io
from importlib import resources
from importlib.util import find_spec
from pathlib import Path

from museplan.base.errors import InputError
from museplan.base.writing import write_text
from museplan.bench.report import tables
from museplan.bench.report.paper import paper_tables
from museplan.bench.report.scores import Scores
from museplan.bench.store import Store
from museplan.runtime.planner import install_hint


def check_installed() -> None:
    if not find_spec("matplotlib"):
        raise InputError(f"reports need matplotlib: {install_hint('bench')}")


class Report:
    def __init__(self, store: Store) -> None:
        manifest, records = store.manifest(), store.records()
        self.scores = scores = Scores(records)
        limits = sorted({f"{r.time_limit:g} s and {r.memory_limit} MB" for r in records})
        machines = sorted({r.machine.get("processor", "") for r in records} - {""})
        self.heading = [
            f"Benchmark {manifest.suite}",
            f"{len(records)} of {len(manifest.runs)} runs finished.",
            *(
                [f"Each had one core, {' or '.join(limits)}. Processor: {', '.join(machines)}."]
                if records
                else []
            ),
            *(f"Not counted: {damage}" for damage in store.damaged),
        ]
        groups = tables.quality_by(scores, "group", lambda record: record.group)
        leading = [tables.faults(scores), tables.skipped(manifest), tables.summary(scores)]
        if not leading[0].rows:
            self.heading.append("No errors, invalid plans or contradictions.")
        self.leading = [
            table
            for table in (*leading, groups)
            if table.rows and (table is not groups or len(table.header) > 2)
        ]
        self.further = [
            table for table in (tables.statuses(scores), *paper_tables(scores)) if table.rows
        ]

    def write(self, folder: Path) -> Path:
        """Write the page and the exports into the folder, and return the page's path."""
        import jinja2
        from matplotlib import rc_context
        from matplotlib.backends.backend_pdf import PdfPages

        from museplan.bench.report import exports, plots

        every = [*self.leading, *self.further]
        for name in ("faults", "skipped"):  # They may be left from before a resume.
            for stale in folder.glob(f"{name}.*"):
                stale.unlink()
        write_text(folder / "runs.csv", exports.as_csv(tables.every_run(self.scores)))
        for table in every:
            write_text(folder / f"{table.name}.csv", exports.as_csv(table))
            write_text(folder / f"{table.name}.tex", exports.as_latex(table))
        images = {}
        with rc_context(plots.STYLE), PdfPages(folder / "report.pdf") as pdf:
            figures = plots.figures(self.scores) if self.scores.records else {}
            for page in (*exports.as_pages(self.heading, every), *figures.values()):
                pdf.savefig(page)
            for name, figure in figures.items():
                figure.savefig(folder / f"{name}.pdf")
                figure.savefig(image := io.BytesIO(), format="svg", metadata={"Date": None})
                images[name] = base64.b64encode(image.getvalue()).decode()
        source = resources.files(str(__package__)).joinpath("page.html").read_text(encoding="utf-8")
        template = jinja2.Environment(autoescape=True, trim_blocks=True).from_string(source)
        text = template.render(
            heading=self.heading, leading=self.leading, further=self.further, images=images
        )
        write_text(folder / "report.html", text)
        return folder / "report.html"
