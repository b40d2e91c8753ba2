"""The measures that compare runs, and the faults that a comparison finds."""

import pytest

from museplan.bench.report.scores import Scores, agile
from tests.bench.samples import summarised as run


def faults_of(*records):
    return {record.configuration: fault for record, fault in Scores(list(records)).faults()}


@pytest.mark.parametrize(
    ("maximise", "values", "qualities"),
    [
        (True, [20, 15, 0, None], [1, 0.75, 0, 0]),
        (False, [20, 25, 80], [1, 0.8, 0.25]),
        (True, [-4, -5], [1, 0.8]),
        (True, [4, -1], [1, 0]),
        (False, [0, 0.5], [1, 0]),
        (True, [4 * 10**400, 10**400], [1, 0.25]),
    ],
)
def test_quality_follows_the_metrics_direction(maximise, values, qualities):
    scores = Scores([run("a", value, maximise=maximise) for value in values])
    assert [scores.quality(record) for record in scores.runs] == qualities


def test_quality_by_a_time_counts_only_the_plans_found_by_then():
    record = run("a", 8, improvements=[(1, 2), (5, 8)])
    scores = Scores([record])
    times, qualities = scores.quality_over_time(record)
    assert (list(times), qualities) == ([1, 5], [0.25, 1])


def test_where_there_is_no_plan_a_proof_of_that_scores_best():
    scores = Scores([run("gives-up", None, "timeout"), run("proves", None, "unsolvable")])
    assert [scores.quality(record) for record in scores.runs] == [0, 1]
    assert scores.ranking == ["proves", "gives-up"]


@pytest.mark.parametrize("others", [[], [run("b", 5)]], ids=["alone", "beside a valid plan"])
def test_a_plan_that_was_found_and_then_rejected_scores_nothing(others):
    rejected = run("a", None, "invalid-plan", improvements=[(1, 5)])
    scores = Scores([rejected, *others])
    assert (scores.quality(rejected), scores.time_score(rejected)) == (0, 0)


@pytest.mark.parametrize(
    ("value", "status", "regret_class"),
    [
        (100, "optimal", "OPT"),
        (100, "solved", "BEST"),
        (90, "solved", "10"),
        (90, "optimal", "10"),
        (89, "solved", "20"),
        (50, "solved", "50"),
        (49, "solved", "50+"),
        (None, "timeout", "none"),
    ],
)
def test_regret_classes(value, status, regret_class):
    record = run("a", value, status)
    assert Scores([run("best", 100), record]).regret_class(record) == regret_class


@pytest.mark.parametrize(
    ("seconds", "value", "score"), [(0.5, 7, 1), (10, 7, 0.5), (101, 7, 0), (0.5, 6, 0)]
)
def test_the_time_score_falls_with_the_log_time_to_the_best_value(seconds, value, score):
    record = run("a", value, improvements=[(seconds, value)])
    assert Scores([run("best", 7), record]).time_score(record) == score


def test_a_refuted_proof_settles_nothing():
    claim = run("a", 11, "optimal")
    assert Scores([claim]).is_settled(claim.instance)
    assert not Scores([claim, run("b", 12)]).is_settled(claim.instance)


@pytest.mark.parametrize(("maximise", "worse"), [(True, 11), (False, 20)])
def test_a_better_plan_contradicts_proofs_and_bounds(maximise, worse):
    faults = faults_of(
        run("best", 16, "optimal", bound=16, maximise=maximise),
        run("false optimum", worse, "optimal", maximise=maximise),
        run("false no", None, "unsolvable", maximise=maximise),
        run("false bound", None, "timeout", bound=worse, maximise=maximise),
        run("true bound", worse, bound=16, maximise=maximise),
    )
    assert faults == {
        "false optimum": f"contradiction: called {worse} optimal, but a plan has 16",
        "false no": "contradiction: called unsolvable, but a plan has the value 16",
        "false bound": f"contradiction: gave the bound {worse}, but a plan has 16",
    }


def test_failures_are_known_by_how_the_run_ended_and_not_by_its_message():
    faults = faults_of(
        run("a", None, "error", message="why"),
        run("b", 5, ended="error", message="why"),
        run("c", 5, ended="invalid-plan", message="why"),
        run("d", 5, ended="timeout", message="nothing crashed and nothing is not valid"),
    )
    assert faults == {
        "a": "error: why",
        "b": "failed after finding a plan: why",
        "c": "failed after finding a plan: why",
    }


@pytest.mark.parametrize(("seconds", "score"), [(0.5, 1), (10, 0.5), (100, 0), (None, 0)])
def test_the_agile_score_is_for_the_first_plan_however_poor(seconds, score):
    first_plans = [] if seconds is None else [(seconds, 1), (100, 7)]
    assert agile(run("a", 7 if seconds else None, improvements=first_plans)) == score


def test_under_a_cpu_limit_scores_go_by_cpu_time():
    fields = {"cpu_limit": 100, "time_limit": 300, "improvement_cpu_seconds": [10]}
    assert agile(run("a", 7, improvements=[(250, 7)], **fields)) == 0.5


def test_the_competitions_quality_score_gives_nothing_for_a_proof_that_there_is_no_plan():
    proof = run("a", None, "unsolvable")
    assert Scores([proof]).quality_score(proof) == 0


def test_a_claim_is_checked_against_every_plan_even_its_own_shortened_one():
    declared = {"declared_optimal": True, "maximise": False}
    faults = faults_of(
        run("right", 5, **declared),
        run("wrong", 6, **declared),
        run("shortened", 5, raw_value=7, **declared),
        run("says none", None, "unsupported", claims_unsolvable=True, **declared),
        run("stopped early", 9, ended="timeout", **declared),
        run("not declared", None, "unsupported", claims_unsolvable=True, maximise=False),
    )
    assert faults == {
        "wrong": "contradiction: declared optimal and found 6, but a plan has 5",
        "shortened": "contradiction: declared optimal and found 7, but a plan has 5",
        "says none": "contradiction: declared optimal and found no plan, but a plan has the value 5",
    }


def test_a_claim_settles_nothing():
    claim = run("a", 5, declared_optimal=True)
    assert claim.claim == "optimal"
    assert not Scores([claim]).is_settled(claim.instance)
