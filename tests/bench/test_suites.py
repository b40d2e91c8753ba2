"""Reading and checking a suite, and `--dry-run`. Nothing is run here."""

import subprocess
import sys

import pytest
from typer.testing import CliRunner

from museplan import InputError
from museplan.bench import machine, run_suite
from museplan.bench.experiment import plan_experiment
from museplan.bench.suite import read_suite
from museplan.cli import app
from museplan.runtime.planner import Planner
from tests.bench.samples import QUICK, run, stored
from tests.support import CASES, ROOT

TOY = "instances: {recipe: toy}\n"
SIX_HOURS = TOY + "planners: [greedy, exact]\nseeds: [1, 2, 3]\ntime_limit: 3600\n"


def dry_run(path, out, *options):
    words = ["bench", str(path), "--out", str(out), "--dry-run", *options]
    return CliRunner().invoke(app, words, catch_exceptions=False)


def runs_of(path):
    return [job.planned for job in plan_experiment(path).jobs]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (TOY + "planners: [greedy, enshp]", r":2:20: .*did you mean 'enhsp'"),
        (TOY + "planners: [exact, exact]", r":2:19: .*listed twice"),
        (TOY + "planners: {planner: clasp, options: k3}", r":2:1: expected moves="),
        (TOY + "planners: {planner: auto, options: x}", r":2:1: auto takes no options"),
        (TOY + "planners: {planner: enhsp, options: -h hadddd}", r":2:1: .*no heuristic 'hadddd'"),
        (TOY + "planners: {name: mine}", "'planner' for one of museplan's, or 'command'"),
        (TOY + "planners: {planner: lpg, command: x}", r":2:1: .*'planner' does not go with"),
        (TOY + "planners: {command: sh {problem}}", "quotes around a text that holds braces"),
        (TOY + "planners: {command: [sh, {problem}]}", "quotes around each word with braces"),
        (TOY + r'planners: {planner: lpg, patterns: {a: "(\d+)"}}', "put single quotes around"),
        (TOY + "planners: {planner: lpg, files: x}", "'files' goes with 'command'"),
        (TOY + "planners: {command: './absent {problem}'}", r":2:1: there is no program"),
        (TOY + "planners: {command: 'sh {problem}', files: absent}", "'absent', which does not"),
        (TOY + "planners: {planner: lpg, patterns: {a: x}}", "needs one group"),
        (TOY + "planners: {planner: lpg, patterns: {a: (}}", "no regular expression"),
        (TOY + "planners: {planner: lpg, patterns: downward}", "did you mean 'fast-downward'"),
        ("instances: {domains: all, seed: 1}\nplanners: exact", "'seed' goes with 'recipe'"),
        (QUICK + "time_limt: 5", r":3:1: .*did you mean 'time_limit'"),
        ("instances:\n- recipe: toy\n- domains: waterin\nplanners: exact", r":3:3: .*'watering'"),
        ("instances: {recipe: toy, only: nothing}\nplanners: exact", r":1:1: .*no instance"),
        ("instances: {recipe: toy, only: '('}\nplanners: exact", "no regular expression"),
        ("instances: {recipe: toy, path: x}\nplanners: exact", "exactly one of"),
        ("instances: {recipe: toy, planners: exat}\nplanners: exact", "did you mean 'exact'"),
        ("instances: {path: absent}\nplanners: exact", "no file or folder 'absent'"),
        (
            "instances: [{recipe: any-size}, {recipe: any-size, set: rooms=5}]\nplanners: exact",
            "two different instances are named",
        ),
        (
            f"instances: {{path: {CASES}/missing-paren}}\nplanners: exact",
            r"domain.pddl:4:71: .*never closed",
        ),
    ],
)
def test_a_fault_in_a_suite_is_found_before_anything_is_written(suite, out, text, message):
    with pytest.raises(InputError, match=message):
        run_suite(suite(text), out)
    assert not out.exists()


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"jobs": 1, "slurm": 2}, "only one of"),
        ({"slurm_options": {"queue": "short"}}, "--slurm-option with --slurm"),
        ({"jobs": 0}, "at least 1"),
    ],
)
def test_contradictory_options_are_refused(suite, out, keywords, message):
    with pytest.raises(InputError, match=message):
        run_suite(suite(QUICK), out, dry_run=True, **keywords)


def test_slurm_is_refused_without_sbatch(suite, out, monkeypatch):
    monkeypatch.setenv("PATH", "")
    with pytest.raises(InputError, match="needs Slurm's sbatch"):
        run_suite(suite(QUICK), out, slurm=2)


@pytest.mark.parametrize("path", sorted(ROOT.glob("benchmarks/suites/*")), ids=lambda p: p.stem)
def test_a_shipped_suite_is_found_by_its_name(path):
    _, document = read_suite(path.stem)
    assert document.path.samefile(path)


def test_an_entry_runs_only_the_planners_that_it_names(suite):
    entries = "[{recipe: toy}, {domains: watering, only: p1, planners: lpg}]"
    runs = runs_of(suite(f"instances: {entries}\nplanners: [greedy, {{name: lpg, planner: auto}}]"))
    assert [(run.instance, run.planner, run.maximise) for run in runs] == [
        ("toy/toy", "greedy", True),
        ("toy/toy", "auto", True),
        ("watering/p1", "auto", False),
    ]


def test_a_run_that_two_entries_select_is_done_once(suite):
    assert len(runs_of(suite("instances: [{recipe: toy}, {recipe: toy}]\nplanners: greedy"))) == 1


def test_a_sample_of_a_grid_has_one_instance_for_each_stratum(suite):
    grid = "rooms=4, 'minutes=10,20,30', 'profile=unif,luby', 'null_share=0,10,20'"
    runs = runs_of(
        suite(f"instances: {{recipe: any-size, set: [{grid}], sample: 6}}\nplanners: greedy")
    )
    strata = {run.instance.partition("-null")[0] for run in runs}
    assert len(runs) == len(strata) == 6


@pytest.mark.parametrize(
    "changed",
    [
        QUICK + "time_limit: 5",
        QUICK + "memory_limit: 500",
        QUICK + "time_limit: 60\ncpu_limit: 20",
        QUICK + "shorten: false",
        TOY + "planners: {planner: greedy, mode: optimal}",
        TOY + "planners: {planner: greedy, as_written: true}",
        TOY + "planners: {planner: exact, name: greedy}",
    ],
)
def test_a_change_of_inputs_changes_a_runs_hash(suite, changed):
    (before,) = runs_of(suite(QUICK))
    (after,) = runs_of(suite(changed))
    assert after.key == before.key
    assert after.input_hash != before.input_hash


@pytest.mark.parametrize(
    ("options", "ending"),
    [
        (["--jobs", "1"], ": 6:00:00 with 1 at once"),
        (["--slurm", "4", "--slurm-option", "queue=short"], ": 1:30:00 with 4 at once"),
        (["--scheduler", "not-an-address://"], ""),
    ],
)
def test_a_dry_run_prints_the_greatest_cost_and_writes_nothing(suite, out, options, ending):
    done = dry_run(suite(SIX_HOURS), out, *options)
    assert done.exit_code == 0
    assert done.stdout == f"6 of 6 runs to do, at most 6.0 core hours{ending}\n"
    assert not out.exists()


def test_a_dry_run_refuses_a_folder_that_the_real_run_would(suite, out):
    stored(out, [run("another", 5)])
    with pytest.raises(InputError, match="holds another experiment"):
        dry_run(suite(QUICK), out)


def test_seeds_that_reach_no_planner_and_words_for_a_shell_are_warned_of(suite, out):
    text = """
seeds: [1, 2]
planners:
  - enhsp
  - counts
  - {name: mine, command: [sh, '{problem}', '>', '{plan}']}
  - {planner: fast-downward, options: '--search astar(ipdb(random_seed={seed}))'}
"""
    assert run_suite(suite(TOY + text), out, dry_run=True).warnings == (
        "mine gets '>' as an argument, since no shell reads its command; use a script",
        "no seed reaches enhsp and mine, so further seeds only repeat a run",
    )
    assert "--options=--search astar(ipdb(random_seed=2))" in runs_of(suite(TOY + text))[-1].command


def test_a_dry_run_checks_the_suite(suite, out):
    with pytest.raises(InputError, match="listed twice"):
        dry_run(suite(TOY + "planners: [exact, exact]"), out)


def test_a_dry_run_checks_the_form_of_slurm_options(suite, out):
    with pytest.raises(InputError, match="KEY=VALUE"):
        dry_run(suite(QUICK), out, "--slurm", "2", "--slurm-option", "short")


def test_a_dry_run_warns_of_more_jobs_than_fit(suite, out):
    done = dry_run(suite(QUICK + "memory_limit: 1"), out, "--jobs", "100000")
    cores = len(machine.usable_cores())
    assert f"for {cores} runs at once, not 100000" in done.stderr
    assert done.stdout.endswith(f"with {cores} at once\n")


def test_runs_that_each_need_all_the_memory_go_one_at_a_time(suite, out):
    assert run_suite(suite(QUICK + "memory_limit: 100000000"), out, dry_run=True).parallel == 1


def test_a_planner_that_is_not_installed_is_skipped_with_a_hint(suite, out, monkeypatch):
    monkeypatch.setattr(Planner, "version", lambda planner: None)  # No package is installed.
    done = dry_run(suite(TOY + "planners: [greedy, lpg]"), out)
    assert "skipping lpg, which is not installed: run pip install '.[lpg]'" in done.stderr
    assert done.stdout.startswith("1 of 1 runs to do")


def test_heavy_libraries_are_loaded_only_when_they_are_needed():
    program = """
import sys, museplan.cli
assert "museplan.bench" not in sys.modules
import museplan.bench
assert not {"matplotlib", "distributed"} & sys.modules.keys()
"""
    assert subprocess.run([sys.executable, "-c", program]).returncode == 0
