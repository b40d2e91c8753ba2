"""Random museums and visitors, and the recipes that ask for them."""

import sys
from collections import Counter

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st
from typer.testing import CliRunner

from museplan import InputError, generate, read_task, solve
from museplan.api.generation import tasks_of
from museplan.base.documents import Document
from museplan.cli import build_app
from museplan.families.museum.generator.recipe import Recipe
from museplan.families.museum.recognition import match
from museplan.museum import floor_plan, random_visit
from tests.support import ROOT, museplan

EXPLICIT = """\
visits:
  v:
    minutes: 9
    entrances: hall
    arcs: [[hall, gallery, 1]]
"""
"""The start of a recipe. The visit still needs its exits."""


def visit_of(recipe):
    (task,) = tasks_of(recipe)
    return match(task).visit


def museums_of(recipe):
    return Document(ROOT / "generators" / f"{recipe}.yaml").parse(Recipe).museums


def contents(folder):
    return [file.read_bytes() for file in sorted(folder.iterdir())]


def utility_counts(works, profile):
    visit = random_visit(floor_plan(5, works=works), 60, profile=profile)
    return Counter(work.utility for work in visit.works)


@pytest.mark.parametrize(
    ("recipe", "rooms", "arcs", "halls", "works"),
    [("small", 53, 121, 1, 486), ("large", 119, 304, 4, 1783)],
)
def test_the_two_museums_have_the_published_counts(recipe, rooms, arcs, halls, works):
    visit = visit_of(recipe)
    doors = [arc for arc, time in visit.arcs.items() if time > 0]
    entrances = [head for tail, head in visit.arcs if tail == "re"]
    exits = [tail for tail, head in visit.arcs if head == "rs" and tail != "rs"]

    assert len(set(visit.rooms) - {"re", "rs"}) == rooms
    assert len(doors) == arcs
    assert len(entrances) == len(exits) == halls
    assert len(visit.works) == works


def test_some_doors_are_one_way():
    arcs = floor_plan(50).arcs
    assert any((head, tail) not in arcs for tail, head in arcs)


def test_galleries_differ_in_size():
    sizes = sorted(Counter(floor_plan(50).works.values()).values())
    median = sizes[len(sizes) // 2]
    assert sizes[-1] > 2 * median


@given(st.integers(1, 60), st.floats(0, 1), st.integers(1, 6), st.integers(0, 99))
def test_any_size_has_its_counts_and_every_room_can_be_reached_and_left(
    rooms, density, floors, seed
):
    fewest = 2 * (rooms - 1)
    most = min(4 * rooms, rooms * (rooms - 1))
    arcs = fewest + int(density * (most - fewest))
    plan = floor_plan(rooms, arcs=arcs, works=7, floors=min(floors, rooms), seed=seed)

    graph = nx.DiGraph(list(plan.arcs))
    graph.add_nodes_from(plan.cells)
    assert (len(graph), len(plan.arcs), len(plan.works)) == (rooms, arcs, 7)
    assert nx.is_strongly_connected(graph)


def test_the_same_seed_gives_the_same_bytes_in_another_process(tmp_path):
    generate("small", tmp_path / "here", seed=5)
    museplan("generate", "small", "--seed", 5, "--out", tmp_path / "there")
    assert contents(tmp_path / "here") == contents(tmp_path / "there")


def test_another_seed_replaces_the_files_by_another_museum(tmp_path):
    generate("small", tmp_path, seed=5)
    before = contents(tmp_path)
    generate("small", tmp_path, seed=6)
    assert contents(tmp_path) != before


def test_the_published_grid_has_960_problems():
    tiny_museums = ["rooms=12", "arcs=24", "works=4"]
    assert len({task.name for task in tasks_of("paper", settings=tiny_museums)}) == 960


def test_the_published_grid_is_on_the_small_and_the_large_museum():
    assert museums_of("paper") == museums_of("small") | museums_of("large")


def test_the_luby_profile_has_half_as_many_works_on_each_level():
    assert utility_counts(15, "luby") == {1: 8, 2: 4, 4: 2, 8: 1}


def test_the_fibo_profile_fills_twenty_levels_equally():
    counts = utility_counts(300, "fibo")
    assert list(counts.values()) == [15] * 20
    assert (min(counts), max(counts)) == (1, 10946)


def test_shares_set_the_utilities_and_the_rhythm_sets_the_times():
    plan = floor_plan(5, works=300)
    visit = random_visit(plan, 60, profile="fibo", null_share=40, master_share=60, rhythm=2)
    kinds = Counter((work.utility, work.time) for work in visit.works)
    assert kinds == {(0, 2): 120, (10946, 4): 180}


def test_the_toy_recipe_gives_16(tmp_path):
    generate("toy", tmp_path)
    result = solve(tmp_path, planner="exhaustive")
    assert (result.status, result.value) == ("optimal", 16)


def test_the_example_script_writes_must_see_goals(tmp_path):
    counts = []
    for problem in generate("must_see", tmp_path):
        visit = match(read_task(tmp_path / "domain.pddl", problem)).visit
        counts.append(sum(work.required for work in visit.works))
    assert counts == [1, 2, 3]


def test_an_edited_file_is_never_replaced(tmp_path):
    (problem,) = generate("small", tmp_path)
    problem.write_text(problem.read_text() + "; Mine now.\n")
    with pytest.raises(InputError, match="not replacing"):
        generate("small", tmp_path)
    assert "Mine now" in problem.read_text()


@pytest.mark.parametrize(
    ("recipe", "message"),
    [
        ("museums:\n  m:\n    romos: 5", r":4:5: .*unknown key 'romos'; did you mean 'rooms'"),
        ("museums:\n  m:\n    rooms: many", r":4:5: rooms: input should be a valid integer"),
        ("museums:\n  m:\n    rooms: 5\n    arcs: 3", r":5:5: arcs must be between 8 and 20"),
        ("museums:\n  m: {rooms: 1000000000}", r":3:7: rooms must be between 1 and 100,000"),
        (
            "museums: {m: {rooms: 5}}\nvisitors:\n  minutes: [5, -1]",
            r":4:16: minutes: expected a number",
        ),
        ("museums:\n  m:\n    rooms: 5\n    exits: 6", r":5:5: exits must be between 1 and 5"),
        ("seed: 1", r"needs 'museums' or 'visits'"),
        (
            "museums: {m: {rooms: 5}}\nvisitors: {null_share: [0, 60], master_share: 50}",
            r":3:33: null_share and master_share add up to over 100",
        ),
        (EXPLICIT + "    exits: hal", r":7:5: no arc has the room 'hal'; did you mean 'hall'"),
        (
            EXPLICIT + "    exits: hall\n    works: {w: {room: galery, utility: 1, minutes: 1}}",
            r":8:13: no arc has the room 'galery'; did you mean 'gallery'",
        ),
        ("museums: {m: {}}", r":2:11: the key 'rooms' is missing"),
        ("seed: 1\nseed: 2", r":3:1: the key 'seed' is given twice"),
        ("version: 2", r":2:1: version 2 is unknown"),
        ("museums: [", r"not valid YAML"),
        ("a: &a [*a]", r"aliases expand"),
        ("a: " + "[" * 60 + "]" * 60, r"nested deeper"),
    ],
)
def test_a_wrong_recipe_names_line_and_cause(recipe, message, tmp_path):
    (tmp_path / "r.yaml").write_text(f"family: museum\n{recipe}")
    with pytest.raises(InputError, match=message):
        generate(tmp_path / "r.yaml", tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_each_script_imports_the_file_beside_it(tmp_path):
    for name in ("first", "second"):
        folder = tmp_path / name
        folder.mkdir()
        (folder / "helper.py").write_text(f"NAME = '{name}'")
        (folder / "s.py").write_text(
            "from dataclasses import replace\n"
            "from museplan import load_task\n"
            "def generate(seed):\n"
            "    import helper\n"
            "    yield replace(load_task('watering'), name=helper.NAME)\n"
        )
        assert [task.name for task in tasks_of(folder / "s.py")] == [name]
    assert "helper" not in sys.modules


def test_problems_of_an_earlier_run_stay_and_are_mentioned(tmp_path):
    (old,) = generate("toy", tmp_path)
    (tmp_path / "mine.pddl").touch()
    words = ["generate", "any-size", "--set", "rooms=4", "--out", str(tmp_path)]
    done = CliRunner().invoke(build_app(["generate"]), words)
    assert done.stderr.startswith(f"warning: {tmp_path} still holds toy.pddl, generated earlier")
    assert old.exists()

    old.unlink()
    assert CliRunner().invoke(build_app(["generate"]), words).stderr == ""


def test_a_failing_script_names_its_line(tmp_path):
    (tmp_path / "s.py").write_text("def generate(seed):\n    yield 1 / seed\n")
    with pytest.raises(InputError, match=r"s\.py:2: ZeroDivisionError"):
        generate(tmp_path / "s.py", tmp_path)
