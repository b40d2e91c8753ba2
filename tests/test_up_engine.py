import psutil
import pytest
from unified_planning.io import PDDLReader
from unified_planning.shortcuts import AnytimePlanner, OneshotPlanner, PlanValidator

from museplan import solve, up_engine
from museplan.api.solving import load_task
from museplan.museum import floor_plan, random_visit, visit_task
from museplan.pddl import domain_text, problem_text


def problem_of(task):
    up_engine.register()
    return PDDLReader().parse_problem_string(domain_text(task), problem_text(task))


def value_of(problem, plan):
    with PlanValidator(name="sequential_plan_validator") as validator:
        validator.skip_checks = True
        (value,) = validator.validate(problem, plan).metric_evaluations.values()
    return value


@pytest.mark.filterwarnings("error:.*museplan-exact:UserWarning")
def test_one_shot_proves_the_toy():
    problem = problem_of(load_task("museum/toy"))
    with OneshotPlanner(name="museplan-exact") as planner:
        result = planner.solve(problem)
    assert result.status.name == "SOLVED_OPTIMALLY"
    assert value_of(problem, result.plan) == 16


def test_anytime_ends_with_the_optimum_and_may_be_left_early():
    task = visit_task(random_visit(floor_plan(8, works=20), 20))
    problem = problem_of(task)
    before = psutil.Process().children()
    with AnytimePlanner(name="museplan-exact") as planner:
        results = list(planner.get_solutions(problem))
        solutions = planner.get_solutions(problem)
        next(solutions)
        solutions.close()
    assert psutil.Process().children() == before
    assert (results[0].status.name, results[-1].status.name) == ("INTERMEDIATE", "SOLVED_OPTIMALLY")
    assert value_of(problem, results[-1].plan) == solve(task, planner="mip").value


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_another_domain_is_unsupported():
    problem = problem_of(load_task("watering/p1"))
    with OneshotPlanner(name="museplan-exact") as planner:
        assert planner.solve(problem).status.name == "UNSUPPORTED_PROBLEM"


@pytest.mark.parametrize("timeout", [0, -1])
def test_no_time_left_is_a_time_out(timeout):
    problem = problem_of(load_task("museum/toy"))
    with OneshotPlanner(name="museplan-exact") as planner:
        result = planner.solve(problem, timeout=timeout)
    assert (result.status.name, result.plan) == ("TIMEOUT", None)
