"""Which tasks count as museum visits. A wrong match would give proofs about another problem."""

import re

import pytest

from museplan import parse_task, solve
from museplan.families.museum.recognition import match
from museplan.museum import Visit, Work, visit_task
from tests.museum.visits import small_visit
from tests.support import MUSEUM_DOMAIN, TOY

TOY_WORKS = [Work("a1", "r2", 5, 3), Work("a2", "r2", 15, 8), Work("a3", "r3", 11, 3)]
TOY_VISIT = Visit.between(["r2"], ["r3"], {("r2", "r3"): 5}, TOY_WORKS, 15)

ENOUGH_TIME = "(>= (remaining-time) (time-look ?work))"
SPEND_TIME = "(decrease (remaining-time) (time-look ?work))"


def edited_toy(old, new):
    assert old in MUSEUM_DOMAIN + TOY
    return parse_task(MUSEUM_DOMAIN.replace(old, new), TOY.replace(old, new))


def disguised(text):
    """Swap the arguments of every binary symbol and of look, and rename most symbols."""
    text = re.sub(r"\((connected|inroom|time-move) (\S+) ([^\s()]+)\)", r"(\1 \3 \2)", text)
    text = text.replace("?work - artwork ?room - room", "?room - room ?work - artwork")
    words = ("museum", "move", "look", "visitor", "utility", "unseen", "remaining")
    for number, word in enumerate(words):
        text = text.replace(word, f"n{number}")
    return text


def test_names_and_argument_orders_do_not_matter():
    task = parse_task(disguised(MUSEUM_DOMAIN), disguised(TOY))
    assert match(task).visit == TOY_VISIT


def test_a_tour_becomes_a_plan_in_the_tasks_own_names():
    task = parse_task(disguised(MUSEUM_DOMAIN), disguised(TOY))
    result = solve(task, planner="exact")
    assert (result.status, result.value) == ("optimal", 16)


@pytest.mark.parametrize(
    "comparison",
    [
        "(<= (time-look ?work) (remaining-time))",
        "(not (> (time-look ?work) (remaining-time)))",
        "(not (< (remaining-time) (time-look ?work)))",
        "(>= (- (remaining-time) (time-look ?work)) 0)",
    ],
)
def test_the_way_of_writing_a_comparison_does_not_matter(comparison):
    assert match(edited_toy(ENOUGH_TIME, comparison)).visit == TOY_VISIT


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("(not (unseen ?work))", ""),
        ("(not (visitor-at ?from))", ""),
        (ENOUGH_TIME, "(> (remaining-time) (time-look ?work))"),
        (ENOUGH_TIME, "(<= (remaining-time) (time-look ?work))"),
        (ENOUGH_TIME, "(>= (- (remaining-time) (time-look ?work)) 1)"),
        (SPEND_TIME, SPEND_TIME + SPEND_TIME),
        ("(not (unseen ?work))", "(not (unseen ?work)) (not (visitor-at ?room))"),
        ("(visitor-at ?to)", "(when (connected ?to ?from) (visitor-at ?to))"),
        ("(utility ?work))", "(* 2 (utility ?work)))"),
        ("(connected ?from ?to)", "(connected ?from ?to) (connected ?to ?from)"),
        ("(connected ?from ?to)", "(= ?from ?to)"),
        ("(visitor-at ?to)", "(visitor-at ?to) (increase (total-utility) 1)"),
        ("maximize", "minimize"),
        ("maximize (total-utility)", "maximize (remaining-time)"),
        ("(:goal (visitor-at rs))", "(:goal (and (visitor-at rs) (unseen a3)))"),
        ("(:goal (visitor-at rs))", "(:goal (and (visitor-at rs) (visitor-at r3)))"),
        ("(visitor-at re)", "(visitor-at re) (visitor-at r3)"),
        ("(inroom a1 r2)", "(inroom a1 r2) (inroom a1 r3)"),
        ("(time-look a1) 3", "(time-look a1) -3"),
        ("(time-move r2 r3) 5", "(time-move r2 r3) -5"),
    ],
)
def test_an_edit_that_changes_the_problem_is_not_recognised(old, new):
    assert match(edited_toy(old, new)) is None


@pytest.mark.parametrize("fact", ["(unseen a1)", "(= (utility a1) 5)", "(= (time-look a1) 3)"])
def test_a_work_that_cannot_be_looked_at_is_left_out(fact):
    assert list(match(edited_toy(fact, "")).visit.works) == TOY_WORKS[1:]


def test_a_door_without_a_time_is_left_out():
    assert ("r2", "r3") not in match(edited_toy("(= (time-move r2 r3) 5)", "")).visit.arcs


def test_an_initial_utility_counts_in_the_optimum_and_its_bound():
    result = solve(edited_toy("(total-utility) 0", "(total-utility) 100"), planner="pb-highs")
    assert (result.status, result.value, result.bound) == ("optimal", 116, 116)
    assert result.warnings == ()


def test_a_museum_with_lights_is_solved_as_written():
    domain = MUSEUM_DOMAIN.replace("(:predicates", "(:predicates (lit ?room - room)")
    domain = domain.replace("(visitor-at ?room)", "(visitor-at ?room) (lit ?room)")
    problem = TOY.replace("(:init", "(:init (lit r2)")
    result = solve(parse_task(domain, problem), mode="optimal")
    assert (result.status, result.value) == ("optimal", 15)


def test_a_written_visit_is_recognised_as_itself():
    for seed in range(100):
        visit = small_visit(seed)
        assert match(visit_task(visit)).visit == visit
