"""What a workbook holds besides plain cells: several sheets, merged cells and formulas."""

import zipfile

import pytest
from openpyxl import Workbook

from museplan import InputError
from museplan.base.tables import read_table

HEADER = ["id", "room", "size"]
WORKS = [HEADER, ["a", "east", 1]]


@pytest.fixture
def file(tmp_path):
    return tmp_path / "book.xlsx"


def save(file, merged=(), **sheets):
    book = Workbook()
    book.remove(book.active)
    for name, lines in sheets.items():
        sheet = book.create_sheet(name)
        for line in lines:
            sheet.append(line)
        for area in merged:
            sheet.merge_cells(area)
    book.save(file)


def rewrite(file, old, new):
    """Change the XML, to get what other programs than openpyxl write."""
    with zipfile.ZipFile(file) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    assert any(old in text for text in parts.values())
    with zipfile.ZipFile(file, "w") as archive:
        for name, text in parts.items():
            archive.writestr(name, text.replace(old, new))


def works(file):
    return read_table(file, ["id"], "works")


def texts(file):
    return [" ".join(row.text(column) for column in HEADER) for row in works(file)]


def test_an_error_names_the_sheet(file):
    save(file, Works=WORKS)
    (row,) = works(file)
    with pytest.raises(InputError, match=r"book.xlsx\[Works\]:2: 'room' must be"):
        row.number("room")


@pytest.mark.parametrize(
    ("lines", "merged", "rows"),
    [
        ([*WORKS, ["b"]], ["B2:B3", "C2:C3"], ["a east 1", "b east 1"]),
        ([HEADER, ["a", 7], ["b"]], ["B2:C3"], ["a 7 7", "b 7 7"]),
        ([*WORKS, [], ["b", None, 2]], ["B2:B9"], ["a east 1", "b east 2"]),
        ([["Works"], *WORKS], ["A1:F1"], ["a east 1"]),
        ([HEADER, ["Ground floor"], ["a", "east", 1]], ["A2:C2"], ["a east 1"]),
        ([HEADER, [], ["a", "east", 1]], ["A1:A2", "B1:B2", "C1:C2"], ["a east 1"]),
        ([["id", "Where"], [None, "room", "size"], WORKS[1]], ["A1:A2", "B1:C1"], ["a east 1"]),
        ([["id", "room", None, "size"], ["a", "east", None, 1]], ["B1:C1", "B2:C2"], ["a east 1"]),
    ],
)
def test_a_merged_cell_counts_for_all_that_it_covers(file, lines, merged, rows):
    save(file, merged, works=lines)
    assert texts(file) == rows


@pytest.mark.parametrize("column", range(3))
def test_a_formula_without_a_value_is_refused(file, column):
    line = ["b", "west", 2]
    line[column] = "=A2"
    save(file, works=[*WORKS, line])
    with pytest.raises(InputError, match=f":3: .*'{HEADER[column]}' holds a formula"):
        works(file)


def test_a_zero_that_stands_in_for_a_formulas_value_is_refused(file):
    save(file, works=[HEADER, ["a", "east", "=5"]])
    rewrite(file, "<v />", "<v>0</v>")
    with pytest.raises(InputError, match="holds a formula"):
        works(file)
    rewrite(file, 'fullCalcOnLoad="1"', "")  # A spreadsheet has computed it.
    assert texts(file) == ["a east 0"]


@pytest.mark.parametrize(
    ("stored", "row"),
    [("><f>5</f><v>5</v>", "a east 5"), (' t="str"><f>5</f><v></v>', "a east ")],
)
def test_a_formula_gives_its_stored_value(file, stored, row):
    save(file, works=[HEADER, ["a", "east", "=5"]])
    rewrite(file, "><f>5</f><v />", stored)
    assert texts(file) == [row]


def test_formulas_in_a_title_a_note_or_a_total_do_no_harm(file):
    save(file, works=[["=TODAY()"], HEADER, [*WORKS[1], "=C3"], ["Total", None, "=SUM(C3:C3)"]])
    assert texts(file) == ["a east 1"]


def test_a_stored_number_is_never_ambiguous(file):
    save(file, works=[HEADER, ["a", "", 1.125], ["b", "", "2.000,5"], ["c", "", "1.125"]])
    assert [row.number("size") for row in works(file)] == [1.125, 2000.5, 1125]


def test_the_only_table_is_read_whatever_its_sheet_is_called(file):
    save(file, Notes=[["From the archive"]], Sheet2=WORKS, Sheet3=[])
    assert texts(file) == ["a east 1"]


@pytest.mark.parametrize("other", [WORKS, [["from", "to"], ["east", "west"]]])
def test_no_sheet_is_guessed_among_several_tables(file, other):
    save(file, Rooms=WORKS, Other=other)
    with pytest.raises(InputError, match="no sheet 'works', only 'Rooms' and 'Other'"):
        works(file)
