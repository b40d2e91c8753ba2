"""Recognises a PDDL task as a search, so that the family's solvers can take it.

The solvers' proofs are passed on as proofs about the task. A task therefore matches only if its
plans are exactly the walks of the search, and its metric is the probability that they succeed.
"""

from collections.abc import Mapping
from fractions import Fraction

from museplan.base.numbers import Number, exact
from museplan.families.search.model import Motion, Search
from museplan.families.search.pddl import FOUND, Encoding, domain
from museplan.pddl import Task
from museplan.pddl.metric import linear_loss
from museplan.pddl.sameness import same_domain


def match(task: Task) -> Encoding | None:
    """Return the search that the task encodes, under the task's own names, or None."""
    if not same_domain(task, domain()) or task.goal != domain().goal:
        return None
    try:
        search = _read(task)
    except (KeyError, ValueError, ZeroDivisionError):
        return None
    if not _has_true_probabilities(search):
        return None
    return Encoding(search, search.cells)


def _read(task: Task) -> Search:
    """Raises KeyError for a missing value, and ValueError or ZeroDivisionError for a wrong one."""
    values = task.values
    if task.facts.get("moved") or task.facts.get("searched") or values["found"][()] != 0:
        raise ValueError("the search has already begun")
    steps = values["steps-left"][()]
    if steps.denominator != 1 or steps < 1:
        raise ValueError("the steps are not a positive whole number")
    ((start,),) = task.facts["at"]  # Raises ValueError unless there is just one searcher.

    names = tuple(task.objects_of(("cell",)))
    cell_of = {name: cell for cell, name in enumerate(names)}
    scale = _metric_scale(task)
    return Search(
        cells=names,
        neighbours=_neighbours(task, cell_of),
        start=cell_of[start],
        steps=int(steps),
        prior=tuple(exact(scale * values["mass"][name,]) for name in names),
        pod=tuple(values["pod"][name,] for name in names),
        motion=_motion(task, cell_of),
    )


def _metric_scale(task: Task) -> Number:
    """Return the factor by which the metric multiplies `(found)`, which must be its only term."""
    loss = linear_loss(task) or {}
    terms = {fluent for fluent, weight in loss.items() if weight != 0}
    if not task.maximises or terms != {FOUND}:
        raise ValueError("the task has another aim")
    return -loss[FOUND]  # The loss is the negated metric.


def _neighbours(task: Task, cell_of: Mapping[str, int]) -> tuple[tuple[int, ...], ...]:
    adjacent: list[list[int]] = [[] for _ in cell_of]
    for origin, target in task.facts.get("adjacent", ()):
        if origin != target:  # The searcher can stay without an edge.
            adjacent[cell_of[origin]].append(cell_of[target])
    return tuple(tuple(sorted(cells)) for cells in adjacent)


def _motion(task: Task, cell_of: Mapping[str, int]) -> Motion:
    rows: list[dict[int, Number]] = [{} for _ in cell_of]
    # Sorted, because floats are added up in this order, and every run should give the same path.
    for origin, target in sorted(task.facts["flows"]):
        weight = task.values["weight"][origin, target]
        probability = Fraction(weight, task.values["total"][origin,])
        if probability != 0:
            rows[cell_of[origin]][cell_of[target]] = exact(probability)
    return tuple(rows)


def _has_true_probabilities(search: Search) -> bool:
    """Whether each lies from 0 to 1, and each distribution adds up to 1. The bounds need both."""
    distributions = [search.prior, *(row.values() for row in search.motion)]
    if any(sum(distribution) != 1 for distribution in distributions):
        return False
    return all(min(group) >= 0 and max(group) <= 1 for group in [search.pod, *distributions])
