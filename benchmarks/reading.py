"""Measures reading a museum task, validating a plan, and dispatching the task to a planner.

    python benchmarks/reading.py                    generated museums, up to ten Louvres
    python benchmarks/reading.py DOMAIN PROBLEM...  your own museum problems

Dispatch is all that precedes a planner's own work: normalising, writing files, and starting it.
Each problem is measured in a new process, so that the peak memory is its own. Times are the best
of three.
"""

import multiprocessing
import resource
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import museplan
from museplan.families.museum.instance import Instance
from museplan.families.museum.knapsack import best_along
from museplan.families.museum.recognition import match
from museplan.pddl import Plan
from museplan.planners.enhsp.planner import Enhsp
from museplan.runtime.run import Run
from museplan.runtime.settings import Settings

LOUVRE = {"rooms": 897, "arcs": 1990, "works": 17183}
MULTIPLES_OF_THE_LOUVRE = (1, 3, 10)
REPETITIONS = 3
KILOBYTE = 2**10
MEGABYTE = 2**20


class Measurement(NamedTuple):
    reading_seconds: float
    peak_megabytes: float
    dispatch_seconds: float


def best_time(work: Callable[[], object]) -> float:
    """Return the seconds that the quickest of several calls takes."""
    times = []
    for _ in range(REPETITIONS):
        started = time.perf_counter()
        work()
        times.append(time.perf_counter() - started)
    return min(times)


def peak_megabytes() -> float:
    """Return the most memory that this process has held."""
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    # macOS counts it in bytes, and Linux in kilobytes.
    peak_bytes = peak if sys.platform == "darwin" else peak * KILOBYTE
    return peak_bytes / MEGABYTE


def some_plan(domain: Path, problem: Path) -> Plan:
    """Return a tour to the best work's room and on to the exit, with the best works on the way."""
    museum_task = match(museplan.read_task(domain, problem))
    instance = Instance.of(museum_task.visit)
    best_room = instance.items[0].room
    way_in = instance.graph.tree(instance.start).path(best_room)
    way_out = instance.graph.tree(best_room).path(instance.end)
    walk = [instance.start, *way_in, *way_out]
    return museum_task.plan(instance.tour(best_along(instance, walk)))


def measure(domain: Path, problem: Path, plan: Plan) -> Measurement:
    def read_and_validate() -> None:
        assert museplan.validate(museplan.read_task(domain, problem), plan).valid

    reading_seconds = best_time(read_and_validate)
    megabytes = peak_megabytes()  # Before dispatching, which would add to it.

    task = museplan.read_task(domain, problem)
    engine = Enhsp()

    def dispatch() -> None:
        # With no time to work, the planner is stopped as soon as it has started.
        with Run(task, Settings()) as run:
            engine.search(run, engine.normalise(task), engine.blind_search, seconds=0)

    return Measurement(reading_seconds, megabytes, best_time(dispatch))


def generated_tasks(folder: Path) -> list[tuple[Path, Path]]:
    """Generate museums of growing size, and return the domain and the problem of each."""
    problems = museplan.generate("large", folder / "large")
    for multiple in MULTIPLES_OF_THE_LOUVRE:
        sizes = [f"{key}={count * multiple}" for key, count in LOUVRE.items()]
        problems += museplan.generate("any-size", folder / str(multiple), settings=sizes)
    return [(problem.with_name("domain.pddl"), problem) for problem in problems]


def table_row(problem: Path, measured: Measurement) -> str:
    file_megabytes = problem.stat().st_size / MEGABYTE
    seconds_per_megabyte = measured.reading_seconds / file_megabytes
    return (
        f"{file_megabytes:7.2f} {measured.reading_seconds:16.2f} {seconds_per_megabyte:9.2f} "
        f"{measured.peak_megabytes:8.0f} {measured.dispatch_seconds:11.2f}"
    )


def main() -> None:
    files = [Path(argument) for argument in sys.argv[1:]]
    # Each call runs in a fresh process, which inherits no memory from this one.
    spawn = multiprocessing.get_context("spawn")
    with tempfile.TemporaryDirectory() as folder, spawn.Pool(1, maxtasksperchild=1) as pool:
        tasks = [(files[0], problem) for problem in files[1:]]
        if not tasks:
            tasks = pool.apply(generated_tasks, (Path(folder),))

        print("File MB  Read+validate s  s per MB  Peak MB  Dispatch s")
        for domain, problem in tasks:
            plan = pool.apply(some_plan, (domain, problem))
            measured = pool.apply(measure, (domain, problem, plan))
            print(table_row(problem, measured))


if __name__ == "__main__":
    main()
