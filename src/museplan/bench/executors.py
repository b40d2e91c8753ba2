"""Where runs happen: on this machine's cores, on a dask scheduler's workers, or on Slurm.

Each executor yields records in the order in which the runs finish. Closing it stops the rest.
"""

import threading
from collections import deque
from collections.abc import Generator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from typing import Any

from museplan.base.errors import InputError
from museplan.bench.execution import execute, failure_record
from museplan.bench.experiment import Job
from museplan.bench.records import Record
from museplan.runtime.planner import install_hint

Records = Generator[Record, None, None]

# How many jobs wait on the scheduler, beyond those at work. Each holds its task's text, so
# sending a large suite at once would fill the scheduler's memory.
_QUEUED_JOBS = 32
_CONNECT_SECONDS = 10

# A Slurm job lasts for many runs, so that little of its time goes into starting.
_RUNS_PER_SLURM_JOB = 20
_MIN_SLURM_HOURS = 4
_SECONDS_PER_HOUR = 3600
_DASK_WORKER_MEGABYTES = 1024


def on_this_machine(jobs: Sequence[Job], parallel: int) -> Records:
    """Perform the jobs here, so many at once."""
    cancelled = threading.Event()
    pool = ThreadPoolExecutor(parallel)  # Threads will do, since each only watches a process.
    try:
        futures = [pool.submit(execute, job, cancelled) for job in jobs]
        for future in as_completed(futures):
            yield future.result()
    finally:
        cancelled.set()
        pool.shutdown(cancel_futures=True)


def on_scheduler(jobs: Sequence[Job], scheduler: object) -> Records:
    """Perform the jobs on a dask scheduler, given as an address or a cluster.

    dask gives the jobs of a lost worker to the others. Raises InputError if the scheduler cannot
    be reached, or is lost.
    """
    try:
        import distributed
    except ImportError:
        raise InputError(f"this needs dask: {install_hint('cluster')}") from None
    try:
        client = distributed.Client(scheduler, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach the scheduler {scheduler}: {error}") from None

    with client:
        waiting = deque(jobs)
        in_flight: dict[Any, Job] = {}
        finished = distributed.as_completed(loop=client.loop)

        while waiting or in_flight:
            # Workers come and go, so they are counted anew each time.
            wanted = sum(client.nthreads().values()) + _QUEUED_JOBS
            while waiting and len(in_flight) < wanted:
                job = waiting.popleft()
                future = client.submit(execute, job, pure=False)
                in_flight[future] = job
                finished.add(future)

            future = next(finished)
            yield _record_of(future, in_flight.pop(future))


def _record_of(future: Any, job: Job) -> Record:
    if future.cancelled():
        raise InputError("lost the scheduler; run the same command again to resume")
    # `execute` raises nothing, so an exception is dask's own, as when a job kills its workers.
    if error := future.exception():
        return failure_record(job, error)
    record: Record = future.result()
    return record


def on_slurm(jobs: Sequence[Job], parallel: int, options: Mapping[str, object]) -> Records:
    """Perform the jobs on up to `parallel` Slurm jobs. `slurm_cluster` describes the options."""
    limits = jobs[0].planned  # All runs of a suite have the same.
    with slurm_cluster(limits.memory_limit, limits.time_limit, options) as cluster:
        # Unlike a fixed size, this also replaces Slurm jobs that expire.
        cluster.adapt(minimum_jobs=0, maximum_jobs=parallel)
        yield from on_scheduler(jobs, cluster)


def slurm_cluster(memory_limit: int, time_limit: float, options: Mapping[str, object]) -> Any:
    """Return a dask cluster whose Slurm jobs each have one core and the memory for one run.

    The option `host` is the address that the scheduler listens on. All others go to
    dask-jobqueue's `SLURMCluster`, and replace our defaults. Raises InputError for a wrong one.
    """
    try:
        from dask_jobqueue import SLURMCluster
    except ImportError:
        raise InputError(f"this needs dask-jobqueue: {install_hint('cluster')}") from None

    hours = int(_RUNS_PER_SLURM_JOB * time_limit / _SECONDS_PER_HOUR) + 1
    job_options = {
        "cores": 1,
        "processes": 1,
        "memory": f"{memory_limit + _DASK_WORKER_MEGABYTES}MiB",
        "walltime": f"{max(hours, _MIN_SLURM_HOURS)}:00:00",
        **options,
    }
    # dask opens the dashboard's port even when the dashboard is off, so it is kept on loopback.
    scheduler_options = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    if "host" in job_options:
        scheduler_options["host"] = job_options.pop("host")

    try:
        return SLURMCluster(**job_options, scheduler_options=scheduler_options)
    except (TypeError, ValueError) as error:
        raise InputError(f"wrong Slurm option: {error}") from None
