"""In a sequential task, steps with one time stamp are simultaneous."""

from collections import Counter

import pytest

from museplan import (
    InputError,
    Mode,
    Status,
    Step,
    parse_plan,
    plan_text,
    read_plan,
    relax,
    shorten,
    solve,
    trace,
    validate,
    write_plan,
)
from museplan.pddl.step import has_simultaneous_steps
from tests.pddl.stamped_plans import comparisons
from tests.support import planners, task_of, write_task
from tests.temporal import val

TASK = task_of(
    """(:predicates (p) (q) (r) (s) (derived)) (:functions (level) (copy))
    (:derived (derived) (r))
    (:action add-p :effect (p))
    (:action add-r :effect (r))
    (:action delete-r :effect (not (r)))
    (:action need-p :precondition (p) :effect (q))
    (:action need-r :precondition (r) :effect (q))
    (:action need-derived :precondition (derived) :effect (q))
    (:action if-p :effect (when (p) (s)))
    (:action if-p-delete-r :effect (when (p) (not (r))))
    (:action raise :effect (increase (level) 1))
    (:action lower :effect (decrease (level) 3))
    (:action reset :effect (assign (level) 1))
    (:action double :effect (scale-up (level) 2))
    (:action check-and-raise :precondition (> (level) 0) :effect (increase (level) 1))
    (:action note :effect (assign (copy) (level)))""",
    """(:init (r) (= (level) 5) (= (copy) 0)) (:goal (and))
    (:metric minimize (+ (* 100 (level)) (total-time)))""",
)
DEPENDENT = "0: (add-p)\n0: (need-p)\n"

INDEPENDENT = {
    ("add-p", "add-p"): 502,
    ("delete-r", "delete-r"): 502,
    ("need-r", "need-derived"): 502,
    ("if-p-delete-r", "need-r"): 502,
    ("raise", "lower"): 302,
}
INTERFERING = {
    ("add-p", "need-p"): "(p)",
    ("need-p", "add-p"): "(p)",
    ("need-r", "delete-r"): "(r)",
    ("add-r", "need-r"): "(r)",
    ("add-r", "delete-r"): "(r)",
    ("need-derived", "delete-r"): "(r)",
    ("raise", "reset"): "(level)",
    ("reset", "reset"): "(level)",
    ("double", "double"): "(level)",
    ("note", "raise"): "(level)",
}
OVERLOOKED_BY_VAL = {("add-p", "if-p"): "(p)", ("check-and-raise", "raise"): "(level)"}

needs_val = pytest.mark.skipif(not val.IS_INSTALLED, reason="VAL is not installed")


def together(pair):
    return parse_plan(f"7: ({pair[0]})\n7.0: ({pair[1]})")


@pytest.mark.parametrize("pair", INDEPENDENT)
def test_independent_steps_may_share_a_stamp_and_each_counts_as_a_step(pair):
    assert validate(TASK, together(pair)).value == INDEPENDENT[pair]


@pytest.mark.parametrize(("pair", "subject"), (INTERFERING | OVERLOOKED_BY_VAL).items())
def test_steps_that_interfere_are_named_with_what_they_share(pair, subject):
    verdict = validate(TASK, together(pair))
    assert not verdict.valid
    for part in f"step 1, ({pair[0]})", f"step 2, ({pair[1]})", subject:
        assert part in verdict.reason


def test_the_message_says_what_to_do():
    verdict = validate(TASK, f"5: (raise)\n{DEPENDENT}")
    assert (verdict.step, verdict.time) == (2, None)
    assert verdict.reason == (
        "at time 0, step 2, (need-p): it reads (p), and at the same time step 1, (add-p), adds it; "
        "one must come after the other, so give them different time stamps"
    )


def test_the_first_step_that_fails_is_blamed():
    assert validate(TASK, together(("need-p", "add-p"))).step == 1
    verdict = validate(TASK, "0: (add-p)\n0: (nonesuch)\n0: (need-p)")
    assert (verdict.step, "unknown action" in verdict.reason) == (2, True)


@pytest.mark.parametrize(
    "text",
    [
        "1: (need-p)\n0: (add-p)",
        "0: (add-p)\n0.000001: (need-p)",
        "5: (add-p)\n(need-p)",
        "1. (add-p)\n1. (need-p)",
    ],
)
def test_steps_without_one_stamp_follow_each_other(text):
    assert validate(TASK, text).value == 502


@pytest.mark.parametrize(
    "plan",
    [
        DEPENDENT.splitlines(),
        parse_plan(DEPENDENT, timed=True),
        f"Found Plan:\n{DEPENDENT}",
        "0: add-p()\n0: need-p()",
    ],
)
def test_stamps_count_in_every_form(plan):
    assert "at the same time" in validate(TASK, plan).reason


def test_trace_shorten_and_relax_refuse_the_plan_as_validate_does():
    reason = validate(TASK, DEPENDENT).reason
    snapshots = trace(TASK, DEPENDENT)
    assert [next(snapshots).number, next(snapshots).number] == [0, 1]
    with pytest.raises(InputError) as traced:
        next(snapshots)
    with pytest.raises(InputError) as shortened:
        shorten(TASK, DEPENDENT)
    relaxed = relax(TASK, DEPENDENT)
    assert traced.value.cause == relaxed.message == reason
    assert shortened.value.cause.endswith(reason)
    assert relaxed.status is Status.INVALID_PLAN


def test_a_valid_plan_is_relaxed_and_shortened_as_a_sequence():
    plan = "0: (add-p)\n0: (lower)\n0: (lower)\n1: (need-p)"
    relaxed = relax(TASK, plan, planner="relaxer")
    assert (relaxed.status, relaxed.orderings) == (Status.SOLVED, 1)
    assert {type(step) for step in relaxed.plan} == {Step}
    assert plan_text(shorten(TASK, plan)) == "(lower)\n(lower)\n"


def test_a_written_plan_keeps_its_simultaneous_steps(tmp_path):
    write_plan(DEPENDENT, tmp_path / "plan")
    assert (tmp_path / "plan").read_text() == "0.0000: (add-p)\n0.0000: (need-p)\n"
    assert not validate(TASK, read_plan(tmp_path / "plan")).valid


@pytest.mark.parametrize("planner", planners("lpg"))
def test_a_planners_parallel_steps_are_taken_as_a_sequence(planner, tmp_path):
    # To LPG, adding a fact that already holds does not disturb a step that requires it.
    task = task_of(
        """(:predicates (lit) (read) (swept) (asleep))
        (:action study :precondition (lit) :effect (read))
        (:action sweep :precondition (lit) :effect (and (swept) (lit)))
        (:action sleep :precondition (lit) :effect (and (asleep) (not (lit))))""",
        "(:init (lit)) (:goal (and (read) (swept) (asleep)))",
    )
    result = solve(task, planner=planner, mode=Mode.SATISFICING, keep=tmp_path)
    assert (result.status, result.value) == (Status.SOLVED, 3)
    own_plan = read_plan(max(tmp_path.glob("*/plan*")))
    assert has_simultaneous_steps(own_plan)
    assert "at the same time" in validate(task, own_plan).reason


@needs_val
def test_val_agrees_except_where_the_order_of_the_steps_could_matter(tmp_path):
    files = write_task(TASK, tmp_path)
    for pair in INDEPENDENT | INTERFERING | OVERLOOKED_BY_VAL:
        opinion = val.ask_val(*files, together(pair), tmp_path)
        assert opinion.agrees_with(TASK, together(pair)) == (pair not in OVERLOOKED_BY_VAL), pair


@needs_val
def test_val_agrees_on_random_stampings(tmp_path):
    counts = Counter(kind for seed in range(10) for kind in comparisons(seed, 10, tmp_path))
    assert counts["unexplained"] == 0
    assert min(counts["valid, with simultaneous steps"], counts["invalid by the stamps"]) >= 10
