"""Runs the members of a portfolio side by side, on a given number of cores.

Each member has a thread, which supervises its processes. The caller's thread shares out the cores
in slices of time, by stride scheduling (Waldspurger and Weihl, 1995): a free core goes to the
member that has had the least time for its weight. One without a core is paused, and loses no work.

The members report to one run, so each sees the best plan and bound of all. They all stop at a
proof, when the plan meets the bound, or in satisficing mode at the first plan.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from queue import Empty, SimpleQueue

from museplan.planners.portfolio.contender import Contender, Solve
from museplan.planners.portfolio.schedule import Member
from museplan.runtime.planner import Planner
from museplan.runtime.process import limit_message
from museplan.runtime.result import Outcome, Progress, Status
from museplan.runtime.run import Run
from museplan.runtime.settings import Mode

_TICK_SECONDS = 0.02
_SECONDS_TO_STOP = 1.0
"""How long a member may take to kill its process and hand in its last plan."""
_SECONDS_TO_CONCLUDE = 0.02
"""The wait for a member without a process, which is about to end or is only preparing its task."""
_SHORT_PLAN = 10
"""No blind search gets much deeper than this within a slice."""

_FAILURES = (Status.OUT_OF_MEMORY, Status.INVALID_PLAN, Status.ERROR)
# When all members have ended without a proof, the first of these that occurs speaks for them.
_MOST_TELLING = (Status.SOLVED, Status.TIMEOUT, *_FAILURES, Status.UNSUPPORTED)


def in_parallel(run: Run, members: Sequence[tuple[Member, Planner]], solve: Solve) -> Outcome:
    """Run the members until the task is settled, all have ended, or time is up."""
    portfolio = _Portfolio(run, members, solve)
    try:
        portfolio.share_cores()
        is_time_up = not run.remaining
        portfolio.await_quick_proof()
    finally:
        portfolio.stop_all()
    portfolio.take_last_events()
    portfolio.warn_of_failures()
    return portfolio.outcome(is_time_up)


class _Portfolio:
    def __init__(self, run: Run, members: Sequence[tuple[Member, Planner]], solve: Solve) -> None:
        self._run = run
        self._events: SimpleQueue[Progress | Contender] = SimpleQueue()
        self._all = [Contender(run, *member, solve, self._events) for member in members]
        self._alive = list(self._all)
        self._ended: list[tuple[Planner, Outcome]] = []

    def share_cores(self) -> None:
        while self._alive and self._run.remaining and not self._is_settled():
            self._assign_cores()
            self._limit_memory()
            with suppress(Empty):
                self._take(self._events.get(timeout=_TICK_SECONDS))

    def await_quick_proof(self) -> None:
        """Give a member that `may_finish` its last moments, if the plan lacks a proof."""
        best = self._run.best
        if best is None or len(best.plan) > _SHORT_PLAN or self._run.is_optimal:
            return
        for contender in self._alive:
            if not contender.member.may_finish:
                contender.run.slot.close()
        for contender in self._alive:
            if contender.member.may_finish:
                contender.wait(contender.rest_of_first_slice)

    def stop_all(self) -> None:
        for contender in self._all:
            contender.run.slot.close()
        deadline = self._run.elapsed + _SECONDS_TO_STOP
        for contender in self._all:
            while contender.run.slot.has_process and self._run.elapsed < deadline:
                contender.wait(_TICK_SECONDS)
        deadline = self._run.elapsed + _SECONDS_TO_CONCLUDE
        for contender in self._all:
            contender.wait(max(deadline - self._run.elapsed, 0))
        self._run.note_running(())

    def take_last_events(self) -> None:
        """Hear of the plans and proofs that came in while the members were stopping."""
        while not self._events.empty():
            self._take(self._events.get())

    def warn_of_failures(self) -> None:
        """Warn of each member that failed, unless that is both usual and of no consequence."""
        is_settled = self._is_settled()
        for planner, outcome in self._ended:
            if is_settled and not planner.proves:
                # Such planners often crash on a feature that they lack, and no proof is theirs.
                self._run.forget_failures(planner.name)
            elif outcome.status in _FAILURES:
                self._run.warn(f"{planner.name} dropped out: {outcome.message}")

    def outcome(self, is_time_up: bool) -> Outcome:
        """Return how the portfolio as a whole has ended."""
        run = self._run
        if run.is_optimal:
            claim = self._first(Status.OPTIMAL) or Outcome(Status.OPTIMAL)
            return replace(claim, value=run.bound)
        if proof := self._first(Status.UNSOLVABLE):
            return proof
        if run.best and run.settings.mode is Mode.SATISFICING:
            return Outcome(Status.SOLVED)
        if is_time_up:
            return Outcome(Status.TIMEOUT, limit_message(run, Status.TIMEOUT))
        for status in _MOST_TELLING:
            if outcome := self._first(status):
                return outcome
        return Outcome(Status.SOLVED if run.best else Status.UNSUPPORTED, "no planner is left")

    def _first(self, status: Status) -> Outcome | None:
        """Return the first outcome with this status, and put the run under its planner's name."""
        for planner, outcome in self._ended:
            if outcome.status is status:
                self._run.begin(planner.name)
                return outcome
        return None

    def _is_settled(self) -> bool:
        """Whether there is nothing more that the members could do for the user."""
        run = self._run
        if run.best is None:
            return any(outcome.status is Status.UNSOLVABLE for _, outcome in self._ended)
        if run.is_optimal or run.settings.mode is Mode.SATISFICING:
            return True
        # A proof needs a member that gives one, or else a bound for a better plan to meet.
        may_prove = run.bound is not None or any(each.planner.proves for each in self._alive)
        return run.settings.mode is Mode.OPTIMAL and not may_prove

    def _assign_cores(self) -> None:
        expired = [contender for contender in self._alive if contender.is_slice_over()]
        for contender in expired:
            contender.end_slice()

        chosen = self._next_up()
        for contender in expired:
            if contender not in chosen:
                contender.run.slot.pause()
        if chosen:
            self._begin_slices(chosen)

    def _begin_slices(self, chosen: list[Contender]) -> None:
        running = (each for each in self._alive if each.is_running or each in chosen)
        self._run.note_running(contender.planner.name for contender in running)
        for contender in chosen:
            contender.begin_slice()

    def _next_up(self) -> list[Contender]:
        """Return a member for each free core."""
        busy_cores = sum(contender.is_running for contender in self._alive)
        waiting = [contender for contender in self._eligible() if not contender.is_running]
        # Sorting is stable, so those that have not yet run keep the order of the schedule.
        waiting.sort(key=lambda contender: contender.virtual_time)
        return waiting[: self._run.settings.cores - busy_cores]

    def _eligible(self) -> list[Contender]:
        alive = {contender.planner.name for contender in self._alive}
        eligible = [each for each in self._alive if alive.isdisjoint(each.member.backs_up)]
        if self._run.best:
            return [each for each in eligible if alive.isdisjoint(each.member.yields_to)]
        searching = [each for each in eligible if not (each.member.improves and each.virtual_time)]
        return searching or eligible

    def _limit_memory(self) -> None:
        """The limit holds for the sum. The largest member gives way, so that the others go on."""
        slots = [contender.run.slot for contender in self._alive]
        if sum(slot.resident_bytes for slot in slots) > self._run.settings.memory_bytes:
            max(slots, key=lambda slot: slot.resident_bytes).evict()

    def _take(self, event: Progress | Contender) -> None:
        if isinstance(event, Progress):
            self._run.announce(event)
            return
        if event.bad_input:
            raise event.bad_input
        assert event.outcome is not None
        self._alive.remove(event)
        self._ended.append((event.planner, event.outcome))
