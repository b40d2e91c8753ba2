"""The line in which requests wait for a worker. Equal requests share one place, and one reply.

Only the event loop's thread may call it. The work itself runs in a thread for each worker.
"""

import asyncio
import math
import time
from collections import OrderedDict
from collections.abc import AsyncGenerator, Callable, Hashable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass
from queue import SimpleQueue
from typing import NamedTuple

from museplan.api.tour_workers import TourWorker
from museplan.base.text import MEGABYTE

MAX_REMEMBERED_BYTES = 64 * MEGABYTE

_NEWS_INTERVAL = 0.5
_FIRST_GUESS_SECONDS = 2.0
_WEIGHT_OF_LATEST = 0.2  # In the moving average of the time for one job.


class Reply(NamedTuple):
    status: int
    body: bytes
    keys: Sequence[Hashable] = ()
    """The requests that may get this reply again. A timeout has none, as a new try may succeed."""


class Wait(NamedTuple):
    ahead: int
    """The jobs that must end before this one begins."""
    seconds: int
    """An estimate of the time until the reply."""


Work = Callable[[TourWorker], Reply]


class QueueFullError(Exception):
    def __init__(self, retry_after: int) -> None:
        super().__init__(f"busy: the queue is full; try again in {retry_after} s")
        self.retry_after = retry_after


@dataclass
class Job:
    key: Hashable
    future: Future[Reply]
    followers: int = 0


class TourQueue:
    """Lets at most `length` different requests wait, besides those that the workers have."""

    def __init__(self, workers: Sequence[TourWorker], length: int) -> None:
        self._worker_count = len(workers)
        self._length = length
        self._threads = ThreadPoolExecutor(len(workers))
        self._idle: SimpleQueue[TourWorker] = SimpleQueue()
        for worker in workers:
            self._idle.put(worker)

        self._jobs: dict[Hashable, Job] = {}  # In order of arrival.
        self._replies: OrderedDict[Hashable, Reply] = OrderedDict()  # The last used comes last.
        self._seconds_per_job = _FIRST_GUESS_SECONDS

    def close(self) -> None:
        """Drop the jobs that wait, and let those end that have begun."""
        self._threads.shutdown(cancel_futures=True)

    def submit(self, key: Hashable, work: Work) -> Job:
        """Return a request's job, done already if the reply is known. May raise QueueFullError."""
        self._collect_replies()
        if key in self._replies:
            self._replies.move_to_end(key)
            done: Future[Reply] = Future()
            done.set_result(self._replies[key])
            return Job(key, done, followers=1)

        if key not in self._jobs:
            if len(self._jobs) >= self._worker_count + self._length:
                # By then, about half of the queue is free.
                raise QueueFullError(retry_after=self._seconds_for(self._length // 2))
            self._jobs[key] = Job(key, self._threads.submit(self._run, work))
        # Counted at once, so that nobody who leaves before `follow` is called can drop the job.
        self._jobs[key].followers += 1
        return self._jobs[key]

    async def follow(self, job: Job) -> AsyncGenerator[Wait, None]:
        """Yield the wait now and then, until the job is done.

        A job that all its followers leave before it begins is dropped.
        """
        done = asyncio.wrap_future(job.future)
        try:
            while not job.future.done():
                yield self._wait(job)
                await asyncio.wait([done], timeout=_NEWS_INTERVAL)
        finally:
            job.followers -= 1
            if job.followers == 0:
                job.future.cancel()  # This does nothing to a job that has begun.

    def _run(self, work: Work) -> Reply:
        worker = self._idle.get()
        started = time.monotonic()
        try:
            return work(worker)
        finally:
            self._idle.put(worker)
            seconds = time.monotonic() - started
            self._seconds_per_job += _WEIGHT_OF_LATEST * (seconds - self._seconds_per_job)

    def _wait(self, job: Job) -> Wait:
        earlier = 0
        for other in self._jobs.values():
            if other is job:
                break
            if not other.future.done():
                earlier += 1
        ahead = max(earlier - self._worker_count + 1, 0)
        return Wait(ahead, self._seconds_for(ahead))

    def _seconds_for(self, ahead: int) -> int:
        """Return the time for a job that has so many ahead of it."""
        return math.ceil((ahead / self._worker_count + 1) * self._seconds_per_job)

    def _collect_replies(self) -> None:
        """Take the jobs that have ended out of the queue, and remember their replies."""
        ended = [job for job in self._jobs.values() if job.future.done()]
        for job in ended:
            del self._jobs[job.key]
            if not job.future.cancelled() and job.future.exception() is None:
                reply = job.future.result()
                self._replies.update(dict.fromkeys(reply.keys, reply))

        size = sum(len(reply.body) for reply in self._replies.values())
        while size > MAX_REMEMBERED_BYTES:
            _, oldest = self._replies.popitem(last=False)
            size -= len(oldest.body)
