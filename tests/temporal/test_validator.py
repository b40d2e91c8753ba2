"""The semantics of temporal plans."""

from fractions import Fraction

import pytest

from museplan import InputError, validate
from tests.support import task_of
from tests.temporal.tasks import CELLAR, KITCHEN
from tests.temporal.tiny_tasks import action, task_with

CELLAR_PLAN = """
0: (strike m1) [5]
0: (mend f1 m1) [2]
2.001: (mend f2 m1) [2]
1.002: (strike m2) [5]
4.002: (mend f3 m2) [2]
"""


def test_overlapping_steps_are_valid_and_measured_by_their_makespan():
    assert validate(CELLAR, CELLAR_PLAN).value == Fraction("6.002")


def test_a_rejection_names_the_time_the_step_and_the_condition():
    verdict = validate(CELLAR, CELLAR_PLAN.replace("1.002:", "0.5:"))
    assert (verdict.step, verdict.time) == (5, Fraction("5.5"))
    assert verdict.reason == (
        "at time 5.5, step 5, (mend f3 m2): the condition over all (light m2) does not hold"
    )


# Simultaneous events.


def test_an_interference_names_both_events_and_their_uses():
    verdict = validate(CELLAR, CELLAR_PLAN.replace("2.001:", "2:"))
    assert verdict.reason == (
        "at time 2, step 4, (mend f2 m1): its start reads and deletes (hand-free), and at the same "
        "time the end of step 2, (mend f1 m1), adds it; one must come after the other"
    )


@pytest.mark.parametrize(("start", "is_valid"), [("2.00001", False), ("2.000011", True)])
def test_events_within_a_tenth_of_the_tolerance_are_simultaneous(start, is_valid):
    assert validate(CELLAR, CELLAR_PLAN.replace("2.001:", f"{start}:")).valid == is_valid


USES = {
    "read": action("{}", "(at start (p))"),
    "add": action("{}", effect="(at start (p))"),
    "delete": action("{}", effect="(at start (not (p)))"),
    "compare": action("{}", "(at start (>= (f) 0))"),
    "sum": action("{}", effect="(at start (increase (f) 1))"),
    "assign": action("{}", effect="(at start (assign (f) 1))"),
    "last": action("{}", duration="(= ?duration (+ (f) 2))"),
}


def both_at_once(first, second):
    task = task_with(USES[first].format("a"), USES[second].format("b"), init="(p) (= (f) 0)")
    return validate(task, "0: (a) [2] 0: (b) [2]")


@pytest.mark.parametrize(
    ("use", "value"), [("read", 0), ("add", 0), ("delete", 0), ("compare", 0), ("sum", 2)]
)
def test_events_may_share_a_harmless_use(use, value):
    assert both_at_once(use, use).value == value


@pytest.mark.parametrize(
    "uses",
    [
        "read add",
        "read delete",
        "add delete",
        "compare sum",
        "sum assign",
        "assign assign",
        "last sum",
    ],
)
def test_other_shared_uses_interfere(uses):
    assert "at the same time" in both_at_once(*uses.split()).reason


def test_a_derived_fact_is_read_through_its_rule():
    reader = action("a", "(at start (q))")
    task = task_with("(:derived (q) (p))", reader, USES["delete"].format("b"), init="(p) (= (f) 0)")
    assert "deletes (p)" in validate(task, "0: (a) [2] 0: (b) [2]").reason


@pytest.mark.parametrize("start", ["3", "2.999995"])
def test_a_step_is_blamed_for_meeting_a_timed_literal(start):
    task = task_with(action("a", "(at start (p))"), init="(p) (= (f) 0) (at 3 (not (p)))")
    verdict = validate(task, f"{start}: (a) [2]")
    assert verdict.step == 1
    assert "the problem's (at 3 (not (p))) deletes it" in verdict.reason


def test_the_two_ends_of_a_step_of_no_duration_are_simultaneous():
    flash = action(effect="(at start (p)) (at end (not (p)))", duration="(= ?duration 0)")
    assert "at the same time its start adds it" in validate(task_with(flash), "1: (a) [0]").reason


# Durations and the tolerance.


def test_a_wrong_duration_is_told_with_its_bound():
    assert validate(KITCHEN, "0: (prepare c1 soup) [3]").reason == (
        "at time 0, step 1, (prepare c1 soup): "
        "the duration 3 breaks (= ?duration (minutes soup)), where the bound is 4"
    )


def test_a_rounded_duration_needs_a_tolerance_that_covers_it():
    task = task_with(action(duration="(= ?duration (/ 1 3))"))
    assert validate(task, "0: (a) [0.3333]").valid
    assert "give a larger tolerance" in validate(task, "0: (a) [0.333]").reason
    assert validate(task, "0: (a) [0.333]", tolerance=0.001).valid


@pytest.mark.parametrize("tolerance", [-1, float("nan"), "0.1"])
def test_a_bad_tolerance_is_refused(tolerance):
    with pytest.raises(InputError, match="the tolerance must be a number of at least 0"):
        validate(CELLAR, CELLAR_PLAN, tolerance=tolerance)


def test_a_bound_at_end_is_read_at_the_end():
    limited = action(duration="(at end (<= ?duration (f)))")
    task = task_with(limited, init="(= (f) 5) (at 3 (= (f) 1))")
    assert validate(task, "0: (a) [2]").valid
    assert validate(task, "2: (a) [2]").time == 4


def test_a_number_calculated_from_a_duration_gets_the_tolerance():
    charge = action(effect="(at end (increase (f) ?duration))", duration="(<= ?duration 9)")
    task = task_with(charge, goal="(>= (f) (/ 1 3))")
    assert validate(task, "0: (a) [0.3333]").value == Fraction("0.3333")
    assert not validate(task, "0: (a) [0.3332]").valid


# Conditions over all, and effects that depend on them.


@pytest.mark.parametrize(("start", "failure"), [(1, None), (3, None), (0.5, 0.5), (3.5, 5)])
def test_a_condition_over_all_need_not_hold_at_either_end(start, failure):
    init = "(= (f) 0) (at 1 (p)) (at 5 (not (p)))"
    task = task_with(action("a", "(over all (p))"), init=init)
    assert validate(task, f"{start}: (a) [2]").time == failure


@pytest.mark.parametrize(
    ("init", "value"),
    [
        ("(p) (q)", 1),
        ("(q) (at 0.5 (p))", 0),
        ("(p) (q) (at 1 (not (p)))", 1),
        ("(p) (q) (at 1 (not (q))) (at 1.5 (q))", 0),
        ("(p) (q) (at 1 (= (g) 0))", 0),
    ],
)
def test_an_effect_at_end_may_depend_on_all_three_moments(init, value):
    condition = "(and (at start (p)) (over all (q)) (at end (> (g) 0)))"
    rewarded = action(effect=f"(when {condition} (at end (increase (f) 1)))")
    task = task_with(rewarded, init=f"(= (f) 0) (= (g) 1) {init}")
    assert validate(task, "0: (a) [2]").value == value


def test_a_broken_condition_cancels_only_the_effects_of_steps_under_way():
    rewarded = action(effect="(when (over all (p)) (at end (increase (f) 1)))")
    task = task_with(rewarded, init="(= (f) 0) (p) (at 0.5 (not (p))) (at 0.7 (p))")
    assert validate(task, "0: (a) [2] 1: (a) [2]").value == 1


def test_quantified_effects_are_decided_for_each_object():
    task = task_of(
        """(:predicates (lit ?x)) (:functions (seen) (heat ?x))
        (:durative-action watch :duration (= ?duration 2)
          :effect (forall (?x) (and (when (over all (lit ?x)) (at end (increase (seen) 100)))
                                    (when (at start (lit ?x)) (increase (heat ?x) #t)))))""",
        """(:objects a b c) (:goal ()) (:metric minimize (+ (seen) (heat a) (heat b) (heat c)))
        (:init (lit a) (lit b) (at 1 (not (lit b)))
               (= (seen) 0) (= (heat a) 0) (= (heat b) 0) (= (heat c) 0))""",
    )
    assert validate(task, "0: (watch) [2]").value == 104


# Continuous change.

ANY = "(>= ?duration 0)"
DRAIN = action("drain", "(over all (>= (f) 0))", "(decrease (f) (* #t 2))", ANY)
FILL = action("fill", "", "(increase (f) (* #t (g)))", ANY)
TANK = task_with(DRAIN, FILL, init="(= (f) 10) (= (g) 1)")


def test_a_rejection_gives_the_time_at_which_a_condition_stops_holding():
    assert validate(TANK, "1: (drain) [8]", tolerance=0).reason == (
        "at time 6, step 1, (drain): the condition over all (>= (f) 0) stops holding: (f) = 0; "
        "(f) falls by 2 per unit of time"
    )


def test_continuous_change_may_overshoot_by_the_tolerance():
    assert validate(TANK, "0: (drain) [5.00005]").value == Fraction("-0.0001")
    assert validate(TANK, "0: (drain) [5.00006]").time == Fraction("5.00005")


@pytest.mark.parametrize(
    ("filling", "failure"), [("0: (fill) [10]", 10), ("4: (fill) [1]", 5.5), ("6: (fill) [9]", 5)]
)
def test_rates_on_one_fluent_add_up(filling, failure):
    assert validate(TANK, f"0: (drain) [20] {filling}", tolerance=0).time == failure


def test_a_rate_follows_the_fluents_that_it_reads():
    task = task_with(FILL, init="(= (f) 0) (= (g) 1) (at 1 (= (g) 10)) (at 5 (= (g) 100))")
    assert validate(task, "0: (fill) [3]").value == 21


def test_a_fluent_that_is_set_moves_on_from_its_new_value():
    task = task_with(DRAIN, init="(= (f) 10) (at 4 (= (f) 6))")
    assert validate(task, "0: (drain) [6]").value == 2
    assert validate(task, "0: (drain) [9]", tolerance=0).time == 7


@pytest.mark.parametrize(
    ("condition", "failure"),
    [
        ("(or (< (f) 2) (> (f) 3))", 2),
        ("(or (< (f) 2) (> (f) 2))", 2),
        ("(or (<= (f) 2) (> (f) 2))", None),
        ("(and (> (f) 0) (< (f) 5))", None),
        ("(< (f) 0.001)", Fraction("0.001")),
    ],
)
def test_a_condition_is_watched_between_happenings(condition, failure):
    task = task_with(action("a", f"(over all {condition})", "(increase (f) #t)", ANY))
    verdict = validate(task, "0: (a) [5]", tolerance=0)
    assert (verdict.time, verdict.valid) == (failure, failure is None)


def test_a_condition_must_hold_just_before_another_steps_happening():
    rising = action("a", "(over all (< (f) 2))", "(increase (f) #t)", ANY)
    task = task_with(rising, init="(= (f) 0) (at 2 (= (f) 0))")
    assert validate(task, "0: (a) [3]").time == 2


def test_a_rate_without_a_value_fails_the_step():
    reason = validate(task_with(FILL), "1: (fill) [2]").reason
    assert reason == "at time 1, step 1, (fill): (g) has no value"


# The end of a plan, and steps that do not fit.


def test_later_timed_literals_count_for_the_goal_but_not_for_the_makespan():
    opening = task_with(action(), init="(at 9 (p))", goal="(p)", metric="(total-time)")
    closing = task_with(action(), init="(p) (at 9 (not (p)))", goal="(p)", metric="(total-time)")
    assert validate(opening, "1: (a) [2]").value == 3
    assert "the goal (p) does not hold" in validate(closing, "1: (a) [2]").reason


def test_instantaneous_steps_mix_with_durative_ones():
    switch = "(:action switch :precondition (p) :effect (increase (f) 10))"
    light = action(effect="(at start (p)) (at end (not (p)))")
    task = task_with(light, switch, metric="(+ (f) (total-time))")
    assert validate(task, "0: (a) [2] 1: (switch)").value == 12
    assert "the precondition (p)" in validate(task, "0: (a) [2] 3: (switch)").reason


@pytest.mark.parametrize(
    ("plan", "cause"),
    [
        ("(strike m1) [5]", "needs a start time"),
        ("0: (strike m1)", "needs a duration"),
        ("0: (strike m1) [4,5]", "needs a duration of at least 0, as in (strike m1) [2.5]"),
        ("0: (strike m1) [-5]", "needs a duration of at least 0"),
        ("0: (strik m1) [5]", "unknown action 'strik'; did you mean 'strike'?"),
        ("0: (strike f1) [5]", "'f1' is not of type match"),
    ],
)
def test_a_step_that_does_not_fit_is_named(plan, cause):
    verdict = validate(CELLAR, plan)
    assert verdict.step == 1
    assert cause in verdict.reason
