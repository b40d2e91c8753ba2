import csv
import io
from fractions import Fraction

import pytest
from openpyxl import Workbook, load_workbook

from museplan import InputError
from museplan.touring import read_museum, write_museum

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


def saved(folder, change=lambda rows: rows, separator=",", encoding="utf-8", **replaced):
    folder.mkdir()
    for name, rows in (TABLES | replaced).items():
        csv.writer(text := io.StringIO(), delimiter=separator).writerows(change(rows))
        (folder / f"{name}.csv").write_bytes(text.getvalue().encode(encoding))
    return folder


def cells(change):
    return lambda rows: [[change(cell) for cell in row] for row in rows]


@pytest.fixture
def clean(tmp_path):
    return read_museum(saved(tmp_path / "clean"))


def test_the_clean_tables_are_read_exactly(clean):
    assert (clean.links[0].metres, clean.links[1].one_way) == (Fraction(25, 2), True)
    assert clean.artworks["7"].attributes == {"material": "oak"}


@pytest.mark.parametrize(
    "how",
    [
        {"separator": ";", "encoding": "cp1252", "change": cells(lambda c: c.replace(".5", ",5"))},
        {"separator": "\t", "encoding": "utf-16"},
        {"change": cells(lambda c: c.replace("é", "e\u0301").replace("b (1)", "b\xa0(1)"))},
        {"links": cells(lambda c: "7.0" if c == "7" else c)(TABLES["links"])},
        {
            "rooms": [*TABLES["rooms"], ["Sum:", "", "-1"]],
            "links": [*TABLES["links"], ["TOTAL", "", "42.5"]],
            "artworks": [*TABLES["artworks"], [], ["Total", "", "2 works", "1.5"]],
        },
        {"encoding": "utf-8-sig", "change": cells(lambda c: "TRUE" if c == "yes" else c)},
        {"change": cells(lambda c: "x" if c == "yes" else f" {c} ")},
        {
            "change": lambda rows: [
                ["Our museum"],
                [],
                [c.upper().replace("_", " ") for c in rows[0]],
                ["", ""],
                *rows[1:],
                [],
            ]
        },
    ],
)
def test_tables_as_spreadsheets_save_them_give_the_same_museum(how, clean, tmp_path):
    assert read_museum(saved(tmp_path / "other", **how)) == clean


@pytest.mark.parametrize("minutes", ["", "4"])
def test_a_work_named_total_that_sums_nothing_is_kept(minutes, tmp_path):
    works = [*TABLES["artworks"], ["Total", "7", "Eclipse", minutes]]
    assert read_museum(saved(tmp_path / "m", artworks=works)).artworks["Total"].title == "Eclipse"


def test_another_alphabets_code_page_is_refused_not_garbled(tmp_path):
    folder = saved(tmp_path / "m", cells(lambda c: c.replace("Café", "Галерея")), encoding="cp1251")
    with pytest.raises(InputError, match=r"rooms.csv:3: .*save it as UTF-8"):
        read_museum(folder)


def test_a_workbook_with_real_numbers_and_booleans_is_the_same(clean, tmp_path):
    folder, book = saved(tmp_path / "other"), Workbook()
    (folder / "links.csv").unlink()
    for row in (
        ["Links"],
        TABLES["links"][0],
        [7.0, "b (1)", 12.5, "stairs", False],
        ["b (1)", 7, 30, "lift", True],
    ):
        book.active.append(row)
    book.save(folder / "Links.xlsx")
    assert read_museum(folder) == clean


@pytest.mark.parametrize("name", ["folder", "m.xlsx", "m.yaml", "m.dot"])
def test_every_form_reads_back_the_same_and_is_never_overwritten(name, clean, tmp_path):
    for number, museum in enumerate((clean, read_museum("example"))):
        write_museum(museum, path := tmp_path / f"{number}{name}")
        assert read_museum(path) == museum
    with pytest.raises(InputError, match="exists already"):
        write_museum(clean, path)


def test_a_formula_stays_text_in_exports(clean, tmp_path):
    write_museum(clean, tmp_path / "out")
    write_museum(clean, tmp_path / "out.xlsx")
    assert "\"'=1+1" in (tmp_path / "out/artworks.csv").read_text()
    assert load_workbook(tmp_path / "out.xlsx")["artworks"]["C2"].data_type == "s"


def test_a_handwritten_dot_file_has_floors_and_one_way_doors(tmp_path):
    (tmp_path / "m.dot").write_text(
        """digraph { edge [dir=both] /* default */
        hall -> a -> b [label=2]; b -> hall [seconds=30, dir=forward]
        subgraph cluster_0 { hall [entrance, exit] a } subgraph cluster_up { label="1"; b [label="Loft"] }
        w [room=b, label="Jug"] }"""
    )
    museum = read_museum(tmp_path / "m.dot")
    assert {key: room.floor for key, room in museum.rooms.items()} == {
        "hall": "0",
        "a": "0",
        "b": "1",
    }
    assert [(link.minutes, link.one_way) for link in museum.links] == [
        (2, False),
        (2, False),
        (None, True),
    ]
    assert (museum.rooms["b"].name, museum.artworks["w"].title) == ("Loft", "Jug")


@pytest.mark.parametrize(
    ("table", "row", "message"),
    [
        (
            "links",
            ["7", "b (2)", "1"],
            r"links.csv:4: unknown room 'b \(2\)' in 'to'; did you mean",
        ),
        ("links", ["7", "7", "-3"], "links.csv:4: 'metres' must not be negative"),
        ("links", ["7", "7", "1,250"], "links.csv:4: '1,250' in 'metres' is ambiguous"),
        ("links", ["7", "7", ""], "links.csv:4: a link needs"),
        ("links", ["7", "7", "1", "", "perhaps"], "links.csv:4: 'one_way' must be yes or no"),
        ("rooms", ["7"], "rooms.csv:4: the id '7' is already used on line 2"),
        (
            "artworks",
            ["8", "7", "Still", "1", "life", "more"],
            "artworks.csv:4: more cells than columns",
        ),
    ],
)
def test_a_wrong_row_names_file_and_line(table, row, message, tmp_path):
    with pytest.raises(InputError, match=message):
        read_museum(saved(tmp_path / "m", **{table: [*TABLES[table], row]}))


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        (
            "m.yaml",
            "rooms:\n- {id: a, entrance: yes, exit: yes}\nartworks:\n- {id: 1, room: b}",
            "m.yaml:4: unknown room",
        ),
        ("m.yaml", "version: 2", "version 2 is unknown"),
        ("m.dot", "digraph {\n a -> }", "m.dot:2: expected a name"),
        ("m.dot", "graph { a }", "no room is an entrance"),
        ("m.xlsx", "not a workbook", "not a readable xlsx"),
    ],
)
def test_other_forms_name_their_faults(name, text, message, tmp_path):
    (tmp_path / name).write_text(text)
    with pytest.raises(InputError, match=message):
        read_museum(tmp_path / name)
