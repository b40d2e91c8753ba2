"""Splits a plan into two phases at a *milestone*, so that the counts know what comes before what.

Counts alone cannot say that a key comes before its door, or that a wing is seen before it closes.
So every operator gets a copy for each phase, and some operators keep only one:

- A literal that starts false, or a threshold that a form starts below, *opens*. Phase 0 ends when
  it first holds, and the operators that need it are late.
- A level that a form starts above *closes*. Phase 0 ends with the last operator that leaves the
  form at that level, and all such operators are early.

Places that come and go, such as positions, get a copy for each phase too. Between the phases, a
*carry* moves each token from the early copy to the late one. Any plan can be split in this way,
so the new net is still a relaxation.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Set
from dataclasses import dataclass, replace
from typing import NamedTuple

from museplan.base.numbers import Number
from museplan.ground.conditions import Literal
from museplan.ground.expressions import Terms
from museplan.planners.counts.net import Inequality, Net, Operator, Places
from museplan.planners.counts.resources import Resources

_MAX_OPERATORS = 10_000


class _Level(NamedTuple):
    form: Terms
    least: Number


@dataclass(frozen=True)
class Milestone:
    gated: Set[Operator]
    """The operators that can fire on only one side of it."""
    opens: bool
    condition: Literal | _Level


def milestone_for(net: Net, resources: Resources, chosen: Set[Operator]) -> Milestone | None:
    """Return the milestone that gates most of the chosen operators, if one gates any."""
    if len(net.operators) > _MAX_OPERATORS:
        return None
    candidates = [*_lasting_facts(net, chosen), *_levels(net, resources, chosen)]
    return max(candidates, key=lambda milestone: len(milestone.gated & chosen), default=None)


def _lasting_facts(net: Net, chosen: Set[Operator]) -> Iterator[Milestone]:
    """Yield the literal that most chosen operators need, of those that start false and last."""
    consumed = {place for operator in net.operators for place in operator.consumes}
    needed = Counter(place for operator in chosen for place in operator.needs)
    lasting = sorted(needed.keys() - consumed - net.initial)
    if lasting:
        place = max(lasting, key=needed.__getitem__)
        gated = {operator for operator in net.operators if place in operator.needs}
        yield Milestone(gated, opens=True, condition=place)


def _levels(net: Net, resources: Resources, chosen: Set[Operator]) -> Iterator[Milestone]:
    """Yield a milestone for each form that moves one way, and that a chosen operator waits on."""
    for form in sorted({form for operator in chosen for form in resources.thresholds[operator]}):
        gains = resources.gains(form)
        if not gains:
            continue
        if min(gains.values()) >= 0:
            yield from _opening(net, resources, chosen, form)
        elif max(gains.values()) <= 0:
            yield from _closing(net, resources, chosen, form, -min(gains.values()))


def _opening(
    net: Net, resources: Resources, chosen: Set[Operator], form: Terms
) -> Iterator[Milestone]:
    start = resources.initial(form)
    needed = {each: resources.thresholds[each].get(form, start) for each in net.operators}
    least = min((needed[each] for each in chosen if needed[each] > start), default=None)
    if least is not None:
        gated = {operator for operator in net.operators if needed[operator] >= least}
        yield Milestone(gated, opens=True, condition=_Level(form, least))


def _closing(
    net: Net, resources: Resources, chosen: Set[Operator], form: Terms, largest_use: Number
) -> Iterator[Milestone]:
    floor = resources.floor(form)
    levels = {}
    for operator in net.operators:
        level = resources.level_after(operator, form)
        if level > floor and not isinstance(level, float):
            levels[operator] = level
    least = min((level for each, level in levels.items() if each in chosen), default=None)
    if least is not None:
        # Operators with the same deadline leave different levels, by what they use up.
        least -= largest_use
        gated = {operator for operator, level in levels.items() if level >= least}
        least = min(levels[operator] for operator in gated)
        yield Milestone(gated, opens=False, condition=_Level(form, least))


def split(net: Net, resources: Resources, milestone: Milestone) -> Net:
    """Return the net with two phases."""
    return _Splitter(net, resources, milestone).net()


class _Splitter:
    """The early copy of a place is the place itself. The other copies have unused facts."""

    def __init__(self, net: Net, resources: Resources, milestone: Milestone) -> None:
        self._net = net
        self._resources = resources
        self._milestone = milestone
        made = {place for operator in net.operators for place in operator.makes}
        consumed = {place for operator in net.operators for place in operator.consumes}
        self._copied = made & consumed
        self._ends = [net.goal, *(operator for operator in net.operators if operator.is_test)]
        self._passed = Literal(3 * net.fact_count)
        """The place that says that phase 1 has begun."""
        if isinstance(milestone.condition, Literal):
            self._copied.add(milestone.condition)
            self._passed = milestone.condition

    def net(self) -> Net:
        gated, opens = self._milestone.gated, self._milestone.opens
        early = self._copies(0, without=gated if opens else set())
        late = self._copies(1, without=set() if opens else gated)
        passing, known = self._passing(early)
        between = [*passing, *self._carries()]
        only_once = [Inequality({operator: -1}, -1) for operator in between]
        goal, *tests = (replace(each, needs=self._in_phase(each.needs, 2)) for each in self._ends)
        return replace(
            self._net,
            operators=[*early.values(), *late.values(), *between, *tests],
            goal=goal,
            fact_count=3 * self._net.fact_count + 1,
            inequalities=known + only_once,
        )

    def _in_phase(self, places: Iterable[Literal], phase: int) -> Places:
        """Phase 2 has no operators. It is where the goal is tested."""
        shift = phase * self._net.fact_count
        return frozenset(
            Literal(place.fact + shift, place.truth) if place in self._copied else place
            for place in places
        )

    def _copies(self, phase: int, without: Set[Operator]) -> dict[Operator, Operator]:
        copies: dict[Operator, Operator] = {}
        for operator in self._net.operators:
            if operator.is_test or operator in without or operator.parent in without:
                continue
            needs = self._in_phase(operator.needs, phase)
            if phase and self._copied.isdisjoint(operator.needs):  # No carry holds it back.
                needs |= {self._passed}
            copies[operator] = replace(
                operator,
                needs=needs,
                consumes=self._in_phase(operator.consumes, phase),
                makes=self._in_phase(operator.makes, phase),
                parent=operator.parent and copies[operator.parent],
                phase=phase,
            )
        return copies

    def _passing(self, early: dict[Operator, Operator]) -> tuple[list[Operator], list[Inequality]]:
        """Return the operator that begins phase 1, and what is known of phase 0's counts."""
        condition = self._milestone.condition
        if isinstance(condition, Literal):
            return [], []

        passing = Operator(None, makes=frozenset([self._passed]))
        gains = self._resources.gains(condition.form) or {}
        weights = {early[each]: gain for each, gain in gains.items() if each in early}
        distance = condition.least - self._resources.initial(condition.form)
        if self._milestone.opens:
            return [passing], [Inequality({**weights, passing: -distance}, 0)]
        # The level says nothing of the conditional effects of the last early step.
        weights = {each: gain for each, gain in weights.items() if not each.parent}
        return [passing], [Inequality(weights, min(distance, 0))]

    def _carries(self) -> Iterator[Operator]:
        tested = {place for end in self._ends for place in end.needs}
        for place in sorted(self._copied):
            early, late, final = (self._in_phase([place], phase) for phase in range(3))
            yield Operator(None, needs=early | {self._passed}, consumes=early, makes=late)
            if place in tested:
                yield Operator(None, needs=late, consumes=late, makes=final)
                if self._milestone.opens:  # A plan may end before the milestone.
                    yield Operator(None, needs=early, consumes=early, makes=final)
