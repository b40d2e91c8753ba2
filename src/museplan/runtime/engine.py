"""External planners, most of which unified-planning ships as engines.

A package supplies the program. museplan writes the files and supervises the process, because
unified-planning's `Engine.solve` lists every false fact, cannot hold derived predicates, drops the
log on a time-out, works in the caller's directory and orphans the planner on a signal.
"""

import shlex
from abc import abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from museplan.base.numbers import Number
from museplan.pddl import Plan, Task
from museplan.pddl.normaliser import Normalised
from museplan.runtime.plan_files import PlanFiles
from museplan.runtime.planner import Planner
from museplan.runtime.process import Exit, limit_message, run_process
from museplan.runtime.result import Outcome, Status
from museplan.runtime.run import Run

DOMAIN_FILE = "domain.pddl"
PROBLEM_FILE = "problem.pddl"
PLAN_FILE = "plan"
FILES = (DOMAIN_FILE, PROBLEM_FILE, PLAN_FILE)
COMMAND_FILE = "command.txt"

Accept = Callable[[Plan], str]
"""Takes a plan of the task before normalising. Returns why it is not valid, or ""."""


def write_command(directory: Path, command: Sequence[str]) -> None:
    """Note how a planner's process was started, for whoever keeps its directory."""
    (directory / COMMAND_FILE).write_text(shlex.join(command) + "\n", encoding="utf-8")


@dataclass(frozen=True)
class SearchOutcome(Outcome):
    """How one process of the planner ended."""

    plan: Plan = ()
    """Its last plan, in the names of the normalised task."""


class Engine(Planner):
    """A planner that is a program, reads PDDL files and writes plan files."""

    takes_options = True
    reads_numbers = False
    blind_search: Sequence[str] = ()
    """Options for a cheapest plan by uniform-cost search, which families use on small encodings."""

    @abstractmethod
    def normalise(self, task: Task) -> Normalised:
        """Return the task in a form that the planner reads."""

    @abstractmethod
    def command(self, run: Run, options: Sequence[str]) -> list[str]:
        """Return the command line that plans with `FILES` in the current directory."""

    @abstractmethod
    def without_plan(self, exit_: Exit) -> Status:
        """Say what the planner meant by ending with no plan. UNSUPPORTED stands for giving up."""

    def options_for(self, run: Run, task: Task) -> Sequence[str]:
        """Return the options that every search of this normalised task needs."""
        return ()

    def search(
        self,
        run: Run,
        normalised: Normalised,
        options: Sequence[str],
        seconds: float | None = None,
        accept: Accept | None = None,
    ) -> SearchOutcome:
        """Run the planner once, for at most `seconds`. Its plans go to `accept`, or to the run.

        SOLVED means that it ended by itself and its plans were valid. UNSOLVABLE is only the
        planner's word about the normalised task: the caller decides whether that is a proof.
        """
        if not run.remaining:
            return SearchOutcome(Status.TIMEOUT, limit_message(run, Status.TIMEOUT))
        directory = run.directory()
        command = self.command(run, [*options, *self.options_for(run, normalised.task)])
        normalised.write(directory / DOMAIN_FILE, directory / PROBLEM_FILE)
        write_command(directory, command)

        last_value: Number | None = None

        def take(plan: Plan) -> str:
            nonlocal last_value
            restored = normalised.restore(plan)
            if accept:
                return accept(restored)
            verdict = run.offer(restored)
            last_value = verdict.value
            return verdict.reason

        plans = PlanFiles(directory, PLAN_FILE, take)
        try:
            exit_ = run_process(run, command, directory, plans.poll, seconds)
        finally:
            plans.poll(final=True)  # Even after Ctrl-C, the last plan counts.

        status, message = self._interpret(run, exit_, plans)
        outcome = SearchOutcome(status, message, exit_.log)
        if status is Status.SOLVED:
            outcome = replace(outcome, value=last_value, plan=plans.last_plan or ())
        run.record(outcome)
        return outcome

    def with_user_options(self, run: Run, normalised: Normalised) -> Outcome:
        """Search as the user says. Such a search may prune, so it proves nothing."""
        outcome = self.search(run, normalised, run.settings.options)
        return self.unproven(outcome, "it ran with your options")

    def unproven(self, outcome: Outcome, reason: str) -> Outcome:
        """Return the outcome without a claim that there is no plan."""
        if outcome.status is not Status.UNSOLVABLE:
            return outcome
        message = f"{self.name} found no plan, which is no proof: {reason}"
        return Outcome(Status.UNSUPPORTED, message, outcome.log, claims_unsolvable=True)

    def not_optimal(self, reason: str) -> Outcome:
        """Return the outcome of an optimal search whose plan is valid, but whose proof is not."""
        return Outcome(Status.SOLVED, f"{self.name} cannot prove it optimal: {reason}")

    def _interpret(self, run: Run, exit_: Exit, plans: PlanFiles) -> tuple[Status, str]:
        if exit_.stopped:
            return exit_.stopped.status, exit_.stopped.message
        if plans.fault:
            return Status.INVALID_PLAN, f"{self.name} gave a plan that is not valid: {plans.fault}"
        if plans.last_plan is not None and exit_.code == 0:
            return Status.SOLVED, ""
        status = self.without_plan(exit_)
        match status:
            case Status.ERROR:
                return status, exit_.crash(self.name).message
            case Status.UNSOLVABLE:
                return status, f"{self.name} has shown that there is no plan"
            case Status.UNSUPPORTED:
                return status, f"{self.name} gave up without a plan or a proof"
        return status, limit_message(run, status)
