"""Estimated utilities and viewing times, and the tours that they lead to."""

import pytest

from museplan.families.museum.visitor.personal_visit import personalise
from museplan.touring import Visitor, plan_tour
from tests.museum.museums import artwork, link, museum_of


def work(name, room=None, popularity=None, artist=""):
    """A work without a utility or a time. By default it has a room of the same name."""
    plain = artwork(name, room or name, minutes=None, utility=None)
    return plain._replace(popularity=popularity, artist=artist)


def around_a_hall(works, seconds=10, far=()):
    """A museum whose rooms all open off the hall. Those in `far` are five minutes away."""
    rooms = sorted({each.room for each in works} - {"hall"})
    return museum_of([link("hall", room, 300 if room in far else seconds) for room in rooms], works)


def offered(museum, **fields):
    """The works that a tour may include, by the museum's ids."""
    problem = personalise(museum, Visitor(**fields))
    return {problem.ids[each.name]: each for each in problem.visit.works}


def utilities(museum, **fields):
    return [float(each.utility) for each in offered(museum, **fields).values()]


# Fame.


def test_fame_counts_by_its_size():
    close = around_a_hall([work("first", popularity=100), work("second", popularity=90)])
    distant = around_a_hall([work("first", popularity=100), work("second", popularity=10)])
    assert utilities(close) == [9.5, 8.2]
    assert utilities(distant) == [9.5, 1.4]


def test_the_unit_of_popularity_does_not_matter():
    votes = around_a_hall([work(f"w{count}", popularity=count) for count in (1, 3, 7)])
    views = around_a_hall([work(f"w{count}", popularity=5000 * count) for count in (1, 3, 7)])
    assert utilities(votes) == utilities(views)


def test_the_rank_tells_works_apart_that_one_famous_work_dwarfs():
    works = [work(f"w{views}", popularity=views) for views in (10**9, 300, 200, 100, 0)]
    assert utilities(around_a_hall(works)) == [9.8, 1, 0.8, 0.5, 0.2]


def test_a_tour_walks_far_for_a_masterpiece():
    minor = [work(f"minor {number}", popularity=number) for number in range(1, 9)]
    museum = around_a_hall([work("masterpiece", popularity=200), *minor], far=["masterpiece"])
    assert plan_tour(museum, Visitor(minutes=14), optimal=True).artworks == ["masterpiece"]


def test_a_masterpiece_gets_its_time_even_beside_a_greater_one():
    works = [work("first", "hall", 100), work("second", "hall", 99), work("wall light", "hall")]
    times = [each.time for each in offered(around_a_hall(works)).values()]
    assert times == [230, 220, 90]


def test_a_liked_obscure_work_is_worth_as_much_as_a_fairly_famous_one():
    works = [work("star", popularity=100), work("known", popularity=30), work("jug", artist="Inn")]
    assert utilities(around_a_hall(works), likes="inn") == [9.5, 3, 3.9]


@pytest.mark.parametrize(
    ("jug", "is_said"),
    [
        (work("jug"), True),
        (work("jug", popularity=0), True),
        (work("jug", popularity=3), False),
        (artwork("jug", "hall", utility=3), False),
    ],
)
def test_a_lack_of_popularity_data_is_said(jug, is_said):
    warnings = personalise(around_a_hall([jug]), Visitor()).warnings
    assert any("no popularity data" in warning for warning in warnings) == is_said


# Padding.

STARS_AND_A_LAMP = [
    *(work(f"star {number}", popularity=100) for number in range(3)),
    work("lamp", "hall"),
]


def test_spare_minutes_are_not_filled_with_what_lies_on_the_way():
    guide = plan_tour(around_a_hall(STARS_AND_A_LAMP), Visitor(minutes=10), optimal=True)
    assert len(guide.artworks) == 2
    assert "lamp" not in guide.artworks
    assert guide.walking + guide.looking < 8.5 * 60  # The lamp would have fitted.


@pytest.mark.parametrize(
    ("fields", "far"),
    [
        pytest.param({"minutes": 15}, [], id="a longer visit"),
        pytest.param({"minutes": 10, "seen": ["star 0"]}, [], id="a star was seen"),
        pytest.param({"minutes": 10}, ["star 0"], id="a star is too far"),
        pytest.param({"minutes": 10, "ratings": {"lamp": 1}}, [], id="the visitor rated it"),
    ],
)
def test_a_minor_work_is_offered_if_better_ones_do_not_fill_the_visit(fields, far):
    assert "lamp" in offered(around_a_hall(STARS_AND_A_LAMP, far=far), **fields)


# Variety.


def test_only_a_rooms_best_eight_estimates_count_and_each_for_less():
    works = [work(f"shard {number}", "hall") for number in range(9)]
    assert utilities(around_a_hall(works)) == [2, 1.5, 1.1, 0.8, 0.6, 0.5, 0.4, 0.3]


def test_each_further_work_by_an_artist_counts_for_less_down_to_half():
    works = [work(f"vase {number}", artist="Kiln workshop") for number in range(9)]
    assert utilities(around_a_hall(works)) == [3, 2.7, 2.4, 2.2, 2, 1.8, 1.6, 1.5, 1.5]


def test_a_tour_prefers_a_second_artist_to_a_third_work_of_the_first():
    vases = [work(f"vase {number}", popularity=100, artist="Kiln workshop") for number in range(3)]
    museum = around_a_hall([*vases, work("mask", popularity=90, artist="Forge workshop")])
    guide = plan_tour(museum, Visitor(minutes=12.5), optimal=True)
    assert sorted(guide.artworks) == ["mask", "vase 0", "vase 1"]


def test_works_that_were_seen_have_tired_the_visitor_of_their_room():
    works = [work(f"shard {number}", "hall") for number in range(3)]
    assert utilities(around_a_hall(works), seen=["shard 0", "shard 1"]) == [1.1]
