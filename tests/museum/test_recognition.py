import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from museplan import parse_task, solve
from museplan.families.museum.recognition import match
from museplan.museum import visit_task
from tests.museum.visits import small_visit
from tests.support import MUSEUM_DOMAIN, TOY

TOY_VISIT = match(parse_task(MUSEUM_DOMAIN, TOY)).visit


def disguised(text):
    text = re.sub(r"\((connected|inroom|time-move) (\S+) ([^\s()]+)\)", r"(\1 \3 \2)", text)
    text = text.replace("?work - artwork ?room - room", "?room - room ?work - artwork")
    text = re.sub(r"\(>= (\(remaining-time\)) (\([^()]*\))\)", r"(<= \2 \1)", text)
    for number, word in enumerate(
        ("museum", "move", "look", "visitor", "utility", "unseen", "remaining")
    ):
        text = text.replace(word, f"n{number}")
    return text


def test_names_and_argument_orders_do_not_matter():
    task = parse_task(disguised(MUSEUM_DOMAIN), disguised(TOY))
    assert match(task).visit == TOY_VISIT
    assert solve(task).value == 16


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("(not (unseen ?work))", ""),
        ("(not (visitor-at ?from))", ""),
        ("(>= (remaining-time) (time-look", "(> (remaining-time) (time-look"),
        ("(utility ?work))", "(* 2 (utility ?work)))"),
        ("(connected ?from ?to)", "(connected ?from ?to) (connected ?to ?from)"),
        ("(visitor-at ?to)", "(visitor-at ?to) (increase (total-utility) 1)"),
        ("maximize", "minimize"),
        ("(:goal (visitor-at rs))", "(:goal (and (visitor-at rs) (unseen a3)))"),
        ("(visitor-at re)", "(visitor-at re) (visitor-at r3)"),
        ("(inroom a1 r2)", "(inroom a1 r2) (inroom a1 r3)"),
        ("(time-look a1) 3", "(time-look a1) -3"),
    ],
)
def test_an_edit_that_changes_the_problem_is_not_recognised(old, new):
    assert old in MUSEUM_DOMAIN + TOY
    assert match(parse_task(MUSEUM_DOMAIN.replace(old, new), TOY.replace(old, new))) is None


def test_a_museum_with_lights_is_solved_as_written():
    domain = MUSEUM_DOMAIN.replace("(:predicates", "(:predicates (lit ?room - room)")
    domain = domain.replace("(visitor-at ?room)", "(visitor-at ?room) (lit ?room)")
    result = solve(parse_task(domain, TOY.replace("(:init", "(:init (lit r2)")), mode="optimal")
    assert (result.status, result.value) == ("optimal", 15)


@given(st.integers(0, 10**6))
def test_a_written_visit_is_recognised_as_itself(seed):
    visit = small_visit(seed)
    assert match(visit_task(visit)).visit == visit
