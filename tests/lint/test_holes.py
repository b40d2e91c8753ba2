"""Missing values that matter, and those that do not."""

from functools import partial
from itertools import pairwise

import pytest

from museplan.ground.limits import Budget
from museplan.ground.lint.review import review_task
from tests.lint.support import messages
from tests.support import task_of

NAMES = """(:types town van) (:predicates (at ?t - town) (road ?a ?b - town) (rain) (near ?t - town))
    (:functions (km ?a ?b - town) (driven) (fuel ?v - van))"""
MOVE = "(not (at ?a)) (at ?b)"
COUNT = "(increase (driven) (km ?a ?b))"


def drive(condition="(road ?a ?b)", effect=COUNT):
    return f"""{NAMES} (:action drive :parameters (?a ?b - town)
        :precondition (and (at ?a) {condition}) :effect (and {MOVE} {effect}))"""


def problem(init="", goal="(at elm)"):
    """Two roads from ash, of which that to oak has no length."""
    return f"""(:objects ash elm oak - town v1 v2 - van)
        (:init (at ash) (road ash elm) (road ash oak) (= (km ash elm) 4) (= (driven) 0) {init})
        (:goal {goal})"""


holes = partial(messages, "missing-value")
LACK = ":init has no value for (km ash oak), so "
RULED_OUT = "the step (drive ash oak) is ruled out"


@pytest.mark.parametrize(
    ("condition", "effect", "consequence"),
    [
        ("", COUNT, RULED_OUT),
        ("(< (km ?a ?b) 9)", "", RULED_OUT),
        ("(not (< (km ?a ?b) 3))", "", RULED_OUT),
        (
            "(or (rain) (< (km ?a ?b) 9))",
            "",
            "a comparison in the precondition of (drive ash oak) fails",
        ),
        (
            "",
            "(when (> (km ?a ?b) 9) (rain))",
            "a comparison in a conditional effect of (drive ash oak) fails",
        ),
        ("", f"(when (not (rain)) {COUNT})", f"{RULED_OUT} wherever its conditional effect is due"),
    ],
)
def test_a_hole_names_its_entry_and_its_step(condition, effect, consequence):
    assert holes(drive(f"(road ?a ?b) {condition}", effect), problem()) == [LACK + consequence]


def test_a_duration_can_read_a_hole():
    domain = f"""{NAMES} (:durative-action drive :parameters (?a ?b - town)
        :duration (= ?duration (km ?a ?b)) :condition (and (at start (at ?a)) (over all (road ?a ?b)))
        :effect (and (at start (not (at ?a))) (at end (at ?b))))"""
    assert holes(domain, problem()) == [LACK + RULED_OUT]


@pytest.mark.parametrize(
    ("goal", "part"),
    [
        ("(or (at elm) (< (km ash oak) 3))", "the goal"),
        ("(forall (?t - town) (imply (road ash ?t) (< (km ash ?t) 9)))", "the goal"),
        ("(preference short (< (km ash oak) 3))", "the preference 'short'"),
    ],
)
def test_a_goal_or_a_preference_can_read_a_hole(goal, part):
    assert holes(drive(effect=""), problem(goal=goal)) == [f"{LACK}a comparison in {part} fails"]


def test_a_rule_can_read_a_hole():
    rule = "(:derived (near ?t - town) (exists (?a - town) (and (road ?a ?t) (< (km ?a ?t) 5))))"
    assert holes(drive(effect="") + rule, problem()) == [
        f"{LACK}a comparison in the rule for (near oak) fails"
    ]


def test_holes_behind_a_hole_are_counted():
    assert holes(drive(), problem("(road oak elm)")) == [
        ":init lacks 2 values of 'km': (km ash oak) and (km oak elm);"
        f" with no value for the first, {RULED_OUT}"
    ]


@pytest.mark.parametrize(
    ("condition", "effect"),
    [
        ("(road ?a ?b)", COUNT),
        ("(imply (road ?a ?b) (< (km ?a ?b) 9))", ""),
        ("", f"(when (road ?a ?b) {COUNT})"),
        ("(exists (?c - town) (and (road ?a ?c) (< (km ?a ?c) 9)))", ""),
    ],
)
def test_a_table_may_be_sparse_where_there_is_no_road(condition, effect):
    assert holes(drive(condition, effect), problem("(= (km ash oak) 6)")) == []


def test_a_step_that_is_impossible_anyway_needs_no_value():
    assert holes(drive("(road ?a ?b) (< (driven) 0)"), problem()) == []
    unreached = problem("(= (km ash oak) 6) (road fir ash)").replace(
        "ash elm oak", "ash elm oak fir"
    )
    assert holes(drive(), unreached) == []


def test_the_way_from_a_town_to_itself_is_a_hole_only_if_the_step_does_something():
    two_towns = """(:objects ash elm - town) (:goal (at elm))
        (:init (at ash) (= (km ash elm) 4) (= (km elm ash) 4) (= (driven) 0))"""
    assert holes(drive("", f"{COUNT} (near ?b)"), two_towns) == []
    working = drive("", f"{COUNT} (done ?v)").replace("(rain)", "(done ?v - van)")
    working = working.replace(":parameters (", ":parameters (?v - van ")
    (found,) = holes(working, two_towns.replace("- town", "- town v1 - van"))
    assert "(km ash ash) and (km elm elm)" in found


def test_a_value_may_be_left_to_an_action_unless_others_of_its_kind_are_given():
    domain = f"""{NAMES} (:action fill :parameters (?v - van) :effect (assign (fuel ?v) 9))
        (:action burn :parameters (?v - van) :effect (decrease (fuel ?v) 1))"""
    assert holes(domain, problem(goal="(and)")) == []
    assert holes(domain, problem("(= (fuel v1) 3)", "(and)")) == [
        ":init has no value for (fuel v2), so the step (burn v2) is ruled out"
        " as long as no action has assigned that value"
    ]


def test_a_task_too_large_to_ground_is_sampled():
    towns = [f"t{number}" for number in range(30)]
    roads = " ".join(f"(road {a} {b}) (= (km {a} {b}) 1)" for a, b in pairwise(towns))
    # No van can be in t0, since it is closed and none starts there.
    task = task_of(
        drive("(road ?a ?b) (near ?b)"),
        f"""(:objects {" ".join(towns)} - town) (:goal (at t29))
        (:init (at t1) (= (driven) 0) {roads} (road t7 t20) (road t0 t9)
          {" ".join(f"(near {town})" for town in towns[1:])})""",
    )
    review = review_task(task, partial(Budget, actions=10))
    assert [each.message for each in review.findings if each.kind == "missing-value"] == [
        ":init has no value for (km t7 t20), so the step (drive t7 t20) is ruled out"
    ]
    assert len(review.unchecked) == 2


def test_a_sample_that_is_too_large_gives_way_to_a_smaller_one():
    towns = " ".join(f"t{number}" for number in range(9))
    problem = f"(:objects {towns} - town) (:init (at t0) (= (driven) 0)) (:goal (at t1))"
    (found,) = holes(drive(""), problem, partial(Budget, actions=10))
    assert found.startswith(":init lacks at least 2 values of 'km': (km t0 t1) and (km t0 t2);")


@pytest.mark.parametrize(
    ("goal", "count"), [("(= (fuel v1) 0)", 0), ("(= (fuel v1) (fuel v2))", 1), ("(at ash)", 1)]
)
def test_a_table_whose_every_entry_the_goal_names_lists_the_work_to_be_done(goal, count):
    domain = f"{NAMES} (:action drain :parameters (?v - van) :effect (decrease (fuel ?v) 1))"
    assert len(holes(domain, problem("(= (fuel v1) 2)", goal))) == count
