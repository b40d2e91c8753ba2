"""A seed reaches the planner, or the planner says that it has none."""

import re
import subprocess

import pytest

from museplan import solve
from museplan.api.options import split_options
from museplan.api.planners import all_planners
from museplan.planners import downward_seeds
from museplan.runtime.programs import shipped_file


@pytest.mark.parametrize(
    ("search", "seeded"),
    [
        ("astar(ipdb())", "astar(ipdb(random_seed=7))"),
        ("astar(IPDB (max_time=1))", "astar(IPDB (max_time=1,random_seed=7))"),
        ("eager(type_based([g()]))", "eager(type_based([g()],random_seed=7))"),
        (
            "lazy(epsilon_greedy(ff()), randomize_successors = true)",
            "lazy(epsilon_greedy(ff(),random_seed=7), randomize_successors = true,random_seed=7)",
        ),
        (
            "astar(cegar([goals(order=random)]))",
            "astar(cegar([goals(order=random,random_seed=7)]))",
        ),
        ("lazy_greedy([ff()])", None),
        ("astar(ipdb(random_seed=1))", None),
        ('astar(lmcut(description="ipdb()"))', None),
        ("astar(lmcut()))(", None),
    ],
)
def test_a_seed_goes_into_each_random_component_of_a_search(search, seeded):
    assert downward_seeds.with_seed(search, 7) == (seeded or search)
    assert downward_seeds.is_random(search) == bool(seeded)


def test_the_random_components_are_those_of_the_installed_fast_downward():
    program = shipped_file("up_fast_downward", "downward/builds/release/bin/downward")
    manual = subprocess.run([program, "--help"], capture_output=True, text=True).stdout
    listed = set(re.findall(r"^(\w+)\(.*random_seed=", manual, re.MULTILINE))
    assert listed == downward_seeds._ALWAYS_RANDOM | downward_seeds._RANDOM_ON_REQUEST


def test_seeds_give_fast_downward_different_runs_that_can_be_repeated():
    def plan(seed):
        options = "--search 'eager(epsilon_greedy(blind(), epsilon=1))'"
        keywords = {"planner": "fast-downward", "options": options, "shorten": False}
        return solve("book-cart/p1", seed=seed, **keywords).plan

    first = plan(1)
    assert first == plan(1)
    assert first != plan(2)


@pytest.mark.parametrize(
    ("planner", "options", "takes_seed"),
    [
        ("enhsp", "", False),
        ("fast-downward", "", False),
        ("fast-downward", "--search 'astar(lmcut())'", False),
        ("fast-downward", "--search 'astar(ipdb())'", True),
        ("lpg", "-n 3", True),
        ("lpg", "-seed 5", False),
        ("counts", "", True),
        ("greedy", "", False),
    ],
)
def test_a_planner_says_whether_it_takes_the_seed(planner, options, takes_seed):
    assert all_planners()[planner].takes_seed(split_options(options)) == takes_seed
