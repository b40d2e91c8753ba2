"""Where runs happen: on this machine's cores, or on the workers of a dask scheduler."""

import threading
from collections.abc import Generator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from itertools import islice
from typing import Any

from museplan.base.errors import InputError
from museplan.bench.execution import execute, failure
from museplan.bench.experiment import Job
from museplan.bench.records import Record
from museplan.runtime.planner import install_hint

_AHEAD = 32
"""Runs sent beyond those at work. A finished run is stored at once, so few need be in flight."""


def on_this_machine(jobs: Sequence[Job], parallel: int) -> Generator[Record, None, None]:
    stop, pool = threading.Event(), ThreadPoolExecutor(parallel)
    try:
        for future in as_completed([pool.submit(execute, job, stop.is_set) for job in jobs]):
            yield future.result()
    finally:
        stop.set()
        pool.shutdown(cancel_futures=True)


def on_scheduler(jobs: Sequence[Job], scheduler: Any) -> Generator[Record, None, None]:
    """`scheduler` is an address or a cluster. It gives a lost worker's runs to the others."""
    try:
        import distributed
    except ImportError:
        raise InputError(f"this needs dask: {install_hint('cluster')}") from None
    try:
        client = distributed.Client(scheduler, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach the scheduler {scheduler}: {error}") from None
    with client:
        waiting, sent, done = (
            iter(jobs),
            dict[Any, Job](),
            distributed.as_completed(loop=client.loop),
        )

        def top_up() -> None:
            for job in islice(
                waiting, max(sum(client.nthreads().values()) + _AHEAD - len(sent), 0)
            ):
                future = client.submit(execute, job, pure=False)
                sent[future] = job
                done.add(future)

        top_up()
        for future in done:
            job = sent.pop(future)
            if future.cancelled():
                raise InputError("lost the scheduler; run the same command again to resume")
            fault = future.exception()
            yield failure(job, fault) if fault else future.result()
            top_up()


def slurm_cluster(memory_limit: int, time_limit: float, options: Mapping[str, str]) -> Any:
    """A cluster whose Slurm jobs each have one core. `options` go to dask-jobqueue, but for
    `host`, the address that the scheduler listens on.
    """
    try:
        from dask_jobqueue import SLURMCluster
    except ImportError:
        raise InputError(f"this needs dask-jobqueue: {install_hint('cluster')}") from None
    hours = max(4, int(20 * time_limit / 3600) + 1)
    ours = {
        "cores": 1,
        "processes": 1,
        "memory": f"{memory_limit + 1024}MiB",
        "walltime": f"{hours}:00:00",
    }
    scheduler = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    if "host" in options:
        scheduler["host"] = options["host"]
    theirs = {key: value for key, value in options.items() if key != "host"}
    try:
        return SLURMCluster(**{**ours, **theirs}, scheduler_options=scheduler)
    except (TypeError, ValueError) as error:
        raise InputError(f"wrong Slurm option: {error}") from None
