"""Reads PDDL 2.1, with parts of PDDL 2.2 and the goal preferences of PDDL3, into a checked Task.

The stages are these modules:

1. `tokens` splits the text, or its part inside Markdown `fences`. `syntax` makes nested lists.
2. `sections` finds the definition in a file, and its sections.
3. `symbols` collects the declarations of both files.
4. `derived`, `actions`, `durative_actions`, `problem` and `initial_state` read the other sections.
   They use `formulas`, `timed_formulas` and `expressions`, which check every name, arity and type
   against the declarations.

All of them put their errors into one `report`, and read on. If there are errors, `repairs` looks
for missing and surplus brackets, and the files are read again as if those were mended.
"""

import gc
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from museplan.base.text import read_text
from museplan.pddl.durative import DurativeAction
from museplan.pddl.findings import Finding
from museplan.pddl.reader.actions import read_action, read_schemas
from museplan.pddl.reader.derived import read_strata
from museplan.pddl.reader.durative_actions import check_linearity, read_durative_action
from museplan.pddl.reader.formulas import FormulaReader
from museplan.pddl.reader.initial_state import InitialState
from museplan.pddl.reader.problem import read_goal, read_metric
from museplan.pddl.reader.repairs import Repair, find_repairs
from museplan.pddl.reader.report import Report, SkippedError, TooManyErrorsError
from museplan.pddl.reader.sections import Definition, find_definition
from museplan.pddl.reader.symbols import Symbols
from museplan.pddl.reader.syntax import Source
from museplan.pddl.reader.timed_formulas import TimedFormulaReader
from museplan.pddl.reader.tokens import Tokens
from museplan.pddl.task import Action, SourceFile, Task

_Repairs = dict[SourceFile, list[Repair]]


@dataclass(frozen=True)
class Reading:
    """What `examine` found."""

    task: Task | None
    """None if there is any error."""
    findings: tuple[Finding, ...]
    """The errors, and the reader's guesses as warnings, by line and the domain's first."""


def read_task(domain: str | Path, problem: str | Path) -> Task:
    """Read a domain file and a problem file.

    Raises InputError, with file, line and cause. For a construct that is valid PDDL but not read
    here, the error is an UnsupportedError.
    """
    domain_text = read_text(Path(domain))
    problem_text = read_text(Path(problem))
    return parse_task(domain_text, problem_text, str(domain), str(problem))


def parse_task(
    domain: str, problem: str, domain_file: str = "<domain>", problem_file: str = "<problem>"
) -> Task:
    """Read a task from two texts, as `read_task` does. The file names are for messages only."""
    task, report = _read(SourceFile(domain_file, domain), SourceFile(problem_file, problem))
    if task is None:
        raise report.first_error()
    return task


def examine(domain: SourceFile, problem: SourceFile | None = None) -> Reading:
    """Read a task, and return all its errors instead of raising the first.

    Without a problem, the task has only the domain's constants, no facts and no goal. After
    `report.MAX_ERRORS` errors, a last one says that there are more.
    """
    task, report = _read(domain, problem)
    return Reading(task, report.findings(domain.name))


def _read(domain: SourceFile, problem: SourceFile | None) -> tuple[Task | None, Report]:
    # The parse tree has no cycles, and the collector's passes over it would double the time.
    was_collecting = gc.isenabled()
    gc.disable()
    try:
        # No variable holds the trees, so that they are freed before the collector is back.
        return _read_with_repairs(domain, problem)
    finally:
        if was_collecting:
            gc.enable()


def _read_with_repairs(
    domain: SourceFile, problem: SourceFile | None
) -> tuple[Task | None, Report]:
    """Read the files. If one has errors, see whether other brackets would explain them."""
    repairs: _Repairs = {}
    task, report = _attempt(domain, problem, repairs)
    for file in (domain, problem):
        if file is None or file.name not in report.faulty_files or file in repairs:
            continue
        tokens = Tokens(file.text, file.name)
        eager = find_repairs(tokens, eager=True)
        repairs[file] = find_repairs(tokens) if eager else []
        if repairs[file]:
            _, report = _attempt(domain, problem, repairs)

        # A guess is kept only if the files read better with it.
        if report.other_error_count and eager != repairs[file]:
            guess = {**repairs, file: eager}
            _, trial = _attempt(domain, problem, guess)
            if trial.is_better_than(report):
                repairs, report = guess, trial
    return task, report


def _attempt(
    domain: SourceFile, problem: SourceFile | None, repairs: _Repairs
) -> tuple[Task | None, Report]:
    report = Report()
    with suppress(SkippedError, TooManyErrorsError):
        task = _read_files(domain, problem, repairs, report)
        if not report.error_count:
            warnings = sorted(report.warnings, key=lambda each: not _is_in(each, domain))
            task = replace(task, domain_file=domain, problem_file=problem)
            return replace(task, warnings=tuple(map(str, warnings))), report
    return None, report


def _is_in(finding: Finding, file: SourceFile) -> bool:
    return finding.place is not None and finding.place.file == file.name


def _read_files(
    domain_file: SourceFile, problem_file: SourceFile | None, repairs: _Repairs, report: Report
) -> Task:
    def definition(file: SourceFile, kind: str) -> Definition:
        return find_definition(Source(file.text, file.name, report, repairs.get(file, ())), kind)

    domain = definition(domain_file, "domain")
    problem = None
    if problem_file:
        # The domain is worth checking even if there is no problem in the other file.
        with suppress(SkippedError):
            problem = definition(problem_file, "problem")
            _check_domain_name(domain, problem)

    symbols = Symbols(domain, problem)
    task = _read_domain(domain, symbols)
    return _read_problem(problem, symbols, task) if problem else task


def _read_domain(domain: Definition, symbols: Symbols) -> Task:
    # Rules come first, since one may declare its predicate and actions may then read it.
    reader = FormulaReader(domain.source, symbols, in_domain=True)
    strata = read_strata(reader, domain[":derived"])

    by_name: dict[str, Action | DurativeAction] = {}
    actions = read_schemas(reader, domain[":action"], read_action, by_name)
    timed_reader = TimedFormulaReader(domain.source, symbols)
    durative = read_schemas(timed_reader, domain[":durative-action"], read_durative_action, by_name)

    task = Task(
        domain_name=domain.name,
        name="",
        types=symbols.types,
        objects=symbols.objects,
        predicates=symbols.predicates,
        functions=symbols.functions,
        actions=actions,
        facts={},
        values={},
        strata=strata,
        durative_actions=durative,
    )
    check_linearity(timed_reader, task.rules, domain[":derived"])
    return task


def _read_problem(problem: Definition, symbols: Symbols, task: Task) -> Task:
    """Return the domain's task with the problem's parts."""
    # The metric names the goal's preferences. Either may declare (total-cost), which :init sets.
    reader = FormulaReader(problem.source, symbols)
    goal, preferences = read_goal(reader, problem)
    metric = read_metric(symbols, problem, preferences)
    initial = InitialState(reader, problem)
    # After an error, a value that seems to be missing may only have been skipped.
    if not problem.source.report.error_count:
        initial.check_values((*task.actions, *task.durative_actions), metric)

    return replace(
        task,
        name=problem.name,
        facts=initial.facts,
        values=initial.values,
        goal=goal,
        metric=metric,
        preferences=preferences,
        timed_initials=initial.timed_initials,
    )


def _check_domain_name(domain: Definition, problem: Definition) -> None:
    for node in problem[":domain"]:
        named = problem.source.word(node, 1, "the domain's name")
        if domain.name and named != domain.name:
            guess = f"written for the domain '{named}'; using '{domain.name}'"
            problem.source.warn("other-domain", guess, node, 1)
