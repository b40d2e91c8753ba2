"""A unified-planning problem as a Task with the same plans, and the same value for each.

The reference for a problem's meaning is unified-planning's sequential simulator. It agrees with
PDDL on effects: all are evaluated in the old state, adding wins over deleting, sums accumulate,
and conflicting updates make the action inapplicable. For where it differs, see
`strict_reading.py` and `invariants.py`.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from unified_planning.model import InstantaneousAction, Problem
from unified_planning.plans import ActionInstance, SequentialPlan

from museplan.base.errors import UnsupportedError
from museplan.interop.invariants import Invariants, for_all
from museplan.interop.strict_reading import StrictReading
from museplan.interop.up_formulas import Translator
from museplan.interop.up_metrics import with_metric
from museplan.interop.up_names import Names
from museplan.interop.up_state import initial_task, type_bounds
from museplan.pddl import Plan, Step, Task
from museplan.pddl.formula import FALSE, Condition, Effect, Not, Update, all_of, any_of
from museplan.pddl.reader.syntax import allow_deep_formulas
from museplan.pddl.task import Action

_UPDATES = {"ASSIGN": "assign", "INCREASE": "increase", "DECREASE": "decrease"}
_UNSUPPORTED_PARTS = ("timed_effects", "timed_goals", "processes", "events")


@dataclass(frozen=True)
class Conversion:
    """A problem in museplan's terms, and the way between their plans."""

    problem: Any
    names: Names
    unconstrained: Task
    """The problem without its invariants."""
    invariants: Invariants

    @cached_property
    def task(self) -> Task:
        """The task whose plans are the problem's."""
        return self.invariants.compiled_into(self.unconstrained)

    def up_plan(self, plan: Plan) -> Any:
        """Return a plan of the task as a SequentialPlan of the problem."""
        instances = []
        for action, args in plan:
            objects = [self._objects[arg] for arg in args]
            instances.append(ActionInstance(self._actions[action], objects))
        return SequentialPlan(instances, self.problem.environment)

    def step(self, instance: Any) -> Step | None:
        """Return an ActionInstance as a step, or None if it belongs to another problem."""
        action = self.names.actions.get(instance.action.name, "")
        if self._actions.get(action) != instance.action:
            return None
        objects = [node.object() for node in instance.actual_parameters]
        args = tuple(self.names.objects.get(item.name, "") for item in objects)
        if [self._objects.get(arg) for arg in args] != objects:
            return None
        return Step(action, args)

    @cached_property
    def _actions(self) -> dict[str, Any]:
        return {self.names.actions[action.name]: action for action in self.problem.actions}

    @cached_property
    def _objects(self) -> dict[str, Any]:
        return {self.names.objects[item.name]: item for item in self.problem.all_objects}


def convert(problem: Any, closed_world: bool = False) -> Conversion:
    """Convert a problem, and leave it as it is. Raises UnsupportedError, with the cause.

    With `closed_world`, a Boolean fluent that has no initial value is false.
    """
    if type(problem) is not Problem:  # Subclasses add task networks, sensing and the like.
        raise UnsupportedError(f"a {type(problem).__name__} is not supported")
    for part in _UNSUPPORTED_PARTS:
        if getattr(problem, part):
            raise UnsupportedError(f"{part.replace('_', ' ')} are not supported")
    allow_deep_formulas()
    try:
        return _convert(problem, closed_world)
    except RecursionError:
        raise UnsupportedError("an expression is nested too deeply") from None


def _convert(problem: Any, closed_world: bool) -> Conversion:
    names = Names(problem)
    translator = Translator(names)
    task = initial_task(problem, names, closed_world)
    static = {names.fluents[fluent.name] for fluent in problem.get_static_fluents()}
    reading = StrictReading(task, static)

    actions = tuple(_action(action, translator, reading) for action in problem.actions)
    goal = reading.required(all_of(map(translator.condition, problem.goals)), {})
    task = with_metric(replace(task, actions=actions, goal=goal), problem, translator, reading)

    # Invariants will stand inside actions, whose parameters their variables should not hide.
    apart = Translator(names, prefix="?i")
    always = [_invariant(node, apart) for node in problem.trajectory_constraints]
    conditions = tuple(reading.required(condition, {}) for condition in always)
    invariants = Invariants(type_bounds(problem, names, task), conditions)
    return Conversion(problem, names, task, invariants)


def _action(action: Any, outer: Translator, reading: StrictReading) -> Action:
    if type(action) is not InstantaneousAction:
        raise UnsupportedError(f"'{action.name}' is a {type(action).__name__}: not supported")
    if action.simulated_effect:
        raise UnsupportedError(f"the simulated effect of '{action.name}' is not supported")
    parameters, translator = outer.declare(action.parameters)
    precondition = all_of(map(translator.condition, action.preconditions))

    reading = reading.assuming(precondition)
    requirements = [reading.required(precondition, translator.scope)]
    effects = []
    for effect in action.effects:
        requirements.append(_effect_guard(effect, translator, reading))
        effects += _effects(effect, translator)
    name = outer.names.actions[action.name]
    return Action(name, parameters, all_of(requirements), tuple(effects))


def _effects(effect: Any, outer: Translator) -> list[Effect]:
    variables, translator = outer.declare(effect.forall)
    condition = translator.condition(effect.condition)
    if not effect.fluent.type.is_bool_type():
        amount = translator.expression(effect.value)
        update = Update(_UPDATES[effect.kind.name], translator.fluent(effect.fluent), amount)
        return [Effect(update, condition, variables)]

    atom = translator.atom(effect.fluent)
    if effect.value.is_bool_constant():
        return [Effect(atom if effect.value.is_true() else Not(atom), condition, variables)]
    # `p := q` adds p where q holds, and deletes it where q does not.
    value = translator.condition(effect.value)
    return [
        Effect(atom, all_of([condition, value]), variables),
        Effect(Not(atom), all_of([condition, Not(value)]), variables),
    ]


def _effect_guard(effect: Any, outer: Translator, reading: StrictReading) -> Condition:
    """The condition under which the effect reads no missing value. PDDL itself checks amounts."""
    variables, translator = outer.declare(effect.forall)
    condition = translator.condition(effect.condition)
    guards = [reading.guard(condition, translator.scope)]
    if effect.fluent.type.is_bool_type():
        # The value is read only where the effect takes place, but then all of it is.
        is_skipped = Not(condition) if effect.is_conditional() else FALSE
        value = translator.condition(effect.value)
        value_guard = replace(reading, simplifies=False).guard(value, translator.scope)
        guards.append(any_of([is_skipped, value_guard]))
    return for_all(variables, all_of(guards))


def _invariant(constraint: Any, translator: Translator) -> Condition:
    """What a trajectory constraint demands of every state, if that is all that it demands."""
    if constraint.is_always():
        return translator.condition(constraint.arg(0))
    if constraint.is_bool_constant():  # unified-planning simplifies constraints.
        return translator.condition(constraint)
    if constraint.is_and():
        return all_of(_invariant(part, translator) for part in constraint.args)
    if constraint.is_forall():
        variables, inner = translator.declare(constraint.variables())
        return for_all(variables, _invariant(constraint.arg(0), inner))
    raise UnsupportedError(f"the trajectory constraint {constraint} is not supported")
