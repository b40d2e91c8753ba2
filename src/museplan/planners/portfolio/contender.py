"""A member of the portfolio at work: its thread, its view of the run, and its account of time."""

import threading
import traceback
from collections.abc import Callable
from queue import SimpleQueue

from museplan.base.errors import InputError
from museplan.planners.portfolio.schedule import Member
from museplan.planners.portfolio.sequential import take_turn
from museplan.runtime.planner import Planner
from museplan.runtime.result import Outcome, Progress, Status
from museplan.runtime.run import Run

Solve = Callable[[Run, Planner], Outcome]
"""Lets a planner work on a run."""

_SLICE_GROWTH = 1 / 4
"""A slice may be this share of the time that the member has had, so that switches grow rare."""
_LONGEST_GROWN_SLICE = 1.0


class Contender:
    """Its thread starts with its first slice. It puts its progress in `events`, and last itself."""

    def __init__(
        self,
        run: Run,
        member: Member,
        planner: Planner,
        solve: Solve,
        events: "SimpleQueue[Progress | Contender]",
    ) -> None:
        self.member = member
        self.planner = planner
        self.run = run.view(planner.name, member.options, events.put)
        self.outcome: Outcome | None = None
        self.bad_input: InputError | None = None
        """A fault of the user's, such as a folder that cannot be written to. It ends the solve."""
        self._solve = solve
        self._events = events
        # Python cannot stop a thread that is rewriting a large task, so none may delay the exit.
        self._thread = threading.Thread(target=self._work, name=planner.name, daemon=True)
        self._seconds_used = 0.0
        self._slice_began: float | None = None

    @property
    def is_running(self) -> bool:
        return self._slice_began is not None

    @property
    def virtual_time(self) -> float:
        """The seconds of its past slices, divided by its weight."""
        return self._seconds_used / self.member.weight

    @property
    def rest_of_first_slice(self) -> float:
        """The seconds left of its first slice, or 0 if it is not in that slice."""
        if self._slice_began is None or self._seconds_used:
            return 0
        return max(self._slice_began + self.member.first_slice - self.run.elapsed, 0)

    def is_slice_over(self) -> bool:
        if self._slice_began is None:
            return False
        grown = min(self._seconds_used * _SLICE_GROWTH, _LONGEST_GROWN_SLICE)
        return self.run.elapsed - self._slice_began >= max(self.member.first_slice, grown)

    def begin_slice(self) -> None:
        self._slice_began = self.run.elapsed
        if self._thread.ident is None:
            self._thread.start()
        elif self.run.slot.is_paused:
            self.run.slot.resume()

    def end_slice(self) -> None:
        """Charge it for the slice. Its processes go on until its slot is paused."""
        assert self._slice_began is not None
        self._seconds_used += self.run.elapsed - self._slice_began
        self._slice_began = None

    def wait(self, seconds: float) -> None:
        """Wait for its thread to end, for at most so many seconds."""
        if self._thread.is_alive():
            self._thread.join(seconds)

    def _work(self) -> None:
        try:
            self.outcome = take_turn(self.run, self.planner, lambda _: self._solve_view())
        except InputError as error:
            self.bad_input = error
        except MemoryError:
            self.outcome = Outcome(Status.OUT_OF_MEMORY, "ran out of memory")
        except Exception as error:  # A fault in one adapter must not cost the others their work.
            message = f"{self.planner.name} crashed ({type(error).__name__}: {error})"
            self.outcome = self.run.record(Outcome(Status.ERROR, message, traceback.format_exc()))
        finally:
            self._events.put(self)

    def _solve_view(self) -> Outcome:
        return self._solve(self.run, self.planner)
