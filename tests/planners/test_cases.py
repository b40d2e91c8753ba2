"""The small tasks of tests/cases, each written after a fault of some planner or validator."""

import csv

import pytest

from museplan import InputError, read_plan, solve, validate
from tests.support import CASES, case

ROWS = {row["case"]: row for row in csv.DictReader((CASES / "expected.tsv").open(), delimiter="\t")}
STATUSES = {
    "optimal": {"optimal"},
    "plan": {"optimal", "solved"},
    "no-plan": {"unsolvable"},
    "unsolvable": {"unsolvable"},
}
FOR_ENHSP = """assign-metric derived either-type forall-increase goal-already-true keyword-names maximize
    no-precondition optimal-flag-ignored same-effect-twice shared-name total-time-mix undefined-increase
    unsolvable-numeric"""
FOR_FAST_DOWNWARD = """costs-no-metric derived either-type optimal-flag-ignored repeated-param
    total-time-mix undefined-increase unsolvable-classical whole-number-costs"""


def solved(name, planner):
    mode = "optimal" if ROWS[name]["expect"] == "optimal" else None
    return solve(CASES / name, planner=planner, mode=mode, explain=False)


@pytest.mark.parametrize(
    ("name", "planner"),
    [
        *((name, "auto") for name, row in ROWS.items() if row["expect"] != "input-error"),
        *((name, "enhsp") for name in FOR_ENHSP.split()),
        *((name, "fast-downward") for name in FOR_FAST_DOWNWARD.split()),
    ],
)
def test_the_known_answer_is_given(name, planner):
    result, row = solved(name, planner), ROWS[name]
    assert result.status in STATUSES[row["expect"]]
    assert not row["value"] or result.value == int(row["value"])


@pytest.mark.parametrize(
    "name", [name for name, row in ROWS.items() if row["expect"] == "input-error"]
)
def test_bad_input_is_named(name):
    with pytest.raises(InputError, match=ROWS[name]["value"]):
        solve(CASES / name)


@pytest.mark.parametrize(
    "path", sorted(CASES.glob("*/wrong.plan")), ids=lambda path: path.parent.name
)
def test_the_wrong_plan_is_rejected(path):
    assert not validate(case(path.parent.name), read_plan(path)).valid


@pytest.mark.parametrize(
    ("name", "status"),
    [
        ("big-integer", "solved"),
        ("tenths", "solved"),
        ("tiny-decimal", "solved"),
        ("small-overdraft", "invalid-plan"),
    ],
)
def test_enhsp_proves_nothing_where_it_rounds(name, status):
    assert solve(CASES / name, planner="enhsp", mode="optimal").status == status
