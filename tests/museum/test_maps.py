"""The geometry of a tour's maps."""

import re
from itertools import combinations

import shapely

from museplan.families.museum.views.map_frames import WIDTH
from museplan.families.museum.views.maps import tour_atlas
from tests.museum.museums import EXAMPLE, guide_along, with_rooms

WALK = ["hall", "finds", "ships", "court", "landing", "sea", "faces", "modern", "hall"]
WORKS = ["2", "14"]


def atlas_of(museum=EXAMPLE):
    return tour_atlas(guide_along(museum, WALK, WORKS))


def shape_of(path):
    corners = re.findall(r"(-?[\d.]+),(-?[\d.]+)", path)
    return shapely.Polygon([(float(x), float(y)) for x, y in corners])


def texts(map_, kind):
    return {label.text for label in map_.labels if label.kind == kind}


def test_a_room_is_drawn_by_its_outline():
    outline = "POLYGON ((-8 -8, 8 -8, 0 7, -8 -8))"
    atlas = atlas_of(with_rooms(EXAMPLE, {"hall": {"attributes": {"outline": outline}}}))
    path = atlas.plans[atlas.floors[0].plan].rooms["hall"]
    assert shape_of(path).equals(shapely.from_wkt(outline))


def test_rooms_without_outlines_never_overlap():
    atlas = atlas_of(with_rooms(EXAMPLE, {room: {"area": 2000} for room in EXAMPLE.rooms}))
    squares = [shape_of(path) for path in atlas.plans[atlas.floors[0].plan].rooms.values()]
    assert len(squares) == 7
    assert not any(one.intersects(other) for one, other in combinations(squares, 2))


def test_a_stage_has_a_piece_for_each_floor_with_the_names_of_its_rooms():
    downstairs, upstairs = atlas_of().pieces[1]
    assert (downstairs.title, upstairs.title) == ("floor 0", "floor 1")
    assert texts(downstairs, "name") == {"Finds from the Harbour", "Ship Models", "Sculpture Court"}
    assert (texts(downstairs, "stop"), texts(upstairs, "stop")) == ({"1"}, {"2"})
    assert texts(downstairs, "change") == texts(upstairs, "change") == {"A"}


def test_labels_lie_within_the_map_and_cover_neither_each_other_nor_the_route():
    atlas = atlas_of()
    for map_ in [*atlas.floors, *(piece for stage in atlas.pieces for piece in stage)]:
        route = shapely.MultiLineString([line for line in map_.lines if len(line) > 1])
        frame = shapely.box(0, 0, WIDTH, map_.height)
        assert all(frame.covers(label.box) for label in map_.labels)
        assert not any(one.overlaps(other) for one, other in combinations(map_.labels, 2))
        assert not any(route.intersects(each.box) for each in map_.labels if each.kind == "name")


def test_y_runs_upwards_on_the_map():
    *_, stairs, stop = atlas_of().pieces[1][0].labels
    assert (stop.text, stairs.text) == ("1", "A")
    assert stairs.position.x > stop.position.x
    assert stairs.position.y < stop.position.y


def test_two_spellings_of_a_floor_share_a_map():
    museum = with_rooms(EXAMPLE, {"ships": {"floor": "00"}})
    assert [each.title for each in atlas_of(museum).floors] == ["floor 0", "floor 1"]
