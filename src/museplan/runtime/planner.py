"""The contract that every planner fulfils."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping
from pathlib import Path

from museplan.base.errors import InputError
from museplan.runtime.log_patterns import LogPattern
from museplan.runtime.programs import installed_files
from museplan.runtime.result import Outcome, Status
from museplan.runtime.run import Run


class Planner(ABC):
    """Finds plans for a run's task, and says truthfully what it has proven."""

    name: str
    abilities: str
    """One line on the tasks it takes and the proofs it gives."""
    package = "museplan"
    """The distribution that ships it."""
    extra = ""
    """The extra of museplan that installs that distribution."""
    takes_options = False
    proves = True
    """False for a planner that is of no use once only a proof is missing."""
    reads_preferences = False
    """Without this, it gets soft goals compiled into action costs."""
    reads_time = False
    """Without this, it gets each durative action compiled into one step."""
    needs_task_as_written = False
    """With this, no family's encoding stands in for the task, and no family's proof for its own."""
    is_seeded = False
    """Whether it makes random choices by the run's seed."""

    @abstractmethod
    def solve(self, run: Run) -> Outcome:
        """Offer plans for `run.task` to the run, and return how the search ended.

        OPTIMAL and UNSOLVABLE must be proofs about that task. Raises UnsupportedError for a task
        that the planner cannot take.
        """

    def check_options(self, options: tuple[str, ...]) -> None:
        """Raise InputError for options that are known to be wrong."""
        if options and not self.takes_options:
            raise InputError(f"the planner {self.name} takes no options")

    def takes_seed(self, options: tuple[str, ...]) -> bool:
        """Whether the run's seed reaches the planner when it has these options."""
        return self.is_seeded

    def log_patterns(self) -> Mapping[str, LogPattern]:
        """Return how to read figures, such as `expansions`, from the logs of its processes."""
        return {}

    def unless_faulty(self, outcome: Outcome, faults: Iterable[str]) -> Outcome:
        """Return the outcome, or INVALID_PLAN if the validator rejected any of the plans.

        `faults` has the validator's reason for each plan, which is "" for a valid one. A solver
        that gave an invalid plan has proven nothing.
        """
        for fault in faults:
            if fault:
                message = f"{self.name} gave a plan that is not valid: {fault}"
                return Outcome(Status.INVALID_PLAN, message)
        return outcome

    def prepare(self) -> None:  # noqa: B027
        """Do what only a first run would need, so that a benchmark does not time it."""

    def version(self) -> str | None:
        """Return the version of its distribution, or None if that is not installed."""
        from importlib import metadata  # Slow to import, and no worker needs it.

        try:
            return metadata.version(self.package)
        except metadata.PackageNotFoundError:
            return None

    def files(self) -> dict[str, Path]:
        """Return the files that it consists of beside museplan's, by names that any machine has."""
        return {} if self.package == "museplan" else installed_files(self.package)

    def missing(self) -> str:
        """Return how to get what the planner needs, or "" if it is ready."""
        if self.package == "museplan" or self.version():
            return ""
        return install_hint(self.extra) if self.extra else f"pip install {self.package}"


def install_hint(extra: str) -> str:
    """Return how to install one of museplan's extras."""
    return f"run pip install '.[{extra}]' in a clone of museplan"
