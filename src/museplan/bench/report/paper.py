"""The museum paper's tables, for runs on instances of its grid."""

import re
from collections import Counter
from functools import partial

from museplan.bench.records import Record
from museplan.bench.report.scores import REGRET_CLASSES, Scores, grouped
from museplan.bench.report.tables import Cell, Table, quality_by, ranking
from museplan.families.museum.solvers.boolean.planners import BEST_WITHIN
from museplan.runtime.result import Status

_NAME = re.compile(
    r"/(?P<museum>[^/]+)-t0*(?P<duration>\d+)-(?P<profile>unif|fibo|luby)-null\d+-master\d+-x\d+$"
)
_COUNTERPARTS = {
    "pb-highs": "CPLEX",
    "pb-cp-sat": "CPLEX",
    "clasp": "CLASP",
    "sat4j": "SAT4J",
    "lpg": "LPG",
    "pmv": "PMV",
}
# The paper's Table 1: optima and solutions among 480 instances, with 900 s each.
_PUBLISHED = {
    "small": {
        "CPLEX": (131, 132),
        "CLASP": (88, 452),
        "SAT4J": (57, 408),
        "LPG": (0, 480),
        "PMV": (0, 480),
    },
    "large": {
        "CPLEX": (133, 134),
        "CLASP": (3, 473),
        "SAT4J": (3, 183),
        "LPG": (0, 480),
        "PMV": (0, 480),
    },
}


def paper_tables(scores: Scores) -> list[Table]:
    if not any(_NAME.search(record.instance) for record in scores.records):
        return []
    aspects = ("museum", "duration", "profile")
    return [
        _table_1(scores),
        *(quality_by(scores, aspect, partial(_aspect, aspect)) for aspect in aspects),
        *(_regret(scores, aspect) for aspect in aspects),
    ]


def _aspect(aspect: str, record: Record) -> str | None:
    found = _NAME.search(record.instance)
    return found[aspect] if found else None


def _cells(scores: Scores, aspect: str) -> list[tuple[str, str, list[Record]]]:
    groups, order = grouped(scores.records, partial(_aspect, aspect)), ranking(scores)
    return [
        (value, label, runs)
        for value, records in groups.items()
        for label in order
        if value is not None and (runs := [run for run in records if run.configuration == label])
    ]


def _table_1(scores: Scores) -> Table:
    rows: list[list[Cell]] = []
    for museum, label, runs in _cells(scores, "museum"):
        proven = sum(run.status is Status.OPTIMAL for run in runs)
        within = proven + sum(run.message.startswith(BEST_WITHIN) for run in runs)
        theirs = _COUNTERPARTS.get(runs[0].planner, "")
        published = _PUBLISHED.get(museum, {}).get(theirs)
        paper: list[Cell] = [theirs, *published] if published else ["", "", ""]
        rows.append(
            [museum, label, len(runs), proven, within, sum(r.status.has_plan for r in runs), *paper]
        )
    note = (
        "The last three columns are the paper's, of 480 instances with 900 s each, on other "
        "museums of the same sizes. It counts an optimum under its unsound move bound K2 as "
        "optimal, like 'Within K' here."
    )
    header = [
        "Museum",
        "Planner",
        "Runs",
        "Optimal",
        "Within K",
        "Plans",
        "Paper's",
        "Its optima",
        "Its plans",
    ]
    return Table("paper-table-1", "The paper's Table 1", note, header, rows)


def _regret(scores: Scores, aspect: str) -> Table:
    rows: list[list[Cell]] = []
    for value, label, runs in _cells(scores, aspect):
        counts = Counter(map(scores.regret_class, runs))
        rows.append([value, label, *(counts[name] for name in REGRET_CLASSES)])
    note = "OPT: proven. BEST: equal to the best known. 10, 20, 50: within so many percent of it."
    return Table(
        f"regret-by-{aspect}",
        f"Regret by {aspect}",
        note,
        [aspect.title(), "Planner", *REGRET_CLASSES],
        rows,
    )
