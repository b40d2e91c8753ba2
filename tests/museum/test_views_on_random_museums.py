"""Whatever a curator gives or leaves out, a tour can be shown and accounts for its time."""

import re
from itertools import pairwise
from random import Random

import pytest

from museplan.families.museum.visitor.personal_visit import personalise
from museplan.touring import Link, Visitor, as_html, as_text
from tests.museum.museums import artwork, guide_along, museum_of, with_rooms


def random_room(random, share_placed):
    fields = {
        "name": random.choice(["", "Jugs", "Wing - Cups", "Wing - Urns"]),
        "floor": random.choice(["", "0", "0", "1", "2"]),
        "kind": random.choice(["", "corridor", "stairs", "lift", "cafe"]),
        "area": random.choice([None, 0, 50]),
    }
    x, y = 10 * random.randint(0, 3), 10 * random.randint(0, 3)  # Rooms often coincide.
    if random.random() < share_placed:
        fields |= {"x": x, "y": y}
    if random.random() < share_placed / 2:
        side = random.choice([0, 1, 10, 25])
        corners = f"{x} {y}, {x + side} {y}, {x + 1} {y + 1}, {x} {y + side}, {x} {y}"
        fields["attributes"] = {"outline": f"POLYGON (({corners}))"}
    return fields


def random_guide(seed):
    """A random walk, there and back along a row of random rooms."""
    random = Random(seed)
    ids = [f"room{number}" for number in range(random.randint(1, 7))]
    kinds = ["", "", "stairs", "lift", "ramp"]
    links = [
        Link(*pair, random.choice([None, 0, 12]), 50, None, random.choice(kinds), False, {})
        for pair in pairwise(ids)
    ]
    museum = museum_of(links, [artwork(room, room) for room in ids], ids, ids)
    share_placed = random.choice([0, 0.7, 1, 1, 1])
    museum = with_rooms(museum, {room: random_room(random, share_placed) for room in ids})

    ways = personalise(museum, Visitor()).ways
    walk = [random.choice(ids)]
    for _ in range(random.randint(0, 8) if links else 0):
        walk.append(random.choice([target for origin, target in ways if origin == walk[-1]]))
    works = [room for room in walk if random.random() < 0.3]
    return guide_along(museum, walk, works, break_minutes=random.choice([0, 5]))


@pytest.mark.parametrize("seed", range(60))
def test_a_random_tour_is_shown_whole(seed):
    guide = random_guide(seed)
    page = as_html(guide, whole_page=False)
    assert not re.search(r"\b(nan|inf|None)\b", page + as_text(guide))
    assert page.count('type="checkbox"') == len(guide.artworks)

    assert guide.stages[0].halt is guide.passages[0]
    assert guide.stages[-1].halt is guide.passages[-1]
    assert all(stage.directions for stage in guide.stages[:-1])
    assert guide.resting == 60 * guide.wishes.visitor.break_minutes

    linked = {frozenset((link.origin, link.target)) for link in guide.museum.links}
    assert all(frozenset(pair) in linked for pair in pairwise(guide.to_json()["walk"]))
