"""The post-processor of temporal plans."""

from fractions import Fraction
from random import Random

import pytest

from museplan import parse_plan, plan_text, shorten, validate
from museplan.postprocess.schedules.tightening import tightened
from tests.support import task_of
from tests.temporal.random_tasks import random_plans, random_task
from tests.temporal.tasks import CAR, CELLAR, KITCHEN, SHOP, TANK, oven


def earliest(task, text):
    """The plan's text once it is tightened."""
    return plan_text(tightened(task, parse_plan(text), lambda: False).plan)


def lines(*steps):
    return "".join(f"{step}\n" for step in steps)


def test_independent_steps_run_side_by_side_and_dependent_ones_a_tolerance_apart():
    plan = "0: (prepare c1 soup) [4] 10: (prepare c2 pie) [5] 20: (prepare c1 salad) [3]"
    assert earliest(KITCHEN, plan) == lines(
        "0.0000: (prepare c1 soup) [4.0000]",
        "0.0000: (prepare c2 pie) [5.0000]",
        "4.0001: (prepare c1 salad) [3.0000]",
    )


def test_a_step_that_must_cover_another_starts_no_earlier_than_it_can():
    plan = """10: (strike m1) [5] 10: (mend f1 m1) [2] 13: (mend f2 m1) [2]
              20: (strike m2) [5] 21: (mend f3 m2) [2]"""
    assert "1.0002: (strike m2) [5.0000]" in earliest(CELLAR, plan)


@pytest.mark.parametrize(("shelves", "makespan"), [(1, "30.0002"), (2, "20.0002"), (3, "10.0002")])
def test_steps_wait_for_a_resource_only_where_it_would_run_out(shelves, makespan):
    task = oven(shelves)
    plan = earliest(task, "0: (bake a) [10] 11: (bake b) [10] 22: (bake c) [10]")
    assert validate(task, plan).value == pytest.approx(Fraction(makespan), abs=0.00011)


def test_a_step_waits_for_a_timed_literal_and_takes_its_least_duration():
    assert earliest(SHOP, "11: (buy) [5]") == lines("9.0000: (buy) [2.0000]")


def test_a_step_that_reads_a_moving_fluent_keeps_its_distance_from_the_start():
    assert earliest(TANK, "5: (fill) [4] 8: (wash)") == lines(
        "0.0000: (fill) [4.0000]", "3.0000: (wash)"
    )


def test_a_detour_goes_and_later_durations_are_fitted_again():
    plan = """0: (drive home park) [0.3333] 1: (drive park home) [0.3333]
              2: (drive home town) [0.3333] 3: (refuel) [5]"""
    assert plan_text(shorten(CAR, plan)) == lines(
        "0.0000: (drive home town) [0.333333]", "0.333433: (refuel) [3.0000]"
    )


def test_a_plan_is_left_alone_if_the_metric_rewards_its_length():
    task = task_of(
        "(:predicates (done)) (:durative-action work :parameters () :duration (= ?duration 1) :effect (at end (done)))",
        "(:init) (:goal (done)) (:metric maximize (total-time))",
    )
    assert plan_text(shorten(task, "7: (work) [1]")) == lines("7.0000: (work) [1.0000]")


def test_random_plans_stay_valid_and_end_no_later():
    gains = []
    for seed in range(120):
        task = random_task(seed)
        valid = [plan for plan in random_plans(task, Random(seed)) if validate(task, plan).valid]
        for plan in valid[-1:]:
            value = validate(task, plan).value
            tight = tightened(task, plan, lambda: False)
            assert validate(task, tight.plan).value == tight.value, seed
            assert tight.value <= value + len(plan) * task.tolerance, seed
            assert validate(task, shorten(task, plan)).value <= value, seed
            gains.append(value - tight.value)
    assert sum(gain > 0 for gain in gains) > 60
