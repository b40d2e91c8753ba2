"""Reading shops from benchmark files and from tables."""

import csv
import re
import shutil
from fractions import Fraction

import pytest

from museplan import InputError
from museplan.base.tables import write_workbook
from museplan.families.shops.files.formats import read_shop
from museplan.families.shops.model import Mode
from museplan.families.shops.rules import Rule, Template
from tests.support import ROOT

JOINERY = ROOT / "examples/shops/joinery"
JSP = "2 2\n0 3 1 2\n1 4 0 1\n"
FJS = "2 2 1.5\n1 2 1 3 2 4\n1 1 1 5\n"
CMIN = "2\n2\n4 1 10 3 5 11\n6 2 30 2 1 20\n4 2\n0 9 2 8\n"
HEADER = "job,operation,machine,time"
ACTIVITIES = "activity,role,time,most runs\ncut,saw,2,2\nglue,bench,1,\n"
RULES = "template,activity,other,count\nexistence,cut,,2\n"


def read(folder, name, text, encoding="utf-8"):
    (folder / name).write_bytes(text.encode(encoding))
    return read_shop(folder / name).shop


def read_tables(folder, **tables):
    for name, text in tables.items():
        (folder / f"{name}.csv").write_text(text)
    return read_shop(folder)


def modes_of(shop):
    return [operation.modes for operation in shop.operations]


def test_a_job_shop_counts_its_machines_from_0(tmp_path):
    shop = read(tmp_path, "a.jsp", JSP)
    assert modes_of(shop) == [(Mode(0, 3),), (Mode(1, 2),), (Mode(1, 4),), (Mode(0, 1),)]
    assert shop.precedences == ((0, 1), (2, 3))


def test_a_flexible_shop_counts_from_1_and_its_setups_have_the_row_first(tmp_path):
    shop = read(tmp_path, "a.fjs", f"{FJS}\n9 7\n2 9\n9 1000000\n1000000 1000000\n")
    assert modes_of(shop) == [(Mode(0, 3), Mode(1, 4)), (Mode(0, 5),)]
    assert [machine.name for machine in shop.machines] == ["1", "2"]
    assert [machine.setups for machine in shop.machines] == [{(0, 1): 7, (1, 0): 2}, {}]


def test_a_cmin_file_goes_by_resource_and_loses_a_mode_that_cannot_fit(tmp_path):
    shop = read(tmp_path, "a.cmin", CMIN)
    assert modes_of(shop) == [(Mode(0, 4, 1, 10), Mode(1, 6, 2, 30)), (Mode(1, 2, 1, 20),)]
    assert [(job.release, job.deadline) for job in shop.jobs] == [(0, 9), (2, 8)]
    assert ([each.capacity for each in shop.machines], shop.objective) == ([4, 2], "cost")


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (JSP.replace("\n", "\r\n"), "utf-16"),
        (JSP.replace(" ", ";"), "utf-8-sig"),
        (f"#+++\nThe 2x2 instance\n\n{JSP}\n# The end.", "utf-8"),
        ("2 2 55 55\n0 3\n1 2 1\n4 0 1.0", "utf-8"),
    ],
)
def test_a_benchmark_file_as_people_save_it_gives_the_same_shop(text, encoding, tmp_path):
    assert read(tmp_path, "b.JSP", text, encoding) == read(tmp_path, "a.jsp", JSP)


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.jsp", "", "1: there is no line of numbers"),
        ("a.jsp", "2 2\n0 3 1\n1 4 0 1", "2: the line ends where a time should stand"),
        ("a.jsp", "2 2\n0 3 1 2 7\n1 4 0 1", "2: the line goes on after the end of job 0"),
        (
            "a.jsp",
            "2 2\n0 3 1 2\n2 4 0 1",
            "3: a machine must be a whole number from 0 to 1, not '2'",
        ),
        ("a.jsp", "2 2\n0 3 1 2\n1 -4 0 1", "3: a time must be a whole number from 0"),
        ("a.jsp", "3 2\n0 3 1 2\n1 4 0 1", "3: the file ends where a machine should stand"),
        ("a.jsp", "1 2\n0 3 1 2\n1 4 0 1", "3: the file goes on after its last job"),
        ("a.jsp", "1 1\n0 0", "2: job 0 has no operation that takes time"),
        ("a.jsp", "2 two\n0 3 1 2\n1 4 0 1", "1: the number of machines must be a whole number"),
        ("a.jsp", "900 900", "1: more operations than the limit of 20,000"),
        ("a.fjs", "1 2\n1 1 0 3", "2: a machine must be a whole number from 1 to 2"),
        ("a.fjs", "1 2\n1 2 1 3 1 4", "2: an operation has two times for machine 1"),
        ("a.fjs", "1 2\n1 2 1 3 2 0", "2: this operation takes no time on one machine"),
        ("a.fjs", f"{FJS}1 2 3", "4: the file ends where a setup time of machine 1"),
        ("a.cmin", "1\n1\n4 3 10\n2\n0 9", "4: job 0 demands more than the capacity"),
        ("a.txt", JSP, " unknown format"),
    ],
)
def test_a_bad_benchmark_file_gets_its_line_and_the_cause(name, text, message, tmp_path):
    with pytest.raises(InputError, match=re.escape(f"{name}:{message}")):
        read(tmp_path, name, text)


def test_tables_give_alternatives_windows_and_setups_in_whole_ticks():
    shop = read_shop("joinery").shop
    assert shop.tick == Fraction(1, 2)
    assert [each.name for each in shop.machines] == ["Panel saw", "Band saw", "Sander", "Booth"]
    assert shop.operations[0].modes == (Mode(0, 8), Mode(1, 12))
    assert [(job.release, job.deadline) for job in shop.jobs] == [
        (0, None),
        (2, None),
        (0, None),
        (0, 24),
    ]
    white_table, red_chair = 2, 5
    assert (shop.setup(3, red_chair, white_table), shop.setup(3, white_table, red_chair)) == (4, 2)


def test_a_workbook_gives_what_its_sheets_give_as_a_folder(tmp_path):
    sheets = {file.stem.title(): list(csv.reader(file.open())) for file in JOINERY.iterdir()}
    write_workbook(tmp_path / "shop.xlsx", sheets | {"Notes": [["ask about Friday"]]})
    file = read_shop(tmp_path / "shop.xlsx")
    assert file.shop == read_shop(JOINERY).shop
    assert ["[Notes] is not read" in warning for warning in file.warnings] == [True]


@pytest.mark.parametrize("others", [{}, {"Setups": [["from", "to", "time"]]}])
def test_the_sheet_of_operations_may_have_any_name(others, tmp_path):
    lines = [["job", "machine", "time"], ["door", "saw", "2"]]
    write_workbook(tmp_path / "shop.xlsx", {"Sheet1": lines, **others})
    file = read_shop(tmp_path / "shop.xlsx")
    assert (modes_of(file.shop), file.warnings) == ([(Mode(0, 2),)], [])


def test_machines_and_families_that_no_operation_has_only_get_a_warning(tmp_path):
    file = read_tables(
        tmp_path,
        operations="job,machine,time\na,saw,1\nb,saw,1\n",
        machines="machine,capacity\noven,3\n",
        setups="from,to,time\na,b,2\na,c,3\nd,a,4\n",
    )
    assert file.shop.machines[0].setups == {(0, 1): 2}
    machines, setups = file.warnings
    assert machines.endswith("machines.csv:2: ignoring the rows for 'oven', which no operation has")
    assert "setups.csv:3: ignoring the rows for 'c' and 'd'" in setups


def test_one_table_may_hold_all_under_the_users_own_headers(tmp_path):
    text = (
        "Week 12\n\nOrder;Step;Resource;Duration (h);Due (h);Capacity;Demand;Cost\n"
        "Tür;20;oven;1,5;;3;2;0,5\nTÜR;10;Saw;2;9;;;4\n"
    )
    shop = read(tmp_path, "week.csv", text, "cp1252")
    (job,) = shop.jobs
    assert (job.name, job.deadline, [each.name for each in job.operations]) == (
        "Tür",
        18,
        ["10", "20"],
    )
    assert modes_of(shop) == [(Mode(1, 4, 1, 8),), (Mode(0, 3, 2, 1),)]
    assert (shop.machines[0].capacity, shop.objective, shop.coin) == (3, "cost", Fraction(1, 2))


def test_a_setup_without_a_machine_holds_where_no_other_does(tmp_path):
    operations = "job,machine,time\na,x,1\na,y,1\nb,x,1\nb,y,1\n"
    setups = "machine,from,to,time\n,a,b,5\ny,a,b,0\n"
    shop = read_tables(tmp_path, operations=operations, setups=setups).shop
    assert [machine.setups for machine in shop.machines] == [{(0, 1): 5}, {}]


def test_what_is_not_read_gets_a_warning(tmp_path):
    shutil.copy(JOINERY / "setups.csv", tmp_path)
    (tmp_path / "operations.csv").write_text(f"{HEADER},dedline\na,1,x,2,9\n")
    neighbour, column = read_shop(tmp_path / "operations.csv").warnings
    assert "setups.csv is not read; give its folder" in neighbour
    assert "ignoring the column 'dedline'" in column


def test_activities_take_the_papers_names_for_templates(tmp_path):
    rules = f"{RULES}NegationResponse,Glue,cut,\nAlternate Precedence,cut,glue,\n"
    resources = "resource,role\nA,saw\nB,saw\nB,bench\n"
    shop = read_tables(tmp_path, activities=ACTIVITIES, rules=rules, resources=resources).shop
    assert modes_of(shop) == [(Mode(0, 2), Mode(1, 2)), (Mode(0, 2), Mode(1, 2)), (Mode(1, 1),)]
    assert shop.rules == (
        Rule(Template.EXISTENCE, 0, runs=2),
        Rule(Template.NOT_SUCCESSION, 1, 0),
        Rule(Template.ALTERNATE_PRECEDENCE, 0, 1),
    )


ONE = f"{HEADER}\ntable,cut,saw,2\n"


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"jobs": "job\na"}, "there is no table 'operations'"),
        ({"operations": HEADER}, "operations.csv:1: there are no operations below the header"),
        ({"operations": "job,machine\na,x"}, "operations.csv:1: no header line.*'time'"),
        ({"operations": f"{ONE}table,cut,Saw,3"}, "csv:3: operation cut of job table stands twice"),
        ({"operations": f"{ONE}chair,cut,saw,"}, "csv:3: 'time' is missing"),
        (
            {"operations": f"{ONE}chair,cut,saw,0.0001"},
            "csv:3: 'time' has more than three decimals",
        ),
        ({"operations": f"{ONE}chair,cut,saw,1e12"}, "csv:3: 'time' is above the limit"),
        (
            {"operations": f"{HEADER},demand\na,1,x,2,2"},
            "csv:2: the demand 2 is above x's capacity of 1",
        ),
        (
            {"operations": f"{HEADER},due\na,1,x,2,8\na,2,x,2,9"},
            "csv:3: another row gives a another deadline",
        ),
        (
            {"operations": f"{HEADER} (min),due (h)\na,1,x,2,8"},
            "'deadline' is in h, but others are in min",
        ),
        (
            {"operations": ONE, "jobs": "job,deadline\ntable,2026-03-01"},
            "jobs.csv:2: 'deadline' must be a number",
        ),
        (
            {"operations": ONE, "jobs": "job,release\ntabel,1"},
            "jobs.csv:2: unknown job 'tabel'; did you mean 'table'",
        ),
        (
            {
                "operations": ONE,
                "machines": "machine,capacity\nsaw,2",
                "setups": "machine,from,to,time\nsaw,table,table,1",
            },
            "setups.csv:2: saw has a capacity above 1",
        ),
        ({"operations": ONE, "rules": RULES}, "the table 'rules' needs a table 'activities'"),
        ({"activities": ACTIVITIES}, "there is no table 'rules'"),
        (
            {"activities": ACTIVITIES, "rules": f"{RULES}exactly,glue,,2"},
            "rules.csv:3: 'most runs' of glue is 1",
        ),
        (
            {"activities": ACTIVITIES, "rules": f"{RULES}responce,cut,glue,"},
            "rules.csv:3: .*did you mean 'response'",
        ),
        (
            {"activities": ACTIVITIES, "rules": f"{RULES}response,cut,cut,"},
            "needs two different activities",
        ),
        (
            {"activities": ACTIVITIES, "rules": "template,activity\nabsence,cut"},
            "no activity needs to run",
        ),
    ],
)
def test_a_bad_table_gets_its_line_and_the_cause(tables, message, tmp_path):
    with pytest.raises(InputError, match=message):
        read_tables(tmp_path, **tables)
