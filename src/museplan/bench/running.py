"""Runs a suite into a results folder, and resumes one that was interrupted."""

import shutil
from collections.abc import Callable, Mapping
from contextlib import closing
from dataclasses import dataclass, replace
from pathlib import Path

from museplan.base.errors import InputError
from museplan.bench import executors, machine
from museplan.bench.experiment import Experiment, Job, plan_experiment
from museplan.bench.records import Record
from museplan.bench.store import Store
from museplan.runtime.result import Status


@dataclass(frozen=True, kw_only=True)
class SuiteProgress:
    """How far a suite has come."""

    total: int
    """The number of runs in the suite."""
    finished: int
    """How many of them have a record, including those from before a resume."""
    time_limit: float
    """The seconds that each run may take."""
    parallel: int | None
    """How many runs go on at once, or None if that is up to a dask scheduler."""
    skipped: Mapping[str, str]
    """For each configuration whose planner is not installed, how to install it."""
    warnings: tuple[str, ...] = ()
    record: Record | None = None
    """The run that finished last, or None before the first."""


def run_suite(
    suite: str | Path,
    out: str | Path,
    *,
    jobs: int | None = None,
    scheduler: str | None = None,
    slurm: int | None = None,
    slurm_options: Mapping[str, object] | None = None,
    retry_errors: bool = False,
    dry_run: bool = False,
    on_progress: Callable[[SuiteProgress], None] | None = None,
) -> SuiteProgress:
    """Perform the runs of a suite that `out` does not hold yet, and return the final progress.

    `suite` is a file, or a name in benchmarks/suites/. The keywords mean what the options of
    `museplan bench` mean. `dry_run` checks the suite and returns its size, without looking at
    `out`. Otherwise `on_progress` is called once before the first run, and then after each
    record is stored.

    Bad input raises InputError before anything runs; a run that fails only gives a record. Ctrl-C,
    or an exception from `on_progress`, stops the runs at work and is passed on. Calling again
    then resumes.
    """
    # Check all input first, so that a slip leaves `out` untouched.
    placement = _Placement(jobs, scheduler, slurm, slurm_options or {})
    if slurm and not dry_run and not shutil.which("sbatch"):
        raise InputError("--slurm needs Slurm's sbatch, which is not on the PATH")

    experiment = plan_experiment(suite)
    progress = _before_any_run(experiment, placement)
    if dry_run:
        return progress

    notify = on_progress or _ignore
    store = Store(Path(out))
    with store.claim(experiment.manifest):
        # Find what an earlier call has left to do.
        pending = _pending_jobs(experiment, store, retry_errors)
        redone = [f"{damage}; running it again" for damage in store.damaged]
        progress = replace(
            progress,
            finished=progress.total - len(pending),
            warnings=(*progress.warnings, *redone),
        )
        notify(progress)
        if not pending:
            return progress

        # Each record is stored as it comes, so a kill loses only the runs at work.
        with closing(placement.perform(pending, progress.parallel)) as records:
            for record in records:
                store.add(record)
                progress = replace(progress, finished=progress.finished + 1, record=record)
                notify(progress)
    return progress


def _ignore(progress: SuiteProgress) -> None:
    """Stand in for a missing `on_progress`."""


@dataclass(frozen=True)
class _Placement:
    """Where the user wants the runs to happen. Raises InputError if that is contradictory."""

    jobs: int | None
    scheduler: str | None
    slurm: int | None
    slurm_options: Mapping[str, object]

    def __post_init__(self) -> None:
        for name, count in (("jobs", self.jobs), ("slurm", self.slurm)):
            if count is not None and count < 1:
                raise InputError(f"--{name} must be at least 1, not {count}")
        given = [choice for choice in (self.jobs, self.scheduler, self.slurm) if choice]
        if len(given) > 1 or (self.slurm_options and not self.slurm):
            raise InputError(
                "give only one of --jobs, --scheduler and --slurm, and --slurm-option with --slurm"
            )

    def parallel(self, capacity: int) -> int | None:
        """Return how many runs go on at once, given how many this machine has room for."""
        if self.scheduler:
            return None
        if self.slurm:
            return self.slurm
        # More than fit would share cores or swap, and their times would mean nothing.
        return min(self.jobs or capacity, capacity)

    def perform(self, pending: list[Job], parallel: int | None) -> executors.Records:
        """Start the jobs, given the answer of `parallel`, and yield their records."""
        if parallel is None:
            return executors.on_scheduler(pending, self.scheduler)
        if self.slurm:
            return executors.on_slurm(pending, parallel, self.slurm_options)
        return executors.on_this_machine(pending, parallel)


def _before_any_run(experiment: Experiment, placement: _Placement) -> SuiteProgress:
    capacity = machine.capacity(experiment.suite.memory_limit)
    warnings = []
    if placement.jobs and placement.jobs > capacity:
        warnings.append(
            f"this machine has cores and memory for {capacity} runs at once, not {placement.jobs}"
        )
    return SuiteProgress(
        total=len(experiment.jobs),
        finished=0,
        time_limit=experiment.suite.time_limit,
        parallel=placement.parallel(capacity),
        skipped=experiment.manifest.skipped,
        warnings=tuple(warnings),
    )


def _pending_jobs(experiment: Experiment, store: Store, retry_errors: bool) -> list[Job]:
    """Return the jobs that have no usable record in the store."""
    records = store.records()
    if retry_errors:
        records = [record for record in records if record.status is not Status.ERROR]
    finished = {record.key for record in records}
    return [job for job in experiment.jobs if job.planned.key not in finished]
