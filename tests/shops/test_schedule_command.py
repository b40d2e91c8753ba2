"""`museplan schedule` and `plan_schedule`."""

import json

import pytest

from museplan import InputError, read_task, validate
from museplan.shops import plan_schedule
from tests.support import museplan

ODD_NAME = "<b>)(;start"


def test_the_json_has_each_operation_under_the_files_numbers_with_a_milestone_in_place(tmp_path):
    (tmp_path / "a.fjs").write_text("2 2 1\n3 1 1 3 1 1 0 1 2 2\n2 1 2 3 1 1 2\n")
    done = museplan("schedule", "a.fjs", "--json", "--export", "task", cwd=tmp_path)
    answer = json.loads(done.stdout)
    keys = ("job", "operation", "machine", "start", "end")
    assert [tuple(each[key] for key in keys) for each in answer["operations"]] == [
        (0, 0, 1, 0, 3),
        (0, 1, 1, 3, 3),
        (0, 2, 2, 3, 5),
        (1, 0, 2, 0, 3),
        (1, 1, 1, 3, 5),
    ]
    assert (answer["status"], answer["value"], answer["objective"]) == ("optimal", 5, "makespan")
    task = read_task(tmp_path / "task/domain.pddl", tmp_path / "task/shop.pddl")
    assert validate(task, answer["plan"]).value == 5


def test_the_table_the_chart_and_the_page_show_the_users_names_as_text(
    browser, tmp_path, monkeypatch
):
    monkeypatch.setenv("COLUMNS", "40")
    operations = f'job,machine,time,release\n"{ODD_NAME}",Saw 1,4,\nchair,Saw 1,2.5,4\n'
    (tmp_path / "operations.csv").write_text(operations)
    (tmp_path / "setups.csv").write_text(f'from,to,time\n"{ODD_NAME}",chair,1.5\n')
    done = museplan("schedule", tmp_path, "--html", tmp_path / "page.html")
    assert done.stdout.splitlines()[:5] == [
        "   Job          Operation  Machine  Start  End",
        f"A  {ODD_NAME}  1          Saw 1        0    4",
        "B  chair        1          Saw 1      5.5    8",
        "",
        "; Saw 1 A██████████████░░░░░░B█████████",
    ]

    page = browser.new_page()
    page.goto((tmp_path / "page.html").as_uri())
    assert page.inner_text("#verdict") == "The makespan is 8. No schedule is better."
    assert ODD_NAME in page.inner_text("tbody")
    assert page.locator("b").count() == 0
    first, second = (bar.bounding_box() for bar in page.locator(".bar:not(.setup)").all())
    assert (second["x"] - first["x"]) / first["width"] == pytest.approx(5.5 / 4, rel=0.01)
    page.close()


def test_deadlines_that_cannot_be_met_get_the_jobs_that_conflict(tmp_path):
    rows = ["Door,saw,3,5", "Shelf,saw,1,30", "Table,saw,3,5", "Chair,drill,2,2"]
    (tmp_path / "a.csv").write_text("\n".join(["job,machine,time,deadline", *rows]))
    answer = plan_schedule(tmp_path / "a.csv")
    assert (
        answer.to_text() == "unsolvable: the jobs Door and Table cannot all meet their deadlines\n"
    )
    assert (answer.operations, answer.to_json()["operations"]) == (None, None)
    with pytest.raises(ValueError, match="no schedule to draw"):
        answer.to_html()


def test_a_job_that_is_too_long_by_itself_is_named_at_once(tmp_path):
    (tmp_path / "a.csv").write_text("job,machine,time,release,deadline\nDoor,saw,3.5,2,5\n")
    result = plan_schedule(tmp_path / "a.csv").result
    assert result.message == "job Door cannot end before 5.5, but its deadline is 5"


def test_the_cost_is_minimised_unless_the_makespan_is_asked_for(tmp_path):
    (tmp_path / "a.csv").write_text("job,operation,machine,time,cost\na,1,old,5,1.5\na,1,new,2,9\n")
    cheap = plan_schedule(tmp_path / "a.csv")
    quick = plan_schedule(tmp_path / "a.csv", minimise="Makespan")
    assert (cheap.result.value, cheap.operations[0].machine) == (1.5, "old")
    assert (quick.result.value, quick.operations[0].machine) == (2, "new")


def test_no_run_is_kept_that_no_rule_needs():
    answer = plan_schedule("report")
    names = [each.job_name for each in answer.operations]
    assert names == ["Draft", "Draft", "Review", "Review", "Figures", "Send"]
    assert (answer.result.status, answer.result.value) == ("optimal", 11)


@pytest.mark.parametrize(
    ("shop", "planner", "reason"),
    [
        ("joinery", "benders", "it needs jobs of one operation"),
        ("report", "flattening", "it knows no repeated activities"),
        ("report", "mip", "it knows no repeated activities"),
    ],
)
def test_a_method_refuses_a_shop_that_it_does_not_cover(shop, planner, reason):
    result = plan_schedule(shop, planner=planner).result
    assert result.status == "unsupported"
    assert result.message == f"{planner} cannot take this task: {reason}"


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"minimise": "time"}, "takes makespan or cost"),
        ({"minimise": "cost"}, "needs a shop that has costs"),
        ({"planner": "flattening", "options": "gamma=2"}, "gamma must be above 0 and at most 1"),
        (
            {"planner": "flattening", "options": "relax=all"},
            "relax must be one of slack and random",
        ),
        ({"planner": "benders", "options": "cut=c1"}, "its defaults are cuts=c2"),
        ({"planner": "cp", "options": "cuts=c1"}, "takes no options"),
    ],
)
def test_bad_arguments_are_refused(arguments, cause):
    with pytest.raises(InputError, match=cause):
        plan_schedule("joinery", **arguments)
