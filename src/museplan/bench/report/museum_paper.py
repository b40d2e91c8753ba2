"""Tables in the form of the museum paper's, for runs on instances of the recipe `paper`.

Source: Le Berre, Marquis and Roussel, "Planning Personalised Museum Visits", ICAPS 2013.
"""

import re
from collections import Counter
from collections.abc import Iterator
from functools import partial

from museplan.bench.report.runs import RunSummary, grouped
from museplan.bench.report.scores import REGRET_CLASSES, Scores
from museplan.bench.report.table import Row, Table
from museplan.bench.report.tables import quality_by
from museplan.runtime.result import Status

# How the generator names an instance of a grid, such as paper/small-t015-unif-null0-master0-x1.
_GRID_NAME = re.compile(
    r"/(?P<museum>[^/]+)-t0*(?P<duration>\d+)-(?P<profile>unif|fibo|luby)-null\d+-master\d+-x\d+$"
)
_ASPECTS = ("museum", "duration", "profile")

# For each of our planners, the authors' solver that plays the same part.
_COUNTERPARTS = {
    "pb-highs": "CPLEX",
    "pb-cp-sat": "CPLEX",
    "clasp": "CLASP",
    "sat4j": "SAT4J",
    "lpg": "LPG",
    "pmv": "PMV",
}

# The authors' Table 1: optima and solutions among 480 instances, with 900 s for each.
_PUBLISHED = {
    ("small", "CPLEX"): (131, 132),
    ("small", "CLASP"): (88, 452),
    ("small", "SAT4J"): (57, 408),
    ("small", "LPG"): (0, 480),
    ("small", "PMV"): (0, 480),
    ("large", "CPLEX"): (133, 134),
    ("large", "CLASP"): (3, 473),
    ("large", "SAT4J"): (3, 183),
    ("large", "LPG"): (0, 480),
    ("large", "PMV"): (0, 480),
}


def museum_paper_tables(scores: Scores) -> list[Table]:
    """Return Table 1, and quality and regret by each aspect; nothing if no run is on a grid."""
    if not any(_GRID_NAME.search(run.instance) for run in scores.runs):
        return []
    tables = [_table_1(scores)]
    for aspect in _ASPECTS:
        tables.append(quality_by(scores, aspect, partial(_value_of, aspect)))
    for aspect in _ASPECTS:
        tables.append(_regret_by(scores, aspect))
    return tables


def _value_of(aspect: str, run: RunSummary) -> str | None:
    """Return the run's museum, duration or profile, or None if its instance is not on a grid."""
    name = _GRID_NAME.search(run.instance)
    return name[aspect] if name else None


def _runs_by(scores: Scores, aspect: str) -> Iterator[tuple[str, str, list[RunSummary]]]:
    """Yield each value of the aspect with each configuration that ran on it, and those runs."""
    for value, runs in grouped(scores.runs, partial(_value_of, aspect)).items():
        if value is None:
            continue
        runs_by_label = grouped(runs, lambda run: run.configuration)
        for label in scores.ranking:
            if label in runs_by_label:
                yield value, label, runs_by_label[label]


def _table_1(scores: Scores) -> Table:
    rows: list[Row] = []
    for museum, label, runs in _runs_by(scores, "museum"):
        optimal = sum(run.status is Status.OPTIMAL for run in runs)
        within_bound = sum(_is_best_within_move_bound(run) for run in runs)
        plans = sum(run.status.has_plan for run in runs)
        # All runs of a configuration have the same planner.
        published = _published_cells(museum, runs[0].planner)
        rows.append([museum, label, len(runs), optimal, within_bound, plans, *published])

    our_columns = ["Museum", "Planner", "Runs", "Optimal", "Within K", "Plans"]
    published_columns = ["Paper's", "Its optima", "Its plans"]
    note = (
        "The last three columns are the published figures, of 480 instances with 900 s each, on "
        "other museums of the same sizes. The authors count an optimum under their unsound move "
        "bound K2 as optimal, like 'Within K' here."
    )
    header = our_columns + published_columns
    title = "Table 1 of Le Berre, Marquis and Roussel"
    return Table("paper-table-1", title, header, rows, note, key_columns=2)


def _is_best_within_move_bound(run: RunSummary) -> bool:
    """Whether the authors would count the run as optimal."""
    if run.status is Status.OPTIMAL:
        return True
    # `maxsat` has a horizon too, but it counts parallel steps and is no bound on the moves.
    has_move_bound = run.planner in _COUNTERPARTS and run.horizon is not None
    return has_move_bound and run.status is Status.SOLVED


def _published_cells(museum: str, planner: str) -> Row:
    counterpart = _COUNTERPARTS.get(planner, "")
    if (museum, counterpart) not in _PUBLISHED:
        return ["", "", ""]
    optima, plans = _PUBLISHED[museum, counterpart]
    return [counterpart, optima, plans]


def _regret_by(scores: Scores, aspect: str) -> Table:
    rows: list[Row] = []
    for value, label, runs in _runs_by(scores, aspect):
        counts = Counter(scores.regret_class(run) for run in runs)
        rows.append([value, label, *(counts[name] for name in REGRET_CLASSES)])
    return Table(
        name=f"regret-by-{aspect}",
        title=f"Regret by {aspect}",
        header=[aspect.title(), "Planner", *REGRET_CLASSES],
        rows=rows,
        note=(
            "OPT: proven. BEST: equal to the best known. 10, 20, 50: within so many percent of it."
        ),
        key_columns=2,
    )
