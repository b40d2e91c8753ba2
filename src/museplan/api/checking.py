"""Checking PDDL files without planning."""

from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from museplan.base.errors import InputError, Place
from museplan.base.text import read_text
from museplan.ground.limits import Budget
from museplan.ground.lint.review import review_domain, review_task
from museplan.pddl.findings import Finding, Severity
from museplan.pddl.library import definitions_in, domain_of, find_task
from museplan.pddl.reader import examine
from museplan.pddl.task import SourceFile

_QUICK_BUDGET = partial(Budget, actions=3_000, bindings=30_000)
"""With this, a whole check stays under a second."""


@dataclass(frozen=True)
class CheckReport:
    """What `check` found."""

    domain: str
    problem: str | None
    """The names of the files that were checked. Without a problem, only the domain was."""
    findings: tuple[Finding, ...]
    """The errors, then the proof that there is no plan, and then the warnings."""
    unchecked: tuple[str, ...] = ()
    """What was left out because of the task's size."""

    @property
    def errors(self) -> tuple[Finding, ...]:
        return self._of(Severity.ERROR)

    @property
    def warnings(self) -> tuple[Finding, ...]:
        return self._of(Severity.WARNING)

    @property
    def unsolvable(self) -> bool:
        """True is a proof that the task has no plan. False does not say that it has one."""
        return bool(self._of(Severity.UNSOLVABLE))

    def to_json(self) -> dict[str, Any]:
        """The object that `--json` prints."""
        return {
            "domain": self.domain,
            "problem": self.problem,
            "errors": len(self.errors),
            "unsolvable": self.unsolvable,
            "warnings": len(self.warnings),
            "findings": [finding.to_json() for finding in self.findings],
            "unchecked": list(self.unchecked),
        }

    def _of(self, severity: Severity) -> tuple[Finding, ...]:
        return tuple(finding for finding in self.findings if finding.severity is severity)


def check(
    domain: str | Path, problem: str | Path | None = None, *, thorough: bool = False
) -> CheckReport:
    """Find the errors and the likely mistakes in a domain, or in a task.

    A single argument is a domain file, a file that holds both, or anything that `solve` takes.
    A large task is checked only in part, unless `thorough` is set. Bad input raises nothing, and
    is among the report's errors.
    """
    files = _Files()
    if problem is None:
        domain_file, problem_file = files.behind(Path(domain))
    else:
        domain_file, problem_file = files.read(Path(domain)), files.read(Path(problem))
    problem = problem_file.name if problem_file else problem
    problem_name = None if problem is None else str(problem)
    if domain_file is None:
        return CheckReport(str(domain), problem_name, tuple(files.errors))

    # A domain is worth reading even if its problem cannot be.
    reading = examine(domain_file, problem_file)
    findings = [*files.errors, *reading.findings]
    unchecked: list[str] = []
    if reading.task and not files.errors:
        if problem_file is None:
            review = review_domain(reading.task)
        else:
            review = review_task(reading.task, Budget if thorough else _QUICK_BUDGET)
        findings += review.findings
        unchecked = review.unchecked

    findings.sort(key=lambda finding: list(Severity).index(finding.severity))
    return CheckReport(domain_file.name, problem_name, tuple(findings), tuple(unchecked))


class _Files:
    """Finds and reads files. One that cannot be had is None, and the cause is in `errors`."""

    def __init__(self) -> None:
        self.errors: list[Finding] = []

    def read(self, path: Path) -> SourceFile | None:
        try:
            return SourceFile(str(path), read_text(path))
        except InputError as error:
            self._note(error)
            return None

    def behind(self, name: Path) -> tuple[SourceFile | None, SourceFile | None]:
        """Return the domain and the problem that a single argument stands for."""
        try:
            if name.is_dir() or not name.exists():
                domain, problem = find_task(name)
                return self.read(domain), self.read(problem)

            file = SourceFile(str(name), read_text(name))
            kinds = definitions_in(file.text)
            if "problem" not in kinds:
                return file, None
            return file if "domain" in kinds else self.read(domain_of(name)), file
        except InputError as error:
            self._note(error)
        except OSError as error:  # Such as a name that is too long, or a folder that is closed.
            self._note(InputError(f"cannot read it: {error.strerror}", Place(str(name))))
        return None, None

    def _note(self, error: InputError) -> None:
        self.errors.append(Finding(Severity.ERROR, "file", error.cause, error.place))
