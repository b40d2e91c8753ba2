"""`plan_search`, and the command that shares its code."""

import json
from dataclasses import FrozenInstanceError
from decimal import Decimal
from fractions import Fraction
from xml.etree import ElementTree

import numpy as np
import pytest

from museplan import InputError, read_task
from museplan.api.searches import search_request
from museplan.search import plan_search
from tests.support import museplan

LINE = {"steps": 2, "start": 1, "object": 2, "pod": 0.6, "stay": 0.25}
"""On grid:1x3. Step 1 searches cell 2 and misses with 0.4. Step 2 depends on `stay`."""


def task_for(**changes):
    given = {**LINE, "diagonals": False, "cells": None, "motion": None, **changes}
    return search_request("grid:1x3", objects=given.pop("object"), **given).task


@pytest.fixture(scope="module")
def on_line():
    return plan_search("grid:1x3", **LINE)


def test_the_searcher_follows_an_object_that_seldom_stays(on_line):
    assert on_line.path == (1, 2, 1)
    assert on_line.result.value == Fraction("0.78")  # 0.6 + 0.4 × 0.75 × 0.6
    assert on_line.result.status == "optimal"


def test_the_searcher_stays_with_an_object_that_mostly_stays():
    flags = ["--steps", 2, "--start", 1, "--object", 2, "--pod", 0.6, "--stay", 0.9]
    printed = json.loads(museplan("search", "grid:1x3", *flags, "--json").stdout)
    assert printed["path"] == [1, 2, 2]
    assert (printed["status"], printed["value"]) == ("optimal", 0.816)  # 0.6 + 0.4 × 0.9 × 0.6


def test_the_text_is_the_table_of_steps(on_line):
    assert on_line.to_text() == (
        " Step  Cell  Found then  So far\n"
        "start  1\n"
        "    1  2         0.6000  0.6000\n"
        "    2  1         0.1800  0.7800\n"
    )


def test_the_json_is_the_results_with_the_path(on_line):
    stored = json.loads(json.dumps(on_line.to_json()))
    assert stored == {**on_line.result.to_json(), "path": [1, 2, 1]}


def test_the_picture_states_the_value(on_line):
    title = ElementTree.fromstring(on_line.to_svg())[0]
    assert title.text == "2 steps, in red, find the object with probability 0.7800."


def test_the_answer_is_immutable(on_line):
    with pytest.raises(FrozenInstanceError):
        on_line.path = ()


def test_without_a_path_each_form_says_so():
    failed = plan_search("grid:1x3", **LINE, time_limit=1e-9)
    assert failed.path is None
    assert failed.to_json()["path"] is None
    assert failed.to_text().startswith(f"{failed.result.status}: ")
    with pytest.raises(ValueError, match="no path to draw"):
        failed.to_svg()


def test_the_shared_options_reach_the_solve(tmp_path):
    found = plan_search("grid:1x3", **LINE, planner="total-detection", export=tmp_path)
    assert (found.result.planner, found.result.status) == ("total-detection", "solved")
    assert read_task(tmp_path / "domain.pddl", tmp_path / "search.pddl").values == task_for().values


@pytest.mark.parametrize(
    "pod", [0.6, np.float64(0.6), Fraction(3, 5), Decimal("0.6"), "0.6", "60%", "3/5"], ids=repr
)
def test_a_probability_means_the_decimal_that_was_written(pod):
    assert set(task_for(pod=pod).values["pod"].values()) == {Fraction(3, 5)}


@pytest.mark.parametrize("cells", [[1, 2], ("1", "2"), range(1, 3), np.array([1, 2]), "1,2"])
def test_the_object_may_be_any_collection_of_cells(cells):
    assert list(task_for(object=cells).values["mass"].values()) == [0, 0.5, 0.5]


@pytest.mark.parametrize("zero", [0, Fraction(0)], ids=repr)
def test_zero_is_a_value_and_not_a_missing_one(zero):
    values = task_for(object=0, pod=zero, stay=zero).values
    assert list(values["mass"].values()) == [1, 0, 0]
    assert set(values["pod"].values()) == {0}
    assert ("cell0", "cell0") not in values["weight"]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"pod": 1.5}, "from 0 to 1"),
        ({"pod": Fraction(-1, 2)}, "from 0 to 1"),
        ({"pod": float("inf")}, "must be a number"),
        ({"steps": 2.5}, "whole number"),
        ({"start": 3}, "no cell '3'"),
        ({"object": {1: 0.9, 2: 0.1}}, "equally likely"),
        ({"cells": {0: 0.5}}, "file of a table"),
        ({"stay": Fraction(0), "motion": "motion.csv"}, "give no 'stay'"),
        ({"graph": [("a", "b")]}, "the file of its edges"),
    ],
)
def test_a_wrong_argument_raises_input_error(change, message):
    with pytest.raises(InputError, match=message):
        plan_search(**{"graph": "grid:1x3", **LINE, **change})


def test_the_command_plans_on_any_graph_and_keeps_names_as_text(tmp_path):
    edges = tmp_path / "edges.csv"
    edges.write_text("from,to,one_way\nHall,<b>&,yes\n<b>&,Attic (2),\nHall,Cellar,")
    cells = tmp_path / "cells.csv"
    cells.write_text("id,prior,pod\nattic (2),0.8,0.5\nCellar,0.2,")
    picture = tmp_path / "path.svg"
    flags = ["--cells", cells, "--steps", 3, "--pod", 1, "--stay", 1, "--start", "hall"]

    printed = json.loads(museplan("search", edges, *flags, "--picture", picture, "--json").stdout)
    assert printed["path"] == ["Hall", "<b>&", "Attic (2)", "Attic (2)"]
    assert printed["value"] == 0.6
    assert "<b>&" in ElementTree.parse(picture).getroot().itertext()
