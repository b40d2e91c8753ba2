from itertools import combinations
from math import inf
from random import Random

import pytest

from museplan.ground.diagnosis.conflicts import smallest_conflict
from museplan.ground.diagnosis.explanation import explanations
from museplan.ground.diagnosis.trials import StateSpace
from museplan.ground.diagnosis.wording import Remark
from museplan.pddl.places import Places
from museplan.pipeline.trials import PlannerTrials
from museplan.runtime.settings import Settings
from tests.diagnosis.post import goal, post, without
from tests.diagnosis.support import explain, trials_for
from tests.support import task_of


def test_two_goals_that_exclude_each_other_are_named_without_the_rest():
    message = explain(post(goal("(lies box oak) (van-at v1 ash) (van-at v1 elm)")))
    assert message == (
        "<problem>:7: no plan reaches the goals (van-at v1 ash) and (van-at v1 elm) together,"
        " though each alone can be reached"
    )


def test_a_conflict_from_a_road_with_no_way_back_gets_that_road():
    message = explain(post(without("(road oak elm)"), goal("(lies box oak) (van-at v1 ash)")))
    assert message.endswith("adding (road oak elm) to :init gives a plan")


class TrialsOfALargeTask(PlannerTrials):
    def state_space(self):
        return StateSpace([], is_complete=False)


@pytest.mark.parametrize("seed", range(10))
def test_the_conflict_is_a_smallest_one_whether_or_not_the_states_can_be_listed(seed):
    random = Random(seed)
    prices = {f"i{number}": random.randint(1, 9) for number in range(5)}
    money = random.randint(4, sum(prices.values()) - 1)
    task = task_of(
        """(:predicates (has ?i)) (:functions (money) (price ?i))
        (:action buy :parameters (?i) :precondition (and (not (has ?i)) (>= (money) (price ?i)))
          :effect (and (has ?i) (decrease (money) (price ?i))))""",
        f"""(:objects {" ".join(prices)})
        (:init (= (money) {money}) {" ".join(f"(= (price {i}) {p})" for i, p in prices.items())})
        (:goal (forall (?i) (has ?i)))""",
    )
    too_dear = [
        set(items)
        for size in range(1, 6)
        for items in combinations(prices, size)
        if sum(map(prices.get, items)) > money
    ]
    listing = trials_for(task)
    for trials in (listing, TrialsOfALargeTask(task, listing.settings, listing.deadline)):
        conflict = {atom.args[0] for atom in smallest_conflict(task, trials)}
        assert conflict in too_dear
        assert len(conflict) == len(too_dear[0])


class TrialsThatProveNothing(TrialsOfALargeTask):
    def solve(self, task):
        return super().solve(task)._replace(is_unsolvable=False)


def test_no_conflict_is_claimed_without_a_proof():
    task = post(goal("(lies box oak) (van-at v1 ash) (van-at v1 elm)"))
    assert smallest_conflict(task, TrialsThatProveNothing(task, Settings(), inf)) is None


def test_states_that_there_was_no_time_to_list_are_not_called_complete():
    assert not PlannerTrials(post(), Settings(), deadline=0).state_space().is_complete


def test_a_repair_that_is_neither_confirmed_nor_refuted_is_only_suspected():
    task = post(without("(road oak elm)"), goal("(van-at v1 ash) (van-at v1 elm)"))
    trials = TrialsThatProveNothing(task, Settings(), inf)
    *_, remarks = explanations(task, Places(task), trials, Remark("a proof"), is_proven=True)
    assert remarks[-1].text.startswith("perhaps the task lacks (road oak elm), but there was no")
