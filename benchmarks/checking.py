"""Measures `museplan check`, and what the same warnings add to a solve.

    python benchmarks/checking.py             the tasks in domains/
    python benchmarks/checking.py FOLDER...   the tasks in these folders and their subfolders

The times of `check` are those of the whole command, start-up included. It uses one core, so on an
idle machine its wall time is close to its CPU time. Each time is the best of three.
"""

import json
import resource
import statistics
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import museplan
from museplan.ground.lint.caveats import Caveats
from museplan.pddl.library import domain_of, problems_in

REPETITIONS = 3
SLOWEST_SHOWN = 3


class Measurement(NamedTuple):
    problem: Path
    wall_seconds: float
    cpu_seconds: float
    solve_milliseconds: float
    warnings: int
    is_partial: bool


def problems(roots: list[Path]) -> Iterator[Path]:
    for root in roots:
        folders = {file.parent for file in root.rglob("*.pddl")}
        found = {problem for folder in folders for problem in problems_in(folder)}
        yield from sorted(found)


def cpu_seconds_of_children() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def measure(problem: Path) -> Measurement:
    domain = domain_of(problem)
    command = [sys.executable, "-m", "museplan", "check", str(domain), str(problem), "--json"]
    wall_times = []
    cpu_times = []
    solve_times = []
    for _ in range(REPETITIONS):
        started, used = time.perf_counter(), cpu_seconds_of_children()
        done = subprocess.run(command, capture_output=True, check=False)
        wall_times.append(time.perf_counter() - started)
        cpu_times.append(cpu_seconds_of_children() - used)

        task = museplan.read_task(domain, problem)  # A task that has been used has filled caches.
        used = time.process_time()
        Caveats(task).unusable_actions()
        solve_times.append(1000 * (time.process_time() - used))

    report = json.loads(done.stdout)
    best_times = min(wall_times), min(cpu_times), min(solve_times)
    return Measurement(problem, *best_times, report["warnings"], bool(report["unchecked"]))


def print_spread(title: str, values: dict[Path, float]) -> None:
    print(f"{title}: median {statistics.median(values.values()):.3g}")
    for problem in sorted(values, key=lambda problem: -values[problem])[:SLOWEST_SHOWN]:
        print(f"  {values[problem]:8.3g}  {problem}")


def main() -> None:
    roots = [Path(argument) for argument in sys.argv[1:]] or [Path("domains")]
    measured = [measure(problem) for problem in problems(roots)]
    print(f"{len(measured)} tasks, {sum(each.is_partial for each in measured)} checked in part")
    print_spread("check, wall s", {each.problem: each.wall_seconds for each in measured})
    print_spread("check, CPU s", {each.problem: each.cpu_seconds for each in measured})
    print_spread("solve, added ms", {each.problem: each.solve_milliseconds for each in measured})
    print_spread("warnings", {each.problem: each.warnings for each in measured})


if __name__ == "__main__":
    main()
