"""What the diagnosis rules out must really be impossible."""

from dataclasses import replace
from random import Random

import pytest

from museplan import validate
from museplan.ground.diagnosis.number_free import number_free
from museplan.ground.diagnosis.reach import Reach
from museplan.pddl.formula import TRUE
from museplan.planners.exhaustive import reachable_states
from tests import random_tasks
from tests.diagnosis.support import deletions, explain, trials_for
from tests.temporal import random_tasks as temporal_tasks


@pytest.mark.parametrize("seed", range(15))
def test_whatever_holds_in_a_reachable_state_may_hold(seed):
    task = random_tasks.random_task(seed)
    reach = Reach(task)
    for state in reachable_states(task):
        for action in task.actions:
            for binding in state.bindings(action.parameters, action.precondition, {}):
                assert reach.may_hold(action.precondition, binding)
        for truth in (True, False):
            assert not state.holds(task.goal, {}, truth) or reach.may_hold(task.goal, {}, truth)


def test_a_task_without_its_comparisons_keeps_its_plans():
    checked = 0
    for seed in range(12):
        task = random_tasks.errand_task(seed)
        relaxed = number_free(task)
        if relaxed:
            checked += 1
            assert validate(relaxed, trials_for(task).solve(task).plan).valid
    assert checked >= 5


def test_every_step_of_a_valid_temporal_plan_is_within_reach():
    steps = 0
    for seed in range(60):
        task = temporal_tasks.random_task(seed)
        reach = Reach(task)
        possible = {(step.action, step.args) for step in reach.steps}
        for plan in temporal_tasks.random_plans(task, Random(seed)):
            if validate(replace(task, goal=TRUE, metric=None), plan).valid:
                steps += len(plan)
                assert {(step.action, step.args) for step in plan} <= possible, seed
                assert reach.goal_is_reachable or not validate(task, plan).valid, seed
    assert steps > 100


@pytest.mark.parametrize("seed", range(10))
def test_any_damaged_task_gets_a_cause(seed):
    task = random_tasks.random_task(seed)
    plan = trials_for(task).solve(task).plan
    damaged = (each for _, _, each in deletions(task, plan, Random(seed)))
    unsolvable = next(each for each in damaged if trials_for(each).solve(each).is_unsolvable)
    assert "a planner's proof" not in explain(unsolvable)
