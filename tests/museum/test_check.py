"""What `museplan convert` and every tour tell a curator about a museum."""

from dataclasses import replace

import pytest
from typer.testing import CliRunner

from museplan import InputError
from museplan.cli import app
from museplan.families.museum.check.warnings import tour_warnings
from tests.museum.museums import EXAMPLE, artwork, link

SOUND = {
    "rooms": "id,name,entrance,exit,floor,kind,closed,outline\nhall,Hall,yes,yes,0\neast,East Room\n",
    "links": "from,to,metres,kind,one_way\nhall,east,10\n",
    "artworks": "id,room,title,utility,image\njug,east,Blue Jug,5\n",
}
WEST = "west,West Room"


@pytest.fixture(autouse=True)
def in_a_new_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "m").mkdir()


def convert(folder, *arguments, **rows):
    """Run the command on the sound museum, with more rows at the end of its tables."""
    for table, text in SOUND.items():
        (folder / "m" / f"{table}.csv").write_text(text + rows.get(table, ""))
    return CliRunner().invoke(app, ["convert", "m", *arguments])


def test_a_sound_museum_is_checked_without_being_written(tmp_path):
    done = convert(tmp_path)
    assert done.output == "checked 2 rooms, 1 link and 1 work: no errors, 0 warnings\n"
    assert [path.name for path in tmp_path.iterdir()] == ["m"]


@pytest.mark.parametrize(
    ("rows", "summary", "case"),
    [
        ({"rooms": WEST}, "1 room that cannot be reached from an entrance", "West Room (west)"),
        (
            {"rooms": f"{WEST}\nshut,,,,,,yes", "links": "hall,shut,5\nshut,west,5"},
            "1 room that cannot be reached because of closed rooms",
            "West Room (west)",
        ),
        (
            {"rooms": WEST, "links": "hall,west,5,,yes", "artworks": "cup,west"},
            "1 room from which no exit can be reached",
            "West Room (west), with 1 work",
        ),
        (
            {"rooms": WEST, "links": "hall,west,5,stairs"},
            "1 room with no step-free way in and out",
            "West Room (west)",
        ),
        (
            {"links": "hall,east,5,Stiars"},
            "1 link of an unknown kind, which step-free tours avoid",
            "m/links.csv:3: 'Stiars' from Hall (hall) to East Room (east); did you mean 'stairs'?",
        ),
        (
            {"rooms": f"{WEST},,,,stiars", "links": "hall,west,5"},
            "1 room taken for stairs, which step-free tours avoid",
            "m/rooms.csv:4: West Room (west) is of the kind 'stiars'",
        ),
        (
            {"rooms": f"{WEST},,,Floor 0", "links": "east,west,5"},
            "the floors '0' and 'Floor 0' are probably one, but doors between them count as stairs",
            "West Room (west) is on 'Floor 0'",
        ),
        (
            {"artworks": "cup,east,Cup,,cup.png\nmug,east,,,https://museum.example/mug"},
            "1 image that cannot be shown",
            "m/artworks.csv:3: 'cup.png' of Cup (cup): there is no such file",
        ),
        (
            {"artworks": "cup,,Red\x1b[2JCup"},
            "1 work with no room, which tours leave out",
            "m/artworks.csv:3: Red [2JCup (cup)",
        ),
    ],
)
def test_a_problem_is_named_and_the_museum_is_still_written(rows, summary, case, tmp_path):
    done = convert(tmp_path, "out.yaml", **rows)
    assert done.stderr == f"warning: {summary}:\n  {case}\n"
    assert done.exit_code == 0
    assert (tmp_path / "out.yaml").exists()


def test_an_outline_that_cannot_be_read_is_named_with_its_cause(tmp_path):
    done = convert(tmp_path, rooms=f"{WEST},,,,,,a long room", links="hall,west,5")
    summary, case = done.stderr.splitlines()
    assert summary == "warning: 1 outline that cannot be read:"
    assert case.startswith("  m/rooms.csv:4: West Room (west): expected a polygon")


def test_warnings_and_all_errors_come_in_one_run(tmp_path):
    done = convert(tmp_path, "out", rooms=WEST, artworks="jug,east\ncup,attic")
    assert "West Room (west)" in done.stderr
    assert isinstance(done.exception, InputError)
    assert "artworks.csv:3: the id 'jug'" in str(done.exception)
    assert "artworks.csv:4: unknown room 'attic'" in str(done.exception)
    assert not (tmp_path / "out").exists()


def test_a_long_list_is_cut_unless_all_is_asked_for(tmp_path):
    works = "".join(f"w{number},\n" for number in range(20))
    assert convert(tmp_path, artworks=works).stderr.endswith(
        "w7\n  and 12 more; --all lists them\n"
    )
    assert convert(tmp_path, "--all", artworks=works).stderr.endswith(" w19\n")


@pytest.mark.parametrize(("out", "is_lost"), [("copy", True), ("m.dot", True), ("m/m.dot", False)])
def test_images_that_a_copy_will_not_find_are_named(out, is_lost, tmp_path):
    (tmp_path / "m/cup.png").write_bytes(b"picture")
    done = convert(tmp_path, out, artworks="cup,east,Cup,,cup.png")
    assert done.exit_code == 0
    assert ("1 image that the copy will not find" in done.stderr) == is_lost


def test_own_columns_get_a_note_and_unranked_works_a_warning(tmp_path):
    (tmp_path / "m.dot").write_text("graph { a [entrance, exit]; w [room=a, wood=oak, age=3] }")
    assert CliRunner().invoke(app, ["convert", "m.dot"]).stderr.splitlines() == [
        "warning: no work on show has a popularity or a utility, so tours cannot tell the best",
        "note: your own columns are kept: 'wood' and 'age' of artworks",
    ]


# What every tour repeats.


def test_a_tour_of_the_example_repeats_nothing():
    assert tour_warnings(EXAMPLE) == []


@pytest.mark.parametrize(
    ("column", "meant"),
    [
        ("utilty", "utility"),
        ("popluarity", "popularity"),
        ("name", "title"),
        ("artist_name", "artist"),
        ("image_url", "image"),
        ("duration_(min)", None),  # The work has its minutes.
        ("artist_nationality", None),
        ("room_name", None),
        ("material", None),
    ],
)
def test_a_column_is_misnamed_only_if_it_stands_in_for_a_known_one(column, meant):
    jug = artwork("jug", "hall", utility=None)._replace(attributes={column: "5"})
    expected = [f"the column '{column}' of artworks is unknown; did you mean '{meant}'?"]
    assert tour_warnings(replace(EXAMPLE, artworks={"jug": jug})) == (expected if meant else [])


def test_a_column_that_only_one_row_misspells_is_found():
    jug = artwork("jug", "hall")._replace(attributes={"titel": "Jug"})
    [warning] = tour_warnings(replace(EXAMPLE, artworks={**EXAMPLE.artworks, "jug": jug}))
    assert warning.endswith("did you mean 'title'?")


def test_unknown_kinds_of_link_are_named_once_each():
    links = tuple(link("hall", "court", kind=kind) for kind in ("stiars", "3 steps", "stiars"))
    assert tour_warnings(replace(EXAMPLE, links=links)) == [
        "links of the unknown kinds 'stiars' and '3 steps' may have steps, "
        "so step-free tours avoid them"
    ]


@pytest.mark.parametrize(
    ("floor", "other", "is_doubled"),
    [
        ("Ground", "Ground floor", True),
        ("Ground", "Groud", True),
        ("Ground floor", "Groundfloor", True),
        ("Ground", "0", True),
        ("First", "1st floor", True),
        ("Level 1", "Level1", True),
        ("Étage 2", "2", True),
        ("Ground", "ground", False),  # They are read as one.
        ("Ground", "Lower ground", False),
        ("1", "-1", False),
        ("1", "B1", False),
        ("1", "1+", False),
        ("Level 1", "Level 2", False),
        ("East wing", "West wing", False),
        ("Deck A", "Deck B", False),
        ("VII", "VIII", False),
    ],
)
def test_floors_that_are_probably_one_are_found(floor, other, is_doubled):
    hall = EXAMPLE.rooms["hall"]
    rooms = {"a": hall._replace(floor=floor), "b": hall._replace(floor=other)}
    assert len(tour_warnings(replace(EXAMPLE, rooms=rooms, links=()))) == is_doubled
