from random import Random

import pytest

from museplan.ground.diagnosis.budgets import find_shortfall
from tests.diagnosis.post import goal, post
from tests.diagnosis.support import explain, trials_for
from tests.support import task_of


def test_a_stock_that_runs_out_is_named_with_the_step_and_the_amount():
    assert explain(post(("14", "5"))).split("\n") == [
        "<problem>:7: no plan reaches the goal (lies box oak)",
        "  <domain>:13: (unload box v1 oak) would achieve that, but needs (van-at v1 oak)",
        "  <domain>:6: (drive v1 elm oak ?d) would achieve that, but needs (van-at v1 elm) and (>= (fuel v1) (km elm oak)), which never hold together",
        "  <problem>:6: raising (fuel v1) from 5 to 7 gives a plan, and 6 does not",
    ]


@pytest.mark.parametrize(
    ("changes", "remedy"),
    [
        ([("14", "6"), ("(km elm oak) 3", "(km elm oak) 3.1")], "raising (fuel v1) from 6 to 7.1 gives a plan, and 7 does not"),
        ([goal("(lies box oak) (<= (driven) 5)")], "raising the 5 in (<= (driven) 5) to 7 gives a plan, and 6 does not"),
        ([goal("(lies box oak) (not (> (driven) 5))")], "raising the 5 in (> (driven) 5) to 7 gives a plan"),
        ([goal("(lies box oak) (>= (fuel v1) 10)")], "raising (fuel v1) from 14 to 17 gives a plan"),
    ],
)  # fmt: skip
def test_each_kind_of_budget_gets_the_amount_that_would_do(changes, remedy):
    assert remedy in explain(post(*changes))


def test_a_target_that_is_too_high_gets_the_most_that_can_be_had():
    task = task_of(
        """(:predicates (ripe ?t)) (:functions (crop))
        (:action pick :parameters (?t) :precondition (ripe ?t) :effect (and (not (ripe ?t)) (increase (crop) 3)))""",
        "(:objects a b) (:init (ripe a) (ripe b) (= (crop) 0)) (:goal (>= (crop) 10))",
    )
    assert "lowering the 10 in (>= (crop) 10) to 6 gives a plan, and 7 does not" in explain(task)


def test_two_stocks_that_are_both_short_are_raised_together():
    task = task_of(
        """(:predicates (lit ?l)) (:functions (oil ?l))
        (:action light :parameters (?l) :precondition (>= (oil ?l) 5) :effect (lit ?l))""",
        "(:objects a b c) (:init (= (oil a) 1) (= (oil b) 2) (= (oil c) 1)) (:goal (and (lit a) (lit b)))",
    )
    assert "raising (oil a) from 1 to 5 and raising (oil b) from 2 to 5 gives a plan" in explain(
        task
    )


@pytest.mark.parametrize("seed", range(8))
def test_the_amount_is_the_shortest_distance_though_the_first_plan_takes_fewer_steps(seed):
    random = Random(seed)
    legs = [random.randint(2, 9) for _ in range(4)]
    roads = [(number, number + 1, km) for number, km in enumerate(legs)]
    roads += [(0, 4, sum(legs) + random.randint(1, 30)), (1, 3, random.randint(2, 20))]
    shortest = min(sum(legs), legs[0] + roads[-1][2] + legs[3])
    task = task_of(
        """(:predicates (at ?t) (road ?a ?b)) (:functions (fuel) (km ?a ?b))
        (:action drive :parameters (?a ?b) :precondition (and (at ?a) (road ?a ?b) (>= (fuel) (km ?a ?b)))
          :effect (and (not (at ?a)) (at ?b) (decrease (fuel) (km ?a ?b))))""",
        f"""(:objects t0 t1 t2 t3 t4) (:init (at t0) (= (fuel) 1)
          {" ".join(f"(road t{a} t{b}) (= (km t{a} t{b}) {km})" for a, b, km in roads)}) (:goal (at t4))""",
    )
    shortfall = find_shortfall(task, trials_for(task))
    assert list(shortfall.enough.values()) == [shortest]
    assert shortfall.too_little == shortest - 1
