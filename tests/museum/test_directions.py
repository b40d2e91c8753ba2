"""The way from one stop to the next, in words."""

from itertools import pairwise

import pytest

from museplan.families.museum.room_names import RoomNames
from museplan.touring import Link, as_html, as_text
from tests.museum.museums import EXAMPLE, artwork, guide_along, link, museum_of, with_rooms


def along(rooms, works=(), metres=None):
    """The guide through a row of rooms, each given as a dict of its fields. Ids are raw."""
    ids = [f"w90210{number}" for number in range(len(rooms))]
    links = [Link(*pair, metres, 10, None, "", False, {}) for pair in pairwise(ids)]
    artworks = [artwork(f"work {number}", ids[number]) for number in works]
    museum = museum_of(links, artworks, ids[:1], ids[-1:])
    museum = with_rooms(museum, dict(zip(ids, rooms, strict=True)))
    return guide_along(museum, ids, [work.id for work in artworks])


def room(x, y, name="", **fields):
    return {"x": x, "y": y, "name": name, **fields}


def outlined(corners, name=""):
    return {"name": name, "attributes": {"outline": f"POLYGON (({corners}))"}}


def directions(guide):
    return [direction.text for stage in guide.stages for direction in stage.directions]


@pytest.mark.parametrize(
    ("x", "y", "turn"),
    [
        (80, 30, "turn left"),
        (80, -30, "turn right"),
        (101, 21, "bear left"),
        (52, -10, "turn sharply right"),
    ],
)
def test_unnamed_passages_are_joined_up_to_the_next_turn(x, y, turn):
    passages = [room(20, 1), room(40, -1), room(60, 1), room(80, 0)]
    guide = along([room(0, 0, "Hall"), *passages, room(x, y, "Shop")])
    assert directions(guide) == [f"Walk about 80 m, then {turn}", "Walk about 30 m to Shop"]


def test_no_view_shows_the_id_of_a_room():
    unnamed = [room(10, 0, kind="corridor"), room(20, 0, kind="gallery"), room(30, 0)]
    guide = along([room(0, 0, "Hall"), *unnamed], works=[2])
    assert [stage.halt.place for stage in guide.stages] == ["Hall", "Gallery", "Room"]
    assert directions(guide)[0] == "Walk about 20 m to the gallery"
    assert guide.legs[1].route == "passages"
    assert "w90210" not in as_text(guide)
    assert "w90210" not in as_html(guide).replace('data-room="w90210', "")


def test_only_the_rooms_at_which_to_choose_a_way_are_named():
    east = [room(10 * number, 0, f"East {number}") for number in range(6)]
    north = [room(50, 10 * number, f"North {number}") for number in range(1, 5)]
    assert directions(along(east + north)) == [
        "Walk about 50 m through East 1 and East 5, then turn left",
        "Walk about 40 m through North 3 to North 4",
    ]


@pytest.mark.parametrize(
    ("x", "y", "words"),
    [(20, 20, "Go left"), (20, -20, "Go right"), (40, 0, "Go straight on"), (0, 1, "Go back")],
)
def test_the_way_on_from_a_stop_is_told_as_the_visitor_came_in(x, y, words):
    guide = along([room(0, 0, "Hall"), room(20, 0, "Jugs"), room(x, y, "Shop")], works=[1])
    assert directions(guide)[1] == f"{words} about 20 m to Shop"


def test_a_links_own_length_counts_where_no_door_is_known():
    guide = along([room(0, 0, "Hall"), room(10, 0, "Shop")], metres=84)
    assert directions(guide) == ["Walk about 80 m to Shop"]


def test_a_walk_follows_a_corridor_round_its_corner():
    hall = outlined("-10 0, 0 0, 0 4, -10 4, -10 0", "Hall")
    corridor = outlined("0 0, 60 0, 60 40, 56 40, 56 4, 0 4, 0 0")
    shop = outlined("56 40, 60 40, 60 50, 56 50, 56 40", "Shop")
    assert directions(along([hall, corridor, shop])) == [
        "Walk about 60 m, then turn left",
        "Walk about 40 m to Shop",
    ]


def test_a_long_gallery_is_crossed_from_door_to_door():
    hall = outlined("0 -10, 6 -10, 6 0, 0 0, 0 -10", "Hall")
    gallery = outlined("0 0, 200 0, 200 10, 0 10, 0 0", "Long Gallery")
    shop = outlined("0 10, 6 10, 6 20, 0 20, 0 10", "Shop")
    guide = along([hall, gallery, shop])
    assert directions(guide) == ["Walk about 20 m through Long Gallery to Shop"]


def test_without_coordinates_no_turn_is_made_up_and_every_room_is_named():
    rooms = [{"name": name} for name in ("Hall", "Cups", "Jugs", "Urns", "Shop")]
    assert directions(along(rooms)) == ["Walk through Cups, Jugs and Urns to Shop"]
    assert directions(along(rooms, metres=10))[0].startswith("Walk about 40 m through Cups")


def test_coordinates_in_another_unit_give_turns_but_no_metres():
    guide = along([room(0, 0, "Hall"), room(0.001, 0), room(0.001, 0.001, "Shop")])
    assert directions(guide) == ["Walk, then turn left", "Walk to Shop"]


def test_a_room_without_coordinates_lies_between_its_neighbours():
    guide = along([room(0, 0, "Hall"), {"name": "Cups"}, room(40, 0, "Shop")])
    assert directions(guide) == ["Walk about 40 m through Cups to Shop"]


def test_flights_of_one_stairwell_are_one_instruction():
    stairwell = [room(20, 0, floor=floor, kind="stairs") for floor in "012"]
    guide = along([room(0, 0, "Hall", floor="0"), *stairwell, room(20, 10, "Roof", floor="2")])
    assert directions(guide) == [
        "Walk about 20 m to the stairs",
        "Take the stairs to floor 2",
        "Walk about 10 m to Roof",
    ]


def test_a_new_floor_is_told_after_a_room_on_no_floor():
    guide = along([room(0, 0, "Hall", floor="0"), room(20, 0), room(30, 0, "Roof", floor="2")])
    assert directions(guide)[-1] == "Go on to floor 2, arriving in Roof"


def test_stairs_within_a_floor_are_told():
    walk = ["prints", "tower"]
    guide = guide_along(EXAMPLE, walk, start="prints", end="tower")
    assert directions(guide) == ["Take the stairs, arriving in Tower Room"]


@pytest.mark.parametrize(
    ("names", "short"),
    [
        (["West Wing - Gallery 5", "West Wing - Gallery 6"], "Gallery 5"),
        (["Room 7: Portraits", "Room 8: Portraits"], "Room 7"),
        (["Self-Portraits", "Self-Service"], "Self-Portraits"),
        (["", "Shop"], ""),
        (["", ""], "hall"),
    ],
)
def test_a_rooms_short_name_is_the_part_that_tells_it_apart(names, short):
    changes = {"hall": {"name": names[0]}, "shop": {"name": names[1]}}
    museum = with_rooms(museum_of([link("hall", "shop")], []), changes)
    assert RoomNames(museum).short(museum.rooms["hall"]) == short
