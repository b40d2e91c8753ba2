"""What every planner offers."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from importlib import metadata

from museplan.base.errors import InputError
from museplan.runtime.result import Outcome, Status
from museplan.runtime.run import Run


class Planner(ABC):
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

    @abstractmethod
    def solve(self, run: Run) -> Outcome:
        """Offer plans for `run.task` to the run. Raises UnsupportedError if it cannot take it."""

    def check_options(self, options: tuple[str, ...]) -> None:
        """Raise InputError for options that are known to be wrong."""
        if options and not self.takes_options:
            raise InputError(f"the planner {self.name} takes no options")

    def unless_faulty(self, outcome: Outcome, faults: Iterable[str]) -> Outcome:
        """A solver that gave an invalid plan has proven nothing."""
        fault = next(filter(None, faults), "")
        message = f"{self.name} gave a plan that is not valid: {fault}"
        return Outcome(Status.INVALID_PLAN, message) if fault else outcome

    def prepare(self) -> None:  # noqa: B027
        """Do what only a first run would need, so that a benchmark does not time it."""

    def version(self) -> str | None:
        try:
            return metadata.version(self.package)
        except metadata.PackageNotFoundError:
            return None

    def missing(self) -> str:
        """How to get what the planner needs, or nothing if it is ready."""
        if self.package == "museplan" or self.version():
            return ""
        return install_hint(self.extra) if self.extra else f"pip install {self.package}"


def install_hint(extra: str) -> str:
    return f"run pip install '.[{extra}]' in a clone of museplan"
