"""The analysis of metrics, on which the planners' proofs rest."""

from dataclasses import replace
from fractions import Fraction
from itertools import islice

import pytest

from museplan import Status, solve, validate
from museplan.pddl.formula import TOTAL_TIME, TRUE, Fluent
from museplan.pddl.metric import action_costs, linear_loss, read_functions
from museplan.pddl.validator import bound_steps
from tests.random_tasks import executable_plans, random_task
from tests.support import task_of

X = Fluent("x")
Y = Fluent("y")


def task_with(metric="minimize (x)", effect="(increase (x) 1) (increase (y) 1)", goal="()"):
    """A task with one action. (three) is static, and (unset) has no value."""
    return task_of(
        f"""(:predicates (p)) (:functions (x) (y) (z) (three) (unset))
        (:action a :effect (and {effect}))""",
        f"""(:init (= (x) 5) (= (y) 1) (= (z) 1) (= (three) 3))
        (:goal {goal}) (:metric {metric})""",
    )


def roads(function, effect, metric):
    """From a to c: one road of length 100, or two of 1 and 2. The road back has no length."""
    return task_of(
        f"""(:predicates (at ?p) (road ?p ?q)) (:functions {function} (length ?p ?q))
        (:action go :parameters (?from ?to) :precondition (and (at ?from) (road ?from ?to))
          :effect (and (not (at ?from)) (at ?to) ({effect} {function} (length ?from ?to))))""",
        f"""(:objects a b c)
        (:init (at a) (road a c) (road a b) (road b c) (road c a) (= {function} 0)
               (= (length a c) 100) (= (length a b) 1) (= (length b c) 2) (= (length b b) -1))
        (:goal (at c)) {metric}""",
    )


LENGTHS = {("a", "c"): 100, ("a", "b"): 1, ("b", "c"): 2}


@pytest.mark.parametrize(
    ("metric", "loss"),
    [
        ("minimize (+ (x) (x) 4)", {X: 2, None: 4}),
        ("maximize (- (x) (y))", {X: -1, Y: 1}),
        ("minimize (* (three) (x) 0.1)", {X: Fraction(3, 10)}),
        ("minimize (/ (+ (x) 1) (three))", {X: Fraction(1, 3), None: Fraction(1, 3)}),
        ("minimize (- (total-time))", {TOTAL_TIME: -1, None: 0}),
        ("minimize (- (x) (x))", {X: 0}),
    ],
)
def test_a_linear_metric_becomes_exact_coefficients_to_minimise(metric, loss):
    assert linear_loss(task_with(metric)) == loss


@pytest.mark.parametrize(
    "expression",
    [
        "(* (x) (y))",
        "(/ 1 (x))",
        "(/ (x) (+ (y) 1))",
        "(/ (x) (- (three) 3))",
        "(* (x) (total-time))",
    ],
)
def test_any_other_metric_has_no_linear_loss(expression):
    assert linear_loss(task_with(f"minimize {expression}")) is None


@pytest.mark.parametrize(
    ("metric", "effect", "cost"),
    [
        ("minimize (x)", "(increase (x) 0)", 0),
        ("minimize (x)", "(increase (x) 0.1) (increase (x) 0.2)", Fraction(3, 10)),
        ("minimize (x)", "(increase (x) 1e30) (decrease (x) 1)", 10**30 - 1),
        ("maximize (x)", "(decrease (x) (three))", 3),
        ("minimize (+ (x) (* 2 (total-time)))", "(decrease (x) 1)", 1),
        ("minimize (x)", "(increase (x) 1) (assign (y) (x))", 1),
    ],
)
def test_an_actions_cost_is_what_it_adds_to_the_loss(metric, effect, cost):
    assert action_costs(task_with(metric, effect))["a"].table == {(): cost}


@pytest.mark.parametrize(
    ("metric", "effect"),
    [
        ("minimize (x)", "(decrease (x) 1e-30)"),
        ("maximize (x)", "(increase (x) 1)"),
        ("maximize (total-time)", ""),
        ("minimize (x)", "(assign (x) 9)"),
        ("maximize (x)", "(scale-up (x) 2)"),
        ("minimize (x)", "(when (p) (increase (x) 1))"),
        ("minimize (x)", "(forall (?o) (increase (x) 1))"),
        ("minimize (x)", "(increase (x) (y)) (increase (y) 1)"),
    ],
)
def test_a_negative_or_varying_change_is_no_cost(metric, effect):
    assert action_costs(task_with(metric, effect)) is None


def test_violations_are_no_action_costs():
    task = task_with("minimize (is-violated wanted)", goal="(preference wanted (p))")
    assert action_costs(task) is None


def test_only_actions_that_can_be_applied_are_priced():
    task = roads("(driven)", "increase", "(:metric minimize (driven))")
    assert action_costs(task)["go"].table == LENGTHS


def test_a_declared_total_time_is_priced_by_its_effects():
    task = roads("(total-time)", "increase", "(:metric minimize (total-time))")
    assert action_costs(task)["go"].table == LENGTHS


def test_a_declared_total_time_that_falls_is_no_cost():
    task = roads("(total-time)", "decrease", "(:metric minimize (total-time))")
    assert action_costs(task) is None


def test_without_a_metric_each_step_costs_one_whatever_is_declared():
    task = roads("(total-time)", "increase", metric="")
    assert action_costs(task)["go"].table == {(): 1}


def test_the_optimum_of_a_declared_total_time_is_not_the_shortest_plan():
    task = roads("(total-time)", "increase", "(:metric minimize (total-time))")
    result = solve(task, planner="fast-downward", mode="optimal")
    assert (result.status, result.value) == (Status.OPTIMAL, 3)


def cost_of_plan(task, costs, plan):
    total = 0
    for action, binding in bound_steps(task, plan):
        cost = costs[action.name]
        args = tuple(binding[parameter.name] for parameter in cost.parameters)
        total += cost.table[args]
    return total


def test_on_random_tasks_a_plans_loss_grows_by_just_its_costs():
    plans_compared = 0
    for seed in range(30):
        task = replace(random_task(seed), goal=TRUE)  # Every executable plan then has a value.
        costs = action_costs(task)
        if costs is None:
            continue
        sign = -1 if task.maximises else 1
        initial_value = validate(task, ()).value
        for plan, verdict in islice(executable_plans(task), 15):
            assert sign * (verdict.value - initial_value) == cost_of_plan(task, costs, plan), seed
            plans_compared += 1
    assert plans_compared >= 100


@pytest.mark.parametrize(
    ("effect", "goal", "read"),
    [
        ("(increase (x) (y))", "()", set()),
        ("(increase (z) (x))", "(> (x) 0)", {"x"}),
        ("(increase (x) (y)) (assign (y) (z))", "(> (x) 0)", {"x", "y", "z"}),
        ("(when (> (y) 0) (p))", "()", {"y"}),
        ("", "(preference wanted (> (y) 0))", {"y"}),
        ("(increase (x) (/ 1 (y))) (assign (y) (z))", "()", {"y", "z"}),
        ("(scale-down (x) (y))", "()", {"y"}),
    ],
)
def test_a_function_is_read_if_it_reaches_a_condition_or_a_divisor(effect, goal, read):
    assert read_functions(task_with(effect=effect, goal=goal)) == read
