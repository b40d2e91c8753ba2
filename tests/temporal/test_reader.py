"""What the reader makes of temporal PDDL, what it refuses, and that the writer gives it back."""

from fractions import Fraction

import pytest

from museplan import InputError, UnsupportedError, domain_text, parse_task, problem_text, validate
from museplan.pddl.durative import Moment
from museplan.pddl.writer import text, timed_initial_text
from tests.support import task_of
from tests.temporal.random_tasks import random_task
from tests.temporal.tiny_tasks import DECLARATIONS, action, task_with


def read_action(**parts):
    (durative,) = task_with(action(**parts)).durative_actions
    return durative


@pytest.mark.parametrize(
    ("written", "constraints"),
    [
        ("( = ?duration 5)", ["at start (= ?duration 5)"]),
        ("(>= (f) ?duration)", ["at start (<= ?duration (f))"]),
        ("()", ["at start (>= ?duration 0)"]),
        (
            "(and (>= ?duration 1) (at end (<= ?duration (f))))",
            ["at start (>= ?duration 1)", "at end (<= ?duration (f))"],
        ),
    ],
)
def test_durations(written, constraints):
    found = read_action(duration=written).duration
    assert [f"{each.moment} {text(each.comparison)}" for each in found] == constraints


def test_conditions_are_gathered_by_their_moments():
    written = (
        "(at end (q)) (at start(and (p) (q))) (over all (< ?duration (f))) (at start (not (p)))"
    )
    assert list(map(text, read_action(condition=written).condition)) == [
        "(and (p) (q) (not (p)))",
        "(< ?duration (f))",
        "(q)",
    ]


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ("(at end (and (p) (not (q))))", "(at end (p)) (at end (not (q)))"),
        ("(at end (when (p) (q)))", "(when (at end (p)) (at end (q)))"),
        ("(at start (forall (?x) (p)))", "(forall (?x) (at start (p)))"),
    ],
)
def test_an_effect_may_have_its_moment_outside(written, meant):
    assert read_action(effect=written) == read_action(effect=meant)


@pytest.mark.parametrize(
    ("amount", "rate"),
    [
        ("#t", "1"),
        ("(* 2 #t)", "2"),
        ("(* #T (g))", "(g)"),
        ("(* (g) (* #t 3))", "(* (g) 3)"),
        ("(/ #t 60)", "(/ 1 60)"),
        ("(- #t)", "(- 0 1)"),
        ("(+ (* #t 2) (* (g) #t))", "(+ 2 (g))"),
    ],
)
def test_any_amount_in_proportion_to_time_gives_a_rate(amount, rate):
    (effect,) = read_action(effect=f"(increase (f) {amount})").effects
    assert (effect.moment, text(effect.update.amount)) == (Moment.OVER_ALL, rate)


def test_timed_initials_are_put_in_order():
    task = task_with(init="(= (f) 0) (at 10 (and (not (p)) (q))) (at 2.5 (= (f) 3)) (at 0 (p))")
    assert list(map(timed_initial_text, task.timed_initials)) == [
        "(at 0 (p))",
        "(at 2.5 (= (f) 3))",
        "(at 10 (not (p)))",
        "(at 10 (q))",
    ]


def test_a_predicate_may_be_called_at_and_objects_start_and_end():
    task = task_of(
        """(:constants start end) (:predicates (at ?x))
        (:durative-action go :duration (= ?duration 1.5) :condition (at start (at start))
          :effect (and (at start (not (at start))) (at end (at end))))""",
        "(:init (at start) (at 9 (at start))) (:goal (and (at end) (at start)))",
    )
    assert validate(task, "0: (go) [1.5]").value == Fraction("1.5")


@pytest.mark.parametrize(
    ("slip", "meant", "guess"),
    [
        (action(condition="(overall (p))"), action(condition="(over all (p))"), "as 'over all'"),
        (action(effect="(at-end (p))"), action(effect="(at end (p))"), "'at-end' as 'at end'"),
        (action(duration="2"), action(), "a bare number"),
    ],
)
def test_a_slip_with_one_meaning_is_read_with_a_warning(slip, meant, guess):
    task = task_with(slip)
    assert task == task_with(meant)
    assert guess in task.warnings[0]


def refusal(domain="", init="", goal="()"):
    """The error for a task that has `domain` on line 3 of one file, and `init` on that of the other."""
    with pytest.raises(InputError) as caught:
        task_of(f"{DECLARATIONS}\n{' '.join(domain.split())}", f"(:init\n{init}) (:goal {goal})")
    assert caught.value.place.file == ("<domain>" if domain else "<problem>")
    assert caught.value.place.line == 3
    return caught.value


@pytest.mark.parametrize(
    ("domain", "cause"),
    [
        (action().replace(":condition", ":precondition"), "has a :condition, not a :precondition"),
        (action().replace(":durative-action", ":action"), "must be a :durative-action"),
        ("(:durative-action a :effect (at end (p)))", "'a' has no :duration"),
        ("(:action a :precondition (at end (p)))", "'at end' has a meaning only in a :durative"),
        ("(:action a :effect (at start (p)))", "'at start' has a meaning only in a :durative"),
        ("(:action a :effect (increase (f) ?duration))", "only in a durative action"),
        ("(:action a) " + action(), "a second action named 'a'"),
        (action(duration="(= ?time 2)"), "expected a duration such as (= ?duration 5)"),
        (action(duration="(= ?duration (* 2 ?duration))"), "on only one side"),
        (action(condition="(p)"), "must say when: expected (at start ...), (over all ...)"),
        (action(condition="(not (at start (p)))"), "as in (at start (not ...))"),
        (action(condition="(or (at start (p)) (at end (q)))"), "'or' must stand inside"),
        (action(condition="(at start (p) (q))"), "is 'and' missing?"),
        (action(condition="(at start (over all (p)))"), "'over all' stands inside another"),
        (action(effect="(p)"), "must say when: expected (at start ...), (at end ...)"),
        (action(effect="(increase (f) 1)"), "must say when"),
        (action(effect="(not (at start (p)))"), "'not' must stand inside"),
        (action(effect="(over all (p))"), "an effect happens at start or at end"),
        (action(effect="(over all (increase (f) #t))"), "(* #t RATE)) with no moment"),
        (action(effect="(at end (increase (f) #t))"), "'#t' belongs in an increase or decrease"),
        (action(effect="(at end (assign ?duration 1))"), "'assign' needs a function to change"),
        (action(effect="(when (p) (at end (q)))"), "must say when"),
        (action(effect="(at end (when (at start (p)) (q)))"), "write (when (at start CONDITION)"),
        (action(effect="(when (at end (p)) (at start (q)))"), "only an effect at end can depend"),
        ("(:derived (q) (p))" + action(effect="(at end (q))"), "'q' is derived"),
    ],
)
def test_a_faulty_action_is_refused_with_its_line_and_cause(domain, cause):
    error = refusal(domain)
    assert cause in error.cause
    assert not isinstance(error, UnsupportedError)


@pytest.mark.parametrize(
    ("init", "cause"),
    [
        ("(at -1 (p))", "expected a time of at least 0"),
        ("(at 9:30 (p))", "expected a time of at least 0"),
        ("(at 1 (p) (q))", "'at' takes 2 arguments, not 3"),
        ("(at 1 (increase (f) 1))", "expected a fact, (not FACT) or (= (function) value)"),
        ("(at 1 (p)) (at 1.0 (not (p)))", "(p) is set in two ways at time 1"),
        ("(at 1 (= (f) (g)))", "must be a number"),
    ],
)
def test_a_faulty_timed_initial_is_refused_with_its_line_and_cause(init, cause):
    assert cause in refusal(init=init).cause


FLOW = "(increase (f) #t)"


@pytest.mark.parametrize(
    ("parts", "construct"),
    [
        ({"domain": "(:process a :effect (increase (f) #t))"}, "processes"),
        ({"domain": "(:event a :effect (p))"}, "events"),
        ({"domain": "(:constraints (always (p)))"}, "trajectory constraints"),
        ({"goal": "(at end (p))"}, "trajectory constraints (at end)"),
        ({"goal": "(within 5 (p))"}, "trajectory constraints (within)"),
        ({"domain": action(condition="(preference x (at start (p)))")}, "preferences other than"),
        ({"domain": action(effect="(increase (f) (* #t #t))")}, "non-linear continuous"),
        ({"domain": action(effect="(increase (f) (/ 1 #t))")}, "non-linear continuous"),
        ({"domain": action(effect="(increase (f) (+ #t 1))")}, "non-linear continuous"),
        ({"domain": action(effect=f"{FLOW} (increase (g) (* #t (f)))")}, "a rate that itself"),
        ({"domain": action("a", "(over all (< (* (f) (f)) 9))", FLOW)}, "not linear in time"),
        ({"domain": action("a", "(over all (< (/ 1 (f)) 9))", FLOW)}, "not linear in time"),
        ({"domain": "(:derived (p) (> (f) 1))" + action(effect=FLOW)}, "derived predicates that"),
    ],
)
def test_other_dialects_are_unsupported_with_construct_and_line(parts, construct):
    error = refusal(**parts)
    assert isinstance(error, UnsupportedError)
    assert construct in error.cause


def test_written_tasks_read_back_the_same():
    for task in [*map(random_task, range(60)), task_with(action(duration="()"))]:
        assert parse_task(domain_text(task), problem_text(task)) == task
