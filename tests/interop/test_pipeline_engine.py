"""The engine `museplan`, through unified-planning's public functions."""

from fractions import Fraction
from itertools import pairwise

import pytest
from unified_planning import shortcuts as up
from unified_planning.engines import OptimalityGuarantee
from unified_planning.io import PDDLReader

from museplan import InputError, domain_text, load_task, problem_text, up_engine
from tests.interop.problems import errands, plan_of, reference_verdict

pytestmark = pytest.mark.filterwarnings("ignore:The Grounder:UserWarning")


@pytest.fixture(autouse=True)
def registered():
    up_engine.register()


def solved(problem, **params):
    with up.OneshotPlanner(name="museplan", params=params) as planner:
        return planner.solve(problem)


@pytest.mark.parametrize("planner", ["auto", "fast-downward"])
def test_any_names_come_back_with_the_optimum(planner):
    problem = errands()
    result = solved(problem, planner=planner, mode="optimal", jobs="1")
    assert result.status.name == "SOLVED_OPTIMALLY"
    assert reference_verdict(problem, result.plan) == ("VALID", Fraction(7, 3), None)


def test_a_value_that_pddl_cannot_state_reaches_an_external_planner():
    problem = up.Problem("thirds")
    level = problem.add_fluent("level", up.RealType(), default_initial_value=Fraction(1, 3))
    fill = up.InstantaneousAction("fill")
    fill.add_increase_effect(level, 1)
    problem.add_action(fill)
    problem.add_goal(up.And(level >= 2, level <= 3))
    result = solved(problem, planner="enhsp")
    assert (result.status.name, len(result.plan.actions)) == ("SOLVED_SATISFICING", 2)


def test_a_museum_visit_goes_to_its_own_solver():
    task = load_task("museum/toy")
    result = solved(PDDLReader().parse_problem_string(domain_text(task), problem_text(task)))
    assert result.status.name == "SOLVED_OPTIMALLY"
    assert (result.metrics["planner"], result.metrics["value"]) == ("exact", "16")


def test_anytime_yields_ever_better_plans_for_soft_goals():
    problem = errands()
    here = problem.fluent("and")
    problem.clear_goals()
    problem.clear_quality_metrics()
    gains = {here(problem.object("hall")): 1, here(problem.object("Café №1")): 5}
    problem.add_quality_metric(up.Oversubscription(gains))
    with up.AnytimePlanner(name="museplan", params={"planner": "exhaustive"}) as planner:
        *steps, last = planner.get_solutions(problem)
    assert {step.status.name for step in steps} == {"INTERMEDIATE"}
    values = [int(step.metrics["value"]) for step in steps]
    assert all(earlier < later for earlier, later in pairwise(values))
    assert last.status.name == "SOLVED_OPTIMALLY"
    assert reference_verdict(problem, last.plan) == ("VALID", 5, None)


def test_without_a_metric_nothing_is_called_optimal():
    problem = errands()
    problem.clear_quality_metrics()
    assert solved(problem, planner="exhaustive").status.name == "SOLVED_SATISFICING"


def test_a_bounded_type_can_make_a_problem_unsolvable():
    problem = errands()
    load = problem.add_fluent("load", up.IntType(0, 1), default_initial_value=1)
    problem.actions[0].add_increase_effect(load, 1)
    problem.clear_quality_metrics()
    result = solved(problem, planner="exhaustive")
    assert (result.status.name, result.plan) == ("UNSOLVABLE_PROVEN", None)


@pytest.mark.filterwarnings("ignore:We cannot establish:UserWarning")
def test_an_unsupported_problem_is_refused_with_the_cause():
    problem = errands()
    problem.add_action(up.DurativeAction("wait"))
    result = solved(problem)
    assert result.status.name == "UNSUPPORTED_PROBLEM"
    assert "'wait'" in result.log_messages[0].message
    with up.PlanValidator(name="museplan") as validator:
        assert validator.validate(problem, plan_of(problem)).status.name == "UNKNOWN"


def test_the_validator_tells_a_bad_step_from_a_missed_goal():
    problem = errands()
    go = problem.actions[0].name
    with up.PlanValidator(name="museplan") as validator:
        short = validator.validate(problem, plan_of(problem, [go, "Hall", "hall"]))
        wrong = validator.validate(problem, plan_of(problem, [go, "hall", "Café №1"]))
    assert short.reason.name == "UNSATISFIED_GOALS"
    assert wrong.reason.name == "INAPPLICABLE_ACTION"


def test_optimality_is_not_promised():
    assert not up_engine.PipelineEngine.satisfies(OptimalityGuarantee.SOLVED_OPTIMALLY)


@pytest.mark.parametrize("planner", ["up:museplan", "museplan", "up:museplan-exact"])
def test_our_engines_cannot_call_themselves(planner):
    with pytest.raises(InputError, match="unknown planner"):
        solved(errands(), planner=planner)
