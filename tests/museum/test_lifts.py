"""A ride in a lift past several floors."""

from itertools import pairwise

import pytest

from museplan.families.museum.visitor.personal_visit import personalise
from museplan.touring import Link, Visitor, as_text, plan_tour
from tests.museum.museums import artwork, guide_along, link, museum_of, with_rooms

FLOORS = {"hall": "0", "first": "1", "second": "2", "third": "3"}


def lift(origin, target):
    """An individual needs 12 s for this length, and waits 45 s."""
    return Link(origin, target, 12, None, None, "lift", False, {})


def tower(links, floors=FLOORS):
    museum = museum_of(links, [artwork("jug", "third")])
    return with_rooms(museum, {room: {"floor": floor} for room, floor in floors.items()})


TOWER = tower([lift(*rooms) for rooms in pairwise(FLOORS)])


def seconds_to_the_top(museum, **fields):
    way = personalise(museum, Visitor(**fields)).ways.get(("hall", "third"))
    return way and way.seconds


def test_a_ride_has_one_wait_and_one_instruction():
    guide = plan_tour(TOWER, Visitor(minutes=4), optimal=True)
    assert guide.artworks == ["jug"]
    assert guide.walking == 2 * (45 + 3 * 12)
    assert guide.to_json()["walk"] == [*FLOORS, "second", "first", "hall"]
    rides = [line.strip() for line in as_text(guide).splitlines() if "lift" in line]
    assert rides == [
        "Take the lift to floor 3, arriving in third",
        "Take the lift to floor 0, arriving in hall",
    ]


def test_the_wait_is_that_of_the_visitors_type():
    assert seconds_to_the_top(TOWER, type="group") == 120 + 3 * 15


@pytest.mark.parametrize(("given", "ride"), [(60, 60 + 15 + 15), (30, 30 + 10 + 10), (4, 12)])
def test_a_curators_time_loses_its_wait_but_never_all_of_it(given, ride):
    museum = tower([link(*rooms, seconds=given, kind="lift") for rooms in pairwise(FLOORS)])
    assert seconds_to_the_top(museum) == ride


def test_quicker_stairs_beside_the_lift_do_not_break_the_ride():
    stairs = link("first", "second", seconds=20, kind="stairs")
    assert seconds_to_the_top(tower([*TOWER.links, stairs])) == 45 + 3 * 12


def test_up_and_down_again_takes_two_lifts():
    assert seconds_to_the_top(tower(TOWER.links, FLOORS | {"third": "1"})) is None


def test_no_ride_passes_a_closed_room():
    assert seconds_to_the_top(TOWER, closed="second") is None


def test_getting_out_for_a_work_makes_two_rides():
    museum = with_rooms(
        museum_of(TOWER.links, [artwork("cup", "first")], exits=["third"]),
        {room: {"floor": floor} for room, floor in FLOORS.items()},
    )
    guide = guide_along(museum, ["hall", "first", "third"], ["cup"])
    changes = [passage.change for passage in guide.passages if passage.change]
    assert changes == ["take the lift to floor 1", "take the lift to floor 3"]
    assert guide.walking == (45 + 12) + (45 + 2 * 12)
