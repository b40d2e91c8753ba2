"""The worker's side of `patterns`: find a plan, and then better ones."""

from museplan.base.errors import UnsupportedError
from museplan.planners.incumbent import Incumbent
from museplan.planners.patterns.analysis import Analysis
from museplan.planners.patterns.derived import without_derived_facts
from museplan.planners.patterns.operators import needs_of, operator_of
from museplan.planners.patterns.relevance import Relevance
from museplan.planners.patterns.search import Search
from museplan.planners.patterns.tightening import Tightening, aims_of
from museplan.runtime.result import Outcome, Status

MAX_ACTIONS = 50_000


def solve(incumbent: Incumbent, seed: int) -> Outcome:
    """Offer plans to the incumbent. Raises UnsupportedError if it ends without one."""
    try:
        _find_plans(incumbent, seed)
    except UnsupportedError:
        if incumbent.plan is None:
            raise
    return Outcome(Status.SOLVED)


def _find_plans(incumbent: Incumbent, seed: int) -> None:
    if len(incumbent.task.actions) > MAX_ACTIONS:
        raise UnsupportedError(f"it has more than {MAX_ACTIONS:,} ground actions")
    task = without_derived_facts(incumbent.task)
    relevance = Relevance([operator_of(action) for action in task.actions])

    # The first search ignores the metric, which makes for smaller formulas.
    search = Search(Analysis(task, relevance, needs_of(task.goal), seed))
    trace = search.run(is_needless=lambda: incumbent.adopt_shared() or incumbent.plan is not None)
    if trace:
        incumbent.offer(trace.actions())
    if incumbent.plan is None:
        raise UnsupportedError("its longest patterns hold no plan, though there may be one")
    if not incumbent.is_done:
        Tightening(Analysis(task, relevance, aims_of(task), seed), incumbent).run()
