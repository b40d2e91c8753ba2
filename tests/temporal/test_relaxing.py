"""The partial order of a temporal plan, its slack and its critical path."""

import json
from fractions import Fraction
from random import Random

import pytest

from museplan import InputError, parse_plan, relax, validate
from tests.support import museplan, write_task
from tests.temporal.random_tasks import random_plans, random_task
from tests.temporal.tasks import CAR, CELLAR, KITCHEN, SHOP, oven

DINNER = "0: (prepare c1 soup) [4] 10: (prepare c2 pie) [5] 20: (prepare c1 salad) [3]"


def test_the_critical_path_has_no_slack_and_the_other_step_has():
    relaxed = relax(KITCHEN, DINNER)
    assert (relaxed.status, relaxed.value) == ("solved", Fraction("7.0001"))
    assert relaxed.edges == ((0, 2),)
    assert relaxed.slack == (0, Fraction("2.0001"), 0)
    assert relaxed.critical_path == (0, 2)


def test_links_say_that_one_step_lies_within_another():
    plan = "0: (strike m1) [5] 0: (mend f1 m1) [2] 3: (mend f2 m1) [2] 6: (strike m2) [5] 7: (mend f3 m2) [2]"
    links = relax(CELLAR, plan).links
    assert (0, "start", 1, "start", 0) in links
    assert (1, "end", 0, "end", 0) in links


def test_a_critical_path_may_begin_at_a_timed_literal():
    relaxed = relax(SHOP, "11: (buy) [5]")
    assert (relaxed.value, relaxed.critical_path) == (11, (0,))


def test_the_modes_keep_the_order_change_it_or_drop_steps():
    plan = "0: (bake a) [10] 11: (bake b) [10] 22: (bake c) [10]"
    assert relax(oven(3), plan).value > 30
    assert relax(oven(3), plan, mode="reorder").value < 11

    detour = "0: (drive home park) [0.3333] 1: (drive park home) [0.3333] 2: (drive home town) [0.3333] 3: (refuel) [5]"
    assert relax(CAR, detour, mode="least-commitment").places == (2, 3)


def test_an_invalid_plan_and_maxsat_are_refused():
    assert relax(KITCHEN, "0: (prepare c1 soup) [4]").status == "invalid-plan"
    with pytest.raises(InputError, match="only sequential plans"):
        relax(KITCHEN, DINNER, planner="maxsat")


def delayed(relaxed, position):
    """The plan with one step late by its slack, and the others pushed as the links demand."""
    plan = relaxed.plan
    starts = [step.start for step in plan]
    starts[position] += relaxed.slack[position]

    def time(step, event):
        return starts[step] + ((plan[step].duration or 0) if event == "end" else 0)

    for _ in plan:
        for earlier, earlier_event, later, later_event, lag in relaxed.links:
            starts[later] += max(time(earlier, earlier_event) + lag - time(later, later_event), 0)
    return [step._replace(start=start) for step, start in zip(plan, starts, strict=True)]


def test_any_step_of_a_random_plan_may_use_up_its_slack():
    fixed_durations = {
        "conditional",
        "delayed",
        "quantified",
        "continuous",
        "timed literals",
        "instantaneous",
        "derived",
    }
    delays = 0
    for seed in range(80):
        task = random_task(seed, fixed_durations)
        valid = [plan for plan in random_plans(task, Random(seed)) if validate(task, plan).valid]
        for plan in valid[-1:]:
            relaxed = relax(task, plan)
            assert all(relaxed.slack[position] == 0 for position in relaxed.critical_path), seed
            for position, slack in enumerate(relaxed.slack):
                assert validate(task, delayed(relaxed, position)).value == relaxed.value, seed
                delays += slack > 0
    assert delays > 50


def test_the_command_prints_a_plan_file_with_slack_in_its_comments(tmp_path):
    files = (*write_task(KITCHEN, tmp_path), tmp_path / "plan")
    files[2].write_text(DINNER)
    shown = museplan("relax", *files).stdout
    assert "; 2: slack 2.0001\n" in shown
    assert "; 3: slack 0, after 1\n; critical path: 1 > 3\n" in shown
    assert validate(KITCHEN, parse_plan(shown)).value == Fraction("7.0001")

    fields = json.loads(museplan("relax", *files, "--json", "--tolerance", "0.01").stdout)
    assert fields["plan"][2] == "4.0100: (prepare c1 salad) [3.0000]"
    assert (fields["slack"], fields["critical_path"]) == ([0, 2.01, 0], [0, 2])
