"""Whether two tasks say the same, whatever they are called and in whatever order they say it."""

from collections import Counter
from collections.abc import Mapping, Sized

from museplan.pddl.formula import conjuncts
from museplan.pddl.metric import linear_loss
from museplan.pddl.task import Task


def same_domain(one: Task, other: Task) -> bool:
    def meaning(task: Task) -> object:
        actions = {
            a.name: (a.parameters, set(conjuncts(a.precondition)), Counter(a.effects))
            for a in task.actions
        }
        return task.types, task.predicates, task.functions, task.strata, actions

    return one.predicates == other.predicates and meaning(one) == meaning(other)


def same_problem(one: Task, other: Task) -> bool:
    """The metrics must be linear."""

    def meaning(task: Task) -> object:
        loss = linear_loss(task)
        metric = loss and {key: weight for key, weight in loss.items() if weight}
        tables = _filled(task.facts), _filled(task.values)
        return task.objects, tables, set(conjuncts(task.goal)), task.maximises, metric

    return linear_loss(one) is not None and meaning(one) == meaning(other)


def _filled(tables: Mapping[str, Sized]) -> dict[str, Sized]:
    return {name: table for name, table in tables.items() if table}
