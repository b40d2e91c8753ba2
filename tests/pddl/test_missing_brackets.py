"""An error about a bracket stands where the bracket is missing, or one too many."""

import re

import pytest

from museplan.pddl.reader import examine
from museplan.pddl.reader.repairs import find_repairs
from museplan.pddl.reader.tokens import Tokens
from museplan.pddl.task import SourceFile
from tests import bracket_slips as slips

DOMAIN = """\
(define (domain lamps)
  (:requirements :adl :fluents)
  (:types lamp room)
  (:predicates (lit ?l - lamp) (in ?l - lamp ?r - room) (dark ?r - room) (day))
  (:functions (power) (watts ?l - lamp))
  (:action light
    :parameters (?l - lamp ?r - room)
    :precondition (and (in ?l ?r)
                       (or (dark ?r)
                           (not (day)))
                       (not (lit ?l))
                       (>= (power) (watts ?l)))
    :effect (and (lit ?l)
                 (when (dark ?r) (not (dark ?r)))
                 (decrease (power) (watts ?l))))

  (:durative-action wait
    :parameters (?r - room)
    :duration (= ?duration 8)
    :condition (over all (dark ?r))
    :effect (at end (day))
  )
)
"""
PROBLEM = """\
(define (problem night) (:domain lamps)
  (:objects desk - lamp study - room)
  (:init (in desk study)
         (dark study)
         (= (power) 60) (= (watts desk) 40))
  (:goal (lit desk))
  (:metric maximize (power)))
"""


@pytest.fixture(scope="module")
def tasks():
    return slips.sound_tasks()


def errors(*changes):
    """The errors, as texts, after the only occurrence of each right text is made wrong."""
    both = f"{DOMAIN}\f{PROBLEM}"
    for right, wrong in zip(changes[::2], changes[1::2], strict=True):
        assert both.count(right) == 1
        both = both.replace(right, wrong)
    domain, problem = both.split("\f")
    return [
        str(each) for each in examine(SourceFile("d", domain), SourceFile("p", problem)).findings
    ]


@pytest.mark.parametrize("layout", [slips.as_written, slips.unindented, slips.as_museplan_writes])
def test_a_deleted_bracket_is_found_within_two_lines(tasks, layout):
    assert len(tasks) >= 10
    found = slips.distances([layout(task) for task in tasks], slips.deleted, trials=100)
    assert slips.share_within(found, lines=2) >= 0.98


@pytest.mark.parametrize("damage", [slips.doubled, slips.moved])
def test_other_slips_are_found_within_two_lines(tasks, damage):
    found = slips.distances(tasks, damage, trials=40)
    assert slips.share_within(found, lines=2) >= 0.95


def test_sound_files_need_no_repair(tasks):
    for text in (text for task in tasks for text in task):
        assert find_repairs(Tokens(text, "sound"), eager=True) == []


def test_any_deleted_bracket_gives_one_error_on_its_own_line():
    for bracket in re.finditer(r"[()]", DOMAIN):
        damaged = DOMAIN[: bracket.start()] + DOMAIN[bracket.end() :]
        line = DOMAIN.count("\n", 0, bracket.start()) + 1
        (error,) = examine(SourceFile("d", damaged)).findings
        assert error.kind == "brackets"
        # A ')' that had a line to itself is missed at the end of the line before.
        is_alone = DOMAIN.split("\n")[line - 1].strip() == ")"
        assert error.place.line == line - is_alone


@pytest.mark.parametrize(
    ("changes", "error"),
    [
        (("(in desk study)", "(in desk study"), "p:3:24: a ')' is missing here: (in ...) from line 3 is not closed before (dark ...)"),
        (("(not (day)))", "(not (day))"), "d:10:39: a ')' is missing here: (or ...) from line 9 is not closed before (not ...)"),
        (("(?l - lamp ?r - room)", "(?l - lamp ?r - room"), "d:7:37: a ')' is missing here: (?l ...) from line 7 is not closed before ':precondition'"),
        (("(watts ?l))))", "(watts ?l)"), "d:15:46: 3 ')' are missing here: (:action light ...) from line 6 is not closed before the next section, :durative-action"),
        (("(power)))", "(power))"), "p:7:29: a ')' is missing here: (define ...) from line 1 is never closed"),
        (("(at end (day))", "(at end (day)"), "d:21:26: a ')' is missing here: (at ...) from line 21 is not closed, since the ')' on line 22 ends a list around it"),
        (("(not (lit ?l))", "(not lit ?l))"), "d:11:29: a '(' is missing before 'lit'"),
        (("(:goal", ":goal"), "p:6:3: a '(' is missing before ':goal'"),
        (("(dark study)", "((dark study)"), "p:4:11: this '(' is one too many"),
        (("(dark study)", "(dark study))"), "p:4:22: this ')' is one too many: (:init ...) from line 3 would end too early"),
        (("(power)))", "(power)))))"), "p:7:30: here are 2 ')' too many: nothing is left to close"),
        # In these, the numbers of brackets agree.
        (("(:goal (lit desk))", ":goal (lit desk)"), "p:6:3: a '(' is missing before ':goal', and so is a ')' on line 6"),
        ((":effect (at end (day))", "(:effect (at end (day)))"), "d:21:5: this '(' is one too many, and so is a ')' on line 22"),
        (("40))", "40)", "(lit desk))", "(lit desk)))"), "p:5:44: a ')' is missing here: (:init ...) from line 3 is not closed before the next section, :goal; line 6 has a ')' too many instead"),
        (("study - room)", "study - room", "40))", "40)))"), "p:2:37: a ')' is missing here: (:objects ...) from line 2 is not closed before the next section, :init; line 5 has a ')' too many instead"),
        (("(watts ?l))))", "(watts ?l)))", "  )\n", "  ))\n"), "d:15:48: a ')' is missing here: (:action light ...) from line 6 is not closed before the next section, :durative-action; line 22 has a ')' too many instead"),
        (("(domain lamps)", "(domain lamps", "  )\n", "  ))\n"), "d:1:22: a ')' is missing here: (domain ...) from line 1 is not closed before the next section, :requirements; line 22 has a ')' too many instead"),
        (("(not (lit ?l))", "(not (lit ?l)", "(>= (power) (watts ?l))", "(>= (power) (watts ?l)))"), "d:11:37: a ')' is missing here: (not ...) from line 11 is not closed before (>= ...); line 12 has a ')' too many instead"),
        (("(and (lit ?l)", "(and (lit ?l))", "(watts ?l))))", "(watts ?l)))"), "d:13:26: this ')' is one too many: (and ...) from line 13 would end too early; line 15 lacks a ')' instead"),
    ],
)  # fmt: skip
def test_the_message_names_the_place_and_the_list(changes, error):
    assert errors(*changes) == [error]


def test_reading_goes_on_after_each_repair():
    found = errors(
        *("(in ?l ?r)", "(in ?l ?r"),
        *("(at end (day))", "(at end (dawn))"),
        *("(in desk study)", "(in desk study"),
        *("(dark study)", "(dark study"),
        *("(lit desk)", "(lit dusk)"),
    )
    assert [error[: error.index(" ")] for error in found] == [
        "d:8:33:",
        "d:21:22:",
        "p:3:24:",
        "p:4:21:",
        "p:6:15:",
    ]


def test_a_fault_that_is_no_bracket_is_not_blamed_on_one():
    (error,) = errors("(when (dark ?r) (not (dark ?r)))", "(when (dark ?r) (day) (lit ?l))")
    assert error == "d:14:18: 'when' takes 2 arguments, not 3; is 'and' missing?"


def test_on_one_long_line_the_column_shows_the_place():
    facts = "(dark study) " * 1500
    flat = " ".join(PROBLEM.split()).replace("(dark study)", f"{facts}(dark study {facts}")
    (error,) = examine(SourceFile("d", DOMAIN), SourceFile("p", flat)).findings
    assert error.place.column - 1 == flat.index("(dark study (") + len("(dark study")


@pytest.mark.parametrize("junk", ["(" * 600, ")" * 600, ")(" * 60], ids=["open", "close", "mixed"])
def test_a_flood_of_brackets_is_an_error(junk):
    reading = examine(SourceFile("d", DOMAIN.replace("(:types", junk + "(:types")))
    assert reading.task is None
    assert reading.findings[0].place.line == 3
