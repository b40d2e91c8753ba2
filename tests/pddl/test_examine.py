"""`examine` gives all errors at once, and one error for one slip."""

import pytest

from museplan import InputError, parse_task
from museplan.pddl.findings import Severity
from museplan.pddl.reader import examine
from museplan.pddl.reader.report import MAX_ERRORS
from museplan.pddl.task import SourceFile

DOMAIN = """\
(define (domain ferry)
  (:types car bank)
  (:predicates (parked ?c - car ?b - bank) (moored ?b - bank) (aboard ?c - car) (empty))
  (:functions (fuel) (width ?a ?b - bank))
  (:action sail
    :parameters (?a ?b - bank)
    :precondition (and (moored ?a) (>= (fuel) (width ?a ?b)))
    :effect (and (not (moored ?a)) (moored ?b) (decrease (fuel) (width ?a ?b))))
  (:action board
    :parameters (?c - car ?b - bank)
    :precondition (and (parked ?c ?b) (moored ?b) (empty))
    :effect (and (not (parked ?c ?b)) (not (empty)) (aboard ?c)))
  (:durative-action leave
    :parameters (?c - car ?b - bank)
    :duration (= ?duration 2)
    :condition (and (at start (aboard ?c)) (over all (moored ?b)))
    :effect (and (at start (not (aboard ?c))) (at end (and (parked ?c ?b) (empty))))))
"""
PROBLEM = """\
(define (problem morning) (:domain ferry)
  (:objects mini - car north south - bank)
  (:init (parked mini north) (moored north) (empty)
         (= (fuel) 9) (= (width north south) 2))
  (:goal (and (parked mini south) (moored south)))
  (:metric maximize (fuel)))
"""


def changed(*slips):
    """The two files, with the first occurrence of each right text made wrong."""
    both = f"{DOMAIN}\f{PROBLEM}"
    for right, wrong in slips:
        assert right in both
        both = both.replace(right, wrong, 1)
    domain, problem = both.split("\f")
    return SourceFile("d", domain), SourceFile("p", problem)


def summary(reading):
    return [(each.place.file, each.place.line, each.kind) for each in reading.findings]


def test_sound_files_give_the_task_and_no_findings():
    reading = examine(*changed())
    assert reading.task == parse_task(DOMAIN, PROBLEM)
    assert reading.findings == ()


def test_all_errors_come_at_once_in_the_order_of_the_files():
    reading = examine(
        *changed(
            ("(and (moored ?a) (>= (fuel) (width", "(and (moored ?x) (>= (feul) (widht"),
            ("(not (empty))", "(not (empty ?c))"),
            ("(over all (moored ?b))", "(over all (moored ?c))"),
            ("(parked mini north) (moored north)", "(parked mino north) (mored north)"),
            ("(moored south)", "(sometime (moored south))"),
            ("maximize", "most"),
        )
    )
    assert reading.task is None
    assert summary(reading) == [
        ("d", 7, "unknown-variable"),
        ("d", 7, "unknown-function"),
        ("d", 7, "unknown-function"),
        ("d", 12, "argument-count"),
        ("d", 16, "wrong-type"),
        ("p", 3, "unknown-object"),
        ("p", 3, "unknown-predicate"),
        ("p", 5, "unsupported"),
        ("p", 6, "syntax"),
    ]


@pytest.mark.parametrize(
    ("right", "wrong", "line", "cause"),
    [
        ("(:types car bank)", "(:types car)", 3, "unknown type 'bank'; declare it in :types"),
        ("(:types car bank)", "", 3, "the domain has no :types section"),
        ("(:types car bank)", "(:type car bank)", 2, "did you mean ':types'?"),
        ("(:functions (fuel) (width ?a ?b - bank))", "", 7, "the domain has no :functions section"),
        ("(:objects mini - car north south - bank)", "", 3, "the problem has no :objects section"),
        ("(:objects", "(:constants", 2, "belongs in the domain file, not in the problem"),
        ("(:types car bank)", "(:types car bank) (:init)", 2, "belongs in the problem file"),
        ("(moored ?b - bank)", "(mooring ?b - bank)", 7, "unknown predicate 'moored'"),
        ("(moored ?b - bank)", "(moored b - bank)", 3, "expected a variable such as ?x"),
        ("(moored ?b - bank)", "(moored ?b - car)", 7, "must be of type car"),
        ("(moored ?b - bank)", "(moored)", 7, "'moored' takes 0 arguments, not 1"),
        ("(moored ?b - bank)", "(moored ?b - )", 3, "expected a type after '-'"),
        ("(:functions (fuel)", "(:functions (fuel) - car", 4, "values are objects"),
        (":parameters (?a ?b", ":parameter (?a ?b", 6, "did you mean ':parameters'?"),
        (":parameters (?a ?b", ":parameters (?a b", 6, "expected a variable such as ?x"),
        (":parameters (?a ?b", ":vars (?a ?b", 6, "actions with :vars are not supported"),
        ("(:durative-action", "(:action", 15, "must be a :durative-action"),
        ("(:action board", "(:action leave", 13, "a second action named 'leave'"),
        (":parameters (?a ?b - bank)", ":parameters ?a ?b - bank", 6, "expected parameters in brackets"),
        (":parameters (?a ?b - bank)", ":parameters (?a - bank) (?b - bank)", 6, "in one pair of brackets"),
        ("(moored north)", "(moored north) # the ferry waits\n", 3, "in brackets, not '#'"),
        ("(:goal", "(:gaol", 5, "did you mean ':goal'?"),
        ("(and (moored ?a)", "((moored ?a)", 7, "lacks its 'and'"),
        ("(and (not (moored ?a))", "((not (moored ?a))", 8, "lacks its 'and'"),
        ("(and (at start (aboard", "((at start (aboard", 16, "lacks its 'and'"),
        ("(and (at start (not", "((at start (not", 17, "lacks its 'and'"),
        ("(and (parked mini", "((parked mini", 5, "lacks its 'and'"),
        ("(and (parked ?c ?b) (empty))", "(parked ?c ?b) (empty)", 17, "is 'and' missing?"),
        ("(and (parked ?c ?b) (moored ?b) (empty))", "(empty) (empty) (empty)", 11, "is 'and' missing?"),
        ("(not (empty))", "(when (empty) (empty) (empty))", 12, "is 'and' missing?"),
        ("(not (empty))", "((not (empty)))", 12, "these brackets are doubled"),
        ("(moored north) (empty)", "((moored north) (empty))", 3, "need no brackets around them"),
    ],
)  # fmt: skip
def test_one_slip_gives_one_error(right, wrong, line, cause):
    domain, problem = changed((right, wrong))
    (error,) = examine(domain, problem).findings
    assert error.severity is Severity.ERROR
    assert error.place.line == line
    assert cause in error.message

    with pytest.raises(InputError) as raised:
        parse_task(domain.text, problem.text, "d", "p")
    assert raised.value.place == error.place
    assert cause in raised.value.cause


def test_an_unknown_name_is_reported_at_its_first_use_with_a_count():
    (error,) = examine(*changed(("mini - car", "- car"))).findings
    assert error.place.line == 3
    assert error.message.endswith("(and 1 more like it)")


def test_an_unknown_variable_is_reported_in_each_action():
    slips = ("(not (moored ?a))", "(not (moored ?x))"), ("(aboard ?c)))", "(aboard ?x)))")
    assert summary(examine(*changed(*slips))) == [
        ("d", 8, "unknown-variable"),
        ("d", 12, "unknown-variable"),
    ]


def test_both_kinds_of_action_may_not_change_a_derived_predicate():
    rule = ("(:action sail", "(:derived (aboard ?c - car) (empty)) (:action sail")
    (error,) = examine(*changed(rule)).findings
    assert error.place.line == 12
    assert error.message == "'aboard' is derived, so no action may change it (and 1 more like it)"


def test_a_guess_is_a_warning_with_its_place():
    reading = examine(*changed(("(>= (fuel)", "(>= fuel")))
    assert summary(reading) == [("d", 7, "function-without-brackets")]
    assert reading.findings[0].severity is Severity.WARNING
    assert reading.task.warnings == (str(reading.findings[0]),)


def test_a_domain_alone_may_use_an_object_of_its_problems():
    domain, _ = changed(("(:types car bank)", "(:types car bank) (:constants dock - bank)"))
    domain = domain._replace(text=domain.text.replace("(and (moored ?a)", "(and (moored north)"))
    reading = examine(domain, None)
    assert summary(reading) == [("d", 7, "undeclared-constant")]
    assert reading.task.objects == {"dock": ("bank",)}
    assert reading.task.problem_file is None


def test_the_domain_is_checked_even_if_the_problem_is_empty():
    domain, _ = changed(("(not (empty))", "(not (full))"))
    kinds = summary(examine(domain, SourceFile("p", "")))
    assert kinds == [("d", 12, "unknown-predicate"), ("p", 1, "syntax")]


def test_errors_end_at_the_limit():
    facts = " ".join(f"(moored b{number})" for number in range(MAX_ERRORS + 50))
    findings = examine(*changed(("(moored north)", facts))).findings
    assert len(findings) == MAX_ERRORS + 1
    assert findings[-1].kind == "too-many-errors"
