"""Which links and rooms have steps, and which floors are one."""

from dataclasses import replace

import pytest

from museplan.families.museum.kinds import changes_floor, is_stairwell, is_step_free, link_kind
from tests.museum.museums import EXAMPLE, link

HALL = EXAMPLE.rooms["hall"]


@pytest.mark.parametrize(
    "kind", ["", "door", "Doors", "glass door", "corridor", "step-free", "ramp", "elevator"]
)
def test_a_level_way_a_ramp_and_a_lift_are_step_free(kind):
    assert is_step_free(EXAMPLE, link("hall", "court", kind=kind))


@pytest.mark.parametrize(
    "kind",
    ["stairs", "step", "stiars", "3 steps", "Treppe", "door, 2 steps", "revolving door", "?"],
)
def test_stairs_and_unknown_kinds_are_not_step_free(kind):
    assert not is_step_free(EXAMPLE, link("hall", "court", kind=kind))


@pytest.mark.parametrize(
    ("written", "kind"),
    [("Elevators", "lift"), ("ramps", "ramp"), ("escalator", "stairs"), ("lfit", "stairs")],
)
def test_a_link_between_floors_is_a_lift_a_ramp_or_stairs(written, kind):
    assert link_kind(EXAMPLE, link("hall", "modern", kind=written)) == kind


@pytest.mark.parametrize(
    "kind", ["stairs", "stairwell", "stiars", "stair hall", "grand starcase", "3 steps", "treppe"]
)
def test_a_room_whose_kind_looks_like_stairs_is_not_step_free(kind):
    museum = replace(EXAMPLE, rooms={**EXAMPLE.rooms, "hall": HALL._replace(kind=kind)})
    assert not is_step_free(museum, link("hall", "court"))


@pytest.mark.parametrize(
    "kind", ["", "store", "stage", "sala", "elevator", "upstairs gallery", "step-free lobby"]
)
def test_other_rooms_are_no_stairwells(kind):
    assert not is_stairwell(HALL._replace(kind=kind))


@pytest.mark.parametrize(
    ("floor", "other", "differ"),
    [
        ("Ground", "ground", False),
        ("1", "01", False),
        ("1", "1,0", False),
        ("-1", "– 1", False),
        ("Lower-Ground", "lower ground", False),
        ("1", "", False),
        ("1", "-1", True),
        ("1", "1.5", True),
        ("1", "1.000", True),
        ("level-1", "level 1", True),
        ("Ground", "0", True),
    ],
)
def test_only_floors_that_are_surely_the_same_are_one(floor, other, differ):
    assert changes_floor(HALL._replace(floor=floor), HALL._replace(floor=other)) == differ
