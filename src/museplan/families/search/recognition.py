"""Finds the search in a task: the search domain, with chances that add up."""

from fractions import Fraction

from museplan.base.numbers import Number, exact
from museplan.families.search.model import Search
from museplan.families.search.pddl import FOUND, Encoding, domain
from museplan.pddl import Task
from museplan.pddl.metric import linear_loss
from museplan.pddl.sameness import same_domain


def match(task: Task) -> Encoding | None:
    if not same_domain(task, domain()) or task.goal != domain().goal:
        return None
    try:
        search = _read(task)
    except (KeyError, ValueError, ZeroDivisionError):
        return None
    return Encoding(search, search.cells) if _is_regular(search) else None


def _read(task: Task) -> Search:
    cells = tuple(task.objects_of(("cell",)))
    numbers, values = {cell: number for number, cell in enumerate(cells)}, task.values
    loss, steps = linear_loss(task) or {}, values["steps-left"][()]
    begun = task.facts.get("moved") or task.facts.get("searched") or values["found"][()]
    if begun or not task.maximises or any(w for key, w in loss.items() if key != FOUND):
        raise ValueError("the search has begun, or has another aim")
    if steps.denominator != 1:
        raise ValueError("steps are whole")
    ((start,),) = task.facts["at"]
    neighbours: list[list[int]] = [[] for _ in cells]
    motion: list[dict[int, Number]] = [{} for _ in cells]
    for here, there in sorted(task.facts.get("adjacent", ())):
        neighbours[numbers[here]] += [numbers[there]] * (here != there)
    for here, there in sorted(task.facts["flows"]):
        if chance := Fraction(values["weight"][here, there], values["total"][here,]):
            motion[numbers[here]][numbers[there]] = exact(chance)
    return Search(
        cells,
        tuple(tuple(sorted(onward)) for onward in neighbours),
        numbers[start],
        int(steps),
        prior=tuple(exact(-loss[FOUND] * values["mass"][cell,]) for cell in cells),
        pod=tuple(values["pod"][cell,] for cell in cells),
        motion=tuple(motion),
    )


def _is_regular(search: Search) -> bool:
    """Whether it meets all that the solvers assume."""
    chances = [*search.prior, *search.pod, *(p for row in search.motion for p in row.values())]
    return (
        search.steps >= 1
        and all(0 <= chance <= 1 for chance in chances)
        and all(sum(row.values()) == 1 for row in search.motion)
        and sum(search.prior) == 1
    )
