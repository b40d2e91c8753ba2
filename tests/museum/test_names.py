"""Finding the works and rooms that a visitor names."""

from dataclasses import replace

import pytest

from museplan import InputError
from museplan.families.museum.visitor.lookup import Lookup, WorkSearch
from museplan.families.museum.visitor.personal_visit import personalise
from museplan.touring import Visitor
from tests.museum.museums import EXAMPLE, artwork


def work(name, title, artist="", room="sea", popularity=None, **attributes):
    fields = {"title": title, "artist": artist, "popularity": popularity, "attributes": attributes}
    return artwork(name, room)._replace(**fields)


WORKS = [
    work("lisa", "Portrait de Lisa Gherardini, dit La Joconde ou Monna Lisa"),
    work("monk", "Un moine lisant"),
    work("lace", "La Dentellière", aliases="The Lacemaker; Spitzenklöpplerin"),
    work("north", "Self-Portrait", "Northern school", popularity=2),
    work("south", "Self-Portrait", "Southern school", room="faces", popularity=9),
    work("hat", "Self-Portrait with a Hat", "Southern school"),
    work("chart", "Chart of the Bay", popularity=5),
    work("art", "The Art of Sailing"),
    work("lilies", "Water Lilies"),
    work("jug", "Blue Jug"),
    work("stored", "Blue Jug", room=""),
    work("hare", "Bronze Hare"),
    work("mare", "Bronze Mare"),
    work("king", "Bust of Louis XIII"),
    work("study", "Study 120"),
    work("wave", "神奈川沖浪裏", "北斎"),
    work("boat", "เรือในทะเล"),
    work("persian", "نقاشی\u200cهای ایرانی"),
    work("signs", "?!"),
]
ROOMS = [
    EXAMPLE.rooms["sea"]._replace(id=room, name=name, floor=floor)
    for room, name, floor in [
        ("r1", "Salle 711 - Salle des États", "1"),
        ("r2", "East Gallery 06", "1"),
        ("r3", "East Gallery 60", "1"),
        ("r4", "Cloakroom", "0"),
        ("r5", "Cloakroom", "1"),
        ("G-007", "", "0"),
    ]
]
MUSEUM = replace(
    EXAMPLE,
    rooms={**EXAMPLE.rooms, **{room.id: room for room in ROOMS}},
    artworks={work.id: work for work in WORKS},
)


def error_of(find, name):
    with pytest.raises(InputError) as caught:
        find(name)
    return str(caught.value)


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"must_see": "portrait of"}, r"any of 2 works; give one of these ids:\n  17 .*\n  18 "),
        ({"must_see": "bronz ankr"}, "did you mean 'Bronze Anchor'"),
        ({"must_see": "1", "skip": "1"}, "both a must-see and skipped"),
        ({"start": "room"}, "any of 2 rooms"),
        ({"closed": "towr"}, "did you mean 'tower'"),
        ({"likes": "period: baroque"}, "give a period as years"),
    ],
)
def test_an_unclear_name_is_an_input_error(fields, message):
    with pytest.raises(InputError, match=message):
        personalise(EXAMPLE, Visitor(**fields))


# Works.


@pytest.mark.parametrize(
    ("name", "meant"),
    [
        ("LACE", "lace"),
        ("la dentelliere", "lace"),
        ("the lacemaker", "lace"),
        ("joconde", "lisa"),
        ("art of", "art"),
        ("water lily", "lilies"),
        ("blue jugs", "jug"),
        ("bronze hare", "hare"),
        ("神奈川", "wave"),
        ("ทะเล", "boat"),
        ("نقاشی های", "persian"),
        ("Blue J\u200dug", "jug"),
        ("?!", "signs"),
    ],
)
def test_a_title_an_alias_or_whole_words_of_one_need_no_guess(name, meant):
    lookup = Lookup(MUSEUM)
    assert lookup.work(name).id == meant
    assert lookup.guesses == []


@pytest.mark.parametrize(
    ("name", "meant"),
    [
        ("Mona Lisa", "lisa"),
        ("monnalisa", "lisa"),
        ("lace maker", "lace"),
        ("lilies, water", "lilies"),
        ("the blue jug", "jug"),
        ("southern self-portrait", "south"),
        ("self portriat by northern school", "north"),
        ("bronse hare", "hare"),
        ("klöpplerin", "lace"),
        ("北斎 神奈川", "wave"),
        ("神奈川沖波裏", "wave"),
        ("نقاشیهای", "persian"),
    ],
)
def test_a_near_match_that_clearly_wins_is_taken_and_told(name, meant):
    lookup = Lookup(MUSEUM)
    assert lookup.work(name).id == meant
    assert len(lookup.guesses) == 1


def test_a_guess_names_the_artist_and_the_room_once():
    lookup = Lookup(EXAMPLE)
    assert lookup.work("net mendor") == lookup.work("net mendor") == EXAMPLE.artworks["7"]
    assert lookup.guesses == [
        "took 'net mendor' to mean 'The Net Mender' (Quarry workshop, Sculpture Court)"
    ]


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("bronze care", "could be any of 2 works"),
        ("blue mug", "did you mean 'Blue Jug' (Sea Pieces)?"),
        ("chant", "did you mean 'Chart of the Bay'"),
        ("bust of louis viii", "did you mean 'Bust of Louis XIII'"),
        ("study 12", "did you mean 'Study 120'"),
        ("ทเรใ", "no work has the id or title"),
        ("!", "no work has the id or title"),
    ],
)
def test_a_doubtful_match_is_never_taken(name, message):
    assert message in error_of(Lookup(MUSEUM).work, name)


def test_candidates_come_by_popularity_with_artist_and_room():
    assert error_of(Lookup(MUSEUM).work, "self portrait").splitlines() == [
        "'self portrait' could be any of 2 works; give one of these ids:",
        "  south  Self-Portrait (Southern school, Portraits)",
        "  north  Self-Portrait (Northern school, Sea Pieces)",
    ]


def test_a_changed_title_is_seen_by_the_next_lookup():
    works = dict(MUSEUM.artworks)
    museum = replace(MUSEUM, artworks=works)
    assert Lookup(museum).work("blue jug").id == "jug"
    works["jug"] = works["jug"]._replace(title="Red Cup")
    assert Lookup(museum).work("blue jug").id == "stored"


# Rooms.


@pytest.mark.parametrize(
    ("name", "meant", "guesses"),
    [
        ("Salle 711", "r1", []),
        ("gallery 6", "r2", []),
        ("g7", "G-007", []),
        ("portraits", "faces", []),
        ("room 711", "r1", ["took 'room 711' to mean 'Salle 711 - Salle des États'"]),
        ("sculptur cort", "court", ["took 'sculptur cort' to mean 'Sculpture Court'"]),
    ],
)
def test_a_room_is_found_by_its_name_or_number(name, meant, guesses):
    lookup = Lookup(MUSEUM)
    assert lookup.room(name) == meant
    assert lookup.guesses == guesses


@pytest.mark.parametrize(
    ("name", "ending"),
    [
        ("Salle 71", "did you mean 'Salle 711 - Salle des États'?"),
        ("see peaces", "did you mean 'Sea Pieces'?"),
        ("east gallery", "give one of these:\n  East Gallery 06\n  East Gallery 60"),
        ("cloakroom", "\n  r4  Cloakroom (floor 0)\n  r5  Cloakroom (floor 1)"),
    ],
)
def test_rooms_are_offered_by_name_and_only_namesakes_by_id(name, ending):
    assert error_of(Lookup(MUSEUM).room, name).endswith(ending)


# Search as you type.


@pytest.mark.parametrize(
    ("query", "found"),
    [
        ("", ["south", "chart", "north"]),
        ("self-por sou", ["south", "hat"]),
        ("lacem", ["lace"]),
        ("lily", ["lilies"]),
        ("jugs", ["jug"]),
        ("art", ["art", "chart"]),
        ("mona liza", ["lisa"]),
        ("川沖", ["wave"]),
        ("xyzzy", []),
    ],
)
def test_the_search_finds_works_on_show_the_best_first(query, found):
    assert [work.id for work in WorkSearch(MUSEUM).find(query, limit=3)] == found
