"""Breaks in a long visit."""

from itertools import pairwise

import pytest

from museplan.touring import as_html, as_text
from tests.museum.museums import artwork, guide_along, link, museum_of, with_rooms

# A minute from each room to the next, and 20 minutes of looking in all but three.
ROW = ["hall", "one", "two", "three", "lobby", "four", "five", "six", "shop"]
WORKS = ["one", "two", "three", "four", "five", "six"]
MUSEUM = museum_of(
    [link(*rooms) for rooms in pairwise(ROW)],
    [artwork(room, room, minutes=20) for room in WORKS],
    exits=["shop"],
)


def breaks(guide):
    itinerary = guide.to_json()["itinerary"]
    return {stage["room"]: stage["break_minutes"] for stage in itinerary if stage["break_minutes"]}


def test_a_break_comes_halfway_and_moves_the_clock():
    guide = guide_along(MUSEUM, ROW, WORKS, minutes=150, break_minutes=15)
    assert breaks(guide) == {"three": 15}
    assert [stop.clock for stop in guide.stops[2:4]] == ["10:43", "11:20"]
    assert guide.to_json()["minutes"] == 128 + 15
    assert guide.summary.endswith("8 min walking, 15 min resting, 7 min to spare.")


def test_two_breaks_divide_the_tour_in_three():
    guide = guide_along(MUSEUM, ROW, WORKS, minutes=300, break_minutes=10)
    assert breaks(guide) == {"two": 10, "four": 10}


def test_a_cafe_on_the_way_is_preferred():
    museum = with_rooms(MUSEUM, {"lobby": {"kind": "café"}})
    assert breaks(guide_along(museum, ROW, WORKS, minutes=150, break_minutes=15)) == {"lobby": 15}


@pytest.mark.parametrize(
    ("works", "fields", "is_offered"),
    [
        (WORKS, {"minutes": 150}, True),
        (WORKS, {"minutes": 150, "break_minutes": 5}, False),
        (WORKS[:4], {"minutes": 90}, False),
        (WORKS[:1], {"minutes": 150}, False),
    ],
)
def test_only_a_long_visit_without_a_break_is_offered_one(works, fields, is_offered):
    guide = guide_along(MUSEUM, ROW, works, **fields)
    assert ("--break 15" in as_text(guide)) == is_offered
    assert ("You can add a break" in as_html(guide)) == is_offered
