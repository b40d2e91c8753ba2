"""Preconditions that no action changes."""

from dataclasses import replace

from museplan.pddl.formula import FALSE, TRUE, Atom, Condition, all_of, conjuncts
from museplan.pddl.normaliser.tables import Tables
from museplan.pddl.state import State
from museplan.pddl.task import Action, Task


def without_idle_actions(task: Task) -> Task:
    """Leave out actions that need a static predicate with no facts, and so what only they read."""
    possible = {"=", *task.changed_predicates, *(rule.name for rule in task.rules)}
    possible |= {name for name, facts in task.facts.items() if facts}

    def may_apply(action: Action) -> bool:
        return all(
            p.name in possible for p in conjuncts(action.precondition) if isinstance(p, Atom)
        )

    return replace(task, actions=tuple(filter(may_apply, task.actions)) or task.actions)


def project_statics(task: Task) -> Task:
    """Static preconditions over distinct parameters only, as tables or truth values.

    ENHSP's grounder drops actions whose static preconditions name a constant.
    """
    tables = Tables(task)

    def projected(action: Action, atom: Condition) -> Condition:
        if not isinstance(atom, Atom) or atom.name == "=" or atom.name in task.changed_predicates:
            return atom
        parameters = [parameter for parameter in action.parameters if parameter.name in atom.args]
        if parameters and len(parameters) == len(atom.args):
            return atom
        names = tuple(parameter.name for parameter in parameters)
        state = State(task, {atom.name: set(task.facts.get(atom.name, ()))}, {})
        facts = [tuple(b[name] for name in names) for b in state.bindings(parameters, atom, {})]
        if not facts or not names:
            return TRUE if facts else FALSE
        return Atom(tables.predicate(atom.name, tuple(p.type for p in parameters), facts), names)

    actions = (
        replace(a, precondition=all_of(projected(a, part) for part in conjuncts(a.precondition)))
        for a in task.actions
    )
    possible = tuple(action for action in actions if action.precondition != FALSE)
    return tables.added_to(replace(task, actions=possible))
