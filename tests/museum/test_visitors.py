"""A Visitor's checks, and the utilities and times that their preferences give."""

import pickle
from dataclasses import replace
from fractions import Fraction

import pytest
from pydantic import BaseModel, TypeAdapter, ValidationError

from museplan import InputError
from museplan.families.museum.visitor.personal_visit import personalise
from museplan.touring import Visitor, read_others, read_visitor
from tests.museum.museums import EXAMPLE, artwork, link, museum_of

WRONG_VALUES = {
    "version": "new",
    "minutes": -1,
    "type": "robot",
    "pace": "gallop",
    "step_free": "perhaps",
    "ratings": {"1": 11},
    "likes": [""],
    "dislikes": ["clay"] * 51,
    "must_see": [14],
    "skip": [None],
    "seen": {"1": "2"},
    "closed": "x" * 1001,
    "start": 3,
    "end": ["shop"],
    "clock": "25:00",
    "break_minutes": 121,
}
WAYS_TO_BUILD = {
    "constructor": lambda: Visitor(minutes=-1),
    "checked": lambda: Visitor.checked({"minutes": -1}),
    "changed": lambda: Visitor().changed({"minutes": -1}),
    "model_copy": lambda: Visitor().model_copy(update={"minutes": -1}),
    "model_validate": lambda: Visitor.model_validate({"minutes": -1}),
    "model_validate_json": lambda: Visitor.model_validate_json('{"minutes": -1}'),
    "model_validate_strings": lambda: Visitor.model_validate_strings({"minutes": "-1"}),
}


def error_of(build):
    """The error that `build` raises, which must be of both kinds."""
    with pytest.raises(InputError) as caught:
        build()
    assert isinstance(caught.value, ValidationError)
    return caught.value


def personal(museum=EXAMPLE, others=(), **fields):
    return personalise(museum, Visitor(**fields), others)


def offered(**arguments):
    """The works that a tour may include, by the museum's ids."""
    problem = personal(**arguments)
    return {problem.ids[work.name]: work for work in problem.visit.works}


# Wrong values.


@pytest.mark.parametrize("field", Visitor.model_fields)
def test_a_wrong_value_is_reported_under_its_field(field):
    error = error_of(lambda: Visitor(**{field: WRONG_VALUES[field]}))
    assert str(error).startswith(f"{field}: ")
    assert error.errors()[0]["loc"][0] == field


@pytest.mark.parametrize("way", WAYS_TO_BUILD)
def test_every_way_to_build_a_visitor_raises_the_same_error(way):
    error = error_of(WAYS_TO_BUILD[way])
    assert error.cause == "minutes: expected a number of at least 0, such as 2 or 1.5, not '-1'"
    assert error.place is None


def test_the_error_lists_the_faults_just_as_pydantic_does():
    with pytest.raises(ValidationError) as plain:
        TypeAdapter(Visitor).validate_python(WRONG_VALUES)
    error = error_of(lambda: Visitor(**WRONG_VALUES))
    assert error.errors() == plain.value.errors()


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: Visitor(minuts=5), "unknown key 'minuts'; did you mean 'minutes'?"),
        (lambda: Visitor(clock="2"), "a time such as '9:30', '14:05' or '2:30 PM', not '2'"),
        (lambda: Visitor(clock="14:30 PM"), "not '14:30 PM'"),
        (lambda: Visitor(clock="24.10"), "not '24.10'"),
        (lambda: Visitor(minutes="\ud800"), "not valid Unicode"),
        (lambda: Visitor.model_validate({1: 2}), "a key must be a text"),
        (lambda: Visitor.model_validate({"step_free": "yes"}, strict=True), "valid boolean"),
        (lambda: Visitor.model_validate_json("{"), "invalid JSON"),
    ],
)
def test_other_faults_are_explained(build, message):
    assert message in str(error_of(build))


def test_the_error_for_a_file_has_its_place_even_after_pickling(tmp_path):
    path = tmp_path / "me.yaml"
    path.write_text("pace: slow\nminutes: -1\n")
    error = error_of(lambda: read_visitor(path))
    copy = pickle.loads(pickle.dumps(error))
    assert copy.place.line == 2
    assert str(copy) == str(error)
    assert copy.errors() == error.errors()


def test_a_visitor_inside_another_model_is_checked_as_its_field():
    class Booking(BaseModel):
        visitor: Visitor

    with pytest.raises(ValidationError) as caught:
        Booking(visitor={"minutes": -1})
    assert caught.value.errors()[0]["loc"] == ("visitor", "minutes")


# Right values.


def test_a_visitor_can_be_rebuilt_from_its_own_values():
    visitor = Visitor(minutes=1.5, ratings={"1": 2.5}, likes="oak")
    assert Visitor(**dict(visitor)) == visitor
    assert Visitor.model_validate_json(visitor.model_dump_json()) == visitor


def test_a_tuple_or_a_set_stands_for_a_list():
    assert Visitor(likes=("a", "b"), skip={"2", "1"}) == Visitor(likes=["a", "b"], skip=["1", "2"])


@pytest.mark.parametrize(
    ("written", "clock"),
    [
        ("09:30", "09:30"),
        ("2:30 PM", "14:30"),
        ("2.30p.m.", "14:30"),
        ("2:30\u202fpm", "14:30"),
        ("9 am", "9:00"),
        ("12:15 AM", "0:15"),
        ("12pm", "12:00"),
        ("noon", "12:00"),
        ("14h30", "14:30"),
        ("14h", "14:00"),
        ("14.30 Uhr", "14:30"),
        ("14:30:00", "14:30"),
    ],
)
def test_a_clock_is_read_as_people_write_it(written, clock):
    assert Visitor(clock=written).clock == clock


@pytest.mark.parametrize(
    ("text", "fields"),
    [
        ("likes:\n  - period: 1600..1700\n  - oak", {"likes": ["period: 1600..1700", "oak"]}),
        ("dislikes: [artist: quarry]", {"dislikes": ["artist: quarry"]}),
        ("likes:\n  artist: quarry\n  year: 1885", {"likes": ["artist: quarry", "year: 1885"]}),
        ("must_see:\n  - Study: Two Gulls", {"must_see": ["Study: Two Gulls"]}),
    ],
)
def test_a_colon_needs_no_quotes_in_a_list(tmp_path, text, fields):
    (tmp_path / "me.yaml").write_text(text)
    assert read_visitor(tmp_path / "me.yaml") == Visitor(**fields)


@pytest.mark.parametrize(
    "text", ["likes: artist: quarry", "likes: [artist: [a, b]]", "skip: {Study: Two Gulls}"]
)
def test_any_other_colon_gets_the_advice_to_quote(tmp_path, text):
    (tmp_path / "me.yaml").write_text(f"pace: slow\n{text}")
    with pytest.raises(InputError, match=r"me\.yaml:2:.*put quotes around"):
        read_visitor(tmp_path / "me.yaml")


@pytest.mark.parametrize(("minutes", "breaks"), [(45, 1), (240, 1), (241, 2), (480, 3)])
def test_breaks_come_out_of_the_time_for_the_visit(minutes, breaks):
    assert personal(minutes=minutes, break_minutes=10).visit.budget == 60 * (minutes - 10 * breaks)


def test_breaks_must_leave_time_for_the_visit():
    with pytest.raises(InputError, match="the breaks leave no time"):
        personal(minutes=10, break_minutes=10)
    reason = personal(minutes=12, break_minutes=10, must_see="14").infeasibility
    assert "and you have 2 besides your breaks" in reason


def test_changes_add_to_lists_and_ratings_and_replace_the_rest():
    visitor = Visitor(minutes=10, pace="slow", likes="oak", ratings={"1": 3})
    changed = visitor.changed({"minutes": 20, "pace": None, "likes": "clay", "ratings": {"2": 4}})
    assert changed == Visitor(
        minutes=20, pace="slow", likes=["oak", "clay"], ratings={"1": 3, "2": 4}
    )


# Utilities and times.


def test_a_like_that_matches_nothing_is_reported():
    assert personal(likes=["oak", "teak"]).warnings == ("no work matches 'teak'",)


def test_own_ratings_decide_the_utility_and_with_it_the_viewing_time():
    works = offered(ratings={"3": 10, "14": 1, "15": 0})
    assert (works["3"].utility, works["3"].time) == (10, 240)
    assert (works["14"].utility, works["14"].time) == (1, 105)
    assert "15" not in works


def test_a_slow_pace_lengthens_viewing():
    assert offered(pace="slow")["14"].time == Fraction("1.25") * offered()["14"].time


@pytest.mark.parametrize(
    ("visitor_type", "stairs", "lift"),
    [("individual", 30, 53), ("group", 50, 130), ("family", 72, 72)],
)
def test_the_visitors_type_sets_the_time_for_stairs_and_lifts(visitor_type, stairs, lift):
    ways = personal(type=visitor_type).ways
    assert ways["court", "landing"].seconds == stairs
    assert ways["hall", "modern"].seconds == lift


def test_visitors_who_rate_alike_fill_in_the_rest(tmp_path):
    path = tmp_path / "ratings.csv"
    path.write_text("visitor,artwork,rating\na,1,9\na,3,9\nb,1,1\nb,3,1\n")
    others = read_others(path, EXAMPLE)
    assert offered(others=others, minutes=120, ratings={"1": 10})["3"].utility > 8
    assert offered(others=others, minutes=120, ratings={"1": 2})["3"].utility < 2


# Museums that a program has built.


def test_a_work_in_a_misspelt_room_is_reported():
    works = {**EXAMPLE.artworks, "jug": artwork("jug", "towr")}
    [warning] = personal(replace(EXAMPLE, artworks=works)).warnings
    assert "'jug' in 'towr'; did you mean 'tower'?" in warning


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"links": (link("hall", "towr"),)}, "unknown room 'towr'; did you mean 'tower'"),
        ({"links": (link("hall", "tower", seconds=-1),)}, "negative length"),
        ({"artworks": {"jug": artwork("jug", "hall", minutes=-1)}}, "negative minutes"),
    ],
)
def test_a_museum_that_no_file_could_hold_is_an_input_error(changes, message):
    with pytest.raises(InputError, match=message):
        personal(replace(EXAMPLE, **changes))


def test_a_float_in_a_museum_means_its_decimal():
    jug = artwork("jug", "loft", minutes=0.1, utility=0.3)
    problem = personal(museum_of([link("hall", "loft", seconds=0.7)], [jug]))
    [work] = problem.visit.works
    assert (work.time, work.utility) == (6, Fraction("0.3"))
    assert problem.ways["hall", "loft"].seconds == Fraction("0.7")
