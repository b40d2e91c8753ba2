"""A search as a task of the search domain, and walks as its plans."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from museplan.base.numbers import Number, common_denominator, decimal, exact
from museplan.families.search.model import Search, Walk
from museplan.pddl import Plan, Step, Task
from museplan.pddl.formula import Args, Arithmetic, Fluent
from museplan.pddl.library import template
from museplan.pddl.names import pddl_names
from museplan.pddl.task import Metric

FOUND = Fluent("found")


def domain() -> Task:
    return template("search", "corridor")


class Encoding:
    """Gives the cells their PDDL names."""

    def __init__(self, search: Search, names: Sequence[str] = ()) -> None:
        self.search, self._names = search, names or pddl_names(cell=search.cells)[0]

    @property
    def legend(self) -> dict[str, str]:
        pairs = enumerate(zip(self.search.cells, self._names, strict=True))
        return {name: cell for i, (cell, name) in pairs if cell.lower() not in (name, str(i))}

    def task(self, name: str = "search") -> Task:
        search, names = self.search, self._names
        scale = 1 if all(map(decimal, search.prior)) else common_denominator(search.prior)
        totals = [common_denominator(row.values()) for row in search.motion]
        weights: dict[Args, Number] = {
            (names[cell], names[target]): exact(chance * totals[cell])
            for cell, row in enumerate(search.motion)
            for target, chance in row.items()
        }
        edges = {(names[a], names[b]) for a, onward in enumerate(search.neighbours) for b in onward}
        return replace(
            domain(),
            name=name,
            objects=dict.fromkeys(names, ("cell",)),
            facts={"at": {(names[search.start],)}, "adjacent": edges, "flows": set(weights)},
            values={
                "mass": {(n,): exact(p * scale) for n, p in zip(names, search.prior, strict=True)},
                "pod": {(n,): pod for n, pod in zip(names, search.pod, strict=True)},
                "weight": weights,
                "total": {(n,): total for n, total in zip(names, totals, strict=True)},
                "found": {(): 0},
                "steps-left": {(): search.steps},
            },
            metric=Metric(FOUND if scale == 1 else Arithmetic("/", (FOUND, scale)), maximise=True),
        )

    def plan(self, walk: Walk) -> Plan:
        steps = []
        for here, there in pairwise(self._names[cell] for cell in (self.search.start, *walk)):
            steps += [Step("move", (here, there))] * (here != there)
            steps += [Step("search", (there,)), Step("drift")]
        return tuple(steps[:-1])

    def walk(self, plan: Plan) -> Walk:
        numbers = {name: number for number, name in enumerate(self._names)}
        return tuple(numbers[step.args[0]] for step in plan if step.action == "search")
