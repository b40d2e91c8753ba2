"""What each step changes, the reasons for its conditions, and `validate --trace`."""

import json
from dataclasses import replace
from math import inf

import pytest
from typer.testing import CliRunner

from museplan import Step, parse_plan, validate
from museplan.api.timelines import trace_as_json, trace_as_text
from museplan.cli import app
from museplan.pddl import as_plan
from museplan.pddl.writer import text
from museplan.postprocess.history import reasons
from museplan.postprocess.history.recording import history_of
from tests.postprocess.shown_tasks import (
    COUNTER,
    HOUSE,
    HOUSE_FAULT,
    HOUSE_PLAN,
    TANKS,
    random_case,
    snapshots_of,
)
from tests.support import task_of, write_task
from tests.temporal.tiny_tasks import action, task_with


def lines(task, plan):
    steps = as_plan(plan)
    return list(trace_as_text(task, steps, validate(task, steps)))


def history(task, plan):
    steps = as_plan(plan)
    return history_of(task, steps, validate(task, steps), inf)


def outline(reason, depth=0):
    yield f"{'  ' * depth}{'holds' if reason.holds else 'fails'} {text(reason.condition)}"
    for part in reason.parts:
        yield from outline(part, depth + 1)


def failure(task, plan):
    """The title of each need of the failing entry that has conditions, and those that fail."""
    [entry] = [each for each in history(task, plan).frames[-1].entries if each.fails]
    return {
        need.title: [text(reason.condition) for reason in need.reasons if not reason.holds]
        for need in entry.needs
        if need.reasons
    }


# The trace.


def run_validate(folder, task, plan, *options):
    (folder / "plan").write_text(plan)
    files = [*write_task(task, folder), folder / "plan"]
    return CliRunner().invoke(app, ["validate", *map(str, files), *options])


def test_the_trace_has_derived_facts_and_values_and_ends_with_the_verdict(tmp_path):
    done = run_validate(tmp_path, HOUSE, "(wake) " + HOUSE_FAULT, "--trace")
    assert done.exit_code == 1
    assert done.stdout.splitlines() == [
        "step 1 (wake)",
        "  - (asleep)",
        "step 2 (wake)",
        "    no change",
        "step 3 (switch-on den)",
        "  + (on den)",
        "step 4 (switch-on hall)",
        "  + (on hall)",
        "  + (live den)",
        "  + (live hall)",
        "step 5 (clean den)",
        "  - (dirty den)",
        "    (charge): 5 -> 1.5",
        "step 6 (switch-off hall)",
        "  - (on hall)",
        "  - (live den)",
        "  - (live hall)",
        "step 7 (clean den) fails",
        "invalid: step 7, (clean den): the precondition (dirty den) does not hold",
    ]


def test_json_has_the_trace_only_on_request(tmp_path):
    plain = json.loads(run_validate(tmp_path, COUNTER, "(add)", "--json").stdout)
    traced = json.loads(run_validate(tmp_path, COUNTER, "(add)", "--json", "--trace").stdout)
    step = {"event": "step", "step": 1, "name": "(add)", "time": None, "fails": False}
    changes = {"deleted": [], "added": [], "changed": {"(count)": {"old": 0, "new": 1}}}
    assert "trace" not in plain
    assert traced == plain | {"trace": [step | changes]}


def test_names_cannot_move_the_cursor(tmp_path):
    name = "den\x1b[2j\x9b\r"
    task = replace(HOUSE, objects={name: ("room",)})
    shown = lines(task, [Step("switch-on", (name,))])
    assert shown == ["step 1 (switch-on den [2j  )", "  + (on den [2j  )"]
    assert "\x08" not in run_validate(tmp_path, HOUSE, "(wake\x08)", "--trace").stdout


@pytest.mark.parametrize(
    ("plan", "last_heading"),
    [
        ("1: (switch-on den) 1: (switch-off den) 0: (wake)", "step 3 (switch-off den) fails"),
        ("1: (switch-off den) 1: (switch-on den) 0: (wake)", "step 2 (switch-off den) fails"),
        ("2: (switch-off den) 1: (switch-on den) 1: (wake)", "step 3 (switch-off den)"),
    ],
)
def test_steps_go_by_their_stamps_and_simultaneous_ones_fail_if_they_interfere(plan, last_heading):
    assert [line for line in lines(HOUSE, plan) if line.startswith("step")][-1] == last_heading


def test_a_temporal_trace_has_each_event_and_the_continuous_change_between():
    assert lines(TANKS, "2: (fill t2) [2] 5: (scoop t2) 5: (scoop t2) 5: (ring)")[:-4] == [
        "1: timed initial (at 1 (tap-open))",
        "  + (tap-open)",
        "2: start of step 1 (fill t2)",
        "    no change",
        "4: continuous change",
        "    (level t2): 2 -> 8",
        "4: timed initial (at 4 (= (price) 2))",
        "    (price): 1 -> 2",
        "4: end of step 1 (fill t2)",
        "    no change",
        "5: step 2 (scoop t2)",
        "5: step 3 (scoop t2)",
        "5: step 4 (ring)",
        "  + (rung)",
        "    (tally): no value -> 1",
        "5: the events at this time together",
        "    (level t2): 8 -> -2",
    ]


def test_a_temporal_trace_runs_up_to_an_unknown_action():
    assert lines(TANKS, "2: (fill t2) [4] 3: (flil t2) [1]")[-3:] == [
        "3: continuous change",
        "    (level t2): 2 -> 5",
        "3: start of step 2 (flil t2) fails",
    ]
    # Here the first step could not run either, so there is no state at time 3.
    assert lines(TANKS, "0: (fill t2) [4] 3: (flil t2) [1]") == [
        "3: start of step 2 (flil t2) fails"
    ]


@pytest.mark.parametrize("seed", range(30))
def test_the_changes_of_a_random_plan_add_up_to_the_states_of_trace(seed):
    task, plan = random_case(seed)
    snapshots = snapshots_of(task, plan)
    first, last = snapshots[0], snapshots[-1]
    entries = trace_as_json(task, plan, validate(task, plan))
    frames = history(task, plan).frames[: last.number]

    facts, values = set(first.facts), dict(first.values)
    for entry in entries[: sum(len(frame.entries) for frame in frames)]:
        facts = facts - set(entry["deleted"]) | set(entry["added"])
        for fluent, change in entry["changed"].items():
            assert change["old"] == pytest.approx(values.get(fluent))
            values[fluent] = change["new"]
    assert facts == last.facts
    assert values == pytest.approx(dict(last.values))


@pytest.mark.parametrize("seed", range(30))
def test_the_history_of_a_random_plan_agrees_with_the_verdict(seed):
    task, plan = random_case(seed)
    verdict = validate(task, plan)
    frames = history(task, plan).frames
    failing = {entry.step for frame in frames for entry in frame.entries if entry.fails}
    assert (failing or {None}) == {verdict.step}
    applied = [entry for frame in frames if not frame.fails for entry in frame.entries]
    assert all(need.holds for entry in applied for need in entry.needs)


# Reasons.


def test_a_derived_fact_has_a_derivation_that_is_no_circle():
    need = history(HOUSE, HOUSE_PLAN).frames[3].entries[0].needs[0]
    assert list(outline(need.reasons[2])) == [
        "holds (or (torch) (live den))",
        "  holds (live den)",
        "    holds (on den)",
        "    holds (exists (?s - room) (and (wire ?s den) (live ?s)))",
        "      holds (wire hall den)",
        "      holds (live hall)",
        "        holds (on hall)",
        "        holds (mains hall)",  # The den feeds the hall too, but only since then.
    ]


def test_a_false_derived_fact_is_traced_to_the_fact_that_it_lacks():
    need = history(HOUSE, HOUSE_FAULT).frames[-1].entries[0].needs[0]
    assert "fails (on hall)" in map(str.strip, outline(need.reasons[2]))


def test_a_forall_that_fails_shows_every_counterexample():
    plan = "(switch-on den) (switch-on hall) (sleep)"
    [reason] = history(HOUSE, plan).frames[-1].entries[0].needs[0].reasons
    assert list(outline(reason))[1:] == ["  fails (not (on den))", "  fails (not (on hall))"]


def test_a_forall_that_fails_for_lack_of_a_value_shows_where():
    task = task_of(
        "(:functions (f ?x)) (:action a :precondition (forall (?x) (> (f ?x) 0)) :effect (and))",
        "(:objects o1 o2) (:init (= (f o1) 1)) (:goal (and))",
    )
    [reason] = history(task, "(a)").frames[0].entries[0].needs[0].reasons
    assert list(outline(reason))[1:] == ["  fails (> (f o2) 0)"]


def test_a_quantifier_that_static_facts_rule_out_is_vacuous():
    need = history(HOUSE, "(switch-on attic) (clean attic)").frames[-1].entries[0].needs[0]
    _, live = need.reasons[2].parts
    wired, mains = live.parts[0].parts
    assert (wired.is_vacuous, mains.is_vacuous) == (True, False)


def test_a_large_condition_is_cut_and_says_so():
    rooms = {f"r{number}": ("room",) for number in range(reasons.MAX_PARTS + 1)}
    [reason] = (
        history(replace(HOUSE, objects=rooms), "(sleep)").frames[0].entries[0].needs[0].reasons
    )
    assert (len(reason.parts), reason.is_cut) == (reasons.MAX_PARTS, True)


def test_a_part_of_the_goal_is_explained_again_when_its_witness_changes():
    task = task_of(
        """(:predicates (in ?x ?y) (full ?y)) (:derived (full ?y) (exists (?x) (in ?x ?y)))
        (:action put :parameters (?x ?y) :effect (in ?x ?y))
        (:action take :parameters (?x ?y) :effect (not (in ?x ?y)))""",
        "(:objects a b box) (:init) (:goal (and (full box) (exists (?x) (in ?x box))))",
    )
    for part in history(task, "(put a box) (put a b) (put b box) (take a box)").goal:
        last_lines = [(after, list(outline(reason))[-1].strip()) for after, reason in part.reasons]
        assert last_lines[1:] == [(1, "holds (in a box)"), (4, "holds (in b box)")]


@pytest.mark.parametrize(
    ("condition", "effect", "duration", "faults"),
    [
        # The start does not happen, so its effect cannot be missed over all.
        ("(and (at start (q)) (over all (p)))", "(at start (p))", 3,
         {"Duration": ["(= ?duration 2)"], "Conditions at start": ["(q)"]}),
        ("(and (over all (p)) (over all (q)))", "(at start (p))", 2,
         {"Duration": [], "Conditions over all": ["(q)"]}),
        ("(over all (p))", "(and (at start (p)) (at start (increase (g) 1)))", 2, {"Duration": []}),
        ("(and (at end (p)) (at end (q)))", "(at start (p))", 2, {"Conditions at end": ["(q)"]}),
        ("(over all (< (f) 1))", "(increase (f) (* #t 1))", 2,
         {"Conditions over all": ["(< (f) 1)"]}),
    ],
)  # fmt: skip
def test_a_durative_step_fails_by_the_conditions_of_one_moment(condition, effect, duration, faults):
    task = task_with(action("a", condition, effect))
    assert failure(task, parse_plan(f"0: (a) [{duration}]")) == faults


def test_a_strict_bound_over_all_holds_if_the_fluent_leaves_it_at_the_start():
    task = task_with(action("a", "(over all (> (f) 0))", "(increase (f) (* #t 1))"))
    over_all = history(task, "0: (a) [2]").frames[0].entries[0].needs[-1]
    assert list(outline(*over_all.reasons)) == ["holds (> (f) 0)"]
