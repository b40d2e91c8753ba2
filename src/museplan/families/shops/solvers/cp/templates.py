"""Barba and Del Valle's templates as constraints on the optional runs of activities.

Each is written from its meaning in `rules.Template`. The paper's formulas are not used, since some
refuse traces that its text allows; docs/references.md says which.
"""

from collections.abc import Callable, Sequence
from itertools import pairwise, product
from typing import Any, NamedTuple

from museplan.families.shops.rules import Rule, Template


class Run(NamedTuple):
    """The variables of one operation. If it is present, so are the earlier ones of its job."""

    is_present: Any
    start: Any
    end: Any


Runs = Sequence[Run]


def add_rule(model: Any, rule: Rule, runs: Sequence[Runs]) -> None:
    """Add a rule's constraints to a `CpModel`, given the runs of each activity."""
    for part in rule.parts:
        first = runs[part.first]
        if part.template is Template.EXISTENCE:
            model.add(sum(run.is_present for run in first) >= part.runs)
        elif part.template is Template.ABSENCE:
            model.add(sum(run.is_present for run in first) < part.runs)
        else:
            _RELATIONS[part.template](model, first, runs[part.second])


def _witness(model: Any, run: Run, *conditions: Any) -> Any:
    """Return a new literal that can be true only if the run is present and the conditions hold."""
    literal = model.new_bool_var("")
    model.add_implication(literal, run.is_present)
    for condition in conditions:
        model.add(condition).only_enforce_if(literal)
    return literal


def _needs_one(model: Any, run: Run, witnesses: list[Any]) -> None:
    model.add_bool_or([~run.is_present, *witnesses])


def _responded_existence(model: Any, first: Runs, second: Runs) -> None:
    model.add_implication(first[0].is_present, second[0].is_present)


def _not_co_existence(model: Any, first: Runs, second: Runs) -> None:
    model.add_implication(first[0].is_present, ~second[0].is_present)


def _precedence(model: Any, first: Runs, second: Runs) -> None:
    """If any A will do for the first B, the first A does for all."""
    a, b = first[0], second[0]
    model.add_implication(b.is_present, a.is_present)
    model.add(a.end <= b.start).only_enforce_if(b.is_present)


def _response(model: Any, first: Runs, second: Runs) -> None:
    for a in first:
        _needs_one(model, a, [_witness(model, b, a.end <= b.start) for b in second])


def _alternate_precedence(model: Any, first: Runs, second: Runs) -> None:
    _precedence(model, first, second)
    for index in range(1, len(second)):
        # Each B before has used up an A.
        _separate(model, second[index - 1], second[index], first[index:])


def _alternate_response(model: Any, first: Runs, second: Runs) -> None:
    _response(model, first, second)
    for index in range(1, len(first)):
        _separate(model, first[index - 1], first[index], second[index - 1 :])


def _separate(model: Any, earlier: Run, later: Run, dividers: Runs) -> None:
    """Require a whole divider between two runs of an activity."""
    witnesses = []
    for each in dividers:
        witnesses.append(_witness(model, each, earlier.end <= each.start, each.end <= later.start))
    _needs_one(model, later, witnesses)


def _chain_precedence(model: Any, first: Runs, second: Runs) -> None:
    for index, b in enumerate(second):
        _needs_one(model, b, [_witness(model, a, a.end == b.start) for a in first[index:]])


def _chain_response(model: Any, first: Runs, second: Runs) -> None:
    for index, a in enumerate(first):
        _needs_one(model, a, [_witness(model, b, a.end == b.start) for b in second[index:]])


def _not_succession(model: Any, first: Runs, second: Runs) -> None:
    a = first[0]
    for b in second:
        model.add(b.end <= a.start).only_enforce_if(a.is_present, b.is_present)


def _not_alternate_precedence(model: Any, first: Runs, second: Runs) -> None:
    for a, (earlier, later) in product(first, pairwise(second)):
        is_before = _witness(model, a, a.end <= earlier.start)
        is_after = _witness(model, a, later.end <= a.start)
        _needs_one(model, a, [~later.is_present, is_before, is_after])


def _not_chain_succession(model: Any, first: Runs, second: Runs) -> None:
    for a, b in product(first, second):
        model.add(a.end != b.start).only_enforce_if(a.is_present, b.is_present)


_RELATIONS: dict[Template, Callable[[Any, Runs, Runs], None]] = {
    Template.RESPONDED_EXISTENCE: _responded_existence,
    Template.NOT_CO_EXISTENCE: _not_co_existence,
    Template.PRECEDENCE: _precedence,
    Template.RESPONSE: _response,
    Template.ALTERNATE_PRECEDENCE: _alternate_precedence,
    Template.ALTERNATE_RESPONSE: _alternate_response,
    Template.CHAIN_PRECEDENCE: _chain_precedence,
    Template.CHAIN_RESPONSE: _chain_response,
    Template.NOT_SUCCESSION: _not_succession,
    Template.NOT_ALTERNATE_PRECEDENCE: _not_alternate_precedence,
    Template.NOT_CHAIN_SUCCESSION: _not_chain_succession,
}
