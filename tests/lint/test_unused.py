"""Names that nothing uses, and metrics that nothing changes."""

import pytest

from tests.lint.support import NO_GROUNDING, messages

DOMAIN = """(:types boat town van - object lorry - van) (:constants depot - town)
    (:predicates (at ?v - van ?t - town) (road ?a ?b - town) (sunny) (done))
    (:functions (spent ?v - van) (speed) (score))
    (:action drive :parameters (?v - van ?a ?b - town)
      :precondition (and (at ?v ?a) (road ?a ?b))
      :effect (and (not (at ?v ?a)) (at ?v ?b) (increase (spent ?v) 1)))"""


def problem(goal="(at v1 elm)", metric="(spent v1)", init=""):
    return f"""(:objects v1 v2 - van ash elm oak - town)
        (:init (at v1 ash) (road ash elm) (= (spent v1) 0) (= (spent v2) 0) (= (score) 0) {init})
        (:goal {goal}) (:metric minimize {metric})"""


def test_each_kind_of_unused_name_gets_one_warning():
    assert messages("unused", DOMAIN, problem()) == [
        "nothing has the types 'boat' and 'lorry'",
        "no action or goal uses the predicates 'sunny' and 'done'",
        "no action, goal or metric uses the functions 'speed' and 'score'",
        "no action, fact or goal uses the constant 'depot'",
        "no action, fact or goal uses the object 'oak'",
    ]


def test_without_a_problem_only_the_actions_are_spoken_of():
    assert messages("unused", DOMAIN) == [
        "nothing has the type 'boat'",
        "no action uses the predicates 'sunny' and 'done'",
        "no action uses the functions 'speed' and 'score'",
        "no action uses the constant 'depot'",
    ]


def test_the_goal_the_metric_and_timed_literals_use_names():
    goal = "(or (sunny) (done) (> (speed) 1) (exists (?x -boat ?y - lorry) (done)))"
    assert messages("unused", DOMAIN, problem(goal, "(score)", "(at 5 (road oak depot))")) == []


def test_a_name_in_a_part_that_the_reader_drops_is_used():
    idle = "(:action idle :parameters (?t - town) :effect (when (and (sunny) (road ?t ?t)) (and)))"
    assert messages("unused-p", DOMAIN + idle) == ["no action uses the predicate 'done'"]


@pytest.mark.parametrize(
    "action",
    [
        "(:action fly :parameters (?v - van ?t - town) :effect (at ?v ?t))",
        "(:action build :effect (forall (?t - town) (road ?t ?t)))",
    ],
)
def test_an_object_that_an_action_can_take_is_used(action):
    assert messages("unused-object", DOMAIN + action, problem()) == []


def test_unused_parameters_are_named_with_their_actions():
    actions = """(:action honk :parameters (?v - van) :effect (done))
        (:durative-action wait :parameters (?v ?w - van) :duration (= ?duration (spent ?v))
          :condition (and) :effect (at end (done)))"""
    assert messages("unused-parameter", DOMAIN + actions) == [
        "no condition or effect uses the parameters ?v of 'honk' and ?w of 'wait'"
    ]


@pytest.mark.parametrize(
    ("metric", "cause"),
    [
        ("7", "the metric is a constant"),
        ("(* 2 (score))", "the metric reads only (score), which no action changes"),
        (
            "(spent v2)",
            "the metric reads only (spent v2), which only impossible steps of 'drive' would change",
        ),
    ],
)
def test_a_metric_that_nothing_changes_is_reported(metric, cause):
    assert messages("constant-metric", DOMAIN, problem(metric=metric)) == [
        f"{cause}, so all plans are equally good"
    ]


@pytest.mark.parametrize(
    "parts",
    [
        {"metric": "(+ (score) (spent v1))"},
        {"metric": "(total-time)"},
        {"metric": "(is-violated there)", "goal": "(preference there (at v1 elm))"},
        {"metric": "(score)", "init": "(at 3 (= (score) 1))"},
    ],
)
def test_a_metric_that_something_changes_is_not(parts):
    assert messages("constant-metric", DOMAIN, problem(**parts)) == []
    assert messages("constant-metric", DOMAIN, problem(**parts), NO_GROUNDING) == []
