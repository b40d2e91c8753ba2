"""One solve in progress: its limits, its directories and its best plan.

Planners hand their plans to `Run.offer`, which validates them against the user's task. There is
no other way into a Result.
"""

import tempfile
import threading
import time
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from museplan.pddl import InputError, Plan, Task, Verdict, validate
from museplan.pddl.errors import Place
from museplan.pddl.numbers import Number, size
from museplan.planners.result import Ending, Improvement, Progress, Result, Status
from museplan.planners.settings import Settings

if TYPE_CHECKING:
    from museplan.planners.worker import Worker


@dataclass(frozen=True)
class Best:
    plan: Plan
    value: Number
    raw_value: Number
    planner: str


class Run:
    """Use it as a context manager, which removes the planners' directories."""

    def __init__(
        self,
        task: Task,
        settings: Settings,
        started: float | None = None,
        on_progress: Callable[[Progress], None] | None = None,
    ) -> None:
        self.task = task
        self.settings = settings
        self.started = time.monotonic() if started is None else started
        self.cancelled = threading.Event()
        self.planner = ""
        """The name of the planner at work."""
        self.best: Best | None = None
        self.bound: Number | None = None
        self.warnings = list(task.warnings)
        self.standby: list[Worker] = []
        """Workers that were started ahead of the run."""
        self.reserve = 0.0
        """Seconds that planners leave for post-processing, once there is a plan."""
        self._on_progress = on_progress
        self._improvements: list[Improvement] = []
        self._failures: list[tuple[str, Ending]] = []
        self._directories = 0
        self._cleanup = ExitStack()

    def __enter__(self) -> "Run":
        return self

    def __exit__(self, *_: object) -> None:
        self._cleanup.close()

    @cached_property
    def _scratch(self) -> Path:
        folder = tempfile.TemporaryDirectory(prefix="museplan-", ignore_cleanup_errors=True)
        return Path(self._cleanup.enter_context(folder))

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self.started

    @property
    def remaining(self) -> float:
        """Seconds left; none once the run is cancelled or its plan is good enough."""
        if self.cancelled.is_set() or self.is_good_enough:
            return 0
        return max(self.settings.time_limit - self.elapsed - self.reserve * bool(self.best), 0)

    @property
    def is_good_enough(self) -> bool:
        rule, bound = self.settings.good_enough, self.bound
        if rule is None or self.best is None or bound is None:
            return False
        patient = self.elapsed >= self._improvements[0].seconds + rule.seconds
        return patient and size(bound - self.best.value) <= rule.gap * size(bound)

    def directory(self) -> Path:
        """A new, empty directory for one process. Other runs may share the parent."""
        parent = (self.settings.keep or self._scratch).absolute()
        label = "".join(c if c.isalnum() else "-" for c in self.planner)
        try:
            parent.mkdir(parents=True, exist_ok=True)
            while True:
                self._directories += 1
                path = parent / f"{self._directories:03}-{label}"
                try:
                    path.mkdir()
                except FileExistsError:
                    continue
                return path
        except OSError as error:
            raise InputError(f"cannot write here: {error.strerror}", Place(str(parent))) from None

    def offer(
        self, plan: Plan, raw_value: Number | None = None, wins_ties: bool = False
    ) -> Verdict:
        """Validate a plan of the user's task, and keep it if it is the best so far."""
        verdict = validate(self.task, plan)
        value = verdict.value
        if value is not None and (self.best is None or self.is_better(value, self.best.value)):
            self.best = Best(plan, value, value if raw_value is None else raw_value, self.planner)
            self._improvements.append(Improvement(self.elapsed, value))
            self._report()
        elif wins_ties and self.best and value == self.best.value:
            self.best = replace(self.best, plan=plan, planner=self.planner)
        return verdict

    def prove(self, bound: Number) -> None:
        """Record that no plan is better than `bound`."""
        if self.bound is None or self.is_better(self.bound, bound):
            self.bound = bound
            self._report()

    def is_better(self, value: Number, other: Number) -> bool:
        return value > other if self.task.maximises else value < other

    def warn(self, message: str) -> None:
        if message not in self.warnings:
            self.warnings.append(message)

    def unproven(self, ending: Ending, reason: str) -> Ending:
        """The ending, without its claim of proof."""
        if not ending.status.is_proof:
            return ending
        status = Status.SOLVED if self.best else Status.UNSUPPORTED
        return replace(ending, status=status, message=f"nothing is proven, because {reason}")

    def record(self, ending: Ending) -> Ending:
        """Keep the log of a process that failed."""
        if ending.log and not ending.status.has_plan and not ending.status.is_proof:
            self._failures.append((self.planner, ending))
        return ending

    def result(self, ending: Ending) -> Result:
        """The result, given how the last planner ended."""
        best, status, message, bound = self.best, ending.status, ending.message, self.bound
        if best and (
            status is Status.UNSOLVABLE or (bound is not None and self.is_better(best.value, bound))
        ):
            self.warn(f"ignoring a proof by {self.planner}, because a valid plan contradicts it")
            status, message, bound = Status.SOLVED, "", None
        elif best and (status is Status.OPTIMAL or best.value == bound):
            status, bound = Status.OPTIMAL, best.value
            message = message if ending.status is Status.OPTIMAL else ""
        elif best:
            status = Status.SOLVED
        elif status.has_plan:
            status, message = Status.ERROR, f"{self.planner} reported a plan but gave none"
        return Result(
            status=status,
            planner=best.planner if best else self.planner,
            seconds=self.elapsed,
            plan=best.plan if best else None,
            value=best.value if best else None,
            raw_value=best.raw_value if best else None,
            bound=None if status is Status.UNSOLVABLE else bound,
            message=message,
            warnings=tuple(self.warnings),
            nodes=ending.nodes,
            horizon=ending.horizon,
            improvements=tuple(self._improvements),
            log="\n".join(
                f"== {planner}: {failure.status}: {failure.message}\n{failure.log}"
                for planner, failure in self._failures
                if not best or failure.status not in (Status.TIMEOUT, Status.UNSUPPORTED)
            ),
        )

    def _report(self) -> None:
        if self._on_progress:
            value = self.best.value if self.best else None
            self._on_progress(Progress(self.elapsed, self.planner, value, self.bound))
