"""One solve in progress: its limits, its directories, its best plan and its bound.

The run owns this state, and nothing else assigns to it. A planner's turn starts with `begin`.
The planner then reports plans with `offer` and bounds with `prove`, and returns an Outcome, which
`conclude` checks against the plans. `offer` validates against the user's task, and there is no
other way into a Result.

Planners that work at once each get a `view` of the run. The views share one ledger under one lock.
"""

import copy
import math
import threading
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, Protocol, Self

from museplan.base.numbers import Number, size
from museplan.pddl import Plan, Task, Verdict, validate
from museplan.runtime.directories import Directories
from museplan.runtime.ledger import Best as Best
from museplan.runtime.ledger import Ledger
from museplan.runtime.result import Improvement, Outcome, Progress, Result, Status
from museplan.runtime.settings import Mode, Settings
from museplan.runtime.slot import Slot


class Standby(Protocol):
    """A worker process that was started before the run, so that its libraries are loaded."""

    def solve(
        self,
        run: "Run",
        solver: str,
        args: tuple[object, ...],
        receive: Callable[[Any], object],
        seconds: float | None = None,
        *,
        poll: Callable[[], None],
    ) -> Outcome: ...


class Run:
    """Use it as a context manager, which removes the planners' directories at the end.

    `started` is the `time.monotonic()` from which the time limit counts; by default, now.
    `on_progress` hears of each better plan or bound, and `on_turn` of each change in who runs.
    """

    def __init__(
        self,
        task: Task,
        settings: Settings,
        started: float | None = None,
        on_progress: Callable[[Progress], None] | None = None,
        standby: Iterable[Standby] = (),
        on_turn: Callable[[Progress], None] | None = None,
    ) -> None:
        self._task = task
        self._settings = settings
        self._started = time.monotonic() if started is None else started
        self._on_progress = on_progress
        self._on_turn = on_turn
        self._standby = list(standby)
        self._cancelled = threading.Event()
        self._ledger = Ledger(warnings=list(task.warnings))
        self._directories = Directories(settings.keep)

        # Each view has its own of these.
        self._planner = ""
        self._planners_value: Number | None = None  # The best that this planner has offered.
        self._slot = Slot()
        self._is_view = False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._directories.close()

    # What a planner reads.

    @property
    def task(self) -> Task:
        return self._task

    @property
    def settings(self) -> Settings:
        return self._settings

    @property
    def planner(self) -> str:
        """The name of the planner at work."""
        return self._planner

    @property
    def best(self) -> Best | None:
        return self._ledger.best

    @property
    def bound(self) -> Number | None:
        """The best proven bound on the optimum."""
        return self._ledger.bound

    @property
    def slot(self) -> Slot:
        """Where the planner's processes run."""
        return self._slot

    @property
    def is_view(self) -> bool:
        """Whether other planners work on the same task beside this one."""
        return self._is_view

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self._started

    @property
    def remaining(self) -> float:
        """Seconds left for planning; none once the run is cancelled or its plan is good enough."""
        if self.is_cancelled or self._slot.is_closed or self.is_good_enough:
            return 0
        seconds = min(self._settings.time_limit - self.elapsed, self.cpu_seconds_left)
        if self.best:  # Without a plan there is nothing to post-process.
            seconds -= self._ledger.reserved_seconds
        return max(seconds, 0)

    @property
    def cpu_seconds_left(self) -> float:
        """What is left of the CPU limit; infinite without one."""
        if self._settings.cpu_limit is None:
            return math.inf
        # Every worker imports this module, and none needs psutil, which is slow to load.
        from museplan.runtime.cpu_clock import cpu_seconds_used

        return self._settings.cpu_limit - cpu_seconds_used()

    @property
    def is_out_of_time(self) -> bool:
        """Whether even the time that is kept for post-processing has passed."""
        return self.elapsed > self._settings.time_limit or self.cpu_seconds_left < 0

    @property
    def is_cancelled(self) -> bool:
        return self._cancelled.is_set()

    @property
    def is_good_enough(self) -> bool:
        """Whether the plan is so close to the bound that the search should stop."""
        rule = self._settings.good_enough
        if rule is None and not self._task.is_temporal:
            return False
        with self._ledger.lock:
            if self.best is None or self.bound is None:
                return False
            gap = size(self.bound - self.best.value)
            if rule is None:
                # A bound leaves out the separations between events, which no plan can avoid.
                separations = 2 * len(self.best.plan) * self._task.tolerance
                return gap <= separations and self._settings.mode is not Mode.OPTIMAL
            since_first_plan = self.elapsed - self._ledger.improvements[0].seconds
            return since_first_plan >= rule.seconds and gap <= rule.gap * size(self.bound)

    @property
    def is_optimal(self) -> bool:
        """Whether the best plan meets the bound."""
        with self._ledger.lock:
            return self.best is not None and self.best.value == self.bound

    def is_better(self, value: Number, other: Number) -> bool:
        """Whether `value` is strictly better than `other` under the task's metric."""
        return value > other if self._task.maximises else value < other

    # What a planner asks for.

    def directory(self) -> Path:
        """Make an empty directory for one process. Raises InputError if that is not possible."""
        return self._directories.make(self._planner)

    def take_standby(self) -> Standby | None:
        """Hand out a worker that is already running, if one is left."""
        return self._standby.pop() if self._standby else None

    def reserve(self, seconds: float) -> None:
        """Keep so many seconds of the time limit for post-processing, once there is a plan."""
        self._ledger.reserved_seconds = seconds

    # What a planner reports.

    def offer(
        self, plan: Plan, raw_value: Number | None = None, wins_ties: bool = False
    ) -> Verdict:
        """Validate a plan of the user's task, and keep it if it is the best so far.

        Give `raw_value` for a plan that was improved after the planner found it.
        """
        verdict = validate(self._task, plan)
        value = verdict.value
        if value is None:
            return verdict
        if self._planners_value is None or self.is_better(value, self._planners_value):
            self._planners_value = value
        raw_value = value if raw_value is None else raw_value
        with self._ledger.lock:
            self._keep_if_best(Best(plan, value, raw_value, self._planner), wins_ties)
        return verdict

    def prove(self, bound: Number) -> None:
        """Record that no plan is better than `bound`."""
        with self._ledger.lock:
            if self._tighten(bound):
                self._report(self._planner)

    def warn(self, message: str) -> None:
        with self._ledger.lock:
            if message not in self._ledger.warnings:
                self._ledger.warnings.append(message)

    def record(self, outcome: Outcome) -> Outcome:
        """Keep the log of a process that failed, and return its outcome."""
        is_early = self.elapsed < self._settings.time_limit
        if outcome.status is Status.TIMEOUT and self._slot.is_closed and is_early:
            return outcome  # Another planner has ended the run.
        if outcome.log and not outcome.status.has_plan and not outcome.status.is_proof:
            with self._ledger.lock:
                self._ledger.failures.append((self._planner, outcome))
        return outcome

    def unproven(self, outcome: Outcome, reason: str) -> Outcome:
        """Return the outcome without its claim of proof."""
        if not outcome.status.is_proof:
            return outcome
        status = Status.SOLVED if self.best else Status.UNSUPPORTED
        return replace(outcome, status=status, message=f"nothing is proven, because {reason}")

    # What the pipeline does.

    def begin(self, planner: str) -> None:
        """Start a planner's turn. Plans that are offered from now on stand under its name."""
        self._planner = planner
        self._planners_value = None

    def view(
        self, planner: str, options: Sequence[str], on_progress: Callable[[Progress], None]
    ) -> Self:
        """Return this run as one of several planners sees it, each in a thread of its own.

        The view has its own name, options and slot. Its progress goes to `on_progress`.
        """
        view = copy.copy(self)
        view._settings = replace(self._settings, options=tuple(options))
        view._on_progress = on_progress
        view._slot = Slot()
        view._is_view = True
        view.begin(planner)
        return view

    def announce(self, progress: Progress) -> None:
        """Pass on the progress of a view, so that the caller hears of it in its own thread."""
        if self._on_progress:
            self._on_progress(progress)

    def note_running(self, planners: Iterable[str]) -> None:
        """Record which planners have a core now."""
        with self._ledger.lock:
            self._ledger.running = tuple(dict.fromkeys(planners))
            progress = self._progress(self.best.planner if self.best else self._planner)
        if self._on_turn and progress.running:
            self._on_turn(progress)

    def conclude(self, outcome: Outcome) -> Outcome:
        """End a planner's turn. Return its outcome, less any proof that a valid plan refutes."""
        with self._ledger.lock:
            if outcome.status is Status.OPTIMAL and self.best:
                # The claim is about the planner's own plan, which need not be our best.
                candidates = (outcome.value, self._planners_value, self.best.value)
                self._tighten(next(value for value in candidates if value is not None))
            return self._unless_refuted(outcome)

    def offer_shortened(self, plan: Plan) -> None:
        """Replace the best plan by a shorter one that is no worse, under the same planner."""
        assert self.best is not None
        value = validate(self._task, plan).value
        if value is not None:
            with self._ledger.lock:
                self._keep_if_best(replace(self.best, plan=plan, value=value), wins_ties=True)

    def forget_failures(self, planner: str) -> None:
        """Leave a planner's failures out of the result's log."""
        with self._ledger.lock:
            failures = self._ledger.failures
            self._ledger.failures = [failure for failure in failures if failure[0] != planner]

    def discard_plans(self) -> None:
        """Forget the best plan and the bound, because a further check has found them wrong."""
        with self._ledger.lock:
            self._ledger.best = None
            self._ledger.bound = None

    def cancel(self) -> None:
        """Ask the planner at work to stop. Any thread or signal handler may call this."""
        self._cancelled.set()

    def result(self, outcome: Outcome) -> Result:
        """Build the result, given how the last planner ended."""
        with self._ledger.lock:
            return self._result(self.conclude(outcome))

    def _result(self, outcome: Outcome) -> Result:
        status, message = self._status(outcome)
        result = Result(
            status=status,
            planner=self._planner,
            seconds=self.elapsed,
            bound=None if status is Status.UNSOLVABLE else self.bound,
            message=message,
            warnings=tuple(self._ledger.warnings),
            improvements=tuple(self._ledger.improvements),
            log=self._log(),
            nodes=outcome.nodes,
            horizon=outcome.horizon,
            ended=outcome.status,
            claims_unsolvable=outcome.claims_unsolvable,
        )
        best = self.best
        if best is None:
            return result
        return replace(
            result, planner=best.planner, plan=best.plan, value=best.value, raw_value=best.raw_value
        )

    def _keep_if_best(self, candidate: Best, wins_ties: bool) -> None:
        best = self.best
        if best is None or self.is_better(candidate.value, best.value):
            self._ledger.best = candidate
            self._ledger.improvements.append(Improvement(self.elapsed, candidate.value))
            self._report(candidate.planner)
        elif wins_ties and candidate.value == best.value:
            self._ledger.best = replace(best, plan=candidate.plan, planner=candidate.planner)

    def _tighten(self, bound: Number) -> bool:
        """Keep the bound if it rules out more than the one we have, and say whether it does."""
        if self.bound is not None and not self.is_better(self.bound, bound):
            return False
        self._ledger.bound = bound
        self._ledger.prover = self._planner
        return True

    def _unless_refuted(self, outcome: Outcome) -> Outcome:
        if self.best is None:
            return outcome
        if outcome.status is Status.UNSOLVABLE:
            culprit = self._planner
        elif self.bound is not None and self.is_better(self.best.value, self.bound):
            culprit = self._ledger.prover
        else:
            return outcome
        self.warn(f"ignoring a proof by {culprit}, because a valid plan contradicts it")
        self._ledger.bound = None
        return replace(outcome, status=Status.SOLVED, message="")

    def _status(self, outcome: Outcome) -> tuple[Status, str]:
        """The result's status and message. A plan is optimal exactly if it meets the bound."""
        if self.best is None:
            if outcome.status.has_plan:
                return Status.ERROR, f"{self._planner} reported a plan but gave none"
            return outcome.status, outcome.message
        if self.best.value != self.bound:
            return Status.SOLVED, outcome.message
        # Why the planner stopped no longer matters, if its plan met the bound before that.
        return Status.OPTIMAL, outcome.message if outcome.status is Status.OPTIMAL else ""

    def _log(self) -> str:
        sections = []
        for planner, failure in self._ledger.failures:
            merely_stopped = failure.status in (Status.TIMEOUT, Status.UNSUPPORTED)
            if not (self.best and merely_stopped):
                sections.append(f"== {planner}: {failure.status}: {failure.message}\n{failure.log}")
        return "\n".join(sections)

    def _report(self, planner: str) -> None:
        self.announce(self._progress(planner))

    def _progress(self, planner: str) -> Progress:
        value = self.best.value if self.best else None
        return Progress(self.elapsed, planner, value, self.bound, self._ledger.running)
