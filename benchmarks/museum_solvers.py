"""Solve times of the museum's solvers, in one process, without start-up and reading.

    python benchmarks/museum_solvers.py grid                   exact on the published grid of 960
    python benchmarks/museum_solvers.py ratio [DOMAIN PROBLEM...]   exact against mip
    python benchmarks/museum_solvers.py local [DOMAIN PROBLEM...]   local-search after 1 s
    python benchmarks/museum_solvers.py scale                  exact's gap after 10 s, 1,190 rooms

Without files, `ratio` and `local` take a stratified sample of the larger generated museum.
"""

import resource
import signal
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from statistics import mean, median
from typing import NamedTuple

from museplan import Status, Task, read_task
from museplan.api.generation import tasks_of
from museplan.families.museum.instance import Instance, Solution
from museplan.families.museum.recognition import match
from museplan.families.museum.solvers import local_search, mip
from museplan.families.museum.solvers.exact import search as exact
from museplan.families.museum.solvers.warm_up import warm_up


class Outcome(NamedTuple):
    seconds: float
    proven: bool
    points: int
    bound: int


def measure(solve: Callable, task: Task, limit: float = 900) -> Outcome:
    visit, sent, proven = match(task).visit, [], False
    started = time.perf_counter()
    signal.setitimer(signal.ITIMER_REAL, limit)
    instance = Instance.of(visit)
    with suppress(KeyboardInterrupt, SystemError):  # numba turns the one into the other.
        outcome = solve(
            lambda m: sent.append((time.perf_counter() - started, m)), instance, 0, False
        )
        proven = outcome.status is Status.OPTIMAL
    signal.setitimer(signal.ITIMER_REAL, 0)
    seconds, in_time = time.perf_counter() - started, [m for at, m in sent if at <= limit]
    points = max(instance.points(m.items) for m in in_time if isinstance(m, Solution))
    return Outcome(
        seconds, proven, points, min((m for m in in_time if isinstance(m, int)), default=0)
    )


def chosen_tasks() -> Iterator[Task]:
    if sys.argv[2:]:
        return (read_task(sys.argv[2], problem) for problem in sys.argv[3:])
    # The grid varies duration slowest and then profile, so each pair of them occurs once.
    return (
        task for i, task in enumerate(tasks_of("paper")) if i >= 480 and i % 32 == i // 32 * 7 % 32
    )


def grid() -> None:
    outcomes = {task.name: measure(exact.solve, task) for task in tasks_of("paper")}
    for museum in ("small", "large"):
        own = {name: outcome for name, outcome in outcomes.items() if name.startswith(museum)}
        slowest = max(own, key=lambda name: own[name].seconds)
        print(
            f"{museum}: {sum(o.proven for o in own.values())}/{len(own)} proven, median "
            f"{median(o.seconds for o in own.values()):.2f} s, "
            f"worst {own[slowest].seconds:.1f} s ({slowest})"
        )


def ratio() -> None:
    tasks = list(chosen_tasks())
    fast = [measure(exact.solve, task) for task in tasks]
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    slow = [measure(mip.solve, task) for task in tasks]
    assert all(
        a.proven and b.proven and a.points == b.points for a, b in zip(fast, slow, strict=True)
    )
    ours, theirs = (median(outcome.seconds for outcome in side) for side in (fast, slow))
    print(f"{len(tasks)} tasks: median exact {ours:.2f} s in {peak:.0f} MB, mip {theirs:.1f} s")
    print(f"ratio {theirs / ours:.1f}")


def local() -> None:
    tasks: Iterable[Task] = chosen_tasks()
    shares = [
        measure(local_search.solve, t, 1).points / measure(exact.solve, t).points for t in tasks
    ]
    print(f"{len(shares)} tasks: mean {mean(shares):.2%}, worst {min(shares):.2%} of the optimum")


def scale() -> None:
    settings = [
        "rooms=1190",
        "arcs=3040",
        "works=17830",
        "minutes=120,300,3000",
        "profile=unif,fibo,luby",
    ]
    for task in tasks_of("large", settings=settings):
        outcome = measure(exact.solve, task, 10)
        print(f"{task.name}: gap {0 if outcome.proven else 1 - outcome.points / outcome.bound:.2%}")


if __name__ == "__main__":
    signal.signal(signal.SIGALRM, signal.default_int_handler)
    warm_up()
    {"grid": grid, "ratio": ratio, "local": local, "scale": scale}[sys.argv[1]]()
