"""A converted problem has the plans and values that unified-planning's own validator gives it."""

import pytest
from unified_planning import shortcuts as up
from unified_planning.io import PDDLReader

from museplan import UnsupportedError, domain_text, load_task, problem_text, validate
from museplan.api.generation import tasks_of
from museplan.families.registry import recognise
from museplan.interop.from_up import convert
from museplan.up_engine import PipelineEngine
from tests.interop.problems import RandomProblem, errands, plan_of, reference_verdict, verdict

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def agreed_verdict(problem, plan):
    """The verdict of both validators. The task that the planners get must agree as well."""
    expected = reference_verdict(problem, plan)
    assert verdict(PipelineEngine(), problem, plan) == expected
    conversion = convert(problem)
    steps = [conversion.step(instance) for instance in plan.actions]
    assert validate(conversion.task, steps).valid == (expected[0] == "VALID")
    return expected[0]


def test_random_plans_of_random_problems_get_the_same_verdict():
    verdicts = []
    for seed in range(20):
        drawn = RandomProblem(seed)
        verdicts += [agreed_verdict(drawn.problem, plan) for plan in drawn.plans(4)]
    assert verdicts.count("VALID") >= 5


def tank(type_):
    """A level of 1, with actions that add and take 1."""
    problem = up.Problem("tank")
    level = problem.add_fluent("level", type_, default_initial_value=1)
    fill = up.InstantaneousAction("fill")
    fill.add_increase_effect(level, 1)
    drain = up.InstantaneousAction("drain")
    drain.add_decrease_effect(level, 1)
    problem.add_actions([fill, drain])
    return problem, level


@pytest.mark.parametrize("as_invariant", [False, True])
@pytest.mark.parametrize(
    ("steps", "expected"),
    [
        ("fill drain drain", "VALID"),
        ("fill fill", "INVALID"),
        ("fill fill drain", "INVALID"),
        ("drain drain fill", "INVALID"),
    ],
)
def test_bounds_hold_in_every_state(steps, expected, as_invariant):
    problem, level = tank(up.IntType() if as_invariant else up.IntType(0, 2))
    if as_invariant:
        problem.add_state_invariant(up.And(level >= 0, level <= 2))
    plan = plan_of(problem, *([name] for name in steps.split()))
    assert agreed_verdict(problem, plan) == expected


@pytest.mark.parametrize(("reason", "expected"), [("Road?", "VALID"), ("and", "INVALID")])
def test_only_a_static_fact_excuses_a_missing_value(reason, expected):
    problem = errands()
    problem.clear_quality_metrics()
    go = problem.actions[0]
    origin, target = go.parameters
    excuse = problem.fluent(reason)
    holds = excuse(origin, target) if excuse.arity == 2 else excuse(origin)
    way_back = problem.fluent("total-cost")(target, origin)  # It has no value.
    go.add_precondition(up.Or(holds, way_back <= 1))
    assert agreed_verdict(problem, plan_of(problem, [go.name, "Hall", "Café №1"])) == expected


def test_the_problem_is_left_as_it_is():
    problem, _ = tank(up.RealType())
    convert(problem)
    assert problem.explicit_initial_values == {}


@pytest.mark.parametrize(
    "task",
    [
        pytest.param(lambda: load_task("museum/toy"), id="museum"),
        pytest.param(lambda: load_task("trip/example"), id="trip"),
        pytest.param(lambda: next(iter(tasks_of("search", settings=["size=2"]))), id="search"),
    ],
)
def test_a_family_recognises_its_task(task):
    task = task()
    problem = PDDLReader().parse_problem_string(domain_text(task), problem_text(task))
    assert isinstance(recognise(convert(problem).task), type(recognise(task)))


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda p: p.add_fluent("open"), "default_initial_value"),
        (lambda p: p.add_fluent("where", up.UserType("place")), "neither Boolean nor numeric"),
        (lambda p: p.add_action(up.InstantaneousAction("set", n=up.IntType(0, 3))), "parameters"),
        (lambda p: p.add_action(up.DurativeAction("wait")), "DurativeAction"),
        (lambda p: p.add_timed_effect(up.GlobalStartTiming(1), p.fluent("level"), 0), "timed"),
        (lambda p: p.add_trajectory_constraint(up.Sometime(p.fluent("level") > 1)), "trajectory"),
        (lambda p: p.add_quality_metric(up.MinimizeMakespan()), "metric"),
    ],
)
def test_what_is_refused_is_not_in_the_supported_kind(change, cause):
    problem, _ = tank(up.IntType())
    assert PipelineEngine.supports(problem.kind)
    change(problem)
    assert not PipelineEngine.supports(problem.kind)
    with pytest.raises(UnsupportedError, match=cause):
        convert(problem)
