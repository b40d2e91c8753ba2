"""Simplifies static preconditions, which are those that no action changes."""

from collections.abc import Set
from dataclasses import replace

from museplan.pddl.formula import FALSE, TRUE, Atom, Condition, all_of, conjuncts
from museplan.pddl.normaliser.tables import Tables, satisfying_args
from museplan.pddl.state import State
from museplan.pddl.task import Action, Task


def without_idle_actions(task: Task) -> Task:
    """Leave out the actions that need a static predicate which has no facts.

    They can never run, and the functions that only they read then stop mattering.
    """
    may_hold = {"=", *task.changed_predicates}
    may_hold.update(task.derived_predicates)
    may_hold.update(name for name, facts in task.facts.items() if facts)

    actions = tuple(action for action in task.actions if _needs_only(action, may_hold))
    if not actions:  # Parsers want a domain to have an action.
        return task
    return replace(task, actions=actions)


def _needs_only(action: Action, predicates: Set[str]) -> bool:
    atoms = [part for part in conjuncts(action.precondition) if isinstance(part, Atom)]
    return all(atom.name in predicates for atom in atoms)


def project_statics(task: Task) -> Task:
    """Rewrite static preconditions so that their arguments are distinct parameters.

    ENHSP's grounder drops actions whose static preconditions name a constant. So `(road ?x home)`
    becomes a new predicate of `?x` alone, and a ground atom becomes its truth value. The task must
    have no derived predicates.
    """
    tables = Tables(task)
    actions = []
    for action in task.actions:
        parts = []
        for part in conjuncts(action.precondition):
            if isinstance(part, Atom) and _is_static(task, part):
                parts.append(_projected(task, tables, action, part))
            else:
                parts.append(part)
        precondition = all_of(parts)
        if precondition != FALSE:
            actions.append(replace(action, precondition=precondition))
    return tables.added_to(replace(task, actions=tuple(actions)))


def _is_static(task: Task, atom: Atom) -> bool:
    return atom.name != "=" and atom.name not in task.changed_predicates


def _projected(task: Task, tables: Tables, action: Action, atom: Atom) -> Condition:
    """A condition that means the same as the static atom, and names each parameter only once."""
    parameters = [parameter for parameter in action.parameters if parameter.name in atom.args]
    if parameters and len(parameters) == len(atom.args):
        return atom

    state = State(task, {atom.name: set(task.facts.get(atom.name, ()))}, {})
    facts = satisfying_args(state, parameters, atom)
    if not facts:
        return FALSE
    if not parameters:
        return TRUE
    names = tuple(parameter.name for parameter in parameters)
    signature = tuple(parameter.type for parameter in parameters)
    return Atom(tables.predicate(atom.name, signature, facts), names)
