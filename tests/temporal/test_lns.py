"""Large neighbourhood search. It runs in this process where only its plans matter."""

from fractions import Fraction

import pytest

from museplan import load_task, parse_plan, solve, validate
from museplan.planners.lns import solver
from museplan.runtime.run import Run
from museplan.runtime.settings import Settings
from museplan.runtime.shared_plan import SharedPlan
from tests.support import task_of
from tests.temporal.exhaustive import solvable_tasks
from tests.temporal.tasks import CAR, KITCHEN, TANK, oven


@pytest.fixture(autouse=True)
def own_directory(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def values_of_plans(task, first_only=False):
    """The value of each plan that the search sends, all of which must be valid as they are."""
    plans = []
    solver.solve(plans.append, task, 0, first_only)
    verdicts = [validate(task, plan) for plan in plans]
    assert [verdict.reason for verdict in verdicts] == [""] * len(plans)
    return [verdict.value for verdict in verdicts]


def test_it_is_as_good_as_exhaustive_search():
    for task, best in solvable_tasks(25, may_need_overlap=False):
        assert values_of_plans(task)[-1] <= best + Fraction(1, 1000)


def test_it_improves_another_planners_plan(tmp_path):
    one_cook = "0: (prepare c1 soup) [4] 5: (prepare c1 pie) [5] 11: (prepare c1 salad) [3]"
    with Run(KITCHEN, Settings()) as run:
        run.offer(parse_plan(one_cook, timed=True))
        SharedPlan(tmp_path).publish(run)
    assert values_of_plans(KITCHEN, first_only=True) == [Fraction("12.0002")]

    with Run(KITCHEN, Settings()) as run:
        run.offer(parse_plan(one_cook, timed=True))
        SharedPlan(tmp_path).publish(run)
    assert values_of_plans(KITCHEN)[-1] == Fraction("7.0001")


@pytest.mark.parametrize(
    ("task", "value"), [(CAR, "3.333433"), (TANK, "10.0001"), (oven(1), "30.0002")]
)
def test_it_follows_numbers_and_durations_that_depend_on_them(task, value):
    assert values_of_plans(task)[-1] == Fraction(value)


def test_it_weighs_costs_against_the_makespan():
    def trip(weight):
        return task_of(
            """(:predicates (there)) (:functions (fare))
            (:durative-action fly :duration (= ?duration 1) :effect (and (at end (there)) (at end (increase (fare) 50))))
            (:durative-action walk :duration (= ?duration 10) :effect (at end (there)))""",
            f"(:init (= (fare) 0)) (:goal (there)) (:metric minimize (+ (fare) (* {weight} (total-time))))",
        )

    assert values_of_plans(trip(1))[-1] == 10
    assert values_of_plans(trip(10))[-1] == 60


def test_it_keeps_to_the_opening_hours_of_the_museum_and_finds_its_best_plan():
    assert values_of_plans(load_task("guided-museum/p1"))[-1] == pytest.approx(41, abs=0.001)


def test_it_says_what_it_cannot_take():
    assert "only temporal tasks" in solve("watering", planner="lns").message
    task = task_of(
        """(:predicates (p) (q)) (:durative-action a :duration (= ?duration 1)
        :effect (and (at start (when (q) (p))) (at end (q))))""",
        "(:init) (:goal (p))",
    )
    assert "conditional effects" in solver.solve(print, task, 0, True).message
