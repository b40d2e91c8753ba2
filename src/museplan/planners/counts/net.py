"""A ground task as a Petri net, whose operators the integer program counts.

A *place* is a literal, which holds a token while it is true. An *operator* is one case of an
action: it has a plain list of conditions, and effects that do not depend on any other. An action
with a few disjunctions or conditional effects has an operator for each way in which they can turn
out. With more, the disjunctions are dropped, and each conditional effect is an operator of its own
that may fire whenever the action does. Derived facts and non-linear conditions are dropped too.

Dropping a condition only admits more. So every plan is a firing sequence of the net.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import count, product

from museplan.base.numbers import Number
from museplan.ground.conditions import (
    FALSE,
    TRUE,
    AllOf,
    AnyOf,
    Condition,
    Constraint,
    Literal,
    all_of,
    conjuncts,
    negation,
)
from museplan.ground.expressions import ZERO, Expression, Linear, total
from museplan.ground.task import GroundAction, GroundEffect, GroundTask

_MAX_CASES = 16
_MAX_SPLIT_EFFECTS = 3

Places = frozenset[Literal]


@dataclass(frozen=True, eq=False)
class Operator:
    action: GroundAction | None
    """None if firing it is no step of the plan."""
    needs: Places = frozenset()
    consumes: Places = frozenset()
    """The needs that it makes false."""
    makes: Places = frozenset()
    """What it makes true and does not need."""
    constraints: tuple[Constraint, ...] = ()
    """Linear ones, which hold before it fires."""
    increases: Mapping[int, Expression] = field(default_factory=dict)
    parent: "Operator | None" = None
    """For a conditional effect, the operator of its action."""
    is_test: bool = False
    """A test fires at most once, and after the last step."""
    phase: int = 0
    """Those of phase 0 come before those of phase 1; see `phases.py`."""


@dataclass(frozen=True)
class Inequality:
    """The sum of `weight * count` over these operators is at least `low`."""

    weights: Mapping[Operator, Number]
    low: Number


@dataclass(frozen=True)
class Net:
    operators: Sequence[Operator]
    initial: Places
    goal: Operator
    """What must hold at the end, as the conditions of an operator."""
    loss: Expression
    values: Sequence[Number]
    """The initial value of each variable."""
    fact_count: int
    """Facts from this number on are unused."""
    inequalities: Sequence[Inequality] = ()
    """What is known about every plan, beyond what the operators say."""


def net_of(task: GroundTask) -> Net:
    derived = frozenset(rule.fact for stratum in task.strata for rule in stratum)
    operators = [each for action in task.actions for each in _operators(action, derived)]
    facts = range(len(task.facts))
    net = Net(
        operators=operators,
        initial=frozenset(Literal(fact, fact in task.initial.facts) for fact in facts),
        goal=_operator(None, task.goal, (), derived),
        loss=task.loss,
        values=task.initial.values,
        fact_count=len(facts),
    )
    return _with_tests(net, task, derived)


def _operators(action: GroundAction, derived: frozenset[int]) -> list[Operator]:
    certain = [effect for effect in action.effects if effect.condition == TRUE]
    conditional = [effect for effect in action.effects if effect.condition != TRUE]
    operators = []
    if len(conditional) <= _MAX_SPLIT_EFFECTS:
        for condition, fired in _outcomes(action.precondition, conditional):
            for case in _cases(condition) or [condition]:
                operators.append(_operator(action, case, certain + fired, derived))
        return list(filter(_is_consistent, operators))

    parent = _operator(action, action.precondition, certain, derived)
    for effect in conditional:
        condition = all_of([action.precondition, effect.condition])
        operators.append(replace(_operator(None, condition, [effect], derived), parent=parent))
    return [parent, *operators]


def _outcomes(
    precondition: Condition, effects: list[GroundEffect]
) -> Iterator[tuple[Condition, list[GroundEffect]]]:
    """Yield each set of the effects, with the condition under which exactly those fire."""
    for fires in product((True, False), repeat=len(effects)):
        conditions = [precondition]
        fired = []
        for effect, does_fire in zip(effects, fires, strict=True):
            conditions.append(effect.condition if does_fire else negation(effect.condition))
            if does_fire:
                fired.append(effect)
        if all_of(conditions) != FALSE:
            yield all_of(conditions), fired


def _cases(condition: Condition) -> list[Condition] | None:
    """Return the disjunctive normal form, or None if it has too many cases."""
    if not isinstance(condition, AllOf | AnyOf):
        return [condition]
    if not any(isinstance(part, AnyOf) for part in conjuncts(condition)):
        return [condition]

    cases: list[Condition] = [TRUE] if isinstance(condition, AllOf) else []
    for part in condition.parts:
        options = _cases(part)
        if options is None:
            return None
        if isinstance(condition, AllOf):
            cases = [all_of(pair) for pair in product(cases, options)]
        else:
            cases += options
        if len(cases) > _MAX_CASES:
            return None
    return cases


def _operator(
    action: GroundAction | None,
    condition: Condition,
    effects: Sequence[GroundEffect],
    derived: frozenset[int],
) -> Operator:
    needs = set()
    constraints = []
    for part in conjuncts(condition):
        if isinstance(part, Literal) and part.fact not in derived:
            needs.add(part)
        elif isinstance(part, Constraint) and isinstance(part.expression, Linear):
            constraints.append(part)

    made = made_by(effects)
    return Operator(
        action,
        needs=frozenset(needs),
        consumes=frozenset(place for place in needs if place.opposite in made),
        makes=made - needs,
        constraints=tuple(constraints),
        increases=_increases(effects),
    )


def _increases(effects: Sequence[GroundEffect]) -> dict[int, Expression]:
    increases: dict[int, Expression] = {}
    for effect in effects:
        for number, amount in effect.increases:
            increases[number] = total([increases.get(number, ZERO), amount])
    return increases


def made_by(effects: Sequence[GroundEffect]) -> Places:
    """Return the literals that the effects make true."""
    made: set[Literal] = set()
    for effect in effects:
        made.update(Literal(fact, True) for fact in effect.add)
        made.update(Literal(fact, False) for fact in effect.delete)
    return frozenset(made)


def _is_consistent(operator: Operator) -> bool:
    return all(place.opposite not in operator.needs for place in operator.needs)


def _with_tests(net: Net, task: GroundTask, derived: frozenset[int]) -> Net:
    """Add a test for each case of a preference, and of a disjunction in the goal.

    The cases of one condition share a token, so at most one passes. A preference counts as violated
    from the start, and passing takes that back. For a disjunction it makes a place of the goal.
    """
    operators = list(net.operators)
    values = list(net.values)
    facts = count(net.fact_count)
    tokens: set[Literal] = set()

    def add_tests(cases: list[Condition], passing: Operator) -> None:
        token = frozenset([Literal(next(facts))])
        tokens.update(token)
        for case in cases:
            test = _operator(None, case, (), derived)
            test = replace(test, needs=test.needs | token, consumes=token, is_test=True)
            operators.append(replace(test, makes=passing.makes, increases=passing.increases))

    for variable, condition in task.preferences:
        values[variable] += 1
        if condition != FALSE:
            meets = Operator(None, increases={variable: Linear((), -1)})
            add_tests(_cases(condition) or [condition], meets)

    goal = set(net.goal.needs)
    for part in conjuncts(task.goal):
        if isinstance(part, AnyOf) and (cases := _cases(part)):
            passed = Literal(next(facts))
            goal.add(passed)
            add_tests(cases, Operator(None, makes=frozenset([passed])))

    return replace(
        net,
        operators=operators,
        initial=net.initial | tokens,
        goal=replace(net.goal, needs=frozenset(goal)),
        values=values,
        fact_count=next(facts),
    )
