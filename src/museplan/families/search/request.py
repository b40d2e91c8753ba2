"""A user's search as a request to the pipeline, and its answer in the user's own names."""

from pathlib import Path

from museplan.families.request import Answer, Request
from museplan.families.search.graphs import Graph
from museplan.families.search.pddl import Encoding
from museplan.families.search.probabilities import CellTable, read_cells
from museplan.families.search.recognised import SearchTask
from museplan.families.search.scenario import Scenario, search_of
from museplan.pddl import Plan
from museplan.runtime.result import Result


class SearchRequest(Request):
    """Reads the scenario's files, and raises InputError for bad input.

    If `picture` is given, the answer holds an SVG to be written there.
    """

    recognised: SearchTask

    def __init__(self, graph: Graph, scenario: Scenario, picture: Path | None = None) -> None:
        self._graph = graph
        self._picture = picture
        self._table = read_cells(scenario.cells, graph) if scenario.cells else CellTable()
        self._search = search_of(graph, scenario, self._table)
        self._encoding = Encoding(self._search)

        self.task = self._encoding.task()
        self.legend = self._encoding.legend
        self.recognised = SearchTask(self._encoding)

    def answer(self, result: Result) -> Answer:
        plan = result.plan
        if plan is None:
            return Answer("", {"path": None})
        files = {self._picture: self.svg(plan)} if self._picture else {}
        fields = {"path": list(self.path(plan))}
        return Answer(self.recognised.describe(plan), fields, files)

    def path(self, plan: Plan) -> tuple[int | str, ...]:
        """Return the start and then each step's cell: numbers on a grid, and otherwise names."""
        cells = (self._search.start, *self._encoding.walk(plan))
        if self._graph.is_grid:
            return cells
        return tuple(self._graph.cells[cell] for cell in cells)

    def svg(self, plan: Plan) -> str:
        """Return a picture of the plan's path."""
        from museplan.families.search.picture import svg  # Imports numpy.

        walk = self._encoding.walk(plan)
        return svg(self._search, walk, self._graph.columns, self._table.points)
