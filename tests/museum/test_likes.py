"""Which works a like or a dislike matches."""

import pytest

from museplan.families.museum.visitor.personal_visit import personalise
from museplan.touring import Visitor
from tests.museum.museums import EXAMPLE


def offered(**fields):
    """The works that a tour of the example may include, by the museum's ids."""
    problem = personalise(EXAMPLE, Visitor(**fields))
    return {problem.ids[work.name]: work for work in problem.visit.works}


@pytest.mark.parametrize(
    ("preference", "matching"),
    [
        ("CAFE", {"19"}),
        ("dolphin", {"2"}),
        ("dolph", set()),
        ("artist: quarry", {"7", "8", "9"}),
        ("period: -450..-200", {"1", "2"}),
        ("material: oak", {"4", "6"}),
        ("classification: maps", set()),
    ],
)
def test_likes_and_dislikes_match_words_columns_and_periods(preference, matching):
    plain = offered()
    liked = offered(likes=preference)
    raised = {work for work in plain if liked[work].utility > plain[work].utility}
    left_out = plain.keys() - offered(dislikes=preference).keys()
    assert raised == matching
    assert left_out == matching
