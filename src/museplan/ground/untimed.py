"""A task without time, in whose delete relaxation all that a temporal task can do is possible.

It serves relaxed reachability alone: its plans mean nothing. The start and the end of a durative
action become actions of their own, and so does each timed initial literal. The end requires the
conditions of all three moments, since in the relaxation whatever has held still holds.

Time leaves two marks. `?duration` becomes a fluent that can take any value. And a comparison that
the validator makes with a tolerance gets a slack of any size, so that it only needs its values.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from museplan.ground.joins import static_part
from museplan.pddl.durative import DurativeAction, Moment
from museplan.pddl.formula import (
    DURATION,
    TRUE,
    Arithmetic,
    Comparison,
    Condition,
    Effect,
    Fluent,
    Formula,
    Update,
    all_of,
    fluents_in,
)
from museplan.pddl.task import Action, Task
from museplan.pddl.temporal.state import functions_of_time

SLACK = Fluent("?slack")

# The names of the new actions hold a space, so none of them can be a user's.
_SEPARATOR = " "
_INSTANT = " at once"


def untimed(task: Task) -> Task:
    """Return the sequential relaxation of a temporal task, or else the task itself.

    The start of a durative action keeps its name and its parameters.
    """
    if not task.is_temporal:
        return task

    actions = [*task.actions, *_free_actions([DURATION, SLACK])]
    for durative in task.durative_actions:
        actions.extend(_actions_of(task, durative))
    for number, timed in enumerate(task.timed_initials):
        actions.append(Action(f" timed initial {number}", (), TRUE, (Effect(timed.change),)))

    sequential = replace(
        task,
        actions=tuple(actions),
        durative_actions=(),
        timed_initials=(),
        functions={**task.functions, DURATION.name: (), SLACK.name: ()},
        values={**task.values, DURATION.name: {(): 0}, SLACK.name: {(): 0}},
        metric=None,
        preferences=(),
    )
    rounded = functions_of_time(task)

    def with_slack(formula: Formula) -> Formula:
        if not isinstance(formula, Comparison):
            return formula
        if rounded.isdisjoint(fluent.name for fluent in fluents_in(formula)):
            return formula
        return replace(formula, left=Arithmetic("+", (formula.left, SLACK)))

    return sequential.rewritten(with_slack)


def source_name(name: str) -> str:
    """Return the name of the user's action that an action of `untimed` is a part of, or ""."""
    return name.partition(_SEPARATOR)[0]


def is_instant(name: str) -> bool:
    """Whether an action of `untimed` is for the rare steps that take no time."""
    return _INSTANT in name


def _free_actions(fluents: Iterable[Fluent]) -> Iterator[Action]:
    """Yield actions that let the fluents take any value."""
    for fluent in fluents:
        for operator in ("increase", "decrease"):
            effect = Effect(Update(operator, fluent, 1))
            yield Action(f" {operator} {fluent.name}", (), TRUE, (effect,))


def _actions_of(task: Task, action: DurativeAction) -> Iterator[Action]:
    over_all = action.condition.over_all
    yield from _parts(task, action, action.name, over_all)

    # A step of no duration need not meet its conditions over all.
    instant = 2 * task.tolerance
    least = [each.bound for each in action.duration if each.operator in ("=", ">=", ">")]
    takes_time = any(not isinstance(each, Fluent | Arithmetic) and each > instant for each in least)
    if over_all != TRUE and not takes_time:
        is_short = all_of(Comparison("<=", bound, instant) for bound in least)
        yield from _parts(task, action, action.name + _INSTANT, is_short)


def _parts(task: Task, action: DurativeAction, name: str, meanwhile: Condition) -> Iterator[Action]:
    """Yield an action for the start, for the end, and for each effect that belongs to neither."""

    def durations(moment: Moment) -> list[Condition]:
        return [each.comparison for each in action.duration if each.moment is moment]

    def part(suffix: str, condition: Condition, effects: Iterable[Effect]) -> Action:
        return Action(name + suffix, action.parameters, condition, tuple(effects))

    # Every step must end, so what it needs later and never changes must hold at its start.
    later = all_of([meanwhile, action.condition.at_end, *durations(Moment.END)])
    at_start = all_of([action.condition.at_start, *durations(Moment.START)])
    may_start = all_of([at_start, static_part(task, later)])
    may_end = all_of([at_start, later])
    yield part("", may_start, action.start.effects)
    yield part(" ends", may_end, action.end.effects)

    # These effects may fail to happen for reasons that no single condition tells.
    for number, timed in enumerate(action.continuous_effects):
        effect = Effect(timed.change, timed.condition.at_start, timed.variables)
        yield part(f" flows {number}", may_start, [effect])
    for number, timed in enumerate(action.delayed_effects):
        condition = all_of([timed.condition.at_start, timed.condition.at_end])
        yield part(f" ends {number}", may_end, [Effect(timed.change, condition, timed.variables)])
