"""Benchmarks take temporal tasks like any other."""

from dataclasses import replace

import pytest

from museplan import validate
from museplan.api.solving import load_task
from museplan.bench import load_records, run_suite, write_report
from museplan.bench.experiment import plan_experiment
from museplan.bench.report.scores import Scores
from museplan.pddl.plan import as_plan, with_times
from tests.bench.samples import summarised as run
from tests.support import planners, write_task
from tests.temporal.tasks import KITCHEN


def suite_in(folder, text):
    path = folder / "mine.yaml"
    path.write_text(text)
    return path


@pytest.mark.parametrize("planner", planners("kairos"))
def test_a_stored_plan_keeps_its_times_and_its_value_is_the_makespan(tmp_path, planner):
    text = f"""
        instances: {{domains: guided-museum, only: p1}}
        planners: {{planner: {planner}, mode: satisficing}}
    """
    run_suite(suite_in(tmp_path, text), tmp_path / "out", jobs=1)
    page = write_report(tmp_path / "out", archive=tmp_path / "archive")

    (record,) = load_records(tmp_path / "archive")
    assert (record.status, record.temporal, record.maximise) == ("solved", True, False)
    assert float(validate(load_task("guided-museum/p1"), record.plan).value) == record.value
    assert float(max(step.end for step in with_times(as_plan(record.plan)))) == record.value
    assert "No errors, invalid plans or contradictions." in page.read_text()


def test_a_run_is_redone_if_only_the_opening_hours_change(tmp_path):
    def input_hash(closes):
        instances = f"{{recipe: guided, set: [problems=1, closes={closes}]}}"
        path = suite_in(tmp_path, f"instances: {instances}\nplanners: exhaustive")
        (job,) = plan_experiment(path).jobs
        return job.planned.input_hash

    assert input_hash(45) == input_hash(45) != input_hash(46)


def test_a_run_is_redone_if_only_a_durative_action_changes(tmp_path):
    def input_hash(task):
        write_task(task, tmp_path)
        path = suite_in(tmp_path, "instances: {path: problem.pddl}\nplanners: exhaustive")
        (job,) = plan_experiment(path).jobs
        return job.planned.input_hash

    (prepare,) = KITCHEN.durative_actions
    (exactly,) = prepare.duration
    at_least = replace(prepare, duration=(exactly._replace(operator=">="),))
    assert input_hash(KITCHEN) != input_hash(replace(KITCHEN, durative_actions=(at_least,)))


@pytest.mark.parametrize(
    "temporal, value, seconds", [(True, 41.0005, 10), (True, 41.01, None), (False, 41.0005, None)]
)
def test_makespans_tie_if_they_differ_only_by_the_gaps_between_steps(temporal, value, seconds):
    fields = {"maximise": False, "temporal": temporal, "plan": ["a step"] * 14}
    best = run("best", 41.0004, **fields)
    other = run("other", value, **fields)
    assert Scores([best, other]).time_to_best(other) == seconds


def test_the_shipped_suite_holds_only_temporal_tasks():
    jobs = plan_experiment("temporal").jobs
    assert {job.planned.group for job in jobs} == {"guided", "guided-museum"}
    assert all(job.planned.temporal for job in jobs)
