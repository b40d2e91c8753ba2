"""Reading and writing a museum in each of its forms, and the command `convert`."""

import csv
import io
from dataclasses import replace
from fractions import Fraction

import pytest
from openpyxl import Workbook, load_workbook
from typer.testing import CliRunner

from museplan import InputError
from museplan.cli import app
from museplan.touring import read_museum, write_museum
from tests.museum.museums import EXAMPLE
from tests.support import museplan

# Ids and titles that a spreadsheet, YAML or dot might take for something else.
TABLES = {
    "rooms": [
        ["id", "name", "floor", "entrance", "exit"],
        ["7", "Hall", "0", "yes", "yes"],
        ["b (1)", "Café; «B»", "-1", "", ""],
    ],
    "links": [
        ["from", "to", "metres", "kind", "one_way"],
        ["7", "b (1)", "12.5", "stairs", ""],
        ["b (1)", "7", "30", "lift", "yes"],
    ],
    "artworks": [
        ["id", "room", "title", "minutes", "material"],
        ["7", "b (1)", '=1+1 <script>"a", \\b', "1.5", "oak"],
        ["no", "", "null", "", ""],
    ],
}
FORMS = ["folder", "museum.xlsx", "museum.yaml", "museum.dot"]


def saved(folder, tables=TABLES, separator=",", encoding="utf-8"):
    """Write the tables as CSV files into a new folder, and return it."""
    folder.mkdir()
    for name, rows in tables.items():
        text = io.StringIO()
        csv.writer(text, delimiter=separator).writerows(rows)
        (folder / f"{name}.csv").write_bytes(text.getvalue().encode(encoding))
    return folder


def with_rows(table, *rows):
    """The tables, with more rows at the end of one."""
    return {**TABLES, table: [*TABLES[table], *rows]}


def with_cells(change):
    """The tables, with a function applied to every cell."""
    tables = {}
    for name, rows in TABLES.items():
        tables[name] = [list(map(change, row)) for row in rows]
    return tables


def with_titles():
    """The tables, with a title row, empty rows, and headers in capitals."""
    tables = {}
    for name, (header, *rows) in TABLES.items():
        capitals = [column.upper().replace("_", " ") for column in header]
        tables[name] = [["Our museum"], [], capitals, ["", ""], *rows, []]
    return tables


SPREADSHEET_HABITS = {
    "decimal commas": {
        "tables": with_cells(lambda cell: cell.replace(".5", ",5")),
        "separator": ";",
        "encoding": "cp1252",
    },
    "tabs in UTF-16": {"separator": "\t", "encoding": "utf-16"},
    "separate accents and hard spaces": {
        "tables": with_cells(lambda cell: cell.replace("é", "e\u0301").replace("b (", "b\xa0(")),
    },
    "ids as floats": {
        "tables": {
            **TABLES,
            "links": with_cells(lambda cell: cell.replace("7", "7.0"))["links"],
        },
    },
    "ids in another case": {
        "tables": {**TABLES, "links": with_cells(str.upper)["links"]},
    },
    "rows of totals": {
        "tables": {
            "rooms": [*TABLES["rooms"], ["Sum:", "", "-1"]],
            "links": [*TABLES["links"], ["TOTAL", "", "42.5"]],
            "artworks": [*TABLES["artworks"], [], ["Total", "", "2 works", "1.5"]],
        },
    },
    "TRUE and a byte order mark": {
        "tables": with_cells(lambda cell: cell.replace("yes", "TRUE")),
        "encoding": "utf-8-sig",
    },
    "crosses and padding": {"tables": with_cells(lambda cell: f" {cell.replace('yes', 'x')} ")},
    "title rows": {"tables": with_titles()},
}


@pytest.fixture
def clean(tmp_path):
    """The museum of TABLES, whose folder is `tmp_path / "clean"`."""
    return read_museum(saved(tmp_path / "clean"))


def convert(*paths):
    """Run the command in this process, which is much quicker than starting one."""
    return CliRunner().invoke(app, ["convert", *map(str, paths)], catch_exceptions=False)


# Tables.


def test_the_clean_tables_are_read_exactly(clean):
    assert clean.links[0].metres == Fraction("12.5")
    assert [link.one_way for link in clean.links] == [False, True]
    assert clean.artworks["7"].attributes == {"material": "oak"}


@pytest.mark.parametrize("habit", SPREADSHEET_HABITS)
def test_tables_as_spreadsheets_save_them_give_the_same_museum(habit, clean, tmp_path):
    folder = saved(tmp_path / "other", **SPREADSHEET_HABITS[habit])
    assert read_museum(folder) == clean


@pytest.mark.parametrize("minutes", ["", "4"])
def test_a_work_named_total_that_sums_nothing_is_kept(minutes, tmp_path):
    tables = with_rows("artworks", ["Total", "7", "Eclipse", minutes])
    museum = read_museum(saved(tmp_path / "museum", tables))
    assert museum.artworks["Total"].title == "Eclipse"


def test_another_alphabets_code_page_is_refused_not_garbled(tmp_path):
    tables = with_cells(lambda cell: cell.replace("Café", "Галерея"))
    folder = saved(tmp_path / "museum", tables, encoding="cp1251")
    with pytest.raises(InputError, match=r"rooms.csv:3: .*save it as UTF-8"):
        read_museum(folder)


def test_a_workbook_with_real_numbers_and_booleans_is_the_same(clean, tmp_path):
    book = Workbook()
    book.active.append(["Links"])
    book.active.append(TABLES["links"][0])
    book.active.append([7.0, "b (1)", 12.5, "stairs", False])
    book.active.append(["b (1)", 7, 30, "lift", True])

    folder = saved(tmp_path / "other")
    (folder / "links.csv").unlink()
    book.save(folder / "Links.xlsx")
    assert read_museum(folder) == clean


@pytest.mark.parametrize(
    ("table", "row", "message"),
    [
        ("links", ["7", "b (2)", "1"], r"unknown room 'b \(2\)' in 'to'; did you mean"),
        ("links", ["7", "7", "-3"], "'metres' must not be negative"),
        ("links", ["7", "7", "1,250"], "'1,250' in 'metres' is ambiguous"),
        ("links", ["7", "7", ""], "a link needs"),
        ("links", ["7", "7", "1", "", "perhaps"], "'one_way' must be yes or no"),
        ("rooms", ["7"], "the id '7' is already used on line 2"),
        ("artworks", ["8", "7", "Still", "1", "life", "more"], "more cells than columns"),
    ],
)
def test_a_wrong_row_names_file_and_line(table, row, message, tmp_path):
    folder = saved(tmp_path / "museum", with_rows(table, row))
    with pytest.raises(InputError, match=f"{table}.csv:4: {message}"):
        read_museum(folder)


def error_lines(path):
    """The lines of the error that reading raises, without the folders in file names."""
    with pytest.raises(InputError) as caught:
        read_museum(path)
    assert str(caught.value).startswith(f"{caught.value.place}: ")
    folder = path if path.is_dir() else path.parent
    return str(caught.value).replace(f"{folder}/", "").splitlines()


def test_all_wrong_rows_and_cells_are_reported_together(tmp_path):
    tables = {
        "rooms": [*TABLES["rooms"], ["7"]],
        "links": [*TABLES["links"], ["7", "attic", "-3"]],
        "artworks": [*TABLES["artworks"], ["8", "hall"], ["", "7"]],
    }
    assert error_lines(saved(tmp_path / "museum", tables)) == [
        "rooms.csv:4: the id '7' is already used on line 2",
        "and 4 more errors:",
        "  links.csv:4: unknown room 'attic' in 'to'",
        "  links.csv:4: 'metres' must not be negative, but is -3",
        "  artworks.csv:4: unknown room 'hall' in 'room'; give the room's id, '7'",
        "  artworks.csv:5: 'id' is empty",
    ]


def test_a_repeated_fault_does_not_crowd_out_another(tmp_path):
    rows = [[f"w{number}", "attic"] for number in range(300)]
    lines = error_lines(saved(tmp_path / "museum", with_rows("artworks", *rows, ["7", "7"])))
    assert lines[-2:] == [
        "  artworks.csv:304: the id '7' is already used on line 2",
        "  and 290 more; museplan convert --all lists them",
    ]


def test_all_missing_tables_are_reported_together(tmp_path):
    lines = error_lines(saved(tmp_path / "museum", {"rooms": TABLES["rooms"]}))
    assert "no links.csv" in lines[0]
    assert "no artworks.csv" in lines[2]


@pytest.mark.parametrize(("column", "written"), [("entrance", "entrence"), ("metres", "length")])
def test_an_error_names_the_misnamed_column_that_causes_it(column, written, tmp_path):
    tables = with_cells(lambda cell: written if cell == column else cell)
    lines = error_lines(saved(tmp_path / "museum", tables))
    assert lines[0].endswith(f"; should the column '{written}' be '{column}'?")


# The other forms.

YAML_WITH_A_WORK = """rooms: [{id: hall, entrance: yes, exit: yes}]
artworks:
  - id: jug
    room: hall
"""


def test_a_list_in_yaml_is_one_cell(tmp_path):
    path = tmp_path / "museum.yaml"
    path.write_text(
        YAML_WITH_A_WORK + "    tags: [blue, clay]\n    aliases:\n    - Ewer\n    - Pot"
    )
    jug = read_museum(path).artworks["jug"]
    assert jug.attributes["tags"] == "blue; clay"
    assert jug.aliases == ["Ewer", "Pot"]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("    size: {height: 3}", "'size' must be a text, a number or a list of texts"),
        ("    tags: [[blue]]", "'tags' must be a text, a number or a list of texts"),
        ("    minutes: -1", "'minutes' must not be negative, but is -1"),
        ("    Room: hall", "the column 'room' stands twice"),
        ("  - {id: cup, minutes: 2,5}", "'5' has no value; quote a value that holds a comma"),
        ("  - cup", "expected 'column: value' pairs"),
    ],
)
def test_a_wrong_value_in_yaml_is_reported_on_its_own_line(line, cause, tmp_path):
    path = tmp_path / "museum.yaml"
    path.write_text(YAML_WITH_A_WORK + line)
    assert error_lines(path) == [f"museum.yaml:5: {cause}"]


def test_a_yaml_row_may_have_empty_and_merged_cells(tmp_path):
    path = tmp_path / "museum.yaml"
    path.write_text(
        YAML_WITH_A_WORK + "  - &cup {id: cup, room: hall, year: }\n  - {<<: *cup, id: mug}"
    )
    assert read_museum(path).artworks["mug"].room == "hall"


def test_a_handwritten_dot_file_has_floors_and_one_way_doors(tmp_path):
    path = tmp_path / "museum.dot"
    path.write_text(
        """digraph {
            edge [dir=both] /* default */
            hall -> a -> b [label=2]; b -> hall [seconds=30, dir=forward]
            subgraph cluster_0 { hall [entrance, exit] a }
            subgraph cluster_up { label="1"; b [label="Loft"] }
            w [room=b, label="Jug"]
        }"""
    )
    museum = read_museum(path)
    floors = {room.id: room.floor for room in museum.rooms.values()}
    assert floors == {"hall": "0", "a": "0", "b": "1"}
    assert [link.minutes for link in museum.links] == [2, 2, None]
    assert [link.one_way for link in museum.links] == [False, False, True]
    assert museum.rooms["b"].name == "Loft"
    assert museum.artworks["w"].title == "Jug"


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        (
            "museum.yaml",
            "rooms:\n- {id: a, entrance: yes, exit: yes}\nartworks:\n- {id: 1, room: b}",
            "museum.yaml:4: unknown room",
        ),
        ("museum.yaml", "version: 2", "version 2 is unknown"),
        ("museum.dot", "digraph {\n a -> }", "museum.dot:2: expected a name"),
        ("museum.dot", "graph { a }", "no room is an entrance"),
        ("museum.dot", "graph { a }\n b }", "museum.dot:2: expected the end of the file"),
        ("museum.dot", "graph { a -- b [metres=12,5] }", "'metres' ends before '5'"),
        ("museum.dot", "graph { a [name=East Wing] }", "'name' ends before 'Wing'"),
        ("museum.xlsx", "not a workbook", "not a readable xlsx"),
        ("museum.txt", "", "a museum is a folder of tables"),
    ],
)
def test_other_forms_name_their_faults(name, text, message, tmp_path):
    (tmp_path / name).write_text(text)
    with pytest.raises(InputError, match=message):
        read_museum(tmp_path / name)


# Writing.


@pytest.mark.parametrize("form", FORMS)
def test_every_form_keeps_awkward_texts(form, clean, tmp_path):
    write_museum(clean, tmp_path / form)
    assert read_museum(tmp_path / form) == clean


@pytest.mark.parametrize("form", FORMS)
def test_every_form_keeps_outlines_aliases_images_and_own_columns(form, clean, tmp_path):
    corners = ", ".join(f"{number} {number % 7}" for number in range(16_000))
    outline = f"POLYGON (({corners}))"  # Longer than a cell of a workbook or CSV file may be.
    # Dot has its own meanings for `label`, `room` and `dir`.
    room = clean.rooms["7"]._replace(attributes={"outline": outline, "label": "a…", "room": "b"})
    door = clean.links[0]._replace(attributes={"dir": "north"})
    cells = {"aliases": "Ewer; Pot", "image": r"pictures\new.png", "label": "c"}
    work = clean.artworks["7"]._replace(attributes=cells)
    museum = replace(clean, rooms={**clean.rooms, "7": room}, links=(door,), artworks={"7": work})

    write_museum(museum, tmp_path / form)
    assert read_museum(tmp_path / form) == museum


def test_a_formula_stays_text_in_exports(clean, tmp_path):
    write_museum(clean, tmp_path / "out")
    write_museum(clean, tmp_path / "out.xlsx")
    assert "\"'=1+1" in (tmp_path / "out/artworks.csv").read_text()
    assert load_workbook(tmp_path / "out.xlsx")["artworks"]["C2"].data_type == "s"


def test_a_float_from_a_program_is_written(clean, tmp_path):
    work = clean.artworks["7"]._replace(minutes=0.1)
    write_museum(replace(clean, artworks={"7": work}), tmp_path / "out.yaml")
    assert read_museum(tmp_path / "out.yaml").artworks["7"].minutes == Fraction("0.1")


# The command.


@pytest.mark.parametrize(
    ("form", "file", "beginning"),
    [
        ("folder", "folder/rooms.csv", b"\xef\xbb\xbfid,name,floor"),
        ("museum.xlsx", "museum.xlsx", b"PK"),
        ("museum.yaml", "museum.yaml", b"version: 1\nname: The Harbour Museum\n"),
        ("museum.dot", "museum.dot", b'digraph "The Harbour Museum" {'),
    ],
)
def test_convert_writes_the_form_that_the_path_names(form, file, beginning, tmp_path):
    done = convert("example", tmp_path / form)
    assert done.exit_code == 0
    assert done.stdout == f"wrote 13 rooms, 15 links and 24 works to {tmp_path / form}\n"
    assert (tmp_path / file).read_bytes().startswith(beginning)
    assert read_museum(tmp_path / form) == EXAMPLE


@pytest.mark.parametrize("form", ["folder", "museum.yaml", "museum.dot"])
def test_convert_keeps_the_name_and_the_note(form, tmp_path):
    convert("example", tmp_path / form)
    museum = read_museum(tmp_path / form)
    assert (museum.name, museum.note) == (EXAMPLE.name, EXAMPLE.note)


@pytest.mark.parametrize("form", FORMS)
def test_convert_never_overwrites(form, clean, tmp_path):
    write_museum(clean, tmp_path / form)
    with pytest.raises(InputError, match="exists already"):
        convert("example", tmp_path / form)
    assert read_museum(tmp_path / form) == clean


def test_convert_refuses_a_wrong_museum_and_writes_nothing(tmp_path):
    folder = saved(tmp_path / "museum", with_rows("links", ["7", "attic", "3"]))
    done = museplan("convert", folder, tmp_path / "out.yaml")
    assert done.returncode == 2
    assert "links.csv:4: unknown room 'attic'" in done.stderr
    assert not (tmp_path / "out.yaml").exists()
