"""Collects the errors and the guesses of one reading, so that all can be shown at once.

After an error the reader skips the smallest part that holds it, and reads on. Two rules keep one
slip from giving many errors. Errors with the same cause form a group, which is shown once. And a
name whose declaration was skipped is *excused*: no error is reported about its uses.
"""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass

from museplan.base.errors import InputError, Place, UnsupportedError, suggestion
from museplan.base.terminal import printable
from museplan.pddl.findings import Finding, Severity

MAX_ERRORS = 100
MAX_WARNINGS = 20
"""For each file."""

_MAX_COMPARISONS = 100_000  # Of names, for all suggestions. They take about a second.

BRACKETS = "brackets"
UNSUPPORTED = "unsupported"


class SkippedError(Exception):
    """The part that was being read has an error, which is already in the report."""


class TooManyErrorsError(Exception):
    """The report is full, so the reading ends."""


@dataclass
class _Group:
    """Errors with one cause, and the place of the first."""

    kind: str
    cause: str
    place: Place
    count: int = 1

    def finding(self) -> Finding:
        repeats = f" (and {self.count - 1:,} more like it)" if self.count > 1 else ""
        return Finding(Severity.ERROR, self.kind, self.cause + repeats, self.place)


class Report:
    """What is wrong with a domain and its problem."""

    def __init__(self) -> None:
        self.excused: set[str] = set()
        self.error_count = 0
        """Each error of a group counts."""
        self.bracket_error_count = 0
        self.faulty_files: set[str] = set()
        self._groups: dict[Hashable, _Group] = {}
        self._warnings: dict[str, dict[str, Finding]] = {}
        self._comparisons = 0
        self._overflow: Finding | None = None

    @property
    def warnings(self) -> list[Finding]:
        return [warning for of_file in self._warnings.values() for warning in of_file.values()]

    @property
    def other_error_count(self) -> int:
        """The number of errors that are not about brackets."""
        return self.error_count - self.bracket_error_count

    def is_better_than(self, other: "Report") -> bool:
        """Whether repairs of brackets have removed errors, and not added more than that."""
        is_no_longer = len(self._groups) <= len(other._groups)
        return is_no_longer and self.other_error_count < other.other_error_count

    def has(self, group: Hashable) -> bool:
        return group in self._groups

    def suggestion(self, name: str, known: Iterable[str]) -> str:
        """Return "; did you mean ...?" if a name is near, and there is still time to look."""
        if self._comparisons > _MAX_COMPARISONS:
            return ""
        candidates = list(known)
        self._comparisons += len(candidates)
        return suggestion(name, candidates)

    def add_error(self, kind: str, cause: str, place: Place, group: Hashable = None) -> None:
        """Note an error. Raises TooManyErrorsError if there are MAX_ERRORS groups already."""
        cause = printable(cause)  # It may quote any word of the file.
        if group is None:
            # A file that holds both definitions is parsed twice, and its faults count once.
            group = (cause, place)
            if group in self._groups:
                return
        self.error_count += 1
        self.bracket_error_count += kind == BRACKETS
        self.faulty_files.add(place.file)

        earlier = self._groups.get(group)
        if earlier:
            earlier.count += 1
            # Sections are not read in the order in which they stand.
            if place.file == earlier.place.file and _position(place) < _position(earlier.place):
                earlier.place = place
                earlier.cause = cause or earlier.cause
        elif len(self._groups) < MAX_ERRORS:
            self._groups[group] = _Group(kind, cause, place)
        else:
            message = f"stopping at the limit of {MAX_ERRORS} errors; there are more"
            self._overflow = Finding(Severity.ERROR, "too-many-errors", message, place)
            raise TooManyErrorsError

    def wants_warning(self, file: str, guess: str) -> bool:
        """Whether a guess is new in its file, and there is room for it."""
        of_file = self._warnings.get(file, {})
        return guess not in of_file and len(of_file) < MAX_WARNINGS

    def add_warning(self, kind: str, guess: str, place: Place) -> None:
        of_file = self._warnings.setdefault(place.file, {})
        of_file[guess] = Finding(Severity.WARNING, kind, printable(guess), place)

    def first_error(self) -> InputError:
        """Return the error that was found first, of which there must be one.

        Brackets are read before sections, and declarations before their uses.
        """
        first = next(iter(self._groups.values()))
        error_type = UnsupportedError if first.kind == UNSUPPORTED else InputError
        return error_type(first.cause, first.place)

    def findings(self, domain_file: str) -> tuple[Finding, ...]:
        """Return the errors and warnings in the order of their lines, the domain's first."""

        def order(finding: Finding) -> tuple[bool, int, int]:
            place = finding.place or Place(domain_file)
            return place.file != domain_file, *_position(place)

        errors = [group.finding() for group in self._groups.values()]
        findings = sorted([*errors, *self.warnings], key=order)
        if self._overflow:
            findings.append(self._overflow)
        return tuple(findings)


def _position(place: Place) -> tuple[int, int]:
    return place.line, place.column
