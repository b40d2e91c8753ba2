"""What a check of PDDL files reports."""

from dataclasses import dataclass
from enum import StrEnum

from museplan.base.errors import Place


class Severity(StrEnum):
    """The gravest comes first."""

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

    def to_json(self) -> dict[str, str | int | None]:
        """Return the finding for an editor. What is unknown of its place is None."""
        place = self.place or Place("")
        return {
            "file": place.file or None,
            "line": place.line or None,
            "column": place.column or None,
            "severity": self.severity.value,
            "kind": self.kind,
            "message": self.message,
        }
