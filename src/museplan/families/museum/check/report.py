"""Reads a museum, and gathers all that its curator should know."""

from pathlib import Path
from typing import NamedTuple

from museplan.base.errors import InputError
from museplan.families.museum.check.columns import column_findings
from museplan.families.museum.check.contents import (
    image_findings,
    outline_findings,
    ranking_findings,
    roomless_findings,
)
from museplan.families.museum.check.findings import Finding, amount
from museplan.families.museum.check.floors import floor_findings
from museplan.families.museum.check.ways import kind_findings, reach_findings
from museplan.families.museum.model import Museum
from museplan.families.museum.stored.faults import joined_error
from museplan.families.museum.stored.formats import folder_of_copy, read_with_faults


class Report(NamedTuple):
    """The result of checking a museum."""

    museum: Museum
    """If there are errors, it lacks the wrong rows and cells."""
    errors: list[InputError]
    findings: list[Finding]
    """The warnings, and then the notes."""

    @property
    def contents(self) -> str:
        """The museum's size, such as "13 rooms, 15 links and 24 works"."""
        rooms = amount(len(self.museum.rooms), "room")
        links = amount(len(self.museum.links), "link")
        works = amount(len(self.museum.artworks), "work")
        return f"{rooms}, {links} and {works}"

    def raise_errors(self, in_full: bool = False) -> None:
        """Raise one InputError that lists the errors, if there are any."""
        if self.errors:
            raise joined_error(self.errors, in_full)


def check_files(name: str | Path, copy: str | Path | None = None) -> Report:
    """Check the museum that `read_museum` would read. `copy` is where it is to be written, if so.

    Raises InputError only if a whole file is missing or unreadable.
    """
    museum, sources, errors = read_with_faults(name)
    copy_folder = None if copy is None else folder_of_copy(copy)

    # Causes come before their effects: a misspelt kind or floor takes a step-free way away.
    findings = [
        *column_findings(museum),
        *kind_findings(museum, sources),
        *floor_findings(museum),
        *reach_findings(museum),
        *outline_findings(museum, sources),
        *image_findings(museum, sources, copy_folder),
        *roomless_findings(museum, sources),
        *ranking_findings(museum),
    ]
    findings.sort(key=lambda finding: finding.severity == "note")
    return Report(museum, errors, findings)
