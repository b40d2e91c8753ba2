"""Where runs happen: on this machine's cores, on a dask scheduler's workers, or on Slurm.

Each executor yields results in the order in which the runs finish. Closing it stops the rest.
"""

import threading
import time
from collections import deque
from collections.abc import Callable, Generator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import closing
from pathlib import Path
from typing import Any

from museplan.base.errors import InputError
from museplan.bench.execution import execute, failure
from museplan.bench.jobs import Finished, Job
from museplan.bench.slurm import SlurmJobs, slurm_cluster
from museplan.bench.slurm_options import checked_options
from museplan.runtime.planner import install_hint

Results = Generator[Finished, None, None]

# How many jobs wait on the scheduler, beyond those at work. Each holds its task's text, so
# sending a large suite at once would fill the scheduler's memory.
_QUEUED_JOBS = 32
_CONNECT_SECONDS = 10
_TEND_SECONDS = 0.05


def on_this_machine(jobs: Sequence[Job], parallel: int) -> Results:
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


def on_scheduler(
    jobs: Sequence[Job], scheduler: object, tend: Callable[[int], None] | None = None
) -> Results:
    """Perform the jobs on a dask scheduler, given as an address or a cluster.

    dask gives the jobs of a lost worker to the others. While it waits, it calls `tend` with the
    number of jobs that are left. Raises InputError if the scheduler cannot be reached, or is lost.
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

            while tend and not finished.has_ready():
                tend(len(waiting) + len(in_flight))
                time.sleep(_TEND_SECONDS)
            future = next(finished)
            yield _result_of(future, in_flight.pop(future))


def _result_of(future: Any, job: Job) -> Finished:
    if future.cancelled():
        raise InputError("lost the scheduler; run the same command again to resume")
    # `execute` raises nothing, so an exception is dask's own, as when a job kills its workers.
    if error := future.exception():
        return failure(job, error)
    finished: Finished = future.result()
    return finished


def on_slurm(
    jobs: Sequence[Job], parallel: int, options: Mapping[str, object], log_folder: Path
) -> Results:
    """Perform the jobs on up to `parallel` Slurm jobs. `slurm_cluster` describes the options."""
    limits = jobs[0].planned  # All runs of a suite have the same.
    # By default, Slurm writes a file for each job into the current directory.
    options = {"log_directory": str(log_folder.absolute()), **checked_options(options)}
    log_folder = Path(str(options["log_directory"]))
    with (
        slurm_cluster(limits.memory_limit, limits.time_limit, options) as cluster,
        closing(SlurmJobs(cluster.job_script(), parallel, log_folder)) as slurm_jobs,
    ):

        def tend(runs_left: int) -> None:
            slurm_jobs.tend(runs_left, workers=len(cluster.scheduler.workers))

        yield from on_scheduler(jobs, cluster, tend)
