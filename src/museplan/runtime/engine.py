"""Planners that unified-planning ships as engines.

The engine builds the command line. museplan writes the files and supervises the process, because
`Engine.solve` lists every false fact, cannot hold derived predicates, drops the log on a
time-out, works in the caller's directory and orphans the planner on a signal.
"""

import shlex
import threading
from abc import abstractmethod
from collections.abc import Callable, Sequence
from pathlib import Path

from museplan.base.errors import InputError
from museplan.pddl import Plan, Task, read_plan
from museplan.pddl.normaliser import Normalised
from museplan.runtime.planner import Planner
from museplan.runtime.process import Exit, limit_message, run_process
from museplan.runtime.result import Outcome, Status
from museplan.runtime.run import Run

FILES = ("domain.pddl", "problem.pddl", "plan")

IMPORTING = threading.Lock()
"""Building a command imports the engine, whose circular imports are not safe in two threads."""

Accept = Callable[[Plan], str]
"""Takes a plan of the task before normalising; returns why it is not valid, or nothing."""


class Engine(Planner):
    takes_options = True
    reads_numbers = False
    blind_search: Sequence[str] = ()
    """Options for a cheapest plan by uniform-cost search, which families use on small encodings."""

    @abstractmethod
    def normalise(self, task: Task) -> Normalised:
        """The task in a form that the planner reads."""

    @abstractmethod
    def command(self, run: Run, options: Sequence[str]) -> list[str]:
        """The command line that plans with `FILES` in the current directory."""

    @abstractmethod
    def without_plan(self, exit_: Exit) -> Status:
        """What the planner meant by ending with no plan. UNSUPPORTED stands for giving up."""

    def options_for(self, run: Run, task: Task) -> Sequence[str]:
        """What every search of this normalised task adds to its options."""
        return ()

    def search(
        self,
        run: Run,
        normalised: Normalised,
        options: Sequence[str],
        seconds: float | None = None,
        accept: Accept | None = None,
    ) -> Outcome:
        """Run the planner once.

        SOLVED means that it ended by itself and its plans were valid. UNSOLVABLE is only the
        planner's word about the normalised task: the caller decides whether that is a proof.
        """
        if not run.remaining:
            return Outcome(Status.TIMEOUT, limit_message(run, Status.TIMEOUT))
        directory = run.directory()
        with IMPORTING:
            command = self.command(run, [*options, *self.options_for(run, normalised.task)])
        normalised.write(directory / FILES[0], directory / FILES[1])
        (directory / "command.txt").write_text(shlex.join(command) + "\n", encoding="utf-8")
        take = accept or (lambda plan: run.offer(plan).reason)
        plans = _PlanFiles(directory, lambda plan: take(normalised.restore(plan)))
        try:
            exit_ = run_process(run, command, directory, plans.poll, seconds)
        finally:
            plans.poll(final=True)
        return run.record(self._outcome(run, exit_, list(plans.faults.values())))

    def with_user_options(self, run: Run, normalised: Normalised) -> Outcome:
        """Search as the user says. Such a search may prune, so it proves nothing."""
        return self.unproven(
            self.search(run, normalised, run.settings.options), "it ran with your options"
        )

    def unproven(self, outcome: Outcome, reason: str) -> Outcome:
        """The outcome, without a claim that there is no plan."""
        if outcome.status is not Status.UNSOLVABLE:
            return outcome
        message = f"{self.name} found no plan, which is no proof: {reason}"
        return Outcome(Status.UNSUPPORTED, message, outcome.log)

    def _outcome(self, run: Run, exit_: Exit, faults: list[str]) -> Outcome:
        if exit_.stopped:
            return exit_.stopped
        if any(faults):
            message = f"{self.name} gave a plan that is not valid: {next(filter(None, faults))}"
            return Outcome(Status.INVALID_PLAN, message, exit_.log)
        if faults and exit_.code == 0:
            return Outcome(Status.SOLVED, "", exit_.log)
        status = self.without_plan(exit_)
        if status is Status.ERROR:
            return exit_.crash(self.name)
        message = {
            Status.UNSOLVABLE: f"{self.name} has shown that there is no plan",
            Status.UNSUPPORTED: f"{self.name} gave up without a plan or a proof",
        }.get(status) or limit_message(run, status)
        return Outcome(status, message, exit_.log)


class _PlanFiles:
    """Reads the plan files that a running planner writes."""

    def __init__(self, directory: Path, accept: Accept) -> None:
        self.faults: dict[Path, str] = {}
        """For each file read, why its plan is not valid, or nothing."""
        self._directory, self._accept = directory, accept
        self._seen: dict[Path, tuple[int, int]] = {}
        self._read: dict[Path, tuple[int, int]] = {}

    def poll(self, final: bool = False) -> None:
        for path in sorted(self._directory.glob(f"{FILES[2]}*"), key=lambda p: (len(p.name), p)):
            status = path.stat()
            version = status.st_size, status.st_mtime_ns
            # A file that is still growing waits. If it is read too early, it is read again.
            settled = final or (status.st_size > 0 and self._seen.get(path) == version)
            self._seen[path] = version
            if settled and self._read.get(path) != version:
                try:
                    plan = read_plan(path)
                except InputError as error:
                    if error.place and error.place.text.startswith("no solution"):  # LPG
                        continue
                    self.faults[path] = error.cause
                else:
                    self.faults[path] = self._accept(plan)
                self._read[path] = version
