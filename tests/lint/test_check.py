"""The `check` command and function, and the warnings that `solve` shows."""

import json
import subprocess
import sys

import pytest
from typer.testing import CliRunner

from museplan import Status, solve
from museplan.api.checking import check
from museplan.cli import build_app
from tests.lint.support import DOMAIN, PROBLEM, WITHOUT_A_DISTANCE, write_files
from tests.support import ROOT, museplan

HOLE = ":init has no value for (distance ash oak), so the step (drive ash oak) is ruled out"
TWO_ERRORS = DOMAIN.replace("(road ?a ?b))", "(raod ?a ?b))").replace("(at ?b)", "(at ?c)")


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Write the two files, and run `museplan check` on them with these options."""
    monkeypatch.chdir(tmp_path)

    def run_check(*options, domain=DOMAIN, problem=PROBLEM):
        names = [file.name for file in write_files(tmp_path, domain, problem)]
        words = ["check", *names, *options]
        return CliRunner().invoke(build_app(["check"]), words, catch_exceptions=False)

    return run_check


def test_a_sound_task_gets_only_the_count(run):
    done = run()
    assert done.exit_code == 0
    assert done.stdout == "checked domain.pddl and problem.pddl: 0 errors, 0 warnings\n"


def test_a_warning_shows_its_line_and_leaves_the_exit_code_0(run):
    done = run(problem=WITHOUT_A_DISTANCE)
    assert done.exit_code == 0
    assert done.stdout.splitlines() == [
        f"problem.pddl:4:8: warning: {HOLE}",
        "        (= (distance ash elm) 4) (= (distance elm oak) 5) )",
        "           ^",
        "checked domain.pddl and problem.pddl: 0 errors, 1 warning",
    ]


def test_all_errors_come_at_once_and_before_the_warnings(run):
    domain = TWO_ERRORS.replace("(:types", "(:requirements :tyoing) (:types")
    done = run(domain=domain, problem=PROBLEM.replace("(at oak)", "(at fir)"))
    *lines, count = done.stdout.splitlines()
    assert done.exit_code == 2
    assert [line.split(": ")[:2] for line in lines[::3]] == [
        ["domain.pddl:7:33", "error"],
        ["domain.pddl:8:36", "error"],
        ["problem.pddl:5:14", "error"],
        ["domain.pddl:2:18", "warning"],
    ]
    assert count.endswith("3 errors, 1 warning")


def test_a_proof_comes_first_and_gives_exit_code_1(run):
    done = run(problem=PROBLEM.replace("(at ash)", ""))
    assert done.exit_code == 1
    assert ": unsolvable: " in done.stdout.splitlines()[0]
    assert done.stdout.endswith(": no plan, 0 errors, 1 warning\n")


def test_json_gives_each_finding_with_its_place(run):
    assert json.loads(run("--json", problem=WITHOUT_A_DISTANCE).stdout) == {
        "domain": "domain.pddl",
        "problem": "problem.pddl",
        "errors": 0,
        "unsolvable": False,
        "warnings": 1,
        "findings": [
            {
                "file": "problem.pddl",
                "line": 4,
                "column": 8,
                "severity": "warning",
                "kind": "missing-value",
                "message": HOLE,
            }
        ],
        "unchecked": [],
    }


def test_json_reports_a_missing_problem_beside_the_errors_of_the_domain(tmp_path):
    domain, _ = write_files(tmp_path, TWO_ERRORS)
    done = museplan("check", domain, tmp_path / "absent.pddl", "--json")
    findings = json.loads(done.stdout)["findings"]
    assert (done.returncode, done.stderr) == (2, "")
    assert [each["line"] for each in findings] == [None, 7, 8]
    assert findings[0]["file"].endswith("absent.pddl")


def test_control_characters_in_a_name_do_not_reach_the_terminal(run):
    done = run(domain=DOMAIN.replace("(:predicates", "(:predicates (a\x1b[2Jb)"))
    assert "'a [2jb'" in done.stdout
    assert "\x1b" not in done.stdout


def test_a_task_too_large_to_ground_says_so_and_thorough_grounds_it(run):
    domain = DOMAIN.replace("(?a ?b - town)", "(?a ?b ?c ?d - town)")
    domain = domain.replace("(road ?a ?b))", "(road ?a ?b) (= ?c ?a) (= ?d ?a))")
    towns = " ".join(f"t{number}" for number in range(125))
    problem = PROBLEM.replace("oak - town", f"oak {towns} - town").replace("(at oak)", "(at t1)")
    quick = run(domain=domain, problem=problem)
    assert quick.exit_code == 0
    assert "note: the task is too large to ground" in quick.stdout
    assert run("--thorough", domain=domain, problem=problem).exit_code == 1


def test_a_single_argument_is_a_domain_a_problem_a_folder_or_both_in_one_file(tmp_path):
    domain, problem = write_files(tmp_path, problem=WITHOUT_A_DISTANCE)
    both = tmp_path / "both.txt"
    both.write_text(WITHOUT_A_DISTANCE + DOMAIN)
    assert (check(domain).problem, check(domain).findings) == (None, ())
    for argument in (problem, tmp_path, both):
        assert [finding.message for finding in check(argument).findings] == [HOLE]


def test_prose_around_a_fenced_domain_is_not_taken_for_a_problem(tmp_path):
    answer = tmp_path / "answer.md"
    answer.write_text(f"```pddl\n{DOMAIN}\n```\nNext, write (define (problem ...)).\n")
    report = check(answer)
    assert report.problem is None
    assert not report.errors


def test_a_single_argument_may_name_a_shipped_task():
    assert check("book-cart/p2").problem.endswith("p2.pddl")


@pytest.mark.parametrize("name", ["no-such-domain", "x" * 5000])
def test_a_name_that_stands_for_nothing_is_an_error(name):
    assert [finding.kind for finding in check(name).errors] == ["file"]
    assert len(check(name, name).errors) == 2


def test_the_command_loads_no_planner():
    program = """
import sys
from museplan.cli import build_app
build_app(["check"])
assert not {"museplan.runtime", "museplan.families", "pysat"} & sys.modules.keys()
"""
    assert subprocess.run([sys.executable, "-c", program]).returncode == 0


def test_solve_warns_of_the_hole_behind_an_optimal_detour(tmp_path):
    files = write_files(tmp_path, problem=WITHOUT_A_DISTANCE)
    done = museplan("solve", *files, "--planner=exhaustive", "--json")
    result = json.loads(done.stdout)
    assert (result["status"], result["value"]) == ("optimal", 9)
    assert result["warnings"] == [f"{files[1]}:4:8: {HOLE}"]
    assert f"warning: {files[1]}:4:8: {HOLE}\n" in done.stderr
    assert solve(*files, planner="exhaustive", explain=False).warnings == ()


def test_solve_warns_of_a_constant_metric_and_an_unusable_action_but_not_of_unused_names(tmp_path):
    fly = "(:action fly :parameters (?t - town) :precondition (airport ?t) :effect (at ?t))"
    domain = DOMAIN.replace("(:predicates", f"{fly} (:predicates (airport ?t - town) (spare)")
    problem = PROBLEM.replace("minimize (driven)", "minimize (distance ash elm)")
    result = solve(*write_files(tmp_path, domain, problem), planner="exhaustive")
    metric, action = result.warnings
    assert result.status is Status.OPTIMAL
    assert "which no action changes" in metric
    assert "the action 'fly' can never apply: it needs (airport ?t)" in action


def test_solve_leaves_the_cause_of_an_unsolvable_task_to_its_message(tmp_path):
    problem = WITHOUT_A_DISTANCE.replace("(road elm oak)", "")
    result = solve(*write_files(tmp_path, problem=problem), planner="exhaustive")
    assert (result.status, result.warnings) == (Status.UNSOLVABLE, ())


def test_solve_does_not_warn_of_the_actions_that_a_trip_has_no_use_for():
    result = solve(ROOT / "domains/trip/example.pddl")
    assert (result.status, result.warnings) == (Status.OPTIMAL, ())
