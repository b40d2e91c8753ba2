"""Static preconditions over distinct parameters only.

ENHSP's grounder drops actions whose static preconditions name a constant.
"""

from dataclasses import replace

from museplan.pddl.formula import FALSE, TRUE, Atom, Condition, all_of, conjuncts
from museplan.pddl.normaliser.tables import Tables
from museplan.pddl.state import State
from museplan.pddl.task import Action, Task


def project_statics(task: Task) -> Task:
    """Replace such a precondition by a table over its parameters, or by its truth value."""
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
