"""Measures what `auto` adds to the time of the planner program that solves a task at once.

    python benchmarks/overhead.py [DOMAIN PROBLEM...]

Without arguments it takes the shipped tasks. For each task it times every installed program on the
files that museplan writes for it, and then the whole `museplan solve` in satisficing mode. It
prints the fastest program, both wall times and their difference, each time the median of five.
"""

import shlex
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path
from statistics import median

from museplan import solve
from museplan.api.planners import all_planners
from museplan.base.terminal import columns
from museplan.pddl.library import find_task

PROGRAMS = ("kairos", "lpg", "enhsp", "fast-downward")
SHIPPED_TASKS = ("watering/p1", "book-cart/p1")
AT_ONCE_SECONDS = 2
REPEATS = 5


def wall_seconds(command: Sequence[str], folder: Path | None = None) -> float:
    """Return the median time of a command, which must succeed."""
    times = []
    for _ in range(REPEATS):
        started = time.monotonic()
        subprocess.run(command, cwd=folder, capture_output=True, check=True)
        times.append(time.monotonic() - started)
    return median(times)


def direct_seconds(planner: str, domain: Path, problem: Path) -> float | None:
    """Return the time of the planner's own program, or None if it finds no plan at once."""
    with tempfile.TemporaryDirectory() as kept:
        result = solve(
            domain,
            problem,
            planner=planner,
            mode="satisficing",
            as_written=True,
            shorten=False,
            time_limit=AT_ONCE_SECONDS,
            keep=kept,
        )
        commands = sorted(Path(kept).glob("*/command.txt"))
        if result.ended != "solved" or not commands:
            return None
        return wall_seconds(shlex.split(commands[-1].read_text()), commands[-1].parent)


def measure(domain: Path, problem: Path) -> list[str]:
    """Return the row of one task."""
    name = f"{problem.parent.name}/{problem.stem}"
    known = all_planners()
    direct = {}
    for planner in PROGRAMS:
        if not known[planner].missing() and (seconds := direct_seconds(planner, domain, problem)):
            direct[planner] = seconds
    if not direct:
        return [name, "none at once", "", "", ""]

    fastest = min(direct, key=direct.__getitem__)
    words = ["solve", str(domain), str(problem), "--mode", "satisficing", "--as-written"]
    auto = wall_seconds([sys.executable, "-m", "museplan", *words])
    times = (direct[fastest], auto, auto - direct[fastest])
    return [name, fastest, *(f"{seconds:.2f}" for seconds in times)]


def main() -> None:
    files = [Path(word) for word in sys.argv[1:]]
    tasks = list(zip(files[::2], files[1::2], strict=True))
    rows = [["Task", "Fastest program", "Direct s", "auto s", "Overhead s"]]
    for domain, problem in tasks or map(find_task, SHIPPED_TASKS):
        rows.append(measure(domain, problem))
    print(columns(rows, right=(2, 3, 4)), end="")


if __name__ == "__main__":
    main()
