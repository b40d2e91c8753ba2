"""Finding the works and rooms that a visitor names."""

import pytest

from museplan import InputError
from museplan.families.museum.visitor.personal_visit import personalise
from museplan.touring import Visitor
from tests.museum.museums import EXAMPLE


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"must_see": "portrait of"}, r"any of 2 works; give one of these ids:\n  17 .*\n  18 "),
        ({"must_see": "bronze ancor"}, "did you mean 'bronze anchor'"),
        ({"must_see": "1", "skip": "1"}, "both a must-see and skipped"),
        ({"start": "room"}, "any of 2 rooms"),
        ({"closed": "towr"}, "did you mean 'tower'"),
        ({"likes": "period: baroque"}, "give a period as years"),
    ],
)
def test_an_unclear_name_is_an_input_error(fields, message):
    with pytest.raises(InputError, match=message):
        personalise(EXAMPLE, Visitor(**fields))
