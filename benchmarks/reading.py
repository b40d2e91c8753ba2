"""Time and memory for reading a museum task and validating a plan, and the cost of dispatch.

    python benchmarks/reading.py                    generated museums, up to ten Louvres
    python benchmarks/reading.py DOMAIN PROBLEM...  your own museum problems

Each problem is measured in a new process. Times are the best of three.
"""

import multiprocessing
import resource
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import museplan
from museplan.families.museum.instance import Instance
from museplan.families.museum.knapsack import best_along
from museplan.families.museum.recognition import match
from museplan.pddl import Plan
from museplan.planners.enhsp.planner import Enhsp
from museplan.runtime.run import Run
from museplan.runtime.settings import Settings

LOUVRE = {"rooms": 897, "arcs": 1990, "works": 17183}


def best_of_three(work: Callable[[], object]) -> float:
    times = []
    for _ in range(3):
        started = time.perf_counter()
        work()
        times.append(time.perf_counter() - started)
    return min(times)


def some_plan(domain: Path, problem: Path) -> Plan:
    """To the room with the best work and on to the exit, with the best works on the way."""
    found = match(museplan.read_task(domain, problem))
    instance = Instance.of(found.visit)
    room, tree = instance.items[0].room, instance.graph.tree
    walk = [instance.start, *tree(instance.start).path(room), *tree(room).path(instance.end)]
    return found.plan(instance.tour(best_along(instance, walk)))


def measure(domain: Path, problem: Path, plan: Plan) -> tuple[float, float, float]:
    def read_and_validate() -> None:
        assert museplan.validate(museplan.read_task(domain, problem), plan).valid

    reading = best_of_three(read_and_validate)
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (
        2**20 if sys.platform == "darwin" else 2**10
    )
    task, engine = museplan.read_task(domain, problem), Enhsp()

    def dispatch() -> None:  # All that precedes the planner's own work: it is stopped at once.
        with Run(task, Settings()) as run:
            engine.search(run, engine.normalise(task), engine.blind_search, seconds=0)

    return reading, megabytes, best_of_three(dispatch)


def generated(folder: Path) -> list[Path]:
    problems = museplan.generate("large", folder / "large")
    for factor in (1, 3, 10):
        sizes = [f"{key}={count * factor}" for key, count in LOUVRE.items()]
        problems += museplan.generate("any-size", folder / str(factor), settings=sizes)
    return problems


def main() -> None:
    spawn = multiprocessing.get_context("spawn")
    with tempfile.TemporaryDirectory() as folder, spawn.Pool(1, maxtasksperchild=1) as pool:
        problems = list(map(Path, sys.argv[2:])) or pool.apply(generated, (Path(folder),))
        print("File MB  Read+validate s  s per MB  Peak MB  Dispatch s")
        for problem in problems:
            domain = Path(sys.argv[1]) if sys.argv[2:] else problem.with_name("domain.pddl")
            plan = pool.apply(some_plan, (domain, problem))
            seconds, peak, dispatch = pool.apply(measure, (domain, problem, plan))
            size = problem.stat().st_size / 2**20
            print(f"{size:7.2f} {seconds:16.2f} {seconds / size:9.2f} {peak:8.0f} {dispatch:11.2f}")


if __name__ == "__main__":
    main()
