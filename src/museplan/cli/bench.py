"""`museplan bench`."""

import signal
from contextlib import closing
from datetime import timedelta
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Exit, Option

from museplan.base.errors import InputError
from museplan.base.prose import counted
from museplan.cli import output
from museplan.cli.report import report

if TYPE_CHECKING:
    from museplan.bench import SuiteProgress

_INTERRUPTED = 128 + signal.SIGINT  # The exit code by which shells know Ctrl-C.
_SECONDS_PER_HOUR = 3600
_SPEED_WINDOW_SECONDS = 600  # Runs are slow, so the time left is estimated over a long stretch.


def bench(
    suite: Annotated[Path, Argument(help="A suite file, or its name in benchmarks/suites/.")],
    out: Annotated[
        Path, Option(metavar="DIR", help="Where the results go. Running again resumes.")
    ],
    jobs: Annotated[
        int | None, Option(min=1, metavar="N", help="Runs at once; by default one to a core.")
    ] = None,
    scheduler: Annotated[
        str | None, Option(metavar="ADDRESS", help="Run on a dask scheduler.")
    ] = None,
    slurm: Annotated[
        int | None, Option(min=1, metavar="N", help="Run on up to N Slurm jobs.")
    ] = None,
    slurm_option: Annotated[
        list[str] | None,
        Option(metavar="KEY=VALUE", help="For dask-jobqueue, such as queue=short."),
    ] = None,
    retry_errors: Annotated[
        bool, Option("--retry-errors", help="Redo the runs that crashed.")
    ] = False,
    retry_starved: Annotated[
        bool, Option("--retry-starved", help="Redo the runs that had to wait for their core.")
    ] = False,
    dry_run: Annotated[
        bool, Option("--dry-run", help="Check the suite, print the cost of what is left, and stop.")
    ] = False,
) -> None:
    """Run planners on a suite of tasks, and report on them."""
    # These imports would slow every other command.
    from museplan.bench import run_suite
    from museplan.bench.report.writing import check_matplotlib

    check_matplotlib()  # Now, and not after hours of runs.
    run = partial(
        run_suite,
        suite,
        out,
        jobs=jobs,
        scheduler=scheduler,
        slurm=slurm,
        slurm_options=_parse_slurm_options(slurm_option or []),
        retry_errors=retry_errors,
        retry_starved=retry_starved,
    )
    if dry_run:
        progress = run(dry_run=True)
        _print_remarks(progress)
        print(_cost(progress))
        return

    signal.signal(signal.SIGTERM, signal.default_int_handler)  # Treat it as Ctrl-C.
    try:
        with closing(_ProgressDisplay()) as display:
            run(on_progress=display.show)
    except KeyboardInterrupt:
        output.note("interrupted; run the same command again to resume")
        raise Exit(_INTERRUPTED) from None
    report(out)


def _parse_slurm_options(words: list[str]) -> dict[str, list[str]]:
    """Return all values of each option, since one that takes a list may be repeated."""
    options: dict[str, list[str]] = {}
    for word in words:
        key, equals, value = word.partition("=")
        if not equals:
            raise InputError("give each --slurm-option as KEY=VALUE")
        options.setdefault(key, []).append(value)
    return options


def _print_remarks(progress: "SuiteProgress") -> None:
    for label, hint in progress.skipped.items():
        output.note(f"skipping {label}, which is not installed: {hint}")
    output.warn(progress.warnings)
    if progress.outdated:
        output.note(f"{counted(progress.outdated, 'stored run')} will be redone")


def _cost(progress: "SuiteProgress") -> str:
    """Say how long the remaining runs take if each uses its whole time limit."""
    remaining = progress.total - progress.finished
    seconds = remaining * progress.time_limit
    line = (
        f"{remaining:,} of {progress.total:,} runs to do, "
        f"at most {seconds / _SECONDS_PER_HOUR:,.1f} core hours"
    )
    if progress.parallel is None:
        return line
    wall_time = timedelta(seconds=round(seconds / progress.parallel))
    return f"{line}: {wall_time} with {progress.parallel} at once"


class _ProgressDisplay:
    """Shows a bar on a terminal, and elsewhere one line for each finished run."""

    def __init__(self) -> None:
        from rich.console import Console
        from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeRemainingColumn

        console = Console(stderr=True)
        self._on_terminal = console.is_terminal
        self._bar = Progress(
            BarColumn(),
            MofNCompleteColumn(),
            TimeRemainingColumn(),
            console=console,
            speed_estimate_period=_SPEED_WINDOW_SECONDS,
        )

    def show(self, progress: "SuiteProgress") -> None:
        record = progress.record
        if record is None:
            self._start(progress)
        elif self._on_terminal:
            self._bar.advance(self._bar.task_ids[0])
        else:
            count = f"[{progress.finished}/{progress.total}]"
            line = f"{count} {record.instance} {record.configuration}: {record.status}"
            output.note(f"{line} (starved of its core)" if record.starved else line)

    def close(self) -> None:
        if self._bar.task_ids:
            self._bar.stop()

    def _start(self, progress: "SuiteProgress") -> None:
        _print_remarks(progress)
        output.note(_cost(progress))
        if self._on_terminal and progress.finished < progress.total:
            self._bar.add_task("", total=progress.total, completed=progress.finished)
            self._bar.start()
