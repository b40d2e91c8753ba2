from collections import Counter

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

from museplan import InputError, generate, read_task, solve
from museplan.api.generation import tasks_of
from museplan.base.documents import Document
from museplan.families.museum.generator.recipe import Recipe
from museplan.families.museum.recognition import match
from museplan.museum import floor_plan, random_visit
from tests.support import ROOT, museplan


@pytest.mark.parametrize(
    ("name", "counts"), [("small", (53, 121, 1, 1, 486)), ("large", (119, 304, 4, 4, 1783))]
)
def test_the_two_museums_have_the_papers_counts(name, counts, tmp_path):
    (problem,) = generate(name, tmp_path)
    visit = match(read_task(tmp_path / "domain.pddl", problem)).visit
    doors = [arc for arc, time in visit.arcs.items() if time]
    entrances = [b for a, b in visit.arcs if a == "re"]
    exits = [a for a, b in visit.arcs if b == "rs" != a]
    assert (
        len(visit.rooms) - 2,
        len(doors),
        len(entrances),
        len(exits),
        len(visit.works),
    ) == counts
    assert any(arc[::-1] not in visit.arcs for arc in doors)
    sizes = sorted(Counter(work.room for work in visit.works).values())
    assert sizes[-1] > 2 * sizes[len(sizes) // 2]


@given(st.integers(1, 60), st.floats(0, 1), st.integers(1, 6), st.integers(0, 99))
def test_any_size_has_its_counts_and_every_room_can_be_reached_and_left(
    rooms, density, floors, seed
):
    fewest, most = 2 * rooms - 2, min(4 * rooms, rooms * (rooms - 1))
    arcs = fewest + int(density * (most - fewest))
    plan = floor_plan(rooms, arcs=arcs, works=7, floors=min(floors, rooms), seed=seed)
    graph = nx.DiGraph(list(plan.arcs))
    graph.add_nodes_from(plan.cells)
    assert (len(graph), len(plan.arcs), len(plan.works)) == (rooms, arcs, 7)
    assert nx.is_strongly_connected(graph)


def test_the_same_seed_gives_the_same_bytes_in_another_process(tmp_path):
    for folder, seed in (("a", 5), ("b", 5), ("c", 6)):
        museplan("generate", "small", "--seed", seed, "--out", tmp_path / folder)
    a, b, c = ([file.read_bytes() for file in sorted((tmp_path / f).iterdir())] for f in "abc")
    assert a == b != c


def test_the_papers_grid_has_960_problems():
    settings = ["rooms=12", "arcs=24", "works=4"]
    assert len({task.name for task in tasks_of("paper", settings=settings)}) == 960
    museums = {
        n: Document(ROOT / f"generators/{n}.yaml").parse(Recipe).museums
        for n in ("paper", "small", "large")
    }
    assert museums["paper"] == museums["small"] | museums["large"]


def test_profiles_shares_and_rhythm():
    plan = floor_plan(5, works=300)
    luby = Counter(
        work.utility for work in random_visit(floor_plan(5, works=15), 60, profile="luby").works
    )
    assert luby == {1: 8, 2: 4, 4: 2, 8: 1}
    assert set(
        Counter(work.utility for work in random_visit(plan, 60, profile="fibo").works).values()
    ) == {15}
    works = random_visit(plan, 60, profile="fibo", null_share=50, master_share=50, rhythm=2).works
    assert Counter((work.utility, work.time) for work in works) == {(0, 2): 150, (10946, 4): 150}


def test_the_toy_recipe_gives_16(tmp_path):
    generate("toy", tmp_path)
    assert solve(tmp_path, planner="exhaustive").value == 16


def test_the_example_script_writes_must_see_goals(tmp_path):
    visits = [
        match(read_task(tmp_path / "domain.pddl", p)).visit for p in generate("must_see", tmp_path)
    ]
    assert [sum(work.required for work in visit.works) for visit in visits] == [1, 2, 3]


def test_an_edited_file_is_never_replaced(tmp_path):
    (problem,) = generate("small", tmp_path)
    generate("small", tmp_path, seed=2)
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


def test_a_failing_script_names_its_line(tmp_path):
    (tmp_path / "s.py").write_text("def generate(seed):\n    yield 1 / seed\n")
    with pytest.raises(InputError, match=r"s\.py:2: ZeroDivisionError"):
        generate(tmp_path / "s.py", tmp_path)
