from functools import partial
from random import Random

import pytest

from museplan import solve, validate
from museplan.ground.conditions import FALSE
from museplan.ground.grounder import ground
from museplan.planners.exhaustive import search
from museplan.planners.incumbent import Incumbent, ground_and_solve
from museplan.planners.patterns import solver
from museplan.planners.patterns.bounds import bounds_of
from museplan.planners.patterns.encoding import Encoding, Rolling
from museplan.planners.patterns.layers import Layering
from museplan.planners.patterns.operators import operator_of
from museplan.planners.patterns.ordering import pattern_of
from tests.random_tasks import counter_task, optimum, random_task
from tests.support import case, task_of


def run(task, first_only=True):
    """Return the outcome and the last plan. The validator must accept every plan."""
    plans = []
    outcome = ground_and_solve(
        plans.append, "museplan.planners.patterns.solver:solve", task, 0, first_only
    )
    assert all(validate(task, plan).valid for plan in plans)
    return outcome, plans[-1] if plans else None


def plan_of(task):
    outcome, plan = run(task)
    assert outcome.status == "solved"
    return [step.action for step in plan]


def best_value(task):
    outcome, plan = run(task, first_only=False)
    assert outcome.status == "solved"
    assert outcome.value == validate(task, plan).value
    return outcome.value


def refusal(task):
    outcome, plan = run(task)
    assert (outcome.status, plan) == ("unsupported", None)
    return outcome.message


def numbers_task(actions, goal, x=0, y=0, metric=""):
    return task_of(
        f"(:predicates (p) (q) (done)) (:functions (x) (y) (total-cost)) {actions}",
        f"(:init (= (x) {x}) (= (y) {y}) (= (total-cost) 0)) (:goal {goal}) {metric}",
    )


def finish_when(condition):
    """Behind a precondition, a number shows no gap to narrow: one formula must do it all."""
    return f"(:action finish :precondition {condition} :effect (done))"


COUNT = "(:action count :effect (increase (x) 1))"


def test_the_pipeline_runs_it_by_name():
    result = solve(numbers_task(COUNT, "(>= (x) 300)"), planner="patterns")
    assert (result.status, result.value, result.bound) == ("solved", 300, None)


def test_an_action_is_repeated_thousands_of_times():
    task = numbers_task(COUNT + finish_when("(= (x) 3000)"), "(done)")
    assert plan_of(task) == ["count"] * 3000 + ["finish"]


def test_a_first_plan_is_at_most_twice_as_long_as_its_pattern_needs():
    actions = COUNT + "(:action back :effect (decrease (x) 1))" + finish_when("(= (x) 40)")
    assert len(plan_of(numbers_task(actions, "(done)"))) <= 2 * 41


def test_an_amount_that_another_action_sets_is_repeated():
    actions = """(:action go :effect (increase (x) (y)))
        (:action start :precondition (= (y) 0) :effect (assign (y) 7))"""
    plan = plan_of(numbers_task(actions + finish_when("(= (x) 1400)"), "(done)"))
    assert plan.count("go") >= 200


def test_a_conditional_effect_is_repeated_while_it_fires():
    actions = "(:action switch :effect (p)) (:action go :effect (when (p) (increase (x) 0.5)))"
    plan = plan_of(numbers_task(actions + finish_when("(= (x) 100)"), "(done)"))
    assert plan[plan.index("switch") :].count("go") == 200


@pytest.mark.parametrize(
    "go",
    [
        ":precondition (< (x) 5) :effect (increase (x) 1)",
        ":precondition (or (< (x) 5) (> (x) 6)) :effect (increase (x) 1)",
        ":precondition (> (* (- (x) 5) (- (x) 5)) 0) :effect (increase (x) 1)",
        ":precondition (not (p)) :effect (and (p) (increase (x) 1))",
        ":effect (when (< (x) 5) (increase (x) 1))",
        ":precondition (< (x) 9) :effect (increase (x) (+ (x) 1))",
    ],
    ids=["last", "disjunction", "square", "literal", "condition", "amount"],
)
def test_repeating_never_jumps_over_what_stops_an_action(go):
    """x never is 9, but would be if the first repetition stood for all."""
    task = ground(numbers_task(f"(:action go {go})", "(= (x) 9)"))
    operators = [operator_of(action) for action in task.actions]
    encoding = Encoding(task.initial, set(operators[0].causes), bounds_of(task), Rolling(100, 6), 0)
    encoding.extend(operators)
    assert task.goal != FALSE
    assert encoding.solve(encoding.holds(task.goal), seconds=60) is False


def test_non_linear_effects_are_taken():
    actions = """(:action square :precondition (< (x) 100) :effect (assign (x) (* (x) (x))))
        (:action share :effect (assign (y) (/ 162 (x))))"""
    assert plan_of(numbers_task(actions, "(= (y) 2)", x=3)).count("square") >= 2


def test_a_gap_is_narrowed_over_more_rounds_than_any_pattern_has():
    actions = """(:action fill :precondition (not (p)) :effect (p))
        (:action pour :precondition (p) :effect (and (not (p)) (increase (x) 1)))"""
    assert plan_of(numbers_task(actions, "(>= (x) 50)")).count("pour") >= 50


def test_a_subgoal_that_was_met_too_early_is_undone():
    """Sealing is one step away, and for good. Filling takes several passes, and comes first."""
    actions = """(:action seal :effect (done))
        (:action fetch :precondition (not (p)) :effect (p))
        (:action pour :precondition (and (p) (not (done))) :effect (and (not (p)) (increase (x) 1)))
        (:action check :precondition (>= (x) 6) :effect (q))"""
    plan = plan_of(numbers_task(actions, "(and (done) (q))"))
    assert plan[: plan.index("seal")].count("pour") >= 6


def test_derived_predicates_are_written_out():
    rules = "(:derived (p) (>= (x) 70)) (:derived (q) (and (p) (not (> (x) 70))))"
    assert plan_of(numbers_task(rules + COUNT, "(q)")) == ["count"] * 70


def test_a_recursive_derived_predicate_is_refused_by_name():
    rules = "(:derived (p) (or (> (x) 1) (q))) (:derived (q) (p))"
    assert "depends on itself" in refusal(numbers_task(rules + COUNT, "(q)"))


def test_it_gives_up_without_claiming_a_proof():
    assert "there may be one" in refusal(case("unsolvable-classical"))


def test_no_plan_is_too_long_to_validate():
    assert "longest patterns" in refusal(numbers_task(COUNT, "(>= (x) 1000000000)"))


def test_a_reward_without_end_is_taken_up_to_a_limit():
    task = numbers_task(COUNT, "(>= (x) 1)", metric="(:metric maximize (x))")
    assert best_value(task) == 10_000


def test_a_preference_is_met_if_it_is_worth_its_cost():
    actions = "(:action count :effect (and (increase (x) 1) (increase (total-cost) 1)))"
    goal = "(and (preference near (>= (x) 20)) (preference far (>= (x) 90)))"
    metric = (
        "(:metric minimize (+ (total-cost) (* 30 (is-violated near)) (* 30 (is-violated far))))"
    )
    assert best_value(numbers_task(actions, goal, metric=metric)) == 50


def test_another_planners_plan_is_improved():
    """No pattern has the 40 passes that a plan takes, so it cannot find its own."""
    actions = """(:action fill :precondition (not (p)) :effect (p))
        (:action pour :precondition (p) :effect (and (not (p)) (increase (x) 1)))"""
    task = ground(numbers_task(actions + finish_when("(>= (x) 40)"), "(done)"))
    fill, pour, finish = task.actions
    incumbent = Incumbent(task, maximises=False, first_only=False, send=lambda _: None)
    incumbent.offer([fill, pour] * 45 + [finish])
    solver.solve(incumbent, 0)
    assert incumbent.loss == 81


def test_one_pass_does_the_work_at_each_place_before_leaving_it():
    task = ground(
        task_of(
            """(:predicates (at ?p) (next ?a ?b)) (:functions (x))
            (:action go :parameters (?a ?b) :precondition (and (at ?a) (next ?a ?b))
              :effect (and (not (at ?a)) (at ?b)))
            (:action work :parameters (?a) :precondition (at ?a) :effect (increase (x) 1))""",
            "(:objects a b c) (:init (at a) (next a b) (next b c) (= (x) 0)) (:goal (> (x) 0))",
        )
    )
    operators = [operator_of(action) for action in task.actions]
    layers = Layering(operators).layers(task.initial)
    for seed in range(5):
        steps = [str(each.action.step) for each in pattern_of(operators, layers, Random(seed))]
        assert steps == ["(work a)", "(go a b)", "(work b)", "(go b c)", "(work c)"]


def test_bounds_are_as_tight_as_the_preconditions():
    actions = """(:action take :precondition (>= (* 2 (x)) 10) :effect (decrease (x) 3))
        (:action fill :effect (assign (x) 8))"""
    task = ground(numbers_task(actions, "(< (x) 3)", x=4))
    number = [fluent.name for fluent in task.variables].index("x")

    def allows(x):
        state = task.initial._replace(values=(x,) * len(task.variables))
        return all(state.satisfies(bound) for bound in bounds_of(task)[number])

    assert [x for x in range(12) if allows(x)] == [2, 3, 4, 5, 6, 7, 8]


@pytest.mark.parametrize(
    "draw", [random_task, partial(random_task, soft=True)], ids=["hard", "soft"]
)
def test_it_reaches_the_optimum_of_random_tasks(draw):
    for seed in range(10):
        task = draw(seed)
        assert best_value(task) == optimum(task), seed


def test_it_reaches_the_optimum_of_random_counters():
    for seed in range(8):
        task = counter_task(seed)
        plans = []
        assert search(plans.append, task).status == "optimal"
        assert best_value(task) == validate(task, plans[-1]).value, seed
