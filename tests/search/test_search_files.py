import json
from fractions import Fraction
from xml.etree import ElementTree

import pytest

from museplan import InputError
from museplan.api.generation import tasks_of
from museplan.families.search.chances import read_cells, read_motion
from museplan.families.search.graphs import grid, read_graph
from museplan.families.search.recognition import match
from museplan.families.search.request import Flags, SearchRequest
from tests.support import museplan

LINE = grid(1, 3)
THIRD = Fraction(1, 3)


def saved(tmp_path, text, name="t.csv"):
    (tmp_path / name).write_text(text)
    return tmp_path / name


def test_diagonals_give_the_centre_eight_neighbours():
    assert read_graph("grid:3").neighbours[4] == (1, 3, 5, 7)
    assert len(read_graph("GRID:3x4", diagonals=True).neighbours[5]) == 8


@pytest.mark.parametrize(
    "text",
    [
        "from,to,probability\n0,0,1\n1,0,0.333\n1,1,0.333\n1,2,0.333\n2,1,25%\n2,2,75%",
        "from,0,1,2\n0,1,0,0\n1,1/3,1/3,1/3\n2,,0.25,0.75",
        "Motion\nFROM;0;1;2\n0;1,000;0;0\n\n1;0,333;0,333;0,333\n2;0;0,25;0,750",
    ],
)
def test_a_motion_matrix_as_people_write_it(text, tmp_path):
    expected = ({0: 1}, dict.fromkeys(range(3), THIRD), {1: 0.25, 2: 0.75})
    assert read_motion(saved(tmp_path, text), LINE) == expected


@pytest.mark.parametrize(
    ("read", "text", "message"),
    [
        (read_motion, "from,0,1,2\n0,1,0,0\n1,0.5,0.4,0\n2,0,0,1", ":3: .* from '1' add up to 0.9"),
        (read_motion, "from,0,1,2\n0,1,0,0\n2,0,0,1", "where the object goes from '1'"),
        (read_motion, "from,to,probability\n0,0,0.5\n0,0,0.5", ":3: .* twice"),
        (read_motion, "from,0,7\n0,0,1", ":2: the column '7' is no cell"),
        (read_cells, "id,prior\n0,0.5\n1,0.6", "lines 2 to 3 add up to 1.1"),
        (read_cells, "id,pod\n0,60", ":2: 'pod' must be a probability"),
        (read_cells, "id,pod\n3,1", ":2: the graph has no cell '3'"),
        (read_cells, "id,chance\n0,1", "no row gives"),
    ],
)
def test_a_wrong_row_is_named(read, text, message, tmp_path):
    with pytest.raises(InputError, match=message):
        read(saved(tmp_path, text), LINE)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"pod": None}, "give --pod"),
        ({"stay": "1.5"}, "from 0 to 1"),
        ({"objects": []}, "give either --object"),
        ({"steps": 10**6}, "--steps must be"),
        ({"start": "9"}, "its cells are 0 to 2"),
    ],
)
def test_a_wrong_flag_says_why(change, message):
    flags = {"steps": 2, "start": "0", "objects": ["1,2"], "pod": "1", "stay": "1", **change}
    with pytest.raises(InputError, match=message):
        SearchRequest(LINE, Flags(**flags))


def test_the_command_plans_on_any_graph_and_keeps_names_as_text(tmp_path):
    graph = saved(tmp_path, "from,to,one_way\nHall,<b>&,yes\n<b>&,Attic (2),\nHall,Cellar,")
    cells = saved(tmp_path, "id,prior,pod\nattic (2),0.8,0.5\nCellar,0.2,", "cells.csv")
    flags = ["--cells", cells, "--steps", 3, "--pod", 1, "--stay", 1, "--start", "hall"]
    done = museplan("search", graph, *flags, "--picture", tmp_path / "p.svg", "--json")
    result = json.loads(done.stdout)
    assert (result["path"], result["value"]) == (["Hall", "<b>&", "Attic (2)", "Attic (2)"], 0.6)
    assert "<b>&" in ElementTree.parse(tmp_path / "p.svg").getroot().itertext()


def test_every_task_of_the_recipe_is_a_search():
    tasks = list(tasks_of("search", settings=["size=3", "steps=4", "pod=0.6"]))
    assert len({task.name for task in tasks}) == 9
    assert all(map(match, tasks))
