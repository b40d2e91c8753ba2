"""Each kind of evidence puts the fact that was meant above another that is also missing."""

import pytest

from museplan.ground.diagnosis.plausibility import Plausibility
from museplan.pddl.formula import Atom
from tests.support import task_of

DOMAIN = """(:predicates (at ?v ?t) (road ?a ?b) (lane ?a ?b ?way) (next ?a ?b) (paved ?t) (signposted ?t))
    (:action drive :parameters (?v ?a ?b) :precondition (at ?v ?a) :effect (and (not (at ?v ?a)) (at ?v ?b)))"""


@pytest.mark.parametrize(
    ("init", "meant", "other"),
    [
        ("(at v a)", "at w a", "at v b"),
        ("(road a b) (road b a) (road b c) (road c d) (road d c)", "road c b", "road a d"),
        ("(lane a b v) (lane b a w) (lane b c v)", "lane c b w", "lane b a v"),
        ("(next a b) (next b c)", "next c d", "next c a"),
        ("(paved a) (paved b) (paved c) (signposted a) (signposted b) (at v d)", "signposted c", "signposted v"),
    ],
)  # fmt: skip
def test_the_rest_of_init_shows_what_was_meant(init, meant, other):
    plausibility = Plausibility(
        task_of(DOMAIN, f"(:objects a b c d v w) (:init {init}) (:goal (and))")
    )
    points = [
        plausibility.points(Atom(name, tuple(args)))
        for name, *args in map(str.split, (meant, other))
    ]
    assert points[0] > points[1]
