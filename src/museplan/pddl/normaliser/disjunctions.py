"""Disjunctions in a form that ENHSP's heuristics judge rightly.

The heuristics hadd, hmax and hmrp share one reachability analysis, and ENHSP never applies an
action that the analysis did not reach. It goes wrong on a disjunction in two ways:

- It splits a numeric `=` into `>=` and `<=`, but not inside an `or` inside an `and`. There it only
  considers actions that move the value one way, so `(= (x) 2)` looks unreachable from below.
- It evaluates a condition only when one of the condition's atoms is reached. Grounding removes
  static atoms, so `(or (and (small k) (light k)) (paid))` becomes `(or (and) (paid))`. That is
  always true, but counts as unreachable until `(paid)` is reached.

Both passes here keep every plan, and add none.
"""

from dataclasses import replace

from museplan.pddl.formula import (
    And,
    Atom,
    Comparison,
    Condition,
    Effect,
    Formula,
    Or,
    all_of,
    walk,
)
from museplan.pddl.normaliser.tables import Tables
from museplan.pddl.task import Action, Task


def split_equalities(task: Task) -> Task:
    """Write each numeric `=` as two inequalities."""

    def split(node: Formula) -> Formula:
        if isinstance(node, Comparison) and node.operator == "=":
            return And((replace(node, operator=">="), replace(node, operator="<=")))
        return node

    return task.rewritten(split)


def anchor_disjunctions(task: Task) -> Task:
    """Give the goal and each precondition an atom that is reached at once, where it is needed.

    The atom is always true. Every action adds it, so that grounding does not take it for static.
    """
    if not any(map(_may_become_true_by_grounding, task.conditions())):
        return task
    tables = Tables(task)
    anchor = Atom(tables.predicate("anchor", (), [()]))

    def anchored(action: Action) -> Action:
        precondition = all_of([anchor, action.precondition])
        return replace(action, precondition=precondition, effects=(*action.effects, Effect(anchor)))

    actions = tuple(map(anchored, task.actions))
    return tables.added_to(replace(task, actions=actions, goal=all_of([anchor, task.goal])))


def _may_become_true_by_grounding(condition: Condition) -> bool:
    """Whether a disjunction has a conjunction in it, which grounding may leave empty."""
    disjunctions = (node for node in walk(condition) if isinstance(node, Or))
    return any(isinstance(part, And) for each in disjunctions for part in each.parts)
