"""The steps of plans, with and without times."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from typing import Any, NamedTuple, Self

from museplan.base.numbers import Number, decimal
from museplan.pddl.formula import Args

MAX_PLACES = 30
"""The most digits of a time in a plan file, on either side of the point."""

_LEAST_PLACES = 4
_PLACES_IF_ROUNDED = 9


class Step(NamedTuple):
    """An action with objects for its parameters. Names are in lower case."""

    action: str
    args: Args = ()

    def __str__(self) -> str:
        words = " ".join((self.action, *self.args))
        return f"({words})"


Plan = tuple[Step, ...]


class TimedStep(Step):
    """A step of a temporal plan. Like any Step, it unpacks into its action and its arguments."""

    start: Number
    duration: Number | None
    """None for an instantaneous action."""

    def __new__(
        cls, action: str, args: Args, start: Number, duration: Number | None = None
    ) -> Self:
        step = super().__new__(cls, action, args)
        step.start = start
        step.duration = duration
        return step

    @property
    def end(self) -> Number:
        return self.start + (self.duration or 0)

    @property
    def untimed(self) -> Step:
        return Step(self.action, self.args)

    def __str__(self) -> str:
        written = f"{time_text(self.start)}: {self.untimed}"
        if self.duration is not None:
            written += f" [{time_text(self.duration)}]"
        return written

    # A tuple would compare, copy and show only its two items.

    def __getnewargs__(self) -> tuple[str, Args, Number, Number | None]:
        return self.action, self.args, self.start, self.duration

    def __repr__(self) -> str:
        return f"TimedStep{self.__getnewargs__()!r}"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, TimedStep) and self.__getnewargs__() == other.__getnewargs__()

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return hash(self.__getnewargs__())

    def _replace(self, **fields: Any) -> Self:
        own = {"action": self.action, "args": self.args, **vars(self)}
        return type(self)(**own | fields)


class StampedStep(Step):
    """A Step that was read with a time stamp. Only the task can tell whether that is a time.

    Planners also number the steps of sequential plans. So this prints and compares as a plain Step,
    and a temporal task takes `timed` in its place. A sequential task only asks whether the stamps
    of two steps are equal, which makes them simultaneous.
    """

    timed: TimedStep
    is_our_form: bool
    """Whether it was written just as museplan writes a step of a temporal plan."""

    @classmethod
    def of(cls, timed: TimedStep, is_our_form: bool) -> Self:
        step = cls(timed.action, timed.args)
        step.timed = timed
        step.is_our_form = is_our_form
        return step

    def __repr__(self) -> str:
        return repr(self.timed.untimed)

    def __eq__(self, other: object) -> bool:
        return self.timed.untimed == other

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return hash(self.timed.untimed)

    def _replace(self, **fields: Any) -> Self:
        return self.of(self.timed._replace(**fields), self.is_our_form)


def stamp_of(step: Step) -> Number | None:
    """Return a step's time stamp, whether it shows it or not. None if it has none."""
    if isinstance(step, StampedStep):
        return step.timed.start
    return step.start if isinstance(step, TimedStep) else None


def simultaneous_groups(steps: Sequence[Step]) -> Iterator[Sequence[Step]]:
    """Cut a plan into its runs of steps with one stamp. A step without a stamp is on its own."""
    start = 0
    while start < len(steps):
        stamp = stamp_of(steps[start])
        end = start + 1
        while stamp is not None and end < len(steps) and stamp_of(steps[end]) == stamp:
            end += 1
        yield steps[start:end]
        start = end


def has_simultaneous_steps(steps: Sequence[Step]) -> bool:
    return any(len(group) > 1 for group in simultaneous_groups(steps))


def without_stamps(steps: Iterable[Step]) -> Plan:
    """Return the steps as a mere sequence, in which none are simultaneous."""
    return tuple(Step(step.action, step.args) for step in steps)


def time_text(time: Number) -> str:
    """Return a time with at least four decimal places. It is exact unless they are too many."""
    if isinstance(time, float):  # Callers may build steps from floats.
        time = Fraction(str(time))
    if 10**MAX_PLACES % time.denominator:
        time = round(Fraction(time), _PLACES_IF_ROUNDED)
    whole, _, places = (decimal(time) or "").partition(".")
    return f"{whole}.{places.ljust(_LEAST_PLACES, '0')}"
