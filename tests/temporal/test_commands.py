"""`solve` and `validate` on temporal tasks."""

import json

import pytest

from museplan import InputError, parse_plan, solve, validate
from tests.support import museplan, write_task
from tests.temporal.tasks import KITCHEN

ROUNDED = """
    0: (prepare c1 pie) [5]
    0: (prepare c2 soup) [4.004]
    4.1: (prepare c2 salad) [3.00000000000000000001]
"""


@pytest.fixture
def files(tmp_path):
    """The kitchen's domain and problem, and a plan whose durations are a little off."""
    (tmp_path / "rounded.plan").write_text(ROUNDED)
    return *write_task(KITCHEN, tmp_path), tmp_path / "rounded.plan"


def test_validate_gives_the_time_of_a_failure_and_draws_it(files, tmp_path):
    done = museplan("validate", *files, "--json", "--html", tmp_path / "plan.html")
    answer = json.loads(done.stdout)
    assert (done.returncode, answer["valid"], answer["step"], answer["time"]) == (1, False, 2, 0)
    assert "the duration 4.004 breaks" in (tmp_path / "plan.html").read_text()


def test_validate_takes_a_tolerance_and_fits_its_chart_to_the_terminal(files, monkeypatch):
    monkeypatch.setenv("COLUMNS", "50")
    monkeypatch.setenv("PYTHONIOENCODING", "ascii")
    verdict, *chart = museplan("validate", *files, "--tolerance", "4e-3").stdout.splitlines()
    assert verdict == "valid: value 7.1, makespan 7.1, 3 steps"
    assert chart[0].startswith("; prepare c1 pie   #####")
    assert max(map(len, chart)) == 49


@pytest.mark.parametrize("word", ["-1", "nan"])
def test_a_bad_tolerance_is_a_usage_error(files, word):
    done = museplan("validate", *files, "--tolerance", word)
    assert done.returncode == 2
    assert "expected a number of at least 0" in done.stderr


def test_a_bad_tolerance_is_an_input_error_in_python():
    with pytest.raises(InputError, match="the tolerance must be"):
        solve(KITCHEN, tolerance=-0.1)


def test_the_output_of_solve_is_a_plan_file_with_a_chart(files, tmp_path):
    plan_file, page = tmp_path / "found.plan", tmp_path / "plan.html"
    options = ["--mode", "satisficing", "--jobs", 1, "--tolerance", "0.25"]
    done = museplan("solve", *files[:2], *options, "--plan", plan_file, "--html", page)
    plan = parse_plan(done.stdout, timed=True)
    assert validate(KITCHEN, plan).valid
    assert done.stdout.count("; prepare ") == 3
    assert plan_file.read_text() == "".join(f"{step}\n" for step in plan)
    assert "Valid plan" in page.read_text()

    # Some cook prepares two dishes, and the tolerance parts them.
    assert {later.start - earlier.end for earlier in plan for later in plan} & {0.25}


def test_solve_refuses_a_page_that_it_could_not_write_before_it_plans(files, tmp_path):
    done = museplan("solve", *files[:2], "--html", tmp_path)
    assert (done.returncode, done.stdout) == (2, "")
    assert "cannot write a file here" in done.stderr


def test_validate_does_not_write_its_page_over_the_plan(files):
    done = museplan("validate", *files, "--html", files[2])
    assert done.returncode == 2
    assert files[2].read_text() == ROUNDED
