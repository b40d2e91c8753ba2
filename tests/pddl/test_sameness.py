"""Renaming and reordering keep a task the same, and an edit of its meaning never does."""

import re
from dataclasses import replace

import pytest

from museplan import parse_task, solve
from museplan.pddl.formula import Atom, Exists, Variable
from museplan.pddl.sameness import same_domain, same_problem
from tests.support import ROOT, task_of

DOMAIN = """
(:types big - thing)
(:constants home - thing)
(:predicates (p ?a - thing) (q ?a - thing) (link ?a ?b - thing) (near ?a ?b - thing))
(:functions (f ?a - thing) (cost))
(:derived (near ?r ?s - thing) (exists (?m - thing) (and (link ?r ?m) (link ?m ?s))))
(:derived (near ?t ?u - thing) (link ?t ?u))
(:action go
  :parameters (?x ?y - thing)
  :precondition (and (link ?x ?y) (< (f ?x) 3)
                     (or (p ?y) (forall (?z - thing) (and (q ?z) (near ?z ?x)))))
  :effect (and (not (p ?x)) (increase (cost) (- (f ?x) (f ?y)))
               (forall (?v ?w - thing) (when (and (link ?v ?w) (q ?y)) (p ?w)))))
"""
PROBLEM = """
(:objects one two - thing)
(:init (link one two) (= (f one) 1) (= (cost) 0))
(:goal (and (p two) (forall (?g - thing) (exists (?h - thing) (and (link ?g ?h) (q ?h))))
            (forall (?k - thing) (preference all (near ?k home)))))
(:metric minimize (+ (cost) (is-violated all)))
"""
TASK = task_of(DOMAIN, PROBLEM)


def edited(text, old, new):
    assert old in text
    return text.replace(old, new)


def renamed(text):
    return re.sub(r"\?(\w+)", r"?new-\1", text)


def test_all_variables_may_be_renamed():
    other = task_of(renamed(DOMAIN), renamed(PROBLEM))
    assert same_domain(TASK, other)
    assert same_problem(TASK, other)


def test_two_variables_may_trade_names_throughout():
    traded = DOMAIN.replace("?x", "?0").replace("?y", "?x").replace("?0", "?y")
    assert same_domain(TASK, task_of(traded, PROBLEM))


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("?z", "?y"),  # It shadows a parameter that its body does not use.
        ("?v", "?x"),
        ("(link ?x ?y) (< (f ?x) 3)", "(< (f ?x) 3) (link ?x ?y)"),
        ("(q ?z) (near ?z ?x)", "(near ?z ?x) (q ?z)"),
        ("(link ?v ?w) (q ?y)", "(q ?y) (link ?v ?w)"),
        ("(link ?r ?m) (link ?m ?s)", "(link ?m ?s) (link ?r ?m)"),
        ("(or (p ?y)", "(or (and (p ?y) (p ?y))"),
        (
            "(not (p ?x)) (increase (cost) (- (f ?x) (f ?y)))",
            "(increase (cost) (- (f ?x) (f ?y))) (not (p ?x))",
        ),
    ],
)
def test_a_harmless_edit_keeps_the_domain(old, new):
    assert same_domain(TASK, task_of(edited(DOMAIN, old, new), PROBLEM))


def test_the_rules_of_a_stratum_may_stand_in_any_order():
    (rules,) = TASK.strata
    assert same_domain(TASK, replace(TASK, strata=(rules[::-1],)))


@pytest.mark.parametrize(
    ("old", "new"),
    [
        # Swapped variables.
        ("(?x ?y - thing)", "(?y ?x - thing)"),
        ("(link ?x ?y)", "(link ?y ?x)"),
        ("(near ?z ?x)", "(near ?x ?z)"),
        ("(link ?v ?w)", "(link ?w ?v)"),
        ("(near ?r ?s - thing)", "(near ?s ?r - thing)"),
        ("(- (f ?x) (f ?y))", "(- (f ?y) (f ?x))"),
        # A quantifier captures an outer variable.
        ("?z", "?x"),
        ("?v", "?y"),
        ("?m", "?r"),
        # Another term or type.
        ("(p ?w)", "(p ?v)"),
        ("(p ?y)", "(p home)"),
        ("(?x ?y - thing)", "(?x ?y - big)"),
        ("(?z - thing)", "(?z - big)"),
        ("(?v ?w - thing)", "(?v ?w - big)"),
        ("big - thing", "big thing"),
        ("(q ?a - thing)", "(q ?a)"),
        ("(f ?a - thing)", "(f ?a)"),
        # Another name, operator or number.
        (":action go", ":action run"),
        ("(q ?z)", "(p ?z)"),
        ("(forall (?z", "(exists (?z"),
        ("(or (p ?y)", "(and (p ?y)"),
        ("(not (p ?x))", "(p ?x)"),
        ("(< (f ?x) 3)", "(<= (f ?x) 3)"),
        ("(< (f ?x) 3)", "(< (f ?x) 4)"),
        ("(increase", "(decrease"),
        # An update that stands twice is applied twice.
        ("(not (p ?x))", "(not (p ?x)) (increase (cost) (- (f ?x) (f ?y)))"),
    ],
)
def test_an_edit_of_the_meaning_changes_the_domain(old, new):
    other = task_of(edited(DOMAIN, old, new), PROBLEM)
    assert not same_domain(TASK, other)
    assert not same_domain(other, TASK)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("(link ?g ?h) (q ?h)", "(q ?h) (link ?g ?h)"),
        ("(+ (cost) (is-violated all))", "(+ (is-violated all) (* 1 (cost)) 0)"),
    ],
)
def test_a_harmless_edit_keeps_the_problem(old, new):
    assert same_problem(TASK, task_of(DOMAIN, edited(PROBLEM, old, new)))


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("(link ?g ?h)", "(link ?h ?g)"),
        ("?h", "?g"),
        ("(near ?k home)", "(near home ?k)"),
        ("one two - thing", "one two three - thing"),
        ("(link one two)", "(link two one)"),
        ("(f one) 1", "(f one) 2"),
        ("minimize", "maximize"),
        ("(+ (cost)", "(+ (* 2 (cost))"),
    ],
)
def test_an_edit_of_the_meaning_changes_the_problem(old, new):
    other = task_of(DOMAIN, edited(PROBLEM, old, new))
    assert not same_problem(TASK, other)
    assert not same_problem(other, TASK)


def test_metrics_that_are_not_linear_are_never_the_same():
    squared = task_of(DOMAIN, edited(PROBLEM, "(+ (cost)", "(+ (* (cost) (cost))"))
    assert not same_problem(squared, squared)


def test_a_shadowed_variable_keeps_its_level():
    """The reader renames a variable that shadows another, but a program need not."""

    def with_goal(names, args):
        goal = Atom("link", args)
        for name in reversed(names):
            goal = Exists((Variable(name),), goal)
        return replace(TASK, goal=goal)

    shadowing = with_goal(["?a", "?a", "?b"], ("?a", "?b"))
    assert same_problem(shadowing, with_goal(["?a", "?b", "?c"], ("?b", "?c")))
    assert not same_problem(shadowing, with_goal(["?a", "?b", "?c"], ("?a", "?c")))
    assert not same_problem(shadowing, with_goal(["?a", "?a", "?b"], ("?b", "?b")))


def test_a_search_with_renamed_variables_is_solved_by_exact():
    domain = (ROOT / "domains/search/domain.pddl").read_text()
    problem = (ROOT / "domains/search/corridor.pddl").read_text()
    result = solve(parse_task(renamed(domain), problem))
    assert (result.status, result.planner, float(result.value)) == ("optimal", "exact", 0.5775)
