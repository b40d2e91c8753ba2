"""Kairos, and how the adapters find their programs."""

import subprocess
import sys

import pytest

from museplan import solve
from museplan.planners.kairos import Kairos
from tests.support import case, if_installed, task_of

pytestmark = if_installed(Kairos())


def test_it_improves_a_numeric_plan_to_the_optimum_and_claims_no_proof():
    result = solve("watering/p1", planner="kairos", optimal=True, shorten=False)
    assert (result.status, result.value, result.bound) == ("solved", 27, None)


def test_satisficing_mode_stops_at_its_first_plan():
    result = solve("watering/p1", planner="kairos", mode="satisficing", shorten=False)
    assert (result.status, result.ended, len(result.improvements)) == ("solved", "solved", 1)


def test_its_word_that_there_is_no_plan_is_no_proof():
    result = solve(case("unsolvable-classical"), planner="kairos")
    assert result.status == "unsupported"
    assert "no proof" in result.message


def test_a_goal_that_already_holds_needs_no_step():
    task = task_of("(:predicates (a) (b)) (:action go :effect (b))", "(:init (a)) (:goal (a))")
    result = solve(task, planner="kairos")
    assert (result.status, result.plan) == ("solved", ())


def test_it_is_found_without_the_path_and_uses_one_thread(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", "")
    result = solve("watering/p1", planner="kairos", mode="satisficing", keep=tmp_path)
    assert result.status == "solved"
    assert "--threads 1" in (tmp_path / "001-kairos" / "command.txt").read_text()


def test_a_wrong_option_is_an_error_with_the_log():
    result = solve("watering/p1", planner="kairos", options="--no-such-option")
    assert result.status == "error"
    assert "no-such-option" in result.log


@pytest.mark.parametrize("name", ["watering/p1", "book-cart/p1"])
def test_auto_loads_no_slow_library_in_the_callers_process(name):
    script = f"""
import sys, museplan
assert museplan.solve("{name}", mode="satisficing", jobs=8).status.has_plan
print(*sorted({{"unified_planning", "numpy", "z3", "highspy"}} & sys.modules.keys()))
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (done.returncode, done.stdout.strip()) == (0, "")
