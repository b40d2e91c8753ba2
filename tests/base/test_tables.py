"""Tables as spreadsheets save them."""

from fractions import Fraction

import pytest

from museplan import InputError
from museplan.base.tables import read_table, write_table, write_workbook


@pytest.fixture
def rows_of(tmp_path):
    def read(text):
        file = tmp_path / "table.csv"
        file.write_text(text, encoding="utf-8")
        return read_table(file, required=["id", "size"])

    return read


@pytest.mark.parametrize("separator", [",", ";", "\t", "|"])
def test_the_header_is_found_below_a_title_with_any_separator(rows_of, separator):
    (row,) = rows_of(f"My rooms\n\nSize{separator} ID\n3{separator}hall\n")
    assert row.cells == {"id": "hall", "size": "3"}
    assert row.line == 4


def test_a_code_fence_around_a_table_is_no_row(rows_of):
    (row,) = rows_of("```csv\nid,size\na,1\n```\n")
    assert row.text("id") == "a"


def test_blank_lines_and_repeated_headers_are_skipped(rows_of):
    rows = rows_of("id,size\na,1\n,\nid,size\nb,2\n")
    assert [row.text("id") for row in rows] == ["a", "b"]


@pytest.mark.parametrize(
    ("written", "value"),
    [
        ("1,5", Fraction(3, 2)),
        ("1,500", Fraction(3, 2)),
        ("1.234,5", Fraction(2469, 2)),
        ("1,234.5", Fraction(2469, 2)),
        ("1 000", 1000),
        ("n/a", None),
    ],
)
def test_numbers_are_read_in_local_formats(rows_of, written, value):
    (row,) = rows_of(f"id;size\na;{written}\n")
    assert row.number("size") == value


@pytest.mark.parametrize(
    ("written", "cause"),
    [('"1,500"', "ambiguous"), ("-1", "not be negative"), ("1e16", "15 digits"), ("big", "number")],
)
def test_a_doubtful_number_is_refused_at_its_line(rows_of, written, cause):
    (row,) = rows_of(f"id,size\na,{written}\n")
    with pytest.raises(InputError, match=f":2: .*{cause}"):
        row.number("size")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("id,area\na,1\n", ":1: no header line with the columns 'id', 'size'"),
        ("Rooms\nid;area\n", "; add or rename a column for 'size'$"),
        ("id,size,Size\n", ":1: the column 'size' stands twice"),
        ("id,size\na,1,5\n", ":2: more cells than columns"),
        ('id,size\n"a,1\nb,2\nc,3\n', ":2: not valid CSV: a quotation mark is never closed"),
    ],
)
def test_a_malformed_table_is_refused_at_its_line(rows_of, text, cause):
    with pytest.raises(InputError, match=cause):
        rows_of(text)


@pytest.mark.parametrize(("size", "ids"), [(3, ["a", "b"]), (4, ["a", "b", "Total"])])
def test_a_last_row_is_a_total_only_if_it_sums_up(rows_of, size, ids):
    rows = rows_of(f"id,size\na,1\nb,2\nTotal,{size}\n")
    assert [row.text("id") for row in rows] == ids


def test_a_formula_is_written_inert_and_read_back_as_it_was(tmp_path):
    file = tmp_path / "table.csv"
    cells = {"id": "=1+1", "size": "-2.5"}
    write_table(file, [cells], ["id", "size"])
    assert file.read_text(encoding="utf-8-sig") == "id,size\n'=1+1,-2.5\n"
    assert read_table(file, ["id"])[0].cells == cells


def test_the_named_sheet_of_a_workbook_is_read_back(tmp_path):
    file = tmp_path / "book.xlsx"
    write_workbook(file, {"Doors": [["id"], ["d"]], "Rooms": [["id"], ["=1+1"]]})
    (row,) = read_table(file, ["id"], sheet="rooms")
    assert row.cells == {"id": "=1+1"}


@pytest.mark.parametrize(
    ("text", "sizes"),
    [
        ("id,size\na,1.125\nb,980", [1.125, 980]),
        ('id,size\na,"1,125"\nb,"2,5"', [1.125, 2.5]),
        ('id,size\na,"1,250"\nb,"2,000.5"', [1250, 2000.5]),
        ("id;size\na;1.250\nb;2.000,5", [1250, 2000.5]),
        ("id;size\na;1.250\nb;2.000.000", [1250, 2_000_000]),
        ("id;size\na;1.125\nb;2.5", [1.125, 2.5]),
        ("id\tsize\tarea\na\t1.125\t2.5\nb\t3\t1", [1.125, 3]),
        ("id;size\na;1 250.500\nb;1,25,000", [1250.5, 125_000]),
    ],
)
def test_the_other_cells_decide_an_ambiguous_number(rows_of, text, sizes):
    assert [row.number("size") for row in rows_of(text)] == sizes


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("id;size\na;1.250\nb;980", "'1.250' in 'size' is ambiguous.*write 1250 or 1.25$"),
        ("id\tsize\na\t1.125\nb\t980", "ambiguous.*write 1125 or 1.1250$"),
        ("id;size\n1.2;1.250", "ambiguous"),  # An id shows no decimal sign.
        ("id;size\na;1,250\nb;2.5", "ambiguous"),
        ('id,size\na,1.250\nb,"2,5"', "ambiguous"),
        ("id;size\na;1.250\nb;2.5\nc;2.000,5", "ambiguous"),
        ("id;size\na;1.2,5", "must be a number"),
        ("id;size\na;12 3456", "must be a number"),
    ],
)
def test_a_number_that_stays_in_doubt_is_refused(rows_of, text, cause):
    with pytest.raises(InputError, match=f":2: .*{cause}"):
        rows_of(text)[0].number("size")


@pytest.mark.parametrize("separator", [",", ";", "\t"])
@pytest.mark.parametrize(
    "lines",
    [
        'a|"Jug|1\nb|Hare|2\nc|"Old" Map|3\n',
        'a|"Jug|1\n\nb|Map 12"|2\n',
        'a|"Jug|1\nb|"Hare|2\n',
        'a|Jug|"1\nb|Hare|2"\n',
        'a|"Jug|"Berg| Anna"\n',
        'a|"Jug|1\n',
        'a|"Jug|1',
    ],
)
def test_a_stray_quotation_mark_is_refused_at_its_line(rows_of, lines, separator):
    with pytest.raises(InputError, match=":2: not valid CSV: a quotation mark"):
        rows_of(f"id|title|size\n{lines}".replace("|", separator))


@pytest.mark.parametrize(
    ("written", "title"),
    [
        ('"Jug, blue\nchipped, worn, old"', "Jug, blue\nchipped, worn, old"),
        ('"Jug, blue" ', "Jug, blue"),
        ('Map 12"', 'Map 12"'),
        ('"Old" Map', "Old Map"),
    ],
)
def test_quotation_marks_that_move_no_cell_are_read(rows_of, written, title):
    first, second = rows_of(f"id,title,size\na,{written},1\nb,Hare,2\n")
    assert first.cells == {"id": "a", "title": title, "size": "1"}
    assert second.text("id") == "b"
