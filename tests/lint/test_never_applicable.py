"""Actions that can never apply, and goals that can never hold."""

import pytest

from museplan import TimedStep, validate
from tests.lint.support import NO_GROUNDING, messages
from tests.support import task_of

NAMES = "(:constants a b) (:predicates (p ?x) (q) (fixed)) (:functions (f) (g))"


def reasons(domain, problem=None, **options):
    found = messages("never-applicable", domain, problem, **options)
    return [message.removeprefix("the action ") for message in found]


def action(precondition):
    return f"{NAMES} (:action go :parameters (?x ?y) :precondition {precondition} :effect (q))"


def durative(condition, effect="(at end (q))", duration="2"):
    return f"""{NAMES} (:durative-action go :parameters (?x ?y) :duration (= ?duration {duration})
        :condition (and {condition}) :effect (and {effect}))"""


@pytest.mark.parametrize(
    ("precondition", "reason"),
    [
        ("(and (p ?x) (q) (not (p ?x)))", "both (p ?x) and (not (p ?x))"),
        ("(and (q) (not (or (p ?y) (q))))", "both (q) and (not (q))"),
        ("(and (> (f) 5) (< (f) 3))", "both (> (f) 5) and (< (f) 3)"),
        ("(and (>= (f) 3) (> 3 (f)))", "both (>= (f) 3) and (> 3 (f))"),
        ("(and (< (f) (g)) (not (>= (g) (f))))", "both (< (f) (g)) and (not (>= (g) (f)))"),
        ("(not (= ?x ?x))", "(not (= ?x ?x)), which is never true"),
        ("(= a b)", "(= a b), which is never true"),
        ("(< 2 1)", "(< 2 1), which is never true"),
    ],
)
def test_a_contradiction_is_found_without_a_problem(precondition, reason):
    assert reasons(action(precondition)) == [f"'go' can never apply: it needs {reason}"]


@pytest.mark.parametrize(
    "precondition",
    [
        "(and (p ?x) (not (p ?y)))",
        "(or (q) (not (q)))",
        "(and (> (f) 3) (< (f) 4))",
        "(and (>= (f) 3) (<= (f) 3))",
        "(and (> (f) 5) (< (g) 3))",
        "(and (= ?x a) (not (= a b)) (fixed))",
    ],
)
def test_a_condition_that_some_problem_can_satisfy_is_no_contradiction(precondition):
    assert reasons(action(precondition)) == []


def test_only_a_static_fact_must_agree_between_the_moments_of_a_step():
    assert reasons(durative("(at start (not (q))) (at end (q))")) == []
    assert reasons(durative("(at start (not (fixed))) (at end (fixed))")) == [
        "'go' can never apply: it needs both (fixed) and (not (fixed))"
    ]


def test_a_start_may_not_delete_what_the_step_needs_over_all():
    assert reasons(durative("(over all (p ?x))", "(at start (not (p ?x)))")) == [
        "'go' can never apply: it needs (p ?x) over all, but deletes it at start"
    ]


@pytest.mark.parametrize(
    ("effect", "duration"),
    [("(at start (not (p ?x)))", 0), ("(at start (not (p ?x))) (at start (p ?y))", 2)],
)
def test_it_may_if_it_takes_no_time_or_adds_the_fact_again(effect, duration):
    domain = durative("(over all (p ?x))", effect, duration)
    task = task_of(domain, "(:init (p a)) (:goal (and))")
    assert validate(task, [TimedStep("go", ("a", "a"), 0, duration)]).valid
    assert reasons(domain) == []


def test_what_only_a_contradictory_action_adds_is_out_of_reach():
    domain = action("(and (p ?x) (not (p ?x)))")
    domain += "(:action set :effect (p a)) (:action then :precondition (q) :effect (fixed))"
    problem = "(:init) (:goal (fixed))"
    lack = "but :init has no such fact, and no action that can apply adds one"
    assert reasons(domain, problem)[1] == f"'then' can never apply: it needs (q), {lack}"
    assert messages("no-plan", domain, problem) == [
        f"the goal can never hold: it needs (fixed), {lack}"
    ]


def test_a_goal_that_contradicts_itself_is_a_proof():
    assert messages("no-plan", action("(and)"), "(:init) (:goal (and (q) (not (q))))") == [
        "the goal can never hold: it needs both (q) and (not (q))"
    ]


def test_grounding_finds_what_predicates_alone_do_not_show():
    domain, problem = action("(and (p ?x) (> (f) 3))"), "(:init (p a) (= (f) 2)) (:goal (q))"
    (reason,) = reasons(domain, problem)
    assert "(> (f) 3)" in reason
    assert reasons(domain, problem, budget=NO_GROUNDING) == []


@pytest.mark.parametrize(
    ("precondition", "reason"),
    [
        ("(fixed)", "it needs (fixed), but :init has no such fact"),
        ("(not (p a))", "it needs (not (p a)), but :init has that fact"),
        ("(or (fixed) (> (f) 0))", "it needs (fixed)"),
        ("(> (f) 0)", "it reads (f), which never has a value"),
        ("(exists (?v - van) (p ?v))", "it needs an object of the type 'van'"),
    ],
)
def test_a_task_too_large_to_ground_is_judged_by_its_predicates(precondition, reason):
    domain = "(:types van)" + action(precondition)
    problem = "(:init (p a)) (:goal (q))"
    (found,) = reasons(domain, problem, budget=NO_GROUNDING)
    assert found.startswith(f"'go' can never apply: {reason}")
    assert messages("no-plan", domain, problem, NO_GROUNDING)


def test_the_end_of_a_step_may_need_what_its_start_or_a_timed_literal_adds():
    domain = durative("(at end (p ?x)) (over all (fixed))", "(at start (p ?x)) (at end (q))")
    assert messages("n", domain, "(:init (at 1 (fixed))) (:goal (q))", NO_GROUNDING) == []
    assert len(messages("n", domain, "(:init) (:goal (q))", NO_GROUNDING)) == 2


def test_after_five_actions_the_rest_share_a_warning():
    actions = " ".join(f"(:action a{n} :precondition (fixed) :effect (q))" for n in range(12))
    *explained, rest = reasons(NAMES + actions, "(:init) (:goal (and))")
    assert len(explained) == 5
    assert rest == "the actions 'a5', 'a6', 'a7', 'a8', 'a9' and 2 more can never apply either"
