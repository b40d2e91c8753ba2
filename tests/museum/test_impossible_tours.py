"""The reason for an impossible visit is a proof, and names the true cause."""

import heapq
import re
from fractions import Fraction
from random import Random

import pytest

from museplan import Status
from museplan.families.museum.infeasibility import EXACT_STOPS
from museplan.families.museum.visitor.personal_visit import personalise
from museplan.touring import Visitor, as_html, as_text, plan_tour
from tests.museum.museums import EXAMPLE, artwork, link, museum_of

A_WEEK = 10_080


def reason(museum, **fields):
    return personalise(museum, Visitor(**fields)).infeasibility


def seconds_needed(museum, must_see, closed, step_free):
    """The least time for a tour, or None. It searches over a room and the works seen so far."""
    works = [museum.artworks[name] for name in must_see]
    doors = []
    for door in museum.links:
        if not (step_free and door.kind == "stairs"):
            doors.append((door.origin, door.target, door.seconds))
            if not door.one_way:
                doors.append((door.target, door.origin, door.seconds))

    queue = [(0, room.id, ()) for room in museum.rooms.values() if room.entrance]
    heapq.heapify(queue)
    settled = set()
    while queue:
        seconds, room, seen = heapq.heappop(queue)
        seen = tuple(work.id for work in works if work.id in seen or work.room == room)
        if room in closed or (room, seen) in settled:
            continue
        settled.add((room, seen))
        if museum.rooms[room].exit and len(seen) == len(works):
            return seconds + sum(60 * work.minutes for work in works)
        for origin, target, length in doors:
            if origin == room:
                heapq.heappush(queue, (seconds + length, target, seen))
    return None


def random_museum(random):
    """One-way doors, stairs, several entrances, and zero, decimal and huge times all occur."""
    rooms = [f"room {number}" for number in range(random.randint(1, 6))]
    times = random.choice([(0, 3, 60), (Fraction("0.3"), Fraction("4.5")), (0, 30, 90, 10**14)])
    links = []
    for _ in range(3 * len(rooms)):
        origin, target = random.choices(rooms, k=2)
        kind = "stairs" if random.random() < 0.2 else "door"
        links.append(link(origin, target, random.choice(times), kind, random.random() < 0.4))

    works = []
    for number in range(random.randint(0, 4)):
        minutes = random.choice((0, Fraction("0.1"), 2))
        works.append(artwork(f"work {number}", random.choice(rooms), minutes))
    return museum_of(links, works, random.choices(rooms, k=2), random.choices(rooms, k=2))


def test_a_visit_is_refused_exactly_if_it_is_impossible():
    cases = 300
    possible = 0
    for seed in range(cases):
        random = Random(seed)
        museum = random_museum(random)
        constraints = {
            "must_see": list(museum.artworks),
            "closed": [room for room in museum.rooms if random.random() < 0.05],
            "step_free": random.random() < 0.3,
        }
        seconds = seconds_needed(museum, **constraints)
        if seconds is None or seconds > 60 * A_WEEK:
            assert reason(museum, minutes=A_WEEK, **constraints), seed
            continue

        possible += 1
        just_enough = Fraction(seconds, 60)
        assert reason(museum, minutes=just_enough, **constraints) == "", seed
        if just_enough > 0:
            too_little = just_enough - Fraction(1, 10**20)
            assert "allow more time" in reason(museum, minutes=too_little, **constraints), seed
    assert cases / 2 < possible < cases


@pytest.mark.parametrize(
    ("fields", "expected"),
    [
        ({"minutes": 10, "must_see": ["1", "14", "24"]}, "these 3 works need 17 minutes"),
        ({"minutes": 1, "must_see": "1"}, "'Bronze Anchor' needs 5 minutes with the walk"),
        ({"minutes": 1, "start": "tower"}, "the way to the end needs 2 minutes"),
        ({"step_free": True, "must_see": "24"}, "no step-free way to Tower Room"),
        ({"closed": "tower", "must_see": "24"}, "'Panorama of the Estuary', is closed"),
        ({"closed": "prints", "must_see": "24"}, "closed rooms block every way to Tower Room"),
        ({"closed": "hall"}, "closed rooms block every way to an exit"),
        ({"start": "shop", "end": "hall"}, "no way leads from the start to Entrance Hall"),
        (
            {"closed": "prints", "step_free": True, "must_see": "24"},
            "has both stairs and a closed room",
        ),
    ],
)
def test_the_constraint_that_cannot_be_met_is_named(fields, expected):
    assert expected in reason(EXAMPLE, **fields)


def test_a_must_see_in_store_is_named():
    museum = museum_of([], [artwork("jug", room="")])
    assert reason(museum, must_see="jug").startswith("'jug' is not on show")


def test_stairs_on_the_way_back_are_not_blamed_on_the_way_there():
    there = link("hall", "loft", one_way=True)
    back = link("loft", "hall", kind="stairs")
    museum = museum_of([there, back], [artwork("jug", "loft")])
    assert "and on to the end; allow stairs" in reason(museum, must_see="jug", step_free=True)


def test_a_closed_room_on_the_way_back_is_not_blamed_on_the_way_there():
    ring = [("hall", "loft"), ("loft", "shop"), ("shop", "hall")]
    links = [link(origin, target, one_way=True) for origin, target in ring]
    museum = museum_of(links, [artwork("jug", "loft")])
    assert "and on to the end; drop" in reason(museum, must_see="jug", closed="shop")


def test_one_way_doors_that_force_a_choice_are_blamed():
    links = [link("hall", wing, one_way=True) for wing in ("east", "west")]
    works = [artwork("jug", "east"), artwork("cup", "west")]
    museum = museum_of(links, works, exits=("east", "west"))
    assert reason(museum, must_see=["jug", "cup"]).startswith("one-way doors")


def test_separate_buildings_are_not_blamed_on_one_way_doors():
    buildings = ("east", "west")
    works = [artwork("jug", "east"), artwork("cup", "west")]
    museum = museum_of([], works, entrances=buildings, exits=buildings)
    assert "no usable way joins" in reason(museum, must_see=["jug", "cup"])


def test_a_lower_bound_on_the_time_is_not_rounded_past_the_truth():
    # Too many rooms for the exact time. With doors that take no time, it is that of the works.
    rooms = [f"room {number}" for number in range(EXACT_STOPS + 1)]
    links = [link("hall", room, seconds=0) for room in rooms]
    works = [artwork(room, room, minutes=Fraction("1.01")) for room in rooms]
    truth = Fraction("1.01") * len(rooms)
    budget = len(rooms)

    message = reason(museum_of(links, works), minutes=budget, must_see=rooms)
    claimed = Fraction(re.search(r"at least ([\d.]+) minutes", message)[1])
    assert budget < claimed <= truth


def test_no_room_is_mistaken_for_the_virtual_exit():
    museum = museum_of([link("hall", " out")], [])
    assert reason(museum, closed=" out") == ""


def test_an_impossible_visit_gives_a_guide_that_shows_the_reason():
    guide = plan_tour(EXAMPLE, Visitor(minutes=1, start="tower"))
    assert guide.result.status is Status.UNSOLVABLE
    assert guide.to_json()["walk"] is None
    assert "the way to the end needs 2 minutes" in as_text(guide)
    assert "the way to the end needs 2 minutes" in as_html(guide)
