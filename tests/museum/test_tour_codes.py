"""The code that brings a tour back."""

from dataclasses import replace

import pytest

from museplan import InputError, Status
from museplan.touring import Visitor, plan_tour, replay_tour
from tests.museum.museums import EXAMPLE

VISITOR = Visitor(minutes=20, must_see=["14"])


@pytest.fixture(scope="module")
def planned():
    return plan_tour(EXAMPLE, VISITOR, optimal=True)


def test_a_code_brings_back_the_same_tour_but_no_proof(planned):
    again = replay_tour(EXAMPLE, VISITOR, planned.code)
    assert (again.passages, again.result.value) == (planned.passages, planned.result.value)
    assert planned.result.status is Status.OPTIMAL
    assert (again.result.status, again.result.bound) == (Status.SOLVED, None)


def test_a_code_of_version_1_keeps_its_meaning():
    guide = replay_tour(EXAMPLE, Visitor(), "1-0e33d6c2-r1r4a7r1rs")
    assert (guide.to_json()["walk"], guide.artworks) == (["hall", "court", "hall"], ["7"])


@pytest.mark.parametrize(
    ("museum", "visitor"),
    [
        pytest.param(EXAMPLE, Visitor(minutes=10), id="too little time"),
        pytest.param(EXAMPLE, VISITOR.changed({"closed": "sea"}), id="a closed room"),
        pytest.param(
            replace(
                EXAMPLE,
                artworks={
                    f"new {key}": work._replace(id=f"new {key}")
                    for key, work in EXAMPLE.artworks.items()
                },
            ),
            Visitor(minutes=60),
            id="other works",
        ),
    ],
)
def test_a_tour_that_no_longer_fits_is_refused(planned, museum, visitor):
    with pytest.raises(InputError, match="plan it again"):
        replay_tour(museum, visitor, planned.code)


@pytest.mark.parametrize("length", [0, 5, -2, -1])
def test_a_code_that_was_cut_off_is_refused(planned, length):
    with pytest.raises(InputError, match="is the link complete"):
        replay_tour(EXAMPLE, VISITOR, planned.code[:length])
