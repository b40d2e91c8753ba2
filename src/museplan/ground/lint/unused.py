"""Finds names that are declared and never used.

This looks at the words of the files rather than at the Task, from which the reader has dropped
parts without effect. A name counts as used wherever its word stands, even if the word means
something else there. So an unused name can be missed, but a used one is never reported.
"""

from collections import Counter
from collections.abc import Container, Iterable, Iterator, Sequence
from itertools import chain

from museplan.base.errors import Place
from museplan.ground.lint.gaps import added_predicates
from museplan.ground.lint.logic import flat_actions
from museplan.ground.lint.wording import named, quoted
from museplan.pddl.findings import Finding, Severity
from museplan.pddl.formula import (
    Atom,
    Condition,
    Exists,
    Fluent,
    Forall,
    Type,
    Variable,
    conjuncts,
    walk,
)
from museplan.pddl.places import SCHEMAS, Places
from museplan.pddl.task import Task, ancestors


def unused_names(task: Task, places: Places) -> Iterator[Finding]:
    """Yield at most one warning for each kind of name. The task may lack its problem."""
    has_problem = task.problem_file is not None
    used = set(places.words(*SCHEMAS, ":goal", ":metric"))
    constants = set(places.words(":constants"))
    idle = _idle_objects(task, used)

    # For each section: its unused names, and who might have used them besides the actions.
    sections = {
        ":predicates": (_without(task.predicates, used), " or goal"),
        ":functions": (_without(task.functions, used), ", goal or metric"),
        ":constants": ([name for name in idle if name in constants], ", fact or goal"),
        ":objects": (_without(idle, constants), ", fact or goal"),
    }
    yield from _declared(places, ":types", _unused_types(task, places), "nothing has")
    for keyword, (names, others) in sections.items():
        users = f"action{others}" if has_problem else "action"
        yield from _declared(places, keyword, names, f"no {users} uses")
    yield from _unused_parameters(task, places)


def _without(names: Iterable[str], others: Container[str]) -> list[str]:
    return [name for name in names if name not in others]


def _declared(places: Places, keyword: str, names: Sequence[str], claim: str) -> Iterator[Finding]:
    if names:
        noun = keyword.removeprefix(":").removesuffix("s")
        place = places.declaration(keyword, names[0])
        yield _warning(noun, f"{claim} {named(noun, quoted(names))}", place)


def _warning(noun: str, message: str, place: Place | None) -> Finding:
    return Finding(Severity.WARNING, f"unused-{noun}", message, place)


def _unused_types(task: Task, places: Places) -> list[str]:
    """Return the types that no object and no variable has, not even by way of a subtype."""
    words = places.words(":constants", ":predicates", ":functions", *SCHEMAS, ":objects", ":goal")
    # The space in `?x - truck` may be missing.
    written = {word.removeprefix("-") for word in words}
    used = ancestors(tuple(written.intersection(task.types)), task.types)
    unused = _without(task.types, used)
    if task.problem_file is not None:
        return unused
    # A subtype of a type in use is there for the objects of problems.
    in_use = used - {"object"}
    return [name for name in unused if in_use.isdisjoint(ancestors((name,), task.types))]


def _idle_objects(task: Task, used: set[str]) -> list[str]:
    """Return the objects that nothing names, and that can take no part in a plan."""
    rows = chain(*task.facts.values(), *task.values.values())
    active = used.union(chain.from_iterable(rows))
    for timed in task.timed_initials:
        for node in walk(timed.change):
            if isinstance(node, Atom | Fluent):
                active.update(node.args)
    for type_ in _open_types(task):
        active.update(task.objects_of(type_))
    return _without(task.objects, active)


def _open_types(task: Task) -> set[Type]:
    """Return the types of the variables that can stand for an object of which no fact speaks."""
    variables: list[Variable] = []
    for action in task.actions:
        variables += _unbound(action.parameters, conjuncts(action.precondition))
    for rule in task.rules:
        variables += _unbound(rule.parameters, conjuncts(rule.body))
    added = added_predicates(task)
    for durative in task.durative_actions:
        # The start of a step may itself add what the step needs later.
        at_start, over_all, at_end = map(conjuncts, durative.condition)
        later = [part for part in (*over_all, *at_end) if isinstance(part, Atom)]
        static = [atom for atom in later if atom.name not in added]
        variables += _unbound(durative.parameters, [*at_start, *static])
    return {variable.type for variable in chain(variables, _quantified(task))}


def _unbound(parameters: Sequence[Variable], required: Iterable[Condition]) -> list[Variable]:
    atoms = [part for part in required if isinstance(part, Atom) and part.name != "="]
    bound = {term for atom in atoms for term in atom.args}
    return [parameter for parameter in parameters if parameter.name not in bound]


def _quantified(task: Task) -> Iterator[Variable]:
    for node in chain.from_iterable(map(walk, task.conditions())):
        if isinstance(node, Exists | Forall):
            yield from node.variables
    for action in flat_actions(task):
        for effect in action.effects:
            yield from effect.variables
    for preference in task.preferences:
        yield from preference.variables


def _unused_parameters(task: Task, places: Places) -> Iterator[Finding]:
    unused = []
    for action in flat_actions(task):
        occurrences = Counter(places.words_of_action(action.name))
        for parameter in action.parameters:
            if occurrences[parameter.name] == 1:  # That is its declaration.
                unused.append((action.name, parameter.name))
    if unused:
        parameters = named("parameter", [f"{name} of '{action}'" for action, name in unused])
        message = f"no condition or effect uses {parameters}"
        yield _warning("parameter", message, places.word_in_action(*unused[0]))
