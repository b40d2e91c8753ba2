"""Runs a suite into a results folder, and resumes one that was interrupted."""

from collections.abc import Callable, Mapping
from contextlib import closing
from dataclasses import dataclass, replace
from pathlib import Path

from museplan.base.errors import InputError
from museplan.bench import executors, machine
from museplan.bench.experiment import Experiment, plan_experiment
from museplan.bench.jobs import Job
from museplan.bench.logs import figures_in
from museplan.bench.records import Record
from museplan.bench.slurm import check_installed
from museplan.bench.slurm_options import checked_options
from museplan.bench.store import Store
from museplan.runtime.result import Status

_SLURM_LOGS = "slurm"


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
    outdated: int = 0
    """How many of the runs to do replace a record, as when a planner or museplan has changed."""


def run_suite(
    suite: str | Path,
    out: str | Path,
    *,
    jobs: int | None = None,
    scheduler: str | None = None,
    slurm: int | None = None,
    slurm_options: Mapping[str, object] | None = None,
    retry_errors: bool = False,
    retry_starved: bool = False,
    dry_run: bool = False,
    on_progress: Callable[[SuiteProgress], None] | None = None,
) -> SuiteProgress:
    """Perform the runs of a suite that `out` does not hold yet, and return the final progress.

    `suite` is a file, or a name in benchmarks/suites/. The keywords mean what the options of
    `museplan bench` mean. `dry_run` checks the suite and returns how much of it `out` holds,
    without changing `out`. Otherwise `on_progress` is called once before the first run, and
    then after each record is stored.

    Bad input raises InputError before anything runs; a run that fails only gives a record. Ctrl-C,
    or an exception from `on_progress`, stops the runs at work and is passed on. Calling again
    then resumes.
    """
    # Check all input first, so that a slip leaves `out` untouched.
    placement = _Placement(jobs, scheduler, slurm, slurm_options or {})
    if slurm and not dry_run:
        check_installed()
    experiment = plan_experiment(suite)
    store = Store(Path(out))

    def is_final(record: Record) -> bool:
        is_error = record.status is Status.ERROR
        return not (retry_errors and is_error) and not (retry_starved and record.starved)

    if dry_run:
        store.check_available_for(experiment.manifest, experiment.former_keys)
        pending = _pending_jobs(experiment, store, is_final)
        return _before_any_run(experiment, placement, store, pending)

    notify = on_progress or _ignore
    with store.claim(experiment.manifest, experiment.former_keys):
        store.add_suite(experiment.suite_file.read_bytes())
        _reinterpret(experiment, store)
        pending = _pending_jobs(experiment, store, is_final)
        progress = _before_any_run(experiment, placement, store, pending)
        notify(progress)
        if not pending:
            return progress
        _store_inputs(pending, store.folder)

        # Each record is stored as it comes, so a kill loses only the runs at work.
        with closing(placement.perform(pending, progress.parallel, store.folder)) as results:
            for record, compressed_log in results:
                store.add(record, compressed_log)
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
        if self.slurm_options:
            checked_options(self.slurm_options)

    def parallel(self, capacity: int) -> int | None:
        """Return how many runs go on at once, given how many this machine has room for."""
        if self.scheduler:
            return None
        if self.slurm:
            return self.slurm
        # More than fit would share cores or swap, and their times would mean nothing.
        return min(self.jobs or capacity, capacity)

    def perform(self, pending: list[Job], parallel: int | None, out: Path) -> executors.Results:
        """Start the jobs, given the answer of `parallel`, and yield their results."""
        if parallel is None:
            return executors.on_scheduler(pending, self.scheduler)
        if self.slurm:
            return executors.on_slurm(pending, parallel, self.slurm_options, out / _SLURM_LOGS)
        return executors.on_this_machine(pending, parallel)


def _before_any_run(
    experiment: Experiment, placement: _Placement, store: Store, pending: list[Job]
) -> SuiteProgress:
    suite = experiment.suite
    capacity = machine.capacity(suite.memory_limit)
    warnings = list(experiment.warnings)
    if placement.jobs and placement.jobs > capacity:
        warnings.append(
            f"this machine has cores and memory for {capacity} runs at once, not {placement.jobs}"
        )
    warnings += [f"{damage}; running it again" for damage in store.damaged]
    return SuiteProgress(
        total=len(experiment.jobs),
        finished=len(experiment.jobs) - len(pending),
        time_limit=min(suite.wall_limit, suite.cpu_limit or suite.wall_limit),
        parallel=placement.parallel(capacity),
        skipped=experiment.manifest.skipped,
        warnings=tuple(warnings),
        outdated=sum(store.has_record(job.planned.key) for job in pending),
    )


def _pending_jobs(
    experiment: Experiment, store: Store, is_final: Callable[[Record], bool]
) -> list[Job]:
    """Return the jobs that have no usable record in the store."""
    verdicts = store.read(lambda record: (record.key, is_final(record)), experiment.manifest.runs)
    finished = {key for key, stays in verdicts if stays}
    return [job for job in experiment.jobs if job.planned.key not in finished]


def _reinterpret(experiment: Experiment, store: Store) -> None:
    """Bring records up to date with the suite's `patterns` and `optimal`, which change no run."""
    planned_runs = {job.planned.key: job.planned for job in experiment.jobs}

    def update(record: Record) -> None:
        planned = planned_runs[record.key]
        changes: dict[str, object] = {}
        if record.declared_optimal != planned.declared_optimal:
            changes["declared_optimal"] = planned.declared_optimal
        if record.patterns != planned.patterns and (log := store.log(record.key)):
            changes["patterns"] = planned.patterns
            changes["figures"] = figures_in(log, planned, record.found_by or record.planner)
        if changes:
            store.add(record.model_copy(update=changes))

    store.read(update)


def _store_inputs(jobs: list[Job], folder: Path) -> None:
    """Keep each task and each planner of the user's with the results, once."""
    for job in {job.planned.task_hash: job for job in jobs}.values():
        job.write_task(folder)
    for job in {job.planned.planner_folder: job for job in jobs}.values():
        if job.own_planner:
            job.own_planner.write_copies(folder)
