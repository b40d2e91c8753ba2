"""The top-level functions do what the commands do."""

import json

import pytest

import museplan
from museplan import InputError, load_task, solve, validate
from tests import support


def test_the_version_is_the_same_in_python_and_on_the_command_line():
    assert support.museplan("--version").stdout == f"museplan {museplan.__version__}\n"


def test_optimal_asks_for_a_proof_where_the_default_stops_at_a_plan():
    task = support.case("no-metric-optimal")
    assert solve(task, planner="fast-downward").status == "solved"
    assert solve(task, planner="fast-downward", optimal=True).status == "optimal"


def test_optimal_contradicts_another_mode():
    with pytest.raises(InputError, match="contradicts"):
        solve("watering", optimal=True, mode="satisficing")


def test_a_second_argument_after_a_task_is_warned_of():
    with pytest.warns(UserWarning, match="planner="):
        result = solve(support.case("maximize"), "enhsp")
    assert result.value == 10
    assert "ignoring the second argument 'enhsp'" in result.warnings[0]


def test_a_plan_goes_through_json_files_and_stepping(tmp_path):
    result = solve("watering/p1", export=tmp_path)
    task = load_task(tmp_path)
    steps = json.loads(json.dumps(result.to_json()))["plan"]
    museplan.write_plan(steps, tmp_path / "plan")

    assert validate(task, steps).value == 27
    assert museplan.read_plan(tmp_path / "plan") == result.plan
    assert [snapshot.step for snapshot in museplan.trace(task, steps)] == [None, *result.plan]
