"""Which steps must keep their order for the sake of numbers.

A step either adds a fixed amount to a fluent, or sets it. Additions commute, so only a setting is
ordered against the other changes. Between two settings, a linear comparison holds in every order
if it survives the worst: all that helps it comes late, and all that harms it early. What its slack
cannot absorb keeps its side. Any other reading needs the exact value, so no change moves.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field

from museplan.base.numbers import Number, size
from museplan.postprocess.orders import Pair
from museplan.postprocess.reasons import Key


@dataclass(frozen=True)
class Reading:
    """The weighted sum of fluents may fall by `slack` at most; with `strict`, by less."""

    step: int
    weights: Mapping[Key, Number]
    slack: Number
    strict: bool = False


@dataclass
class Ledger:
    """Record all changes first, and then the readings."""

    changes: dict[Key, dict[int, Number | None]] = field(default_factory=dict)
    """For each fluent and step, in the plan's order, the amount added; None for a setting."""
    precedes: set[Pair] = field(default_factory=set)
    """If both steps are kept, the first comes first."""
    enables: set[Pair] = field(default_factory=set)
    """As `precedes`, and the second cannot be kept without the first."""
    cautious: set[int] = field(default_factory=set)
    """The steps that might need less than these say."""

    def order_settings(self) -> None:
        for key, steps in self.changes.items():
            for step in steps if None in steps.values() else ():
                self._between_settings(key, step)

    def pin(self, step: int, key: Key) -> None:
        for other in self._between_settings(key, step):
            self._keep_side(other, step)

    def protect(self, reading: Reading) -> None:
        step, slack, gains = reading.step, reading.slack, dict[int, Number]()
        for key, weight in reading.weights.items():
            for other in self._between_settings(key, step):
                gains[other] = gains.get(other, 0) + weight * (self.changes[key][other] or 0)
        risks = {other: size(gain) for other, gain in gains.items() if gain * (step - other) > 0}
        cautious = step in self.cautious
        for other in sorted(risks, key=lambda other: abs(other - step)):
            if risks[other] < slack or (risks[other] == slack and not reading.strict):
                slack -= risks[other]
            else:
                self._keep_side(other, step)
        if (
            not cautious
            and not reading.slack
            and all(g >= 0 and o < step for o, g in gains.items())
        ):
            self.cautious.discard(step)  # Nothing could make up for a loss.

    def _keep_side(self, other: int, step: int) -> None:
        self.cautious.add(step)
        if other < step:
            self.enables.add((other, step))
        else:
            self.precedes.add((step, other))

    def _between_settings(self, key: Key, step: int) -> list[int]:
        """Keep the step between the settings around it, and return the other additions there."""
        steps = self.changes.get(key, {})
        settings = [other for other, amount in steps.items() if amount is None]
        before = max((other for other in settings if other < step), default=-1)
        after = min((other for other in settings if other >= step), default=None)
        for other in (before, after):
            if other is not None and other not in (-1, step):
                self._keep_side(other, step)
        return [o for o in steps if o > before and o != step and (after is None or o < after)]
