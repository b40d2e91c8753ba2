"""Planners on temporal tasks, and what may be claimed about their plans."""

from dataclasses import replace
from fractions import Fraction

import pytest

from museplan import TimedStep, load_task, read_plan, solve, validate, write_plan
from museplan.pddl.durative import TimedInitial
from museplan.pddl.formula import Atom, Forall, Variable
from museplan.planners.temporal.relaxation import least_makespan
from tests.support import planners, task_of
from tests.temporal.exhaustive import solvable_tasks
from tests.temporal.tasks import CAR, CELLAR, KITCHEN, SHOP

SEQUENTIAL = ("fast-downward", "symk", "enhsp", "patterns", "counts", "maxsat", "exhaustive")

# Two vans with one errand each: any plan, once scheduled, takes the longer of the two.
ERRANDS = task_of(
    """(:types van place) (:predicates (at ?v - van ?p - place) (road ?a ?b - place))
    (:functions (speed ?v - van))
    (:durative-action drive :parameters (?v - van ?a ?b - place) :duration (= ?duration (/ 10 (speed ?v)))
      :condition (and (at start (at ?v ?a)) (over all (road ?a ?b)))
      :effect (and (at start (not (at ?v ?a))) (at end (at ?v ?b))))""",
    """(:objects slow fast - van start end - place)
    (:init (at slow start) (at fast start) (road start end) (= (speed slow) 3) (= (speed fast) 7))
    (:goal (and (at slow end) (at fast end)))""",
)


@pytest.mark.parametrize("planner", planners("kairos", "lpg", "lns", *SEQUENTIAL))
def test_every_planner_gives_a_parallel_plan_and_claims_nothing(planner):
    result = solve(ERRANDS, planner=planner)
    assert (result.status, result.bound) == ("solved", None)
    assert set(result.plan) == {
        TimedStep("drive", ("slow", "start", "end"), 0, Fraction("3.333333")),
        TimedStep("drive", ("fast", "start", "end"), 0, Fraction("1.428571")),
    }


@pytest.mark.parametrize("planner", planners("kairos"))
def test_steps_that_must_overlap_are_planned(planner):
    result = solve(CELLAR, mode="satisficing")
    assert (result.status, result.planner) == ("solved", planner)
    assert validate(CELLAR, result.plan).value == result.value


@pytest.mark.parametrize("planner", planners("lpg", "lns", "fast-downward", "exhaustive"))
def test_a_planner_that_cannot_overlap_steps_does_not_call_the_task_unsolvable(planner):
    assert solve(CELLAR, planner=planner, mode="satisficing").status == "unsupported"


def test_the_optimum_of_the_sequential_version_is_not_called_optimal():
    result = solve(KITCHEN, planner="exhaustive", optimal=True)
    assert (result.status, result.bound) == ("solved", None)


def test_a_sequential_planner_waits_for_opening_hours_and_fits_durations_to_the_state():
    assert solve(SHOP, planner="exhaustive").plan == (TimedStep("buy", (), 9, 2),)
    assert solve(CAR, planner="exhaustive").value == Fraction("3.333433")


def closing_at(time):
    opening, closing = SHOP.timed_initials
    return replace(SHOP, timed_initials=(opening, TimedInitial(time, closing.change)))


def test_a_plan_that_meets_the_bound_is_optimal_even_at_the_last_moment():
    result = solve(closing_at(11), optimal=True)
    assert (result.status, result.value, result.bound) == ("optimal", 11, 11)


def test_a_deadline_that_cannot_be_met_is_proven_only_by_the_bound():
    assert solve(closing_at(10)).status == "unsolvable"
    result = solve(closing_at(10), planner="exhaustive")
    assert result.status == "unsupported"
    assert "miss a deadline" in result.message


def test_the_search_stops_when_only_separations_lie_above_the_bound():
    task = task_of(
        """(:predicates (dough) (bread))
        (:durative-action knead :duration (= ?duration 1) :effect (at end (dough)))
        (:durative-action bake :duration (= ?duration 2) :condition (at start (dough)) :effect (at end (bread)))""",
        "(:init) (:goal (bread)) (:metric minimize (total-time))",
    )
    result = solve(task)
    assert (result.status, result.value, result.bound) == ("solved", Fraction("3.0001"), 3)
    assert result.message == "close enough to the bound"


def test_a_step_of_no_duration_need_not_meet_its_condition_over_all_in_the_bound():
    task = task_of(
        """(:predicates (never) (done))
        (:durative-action skip :duration (>= ?duration 0) :condition (over all (never)) :effect (at end (done)))""",
        "(:init) (:goal (done))",
    )
    assert validate(task, "0: (skip) [0]").value == least_makespan(task) == 0


def test_the_bound_sees_each_instance_of_a_universal_goal():
    dish = Variable("?d", ("dish",))
    assert least_makespan(replace(KITCHEN, goal=Forall((dish,), Atom("done", ("?d",))))) == 5


def test_the_bound_never_exceeds_what_exhaustive_search_finds():
    gaps = [best - least_makespan(task) for task, best in solvable_tasks(30, may_need_overlap=True)]
    assert min(gaps) == 0 < max(gaps)


@pytest.mark.parametrize("planner", planners("lpg"))
def test_the_post_processor_takes_out_idle_time_unless_it_is_turned_off(planner):
    raw = solve(ERRANDS, planner=planner, shorten=False)
    tight = solve(ERRANDS, planner=planner)
    assert raw.value == tight.raw_value > tight.value


@pytest.mark.parametrize("planner", planners("lpg"))
@pytest.mark.parametrize(
    ("goal", "status"),
    [
        ("(forall (?t - tank) (>= (level ?t) 2))", "unsupported"),
        ("(exists (?t - tank) (>= (level ?t) 2))", "unsupported"),
        ("(and (forall (?t - tank) (used ?t)) (>= (level a) 2))", "solved"),
    ],
)
def test_lpg_refuses_only_the_goals_that_would_crash_it(planner, goal, status):
    task = task_of(
        """(:types tank) (:predicates (sound ?t - tank) (used ?t - tank)) (:functions (level ?t - tank))
        (:durative-action fill :parameters (?t - tank) :duration (= ?duration 4)
          :condition (at start (sound ?t))
          :effect (and (at end (used ?t)) (at end (increase (level ?t) 2))))""",
        f"""(:objects a b - tank) (:init (sound a) (sound b) (= (level a) 0) (= (level b) 0))
        (:goal {goal})""",
    )
    assert solve(task, planner=planner, mode="satisficing").status == status


@pytest.mark.parametrize("planner", planners("kairos", "lpg", "lns", "exhaustive"))
def test_a_larger_tolerance_keeps_steps_farther_apart(planner):
    result = solve(KITCHEN, planner=planner, mode="satisficing", tolerance=0.01)
    assert validate(KITCHEN, result.plan, tolerance=0.09).valid


@pytest.mark.parametrize("planner", planners("kairos", "exhaustive"))
def test_soft_goals_and_awkward_names_reach_the_planner(planner):
    task = task_of(
        """(:predicates (start ?x) (end ?x))
        (:durative-action café :parameters (?x) :duration (= ?duration 2)
          :condition (at start (start ?x)) :effect (at end (end ?x)))""",
        """(:objects over all) (:init (start over) (start all))
        (:goal (and (end over) (preference größer (end all))))
        (:metric minimize (+ (total-time) (* 10 (is-violated größer))))""",
    )
    result = solve(task, planner=planner, time_limit=5)
    assert (result.value, sorted(step.args for step in result.plan)) == (2, [("all",), ("over",)])


def test_a_plan_goes_through_json_and_files_with_its_times(tmp_path):
    result = solve("guided-museum/p1", mode="satisficing")
    write_plan(result.to_json()["plan"], tmp_path / "plan")
    assert read_plan(tmp_path / "plan", timed=True) == result.plan
    assert validate(load_task("guided-museum/p1"), result.to_json()["plan"]).value == result.value
