"""What a check of PDDL files reports."""

from dataclasses import dataclass
from enum import StrEnum

from museplan.base.errors import Place


class Severity(StrEnum):
    ERROR = "error"
    """The files cannot be read."""
    UNSOLVABLE = "unsolvable"
    """They can be read, and the task is proven to have no plan."""
    WARNING = "warning"


@dataclass(frozen=True)
class Finding:
    """One fault of a domain or a problem."""

    severity: Severity
    kind: str
    """A stable word for programs, such as `unused-predicate`."""
    message: str
    place: Place | None = None

    def __str__(self) -> str:
        return f"{self.place}: {self.message}" if self.place else self.message
