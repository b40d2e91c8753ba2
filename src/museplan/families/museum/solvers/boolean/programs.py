"""clasp and Sat4j: programs that read OPB and answer in the competition's format."""

import re
import subprocess
import sys
import threading
from collections.abc import Callable
from pathlib import Path

from museplan.families.museum.solvers.boolean.model import Model
from museplan.runtime.java import find_java
from museplan.runtime.result import Status

SAT4J_JAR = Path("/usr/share/java/org.sat4j.pb.jar")

Found = Callable[[set[int]], object]
"""Takes the true variables of each better solution."""

_FILE = "model.opb"
_ANSWERS = {"s OPTIMUM FOUND": Status.OPTIMAL, "s UNSATISFIABLE": Status.UNSOLVABLE}


def clasp(model: Model, found: Found, seed: int, seconds: float | None = None) -> Status:
    """`seconds` count from when it has read the model."""
    command = [
        sys.executable,
        "-m",
        "clingo",
        "--mode=clasp",
        "--quiet=0,0",
        f"--seed={seed}",
        _FILE,
    ]
    return _run(command, model, found, seconds, "c Solving")


def sat4j(model: Model, found: Found, seconds: Callable[[], float]) -> Status:
    """It prints a solution only when it ends, so it is asked to end before the time is up."""
    command = [
        str(find_java()),
        "-XX:+UseSerialGC",
        "-XX:-UsePerfData",
        "-jar",
        str(SAT4J_JAR),
        _FILE,
    ]
    return _run(command, model, found, seconds, "")


def _run(
    command: list[str],
    model: Model,
    found: Found,
    seconds: Callable[[], float] | float | None,
    cue: str,
) -> Status:
    with Path(_FILE).open("w", encoding="ascii") as file:
        file.writelines(model.opb())
    status, true, timer = Status.ERROR, set[int](), None
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        assert process.stdout
        for line in process.stdout:
            if seconds is not None and timer is None and line.startswith(cue):
                timer = threading.Timer(
                    seconds() if callable(seconds) else seconds, process.terminate
                )
                timer.start()
            if line.startswith("v"):
                true.update(int(number) - 1 for number in re.findall(r" x(\d+)", line))
                if line.rstrip().endswith(f"x{model.variables}"):
                    found(true)
                    true = set()
                continue
            sys.stdout.write(line)
            if line.startswith("s "):
                complete = line.startswith("s SATISFIABLE") and not model.objective
                status = Status.OPTIMAL if complete else _ANSWERS.get(line.strip(), Status.TIMEOUT)
    if timer:
        stopped = timer.finished.is_set()
        timer.cancel()
        return Status.TIMEOUT if stopped and status is Status.ERROR else status
    return status
