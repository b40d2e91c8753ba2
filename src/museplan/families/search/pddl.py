"""Translates a search into a task of domains/search/domain.pddl, and walks into plans and back."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import pairwise

from museplan.base.numbers import Number, common_denominator, decimal, exact
from museplan.families.search.model import Search, Walk
from museplan.pddl import Plan, Step, Task
from museplan.pddl.formula import Args, Arithmetic, Expression, Fluent
from museplan.pddl.library import template
from museplan.pddl.names import pddl_names
from museplan.pddl.task import Metric

FOUND = Fluent("found")


def domain() -> Task:
    """Return a task that has the search domain and the goal of every search."""
    return template("search", "corridor")


class Encoding:
    """A search, together with a PDDL name for each cell. By default the names are made up."""

    def __init__(self, search: Search, names: Sequence[str] = ()) -> None:
        self.search = search
        self._names = names or pddl_names(cell=search.cells)[0]

    @property
    def legend(self) -> dict[str, str]:
        """The user's name for each PDDL name that does not show it."""
        legend = {}
        for cell, given in enumerate(self.search.cells):
            name = self._names[cell]
            # A cell that the user calls 7 is `cell7`, which needs no explanation.
            if given.lower() not in (name, str(cell)):
                legend[name] = given
        return legend

    def task(self, name: str = "search") -> Task:
        """Return the task whose metric is the probability of finding the object."""
        search = self.search

        # PDDL has no fractions. A prior such as 1/3 is scaled to a whole number, and the metric
        # undoes the scaling.
        scale = 1
        metric: Expression = FOUND
        if any(decimal(probability) is None for probability in search.prior):
            scale = common_denominator(search.prior)
            metric = Arithmetic("/", (FOUND, scale))
        masses = [exact(probability * scale) for probability in search.prior]

        # For the same reason, each row of the motion is whole weights over a total.
        totals = [common_denominator(row.values()) for row in search.motion]
        weights = self._weights(totals)

        return replace(
            domain(),
            name=name,
            objects=dict.fromkeys(self._names, ("cell",)),
            facts={
                "at": {(self._names[search.start],)},
                "adjacent": self._edges(),
                "flows": set(weights),
            },
            values={
                "mass": self._by_cell(masses),
                "pod": self._by_cell(search.pod),
                "weight": weights,
                "total": self._by_cell(totals),
                "found": {(): 0},
                "steps-left": {(): search.steps},
            },
            metric=Metric(metric, maximise=True),
        )

    def plan(self, walk: Walk) -> Plan:
        """Return the plan that follows the walk."""
        names = [self._names[cell] for cell in (self.search.start, *walk)]
        steps: list[Step] = []
        for here, there in pairwise(names):
            if steps:  # The object moves between two searches, but not after the last.
                steps.append(Step("drift"))
            if here != there:
                steps.append(Step("move", (here, there)))
            steps.append(Step("search", (there,)))
        return tuple(steps)

    def walk(self, plan: Plan) -> Walk:
        """Return the cells that the plan searches."""
        cell_of = {name: cell for cell, name in enumerate(self._names)}
        return tuple(cell_of[step.args[0]] for step in plan if step.action == "search")

    def _by_cell(self, values: Iterable[Number]) -> dict[Args, Number]:
        return {(name,): value for name, value in zip(self._names, values, strict=True)}

    def _edges(self) -> set[Args]:
        edges: set[Args] = set()
        for origin, targets in zip(self._names, self.search.neighbours, strict=True):
            edges.update((origin, self._names[target]) for target in targets)
        return edges

    def _weights(self, totals: Sequence[int]) -> dict[Args, Number]:
        weights: dict[Args, Number] = {}
        for origin, row, total in zip(self._names, self.search.motion, totals, strict=True):
            for target, probability in row.items():
                weights[origin, self._names[target]] = exact(probability * total)
        return weights
