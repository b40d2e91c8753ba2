"""Runs clasp and Sat4j, two programs that read an OPB file.

Both answer as the pseudo-Boolean competitions ask: lines that start with "v" list a solution's
variables, and one that starts with "s" gives the verdict. Call them only in a worker, because they
write to the current directory and rely on the worker's limits.
"""

import re
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from pathlib import Path

from museplan.base.errors import UnsupportedError
from museplan.families.museum.solvers.boolean.model import Model, OnSolution
from museplan.runtime.java import find_java
from museplan.runtime.result import Status

SAT4J_JAR = Path("/usr/share/java/org.sat4j.pb.jar")

CLASP_MAX_WEIGHT = 2**31 - 1
"""clasp keeps weights, and their sums within a constraint, in signed 32-bit integers."""

_MODEL_FILE = "model.opb"
_SAT4J_SECONDS_TO_STOP = 1.5


def clasp(model: Model, on_solution: OnSolution, seed: int, seconds: float | None = None) -> Status:
    """Solve the model with clasp, and return OPTIMAL, UNSOLVABLE, TIMEOUT or ERROR.

    `seconds` count from when clasp has read the model. Raises UnsupportedError if the model's
    numbers are too large for it.
    """
    _check_clasp_can_add(model)
    command = [sys.executable, "-m", "clingo", "--mode=clasp"]
    command += ["--quiet=0,0", f"--seed={seed}"]  # Print every solution, not only the last.

    def on_line(line: str, stopper: _Stopper) -> None:
        if seconds is not None and line.startswith("c Solving"):
            stopper.stop_after(seconds)

    return _run(command, model, on_solution, on_line)


def sat4j(model: Model, on_solution: OnSolution, deadline: float) -> Status:
    """Solve the model with Sat4j, and return OPTIMAL, UNSOLVABLE, TIMEOUT or ERROR.

    The deadline is a Unix time. Sat4j's integers are unbounded, so no number is too large.
    """
    command = [str(find_java()), "-XX:+UseSerialGC", "-XX:-UsePerfData"]
    command += ["-jar", str(SAT4J_JAR)]

    def on_line(line: str, stopper: _Stopper) -> None:
        # Sat4j prints its solution only as it ends, so it must end before the worker is killed.
        stopper.stop_after(deadline - time.time() - _SAT4J_SECONDS_TO_STOP)

    return _run(command, model, on_solution, on_line)


def _check_clasp_can_add(model: Model) -> None:
    """Raise UnsupportedError if a number in clasp could overflow.

    clasp notices most overflows and gives up, but not all. When it divides a constraint by its
    common weight, it rounds up by adding that weight to the sum, unchecked. It then calls a
    satisfiable model unsatisfiable. Hence a sum must leave room for its largest weight once more.
    """
    # The objective is summed in 64 bits, so there only each single weight has to fit.
    largest = max(model.objective.values(), default=0)
    for constraint in model.weighted_constraints:
        sizes = [abs(weight) for weight in constraint.weights]
        reach = max(sum(sizes), abs(constraint.bound))
        largest = max(largest, reach + max(sizes, default=0))

    if largest > CLASP_MAX_WEIGHT:
        raise UnsupportedError(
            f"clasp counts only to {CLASP_MAX_WEIGHT:,}, and as whole numbers the times or "
            f"utilities need {largest:,}; give them fewer digits, or choose another planner"
        )


class _Stopper:
    """Asks a process to end after some time, and remembers whether it has done so."""

    def __init__(self, process: subprocess.Popen[str]) -> None:
        self.has_stopped = False
        self._process = process
        self._timer: threading.Timer | None = None

    def stop_after(self, seconds: float) -> None:
        """Start the countdown. Only the first call counts."""
        if self._timer is None:
            self._timer = threading.Timer(seconds, self._stop)
            self._timer.start()

    def cancel(self) -> None:
        if self._timer is not None:
            self._timer.cancel()

    def _stop(self) -> None:
        self.has_stopped = True
        self._process.terminate()


def _run(
    command: list[str],
    model: Model,
    on_solution: OnSolution,
    on_line: Callable[[str, _Stopper], None],
) -> Status:
    """Run a solver on the model. `on_line` sees each line of its output, and may set a limit."""
    with Path(_MODEL_FILE).open("w", encoding="ascii") as file:
        file.writelines(model.opb_lines())

    proof = None
    true_variables: set[int] = set()
    with subprocess.Popen([*command, _MODEL_FILE], stdout=subprocess.PIPE, text=True) as process:
        assert process.stdout is not None
        stopper = _Stopper(process)
        for line in process.stdout:
            on_line(line, stopper)
            if not line.startswith("v"):
                sys.stdout.write(line)  # The worker's output is the run's log.
                proof = proof or _proof_in(line, model)
                continue

            # A solution can take many lines. It is complete with its last variable.
            true_variables.update(_true_variables_in(line))
            if line.rstrip().endswith(f"x{model.variable_count}"):
                on_solution(true_variables)
                true_variables = set()
    stopper.cancel()

    if proof is not None:
        return proof
    # A solver says "UNKNOWN" for any failure too. It was a time-out only if we stopped it.
    return Status.TIMEOUT if stopper.has_stopped else Status.ERROR


def _true_variables_in(line: str) -> list[int]:
    """Read a line such as "v x1 -x2 x3", in which a minus marks a false variable."""
    return [int(number) - 1 for number in re.findall(r" x(\d+)", line)]


def _proof_in(line: str, model: Model) -> Status | None:
    """Return OPTIMAL or UNSOLVABLE if the line is such a verdict."""
    verdict = line.strip()
    if verdict == "s UNSATISFIABLE":
        return Status.UNSOLVABLE
    if verdict == "s OPTIMUM FOUND":
        return Status.OPTIMAL
    if verdict == "s SATISFIABLE" and not model.objective:
        return Status.OPTIMAL  # Without an objective, all solutions are equally good.
    return None
