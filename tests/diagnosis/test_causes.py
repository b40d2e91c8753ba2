"""Goals that are out of reach even if nothing is used up."""

import pytest

from tests.diagnosis.post import goal, post, without
from tests.diagnosis.support import explain
from tests.support import task_of


def test_a_missing_value_is_followed_from_the_goal_with_every_line():
    assert explain(post(without("(= (km elm oak) 3)"))).split("\n") == [
        "<problem>:3: (km elm oak) has no value in :init",
        "  <problem>:7: the goal needs (lies box oak)",
        "  <domain>:14: (unload box v1 oak) would achieve that, but needs (van-at v1 oak)",
        "  <domain>:8: (drive v1 elm oak ?d) would achieve that, but needs a value for (km elm oak)",
        "  <problem>:3: adding (= (km elm oak) 3) to :init gives a plan",
    ]


@pytest.mark.parametrize(
    ("changes", "cause", "repair"),
    [
        ([without("(van-at v1 ash)")], "there is no 'van-at' fact in :init", "adding (van-at v1 "),
        ([without("(road elm oak)")], "(road elm oak) is not in :init, and no action adds 'road'", "adding (road elm oak) to"),
        ([goal("(road ash oak)")], "(road ash oak) is not in :init", "adding (road ash oak) to"),
        ([without("kim - driver")], "<problem>:2: no object has the type 'driver'", "adding 'driver1 - driver' to :objects"),
        ([without("(= (fuel v1) 14)")], "(fuel v1) has no value in :init", "adding (= (fuel v1) "),
        ([("(lies box ash)", "(lies box ash) (closed elm)")], "(closed elm) is in :init, and no action deletes", "removing (closed elm) from"),
        ([("14", "2")], "<problem>:6: (>= (fuel v1) (km ash elm)) never holds: (fuel v1) is 2 and", "raising (fuel v1) from 2 to 7"),
        (
            [without("(road elm oak)"), without("(= (km elm oak) 3)")],
            "(road elm oak) is not in :init",
            "adding (road elm oak) to :init and adding (= (km elm oak) 3) to :init",
        ),
    ],
)  # fmt: skip
def test_each_kind_of_omission_gets_its_cause_and_a_repair(changes, cause, repair):
    lines = explain(post(*changes)).split("\n")
    assert cause in lines[0]
    assert repair in lines[-1]


@pytest.mark.parametrize("wanted", ["(signed box)", "(exists (?p - parcel) (signed ?p))"])
def test_a_goal_that_no_action_adds_is_named_and_not_proposed_for_init(wanted):
    message = explain(post(goal(f"(lies box oak) {wanted}"), without("(road elm oak)")))
    assert message.split("\n") == [
        "<problem>:3: there is no 'signed' fact in :init, and no action adds 'signed'",
        "  <problem>:7: the goal needs (signed box)",
    ]


def test_a_repair_that_only_suits_the_relaxation_is_not_proposed():
    # With a van, each goal is in reach. But it cannot end in two towns.
    message = explain(post(without("(van-at v1 ash)"), goal("(van-at v1 elm) (van-at v1 oak)")))
    assert "there is no 'van-at' fact" in message
    assert "gives a plan" not in message


def test_an_action_for_another_type_is_named():
    task = task_of(
        """(:types van bike - vehicle) (:predicates (washed ?v - vehicle))
        (:action wash :parameters (?v - van) :effect (washed ?v))""",
        "(:objects v1 - van b1 - bike) (:goal (washed b1))",
    )
    assert "'wash' is only for the type 'van', which 'b1' does not have" in explain(task)


def test_a_value_that_only_the_metric_lacks_is_named():
    task = task_of(
        """(:predicates (done) (may-rate)) (:functions (score)) (:action finish :effect (done))
        (:action rate :precondition (may-rate) :effect (assign (score) 1))""",
        "(:init) (:goal (done))\n(:metric maximize (score))",
    )
    assert "<problem>:3: the metric needs a value for (score)" in explain(task)


def test_a_long_way_from_the_goal_is_shown_without_its_middle():
    rungs = [f"r{number}" for number in range(12)]
    task = task_of(
        """(:predicates (on ?r) (below ?a ?b) (roped ?r))
        (:action climb :parameters (?a ?b) :precondition (and (on ?a) (below ?a ?b) (roped ?b))
          :effect (and (not (on ?a)) (on ?b)))""",
        f"""(:objects {" ".join(rungs)})
        (:init (on r0) {" ".join(f"(below r{n} r{n + 1})" for n in range(11))}
          {" ".join(f"(roped {rung})" for rung in rungs if rung != "r2")})
        (:goal (on r11))""",
    )
    lines = explain(task).split("\n")
    assert "there is no 'roped' fact for 'r2'" in lines[0]
    assert lines[4] == "  and so on, through 6 more steps"


def test_a_task_too_large_to_ground_is_judged_by_its_predicates():
    task = task_of(
        """(:predicates (seen ?a ?b ?c ?d ?e) (lit) (done))
        (:action look :parameters (?a ?b ?c ?d ?e) :effect (seen ?a ?b ?c ?d ?e))
        (:action finish :precondition (lit) :effect (done))""",
        f"(:objects {' '.join(f'o{n}' for n in range(30))}) (:goal (done))",
    )
    assert "(done)" in explain(task)


def test_a_name_cannot_move_the_cursor():
    task = task_of("(:predicates (p\x1b[2j))", "(:goal (p\x1b[2j))")
    assert "(p [2j)" in explain(task)
