"""Actions and rules, seen as what they change and all that it takes to change it."""

from collections.abc import Iterator

from museplan.ground.diagnosis.subgoals import Subgoal, has_value
from museplan.ground.joins import static_part
from museplan.ground.untimed import is_instant, source_name
from museplan.pddl.formula import (
    TRUE,
    Atom,
    Binding,
    Change,
    Comparison,
    Condition,
    Effect,
    Fluent,
    Not,
    Update,
    conjuncts,
    fluents_in,
    walk,
)
from museplan.pddl.state import ground_terms
from museplan.pddl.step import Step
from museplan.pddl.task import Action, Task


class Requirement:
    """One conjunct of what a schema takes. `names` are the schema's variables."""

    def __init__(self, task: Task, condition: Condition, names: set[str]) -> None:
        self.condition = condition
        self.reads = {node for node in walk(condition) if isinstance(node, Atom | Fluent)}
        self.variables = names & {term for node in self.reads for term in node.args}
        self.terms = tuple(sorted(self.variables))
        self.is_static = static_part(task, condition) != TRUE
        self.atom = condition if isinstance(condition, Atom) and condition.name != "=" else None
        """The condition, if it is one that facts can be joined on."""


class Schema:
    """An action with what it takes to apply it and, if an effect is given, for that to happen."""

    def __init__(self, task: Task, action: Action, effect: Effect | None = None) -> None:
        self.name = source_name(action.name)
        self.variables = action.parameters + (effect.variables if effect else ())
        self.domains = {each.name: task.objects_of(each.type) for each in self.variables}
        self._parameters = tuple(parameter.name for parameter in action.parameters)

        conditions = list(conjuncts(action.precondition))
        happening = [each for each in action.effects if _always_happens(each)]
        if effect:
            conditions += conjuncts(effect.condition)
            happening.append(effect)
        for each in happening:
            conditions += _has_values(each.change)
        names = set(self.domains)
        self.requirements = [Requirement(task, each, names) for each in dict.fromkeys(conditions)]

    def step(self, binding: Binding) -> Step:
        """Return the user's step. A parameter that is not bound stands for itself."""
        return Step(self.name, ground_terms(self._parameters, binding))


def changes_with_schemas(task: Task) -> Iterator[tuple[Change, Schema]]:
    """Yield every change that an action makes or a rule derives, with what it takes."""
    for action in user_actions(task):
        plain = Schema(task, action)
        for effect in action.effects:
            yield effect.change, plain if _always_happens(effect) else Schema(task, action, effect)
    for rule in task.rules:
        head = Atom(rule.name, tuple(parameter.name for parameter in rule.parameters))
        yield head, Schema(task, Action(rule.name, rule.parameters, rule.body, ()))


def user_actions(task: Task) -> list[Action]:
    """Return the actions of an untimed task that are worth a user's attention."""
    # Nobody means a step to take no time, so as to escape its conditions over all.
    return [each for each in task.actions if source_name(each.name) and not is_instant(each.name)]


def helpful_matches(change: Change, subgoal: Subgoal) -> list[tuple[Atom | Fluent, Atom | Fluent]]:
    """Pair what a change acts on with each part of the subgoal for which that change would help."""
    pairs: list[tuple[Atom | Fluent, Atom | Fluent]] = []
    match change, subgoal:
        case Atom() as added, Atom() as wanted:
            pairs = [(added, wanted)]
        case Not(Atom() as deleted), Not(Atom() as unwanted):
            pairs = [(deleted, unwanted)]
        case Update("assign", fluent), Fluent() as undefined:
            pairs = [(fluent, undefined)]
        case Update(_, fluent), (Comparison() | Not(Comparison())) as comparison:
            pairs = [(fluent, read) for read in fluents_in(comparison)]
    return [(one, other) for one, other in pairs if one.name == other.name]


def _always_happens(effect: Effect) -> bool:
    return effect.condition == TRUE and not effect.variables


def _has_values(change: Change) -> list[Condition]:
    """Return conditions that hold just if all that a change reads has a value."""
    if not isinstance(change, Update):
        return []
    read = [change.amount] if change.operator == "assign" else [change.fluent, change.amount]
    return [has_value(each) for each in read if any(fluents_in(each))]
