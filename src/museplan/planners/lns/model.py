"""Turns a temporal task into the arrays of the search, with each durative action as one step."""

import numpy as np

from museplan.base.errors import UnsupportedError
from museplan.ground.conditions import FALSE
from museplan.ground.expressions import Linear, linear
from museplan.ground.grounder import ground
from museplan.ground.task import GroundState, GroundTask
from museplan.pddl import Step, Task
from museplan.pddl.normaliser.compression import compress
from museplan.planners.lns.arrays import Forms, Model, Operators, State, packed
from museplan.planners.lns.numbering import NumberedTask, as_linear
from museplan.planners.lns.relaxation import relaxation_of
from museplan.planners.lns.timetables import without_timetables
from museplan.planners.lns.timing import timing_of

_ROUNDING = 1e-9
"""By so much a constraint may fail in floats, and by so much a strict one must hold."""


def model_of(task: Task) -> tuple[Model, list[Step]]:
    """Return the model, and the step that each of its actions stands for.

    Raises UnsupportedError for a task that the search cannot take.
    """
    if task.preferences or task.strata:
        raise UnsupportedError("it reads no soft goals and no derived predicates")
    compressed = compress(without_timetables(task))
    grounded = ground(compressed.task)
    if grounded.goal == FALSE:
        raise UnsupportedError("it has no plan that takes one step after another")

    # The grounder leaves out the clock if no action that takes time can be reached.
    has_clock = compressed.clock in grounded.variables
    clock = grounded.variables.index(compressed.clock) if has_clock else None
    numbered = NumberedTask(grounded, clock)
    loss, makespan_weight = _split_loss(grounded, clock)
    forms = _FormTable(numbered)
    loss_number = forms.number(loss)

    steps = [compressed.original(action.step) for action in grounded.actions]
    objects = {name: number for number, name in enumerate(task.objects)}
    goals = set(numbered.goals)
    adds_a_goal = [not goals.isdisjoint(action.adds) for action in numbered.actions]
    model = Model(
        operators=_operators(numbered, forms),
        timing=timing_of(task, steps),
        relaxation=relaxation_of(numbered, grounded.initial.values, loss, makespan_weight),
        arguments=packed([[objects[name] for name in step.args] for step in steps]),
        initial=_initial_state(numbered, grounded.initial),
        goals=np.array(numbered.goals, np.int64),
        adds_a_goal=np.array(adds_a_goal, np.bool_),
        loss=loss_number,
        makespan_weight=makespan_weight,
    )
    return model, steps


def _split_loss(task: GroundTask, clock: int | None) -> tuple[Linear, float]:
    """Return the loss without the clock, and the clock's weight, which goes to the makespan."""
    loss = as_linear(task.loss)
    weights = dict(loss.terms)
    makespan_weight = 0 if clock is None else weights.pop(clock, 0)
    if makespan_weight < 0:
        raise UnsupportedError("the metric rewards a long plan")
    return linear(weights, loss.constant), float(makespan_weight)


def _initial_state(task: NumberedTask, initial: GroundState) -> State:
    facts = [True, *(initial.satisfies(literal) for literal in task.literals)]
    most_updates = max((len(action.increases) for action in task.actions), default=0)
    spare_places = [0] * most_updates  # See `states.apply`.
    return State(np.array(facts, np.bool_), np.array([*initial.values, *spare_places], np.float64))


class _FormTable:
    """Numbers the linear forms. The constraints come first."""

    def __init__(self, task: NumberedTask) -> None:
        self._forms = [as_linear(constraint.expression) for constraint in task.constraints]
        self._margins = [-_ROUNDING if each.strict else _ROUNDING for each in task.constraints]
        self._numbers: dict[Linear, int] = {}

    def number(self, form: Linear) -> int:
        if form not in self._numbers:
            self._numbers[form] = len(self._forms)
            self._forms.append(form)
        return self._numbers[form]

    def arrays(self) -> Forms:
        constants = np.array([form.constant for form in self._forms], np.float64)
        constants[: len(self._margins)] += self._margins
        coefficients = [coefficient for form in self._forms for _, coefficient in form.terms]
        return Forms(
            variables=packed([dict(form.terms) for form in self._forms]),
            coefficients=np.array(coefficients, np.float64),
            constants=constants,
        )


def _operators(task: NumberedTask, forms: _FormTable) -> Operators:
    actions = task.actions
    amounts = [forms.number(amount) for action in actions for amount in action.increases.values()]
    durations = [forms.number(action.duration) for action in actions]
    return Operators(
        preconditions=packed([action.preconditions for action in actions]),
        adds=packed([action.adds for action in actions]),
        deletes=packed([action.deletes for action in actions]),
        updated=packed([action.increases for action in actions]),
        amounts=np.array(amounts, np.int64),
        durations=np.array(durations, np.int64),
        forms=forms.arrays(),
        fact_count=1 + len(task.literals),
    )
