"""Reads sequential PDDL 2.1, with the goal preferences of PDDL3, into a checked Task."""

import gc
from pathlib import Path

from museplan.base.text import read_text
from museplan.pddl.reader.domain import read_actions, read_strata
from museplan.pddl.reader.formulas import FormulaReader
from museplan.pddl.reader.problem import InitialState, read_goal, read_metric
from museplan.pddl.reader.sections import Definition, find_definition
from museplan.pddl.reader.symbols import Symbols
from museplan.pddl.reader.syntax import Source
from museplan.pddl.task import Task


def read_task(domain: str | Path, problem: str | Path) -> Task:
    """Read a domain file and a problem file. Raises InputError, with file, line and cause."""
    return parse_task(read_text(Path(domain)), read_text(Path(problem)), str(domain), str(problem))


def parse_task(
    domain: str, problem: str, domain_file: str = "<domain>", problem_file: str = "<problem>"
) -> Task:
    """Read a task from two texts."""
    # The parse tree has no cycles, and the collector's passes over it would double the time.
    collecting = gc.isenabled()
    gc.disable()
    try:
        return _task(
            find_definition(Source(domain, domain_file), "domain"),
            find_definition(Source(problem, problem_file), "problem"),
        )
    finally:
        if collecting:
            gc.enable()


def _task(domain: Definition, problem: Definition) -> Task:
    for node in problem[":domain"]:
        named = problem.source.word(node, 1, "the domain's name")
        if named != domain.name:
            problem.source.warn(f"written for the domain '{named}'; using '{domain.name}'", node, 1)
    symbols = Symbols(domain, problem)
    in_domain = FormulaReader(domain.source, symbols, in_domain=True)
    in_problem = FormulaReader(problem.source, symbols, in_domain=False)
    strata = read_strata(in_domain, domain[":derived"])
    derived = {rule.name for stratum in strata for rule in stratum}
    actions = read_actions(in_domain, domain[":action"], derived)
    goal, metric = read_goal(in_problem, problem), read_metric(in_problem, problem)
    initial = InitialState(in_problem, problem, derived)
    initial.check_use(problem, actions, metric)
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
        preferences=tuple(in_problem.preferences),
        warnings=(*domain.source.warnings, *problem.source.warnings),
    )
