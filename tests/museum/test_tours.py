import json
import re
from dataclasses import replace
from itertools import pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from museplan import InputError, solve
from museplan.families.museum.infeasibility import infeasibility
from museplan.families.museum.instance import Instance, Solution
from museplan.families.museum.solvers.exact import walking
from museplan.families.museum.visitor.wishes import wishes_of
from museplan.touring import Visitor, as_html, plan_tour, read_museum, read_others, write_museum
from tests.museum.visits import all_tours, best_utility, small_visit
from tests.support import museplan

EXAMPLE = read_museum("example")


def wishes(museum=EXAMPLE, others=(), **keys):
    return wishes_of(museum, Visitor.checked(keys), others)


def offered(**keys):
    found = wishes(**keys)
    return {found.ids[work.name]: work for work in found.visit.works}


def test_the_command_gives_the_best_tour_in_the_museums_ids_and_exports_it(tmp_path):
    (tmp_path / "me.yaml").write_text("Minutes: 10\nMust see: storm over the BREAKWATER\n")
    words = [
        "--visitor",
        "me.yaml",
        "--minutes",
        20,
        "--must-see",
        "1",
        "--html",
        "t.html",
        "--export",
        "pddl",
    ]
    tour = json.loads(museplan("tour", *words, "--optimal", "--json", cwd=tmp_path).stdout)
    links = {(link.origin, link.target) for link in EXAMPLE.links}
    assert (tour["status"], tour["walk"][0]) == ("optimal", "hall") and 10 < tour["minutes"] <= 20
    assert {"1", "14"} <= set(tour["artworks"])
    assert all(arc in links or arc[::-1] in links for arc in pairwise(tour["walk"]))
    assert tour["value"] == float(solve(tmp_path / "pddl", planner="mip").value)
    assert "Storm over the Breakwater" in (tmp_path / "t.html").read_text()


def test_the_itinerary_has_clock_times_floors_and_a_verdict():
    text = museplan("tour", "--must-see", "panorama", "--clock", "9:30", "--optimal").stdout
    assert all(
        part in text for part in ("09:30", "to floor 1", "to spare", "Proven best", "invented")
    )


def test_the_default_tour_is_one_a_person_would_enjoy():
    guide = plan_tour(EXAMPLE, Visitor(minutes=45))
    assert 8 <= len(guide.artworks) <= 22 and max(passage.stop for passage in guide.passages) >= 5


def test_a_wheelchair_takes_the_lift_and_is_told_what_it_misses():
    guide = plan_tour(EXAMPLE, Visitor(type="wheelchair", must_see=["14"]))
    assert {passage.change for passage in guide.passages} == {
        "",
        "take the lift to floor 1",
        "take the lift to floor 0",
    }
    assert "1 of 13 rooms, with 1 of the 24 works" in guide.result.warnings[0]


def test_planning_again_starts_here_and_leaves_out_what_was_seen():
    guide = plan_tour(
        EXAMPLE,
        Visitor(start="sea pieces", end="shop", seen=["14"], must_see=["14"]),
        planner="greedy",
    )
    assert (guide.passages[0].room.id, guide.passages[-1].room.id) == ("sea", "shop")
    assert "15" in guide.artworks and "14" not in guide.artworks


@pytest.mark.parametrize(
    ("keys", "reason"),
    [
        ({"minutes": 10, "must_see": ["1", "14", "24"]}, "these 3 works need 17 minutes"),
        ({"step_free": True, "must_see": "24"}, "no step-free way to room tower"),
        ({"closed": "tower", "must_see": "24"}, "is closed"),
        ({"closed": "prints", "must_see": "24"}, "closed rooms block every way to room tower"),
        ({"start": "tower", "minutes": 1}, "the way to the end needs 2 minutes"),
    ],
)
def test_a_wish_that_cannot_be_met_is_named(keys, reason):
    assert reason in wishes(**keys).infeasibility


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"must_see": "portrait of"}, r"any of 2 works; give one of these ids:\n  17 .*\n  18 "),
        ({"must_see": "bronze ancor"}, "did you mean 'bronze anchor'"),
        ({"must_see": "1", "skip": "1"}, "both a must-see and skipped"),
        ({"ratings": {"1": 11}}, "at most 10"),
        ({"type": "robot"}, "'individual', 'group'"),
    ],
)
def test_an_unclear_wish_is_an_input_error(keys, message):
    with pytest.raises(InputError, match=message):
        wishes(**keys)


@pytest.mark.parametrize(
    ("wish", "ids"),
    [
        ("CAFE", {"19"}),
        ("artist: quarry", {"7", "8", "9"}),
        ("period: -500..0", {"1", "2"}),
        ("material: oak", {"4", "6"}),
        ("classification: maps", set()),
    ],
)
def test_likes_and_dislikes_match_words_columns_and_periods(wish, ids):
    plain, liked = offered(), offered(likes=wish)
    assert {key for key in plain if liked[key].utility > plain[key].utility} == ids
    assert plain.keys() - offered(dislikes=wish).keys() == ids


def test_ratings_win_and_times_follow_utility_pace_and_type():
    works = offered(ratings={"3": 10, "14": 1, "15": 0})
    assert [(works[key].utility, works[key].time) for key in ("3", "14")] == [
        (10, 240),
        (1, 105),
    ] and "15" not in works
    assert offered(pace="slow")["3"].time == 1.25 * offered()["3"].time
    assert [wishes(type=kind).ways["court", "landing"][0] for kind in ("individual", "group")] == [
        30,
        50,
    ]


def test_visitors_who_rate_alike_fill_in_the_rest(tmp_path):
    (tmp_path / "r.csv").write_text("visitor,artwork,rating\na,1,9\na,22,9\nb,1,1\nb,22,1\n")
    others = read_others(tmp_path / "r.csv", EXAMPLE)
    assert offered(others=others, ratings={"1": 10})["22"].utility > 8
    assert offered(others=others, ratings={"1": 2})["22"].utility < 2


def test_users_text_stays_text_and_a_map_needs_no_coordinates(tmp_path):
    awkward = '=<script>alert("x")</script> (a b);\n)'
    rooms = {
        key: room._replace(x=None, name=awkward, floor=room.floor and awkward + room.floor)
        for key, room in EXAMPLE.rooms.items()
    }
    works = {awkward: EXAMPLE.artworks["14"]._replace(id=awkward, title=awkward)}
    museum = replace(EXAMPLE, rooms=rooms, artworks=works, name=awkward)
    page = as_html(plan_tour(museum, Visitor(), planner="greedy"))
    assert "<script" not in page and not re.search(r"\bnan\b", page) and page.count("<svg") == 2
    write_museum(museum, tmp_path / "m.yaml")
    tour = json.loads(
        museplan(
            "tour", tmp_path / "m.yaml", "--export", tmp_path, "--planner", "greedy", "--json"
        ).stdout
    )
    assert tour["artworks"] == [awkward]
    assert solve(tmp_path / "visit.pddl", planner="greedy").value == tour["value"]


@settings(max_examples=200)
@given(st.integers(0, 10**6))
def test_among_the_best_tours_the_one_with_least_walking_is_found(seed):
    visit = small_visit(seed)
    if not infeasibility(visit):
        instance, sent, best = Instance.of(visit), [], best_utility(visit)
        walking.solve(sent.append, instance, 0, False)
        last = [message for message in sent if isinstance(message, Solution)][-1]
        walked = sum(visit.arcs[arc] for arc in pairwise(instance.tour(last).walk))
        assert instance.utility(instance.points(last.items)) == best
        assert walked == min(time for utility, time in all_tours(visit) if utility == best)
