"""Graphs, tables and options, as users write them."""

from fractions import Fraction

import pytest

from museplan import InputError
from museplan.families.search.graphs import grid, read_graph
from museplan.families.search.probabilities import CellTable, read_cells, read_motion, read_option
from museplan.families.search.scenario import Scenario, search_of

LINE = grid(1, 3)
HALF = Fraction(1, 2)
THIRD = Fraction(1, 3)


def saved(tmp_path, text):
    path = tmp_path / "table.csv"
    path.write_text(text)
    return path


def on_line(table=None, **changes):
    options = {"steps": 2, "start": "0", "objects": ["1,2"], "pod": "1", "stay": "1", **changes}
    return search_of(LINE, Scenario(**options), table or CellTable())


def test_the_centre_of_a_grid_has_four_neighbours():
    assert read_graph("grid:3").neighbours[4] == (1, 3, 5, 7)


def test_diagonals_give_the_centre_eight_neighbours():
    assert read_graph("GRID:3x4", diagonals=True).neighbours[5] == (0, 1, 2, 4, 6, 8, 9, 10)


def test_an_edge_leads_both_ways_unless_it_is_one_way(tmp_path):
    path = saved(tmp_path, "from,to,one_way\nHall,Attic,yes\nhall,Cellar,\nAttic,Attic,")
    graph = read_graph(str(path))
    assert graph.cells == ("Hall", "Attic", "Cellar")
    assert graph.neighbours == ((1, 2), (), (0,))


@pytest.mark.parametrize(
    "text",
    [
        "from,to,probability\n0,0,1\n1,0,0.333\n1,1,0.333\n1,2,0.333\n2,1,25%\n2,2,75%",
        "from,0,1,2\n0,1,0,0\n1,1/3,1/3,1/3\n2,,0.25,0.75",
        "Motion\nFROM;0;1;2\n0;1,000;0;0\n\n1;0,333;0,333;0,333\n2;0;0,25;0,750",
    ],
)
def test_a_motion_matrix_as_people_write_it(text, tmp_path):
    expected = ({0: 1}, {0: THIRD, 1: THIRD, 2: THIRD}, {1: 0.25, 2: 0.75})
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
        (read_cells, "id,pod\n0,1\n0,1", ":3: the cell '0' is already on line 2"),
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
def test_a_wrong_option_says_why(change, message):
    with pytest.raises(InputError, match=message):
        on_line(**change)


def test_an_object_that_does_not_stay_takes_each_edge_alike():
    motion = on_line(stay="1/3").motion
    assert motion[0] == {0: THIRD, 1: 2 * THIRD}
    assert motion[1] == {0: THIRD, 1: THIRD, 2: THIRD}


def test_an_option_fills_only_the_cells_that_the_table_leaves_empty():
    assert on_line(CellTable(pod={1: 0}), pod="50%").pod == (HALF, 0, HALF)


def test_the_object_may_be_anywhere():
    assert on_line(objects=["all"]).prior == (THIRD, THIRD, THIRD)


def test_a_long_probability_is_rounded_to_twenty_places():
    assert read_option("stay", "0." + "3" * 30) == Fraction("0." + "3" * 20)


def test_a_tiny_pod_keeps_its_digits():
    assert read_option("pod", "1.5e-25") == Fraction("1.5e-25")
