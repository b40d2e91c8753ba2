"""`museplan bench`."""

import shutil
import signal
from collections.abc import Iterator
from contextlib import ExitStack, closing
from datetime import timedelta
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Exit, Option

from museplan.base.errors import InputError
from museplan.cli import output
from museplan.cli.report import report
from museplan.runtime.result import Status

if TYPE_CHECKING:
    from museplan.bench.experiment import Job
    from museplan.bench.records import Record
    from museplan.bench.store import Store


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
    dry_run: Annotated[
        bool, Option("--dry-run", help="Check the suite, print its cost, and stop.")
    ] = False,
) -> None:
    """Run planners on a suite of tasks, and report on them."""
    from museplan.bench.experiment import plan_experiment
    from museplan.bench.machine import parallel_runs
    from museplan.bench.report.report import check_installed
    from museplan.bench.store import Store

    check_installed()
    if sum(map(bool, (jobs, scheduler, slurm))) > 1 or (slurm_option and not slurm):
        raise InputError(
            "give only one of --jobs, --scheduler and --slurm, and --slurm-option with --slurm"
        )
    if slurm and not dry_run and not shutil.which("sbatch"):
        raise InputError("--slurm needs Slurm's sbatch, which is not on the PATH")
    experiment, store = plan_experiment(suite), Store(out)
    for label, hint in experiment.manifest.skipped.items():
        output.note(f"skipping {label}, which is not installed: {hint}")
    room = parallel_runs(max((job.planned.memory_limit for job in experiment.jobs), default=1))
    if jobs and jobs > room:
        output.warn([f"this machine has cores and memory for {room} runs at once, not {jobs}"])
    parallel = slurm or min(jobs or room, room)
    if dry_run:
        print(_cost(experiment.jobs, len(experiment.jobs), None if scheduler else parallel))
        return
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with store.claim(experiment.manifest), ExitStack() as stack:
        done = {r.key for r in store.records() if not (retry_errors and r.status is Status.ERROR)}
        todo = [job for job in experiment.jobs if job.planned.key not in done]
        output.warn(f"{damage}; running it again" for damage in store.damaged)
        output.note(_cost(todo, len(experiment.jobs), None if scheduler else parallel))
        try:
            if todo:
                records = _start(
                    todo, parallel, scheduler, slurm_option or [] if slurm else None, stack
                )
                _collect(records, store, len(done), len(experiment.jobs))
        except KeyboardInterrupt:
            output.note("interrupted; run the same command again to resume")
            raise Exit(130) from None
    report(out)


def _cost(todo: "list[Job]", total: int, parallel: int | None) -> str:
    seconds = sum(job.planned.time_limit for job in todo)
    line = f"{len(todo):,} of {total:,} runs to do, at most {seconds / 3600:,.1f} core hours"
    return (
        f"{line}: {timedelta(seconds=round(seconds / parallel))} with {parallel} at once"
        if parallel
        else line
    )


def _start(
    todo: "list[Job]", parallel: int, scheduler: object, slurm: list[str] | None, stack: ExitStack
) -> "Iterator[Record]":
    from museplan.bench import executors

    if slurm is not None:
        if not all("=" in option for option in slurm):
            raise InputError("give each --slurm-option as KEY=VALUE")
        limits, options = todo[0].planned, dict(option.split("=", 1) for option in slurm)
        cluster = executors.slurm_cluster(limits.memory_limit, limits.time_limit, options)
        scheduler = stack.enter_context(cluster)
        cluster.adapt(minimum_jobs=0, maximum_jobs=parallel)  # This also replaces jobs that expire.
    records = (
        executors.on_scheduler(todo, scheduler)
        if scheduler
        else executors.on_this_machine(todo, parallel)
    )
    return stack.enter_context(closing(records))


def _collect(records: "Iterator[Record]", store: "Store", done: int, total: int) -> None:
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeRemainingColumn

    console = Console(stderr=True)
    columns = BarColumn(), MofNCompleteColumn(), TimeRemainingColumn()
    with Progress(
        *columns, console=console, disable=not console.is_terminal, speed_estimate_period=600
    ) as progress:
        bar = progress.add_task("", total=total, completed=done)
        for number, record in enumerate(records, done + 1):
            store.add(record)
            progress.advance(bar)
            if not console.is_terminal:
                output.note(
                    f"[{number}/{total}] {record.instance} {record.configuration}: {record.status}"
                )
