"""Reads the plan files of a planner that is still running, so that each plan counts at once."""

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from museplan.base.errors import InputError
from museplan.base.text import read_text
from museplan.pddl import Plan
from museplan.pddl.plan_forms.standard import parse_standard

_Version = tuple[int, int]
"""A file's size and modification time."""


class PlanFiles:
    """Watches the files whose names start with `prefix`, such as `plan`, `plan.1` and `plan.2`.

    `accept` is called with each plan, and returns why it is not valid, or "". By default only the
    standard form is read, so that a half-written step is never passed over.
    """

    def __init__(
        self,
        directory: Path,
        prefix: str,
        accept: Callable[[Plan], str],
        parse: Callable[[str, str], Plan] = parse_standard,
    ) -> None:
        self.last_plan: Plan | None = None
        self._directory = directory
        self._prefix = prefix
        self._accept = accept
        self._parse = parse
        self._faults: dict[Path, str] = {}
        self._seen: dict[Path, _Version] = {}
        self._read: dict[Path, _Version] = {}

    @property
    def fault(self) -> str:
        """Why the first invalid plan is not valid, or "" if there is none."""
        return next(filter(None, self._faults.values()), "")

    def poll(self, final: bool = False) -> None:
        """Read the files that are new or have changed. Once the planner has ended, say `final`."""
        paths = set(self._directory.glob(f"{self._prefix}*"))
        # Shorter names come first, so that plan.10 follows plan.9.
        for path in sorted(paths, key=lambda path: (len(path.name), path)):
            with suppress(FileNotFoundError):  # A planner may rename a draft at any moment.
                self._poll_file(path, final)
        for draft in self._faults.keys() - paths:
            del self._faults[draft]

    def _poll_file(self, path: Path, final: bool) -> None:
        status = path.stat()
        version = (status.st_size, status.st_mtime_ns)
        # A file that is still growing waits. If it is read too early, it is read again.
        is_settled = status.st_size > 0 and self._seen.get(path) == version
        self._seen[path] = version
        if (final or is_settled) and self._read.get(path) != version:
            self._take(path)
            self._read[path] = version

    def _take(self, path: Path) -> None:
        try:
            plan = self._parse(read_text(path), str(path))
        except InputError as error:
            from museplan.pddl.plan_forms.phrases import NO_PLAN  # Its patterns are slow to load.

            # When it gives up, a planner such as LPG says so in the plan file.
            if not (error.place and NO_PLAN.search(error.place.text)):
                self._faults[path] = error.cause
            return
        self._faults[path] = self._accept(plan)
        self.last_plan = plan
