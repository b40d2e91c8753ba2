"""Reads PDDL 2.1, with parts of PDDL 2.2 and the goal preferences of PDDL3, into a checked Task.

The stages are these modules:

1. `syntax` turns text into nested lists.
2. `sections` finds the definition in a file, and its sections.
3. `symbols` collects the declarations of both files.
4. `derived`, `actions`, `durative_actions`, `problem` and `initial_state` read the other sections.
   They use `formulas`, `timed_formulas` and `expressions`, which check every name, arity and type
   against the declarations.
"""

import gc
from pathlib import Path

from museplan.base.text import read_text
from museplan.pddl.reader.actions import read_actions
from museplan.pddl.reader.derived import read_strata
from museplan.pddl.reader.durative_actions import read_durative_actions
from museplan.pddl.reader.formulas import FormulaReader
from museplan.pddl.reader.initial_state import InitialState
from museplan.pddl.reader.problem import read_goal, read_metric
from museplan.pddl.reader.sections import Definition, find_definition
from museplan.pddl.reader.symbols import Symbols
from museplan.pddl.reader.syntax import Source
from museplan.pddl.task import SourceFile, Task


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
    # The parse tree has no cycles, and the collector's passes over it would double the time.
    was_collecting = gc.isenabled()
    gc.disable()
    try:
        # No variable holds the trees, so that they are freed before the collector is back.
        return _read_definitions(
            find_definition(Source(domain, domain_file), "domain"),
            find_definition(Source(problem, problem_file), "problem"),
        )
    finally:
        if was_collecting:
            gc.enable()


def _read_definitions(domain: Definition, problem: Definition) -> Task:
    _check_domain_name(domain, problem)
    symbols = Symbols(domain, problem)

    # Rules come first, since one may declare its predicate and actions may then read it.
    domain_reader = FormulaReader(domain.source, symbols, in_domain=True)
    strata = read_strata(domain_reader, domain[":derived"])
    derived: set[str] = set()
    for stratum in strata:
        derived.update(rule.name for rule in stratum)
    actions = read_actions(domain_reader, domain[":action"], derived)
    durative_actions = read_durative_actions(symbols, domain, actions, strata)

    # The metric names the goal's preferences. Either may declare (total-cost), which :init sets.
    problem_reader = FormulaReader(problem.source, symbols)
    goal, preferences = read_goal(problem_reader, problem)
    metric = read_metric(symbols, problem, preferences)
    initial = InitialState(problem_reader, problem, derived)
    initial.check_values((*actions, *durative_actions), metric)

    return Task(
        domain_name=domain.name,
        name=problem.name,
        types=symbols.types,
        objects=symbols.objects,
        predicates=symbols.predicates,
        functions=symbols.functions,
        actions=actions,
        facts=initial.facts,
        values=initial.values,
        goal=goal,
        metric=metric,
        strata=strata,
        preferences=preferences,
        warnings=(*domain.source.warnings, *problem.source.warnings),
        durative_actions=durative_actions,
        timed_initials=initial.timed_initials,
        domain_file=SourceFile(domain.source.file, domain.source.text),
        problem_file=SourceFile(problem.source.file, problem.source.text),
    )


def _check_domain_name(domain: Definition, problem: Definition) -> None:
    for node in problem[":domain"]:
        named = problem.source.word(node, 1, "the domain's name")
        if named != domain.name:
            problem.source.warn(f"written for the domain '{named}'; using '{domain.name}'", node, 1)
