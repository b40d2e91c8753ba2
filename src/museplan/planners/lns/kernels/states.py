"""What holds in a state, and what an action does to it."""

from museplan.planners.lns.arrays import Forms, Operators, State
from museplan.planners.lns.kernels.containers import copy, items_of, positions
from museplan.runtime.jit import Floats, Ints, lean_inlined


@lean_inlined
def copy_state(source: State, target: State) -> None:
    copy(source.facts, target.facts)
    copy(source.values, target.values)


@lean_inlined
def evaluate(forms: Forms, form: int, values: Floats) -> float:
    value: float = forms.constants[form]
    for position in positions(forms.variables, form):
        value += forms.coefficients[position] * values[forms.variables.items[position]]
    return value


@lean_inlined
def holds(operators: Operators, state: State, condition: int) -> bool:
    if condition < operators.fact_count:
        return bool(state.facts[condition])
    return evaluate(operators.forms, condition - operators.fact_count, state.values) >= 0


@lean_inlined
def all_hold(operators: Operators, state: State, conditions: Ints) -> bool:
    for condition in conditions:  # noqa: SIM110 (numba has no generators)
        if not holds(operators, state, condition):
            return False
    return True


@lean_inlined
def is_applicable(operators: Operators, state: State, action: int) -> bool:
    return all_hold(operators, state, items_of(operators.preconditions, action))


@lean_inlined
def apply(operators: Operators, state: State, action: int) -> None:
    for fact in items_of(operators.deletes, action):
        state.facts[fact] = False
    for fact in items_of(operators.adds, action):
        state.facts[fact] = True

    # All amounts are read before any is added. They wait in spare places after the variables.
    values = state.values
    for number, position in enumerate(positions(operators.updated, action)):
        values[-1 - number] = evaluate(operators.forms, operators.amounts[position], values)
    for number, variable in enumerate(items_of(operators.updated, action)):
        values[variable] += values[-1 - number]
