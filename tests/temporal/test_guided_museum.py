"""The domain `guided-museum` and the recipe `guided`."""

from dataclasses import replace

import pytest

from museplan import InputError, generate, parse_task, read_task, solve, validate
from museplan.api.generation import tasks_of
from museplan.api.solving import load_task
from museplan.pddl.formula import TRUE
from museplan.pddl.sameness import same_domain, same_problem
from museplan.pddl.step import TimedStep
from tests.support import ROOT, planners

P1 = load_task("guided-museum/p1")

BEST_PLAN = """
     0.0000: (talk guide1 school statue hall) [6]
     0.0000: (ride-lift guide2 club hall balcony) [3]
     6.0001: (call-lift guide1 school balcony hall) [3]
     9.0002: (ride-lift guide1 school hall balcony) [3]
    12.0003: (rest guide1 school balcony) [5]
    15.0000: (walk guide2 club balcony east-wing) [2]
    17.0001: (talk guide2 club tapestry east-wing) [8]
    17.0004: (walk guide1 school balcony east-wing) [2]
    25.0002: (walk guide2 club east-wing balcony) [2]
    25.0002: (talk guide1 school tapestry east-wing) [8]
    27.0003: (ride-lift guide2 club balcony hall) [3]
    33.0003: (walk guide1 school east-wing balcony) [2]
    35.0004: (call-lift guide1 school hall balcony) [3]
    38.0005: (ride-lift guide1 school balcony hall) [3]
"""


def generated(*settings, seed=None):
    """The first task of the shipped recipe, after some changes to it."""
    return next(tasks_of("guided", seed, settings))


def test_the_small_problem_has_a_plan_of_the_41_minutes_that_it_promises():
    assert float(validate(P1, BEST_PLAN).value) == 41.0005


@pytest.mark.parametrize(
    "old, new, unmet",
    [
        ("15.0000: (walk", "14.0000: (walk", "(open east-wing)"),
        ("25.0002: (talk", "24.0000: (talk", "(vacant tapestry)"),
        ("35.0004: (call-lift", "; (call-lift", "(lift-at balcony)"),
        ("12.0003: (rest", "; (rest", "(energy school)"),
    ],
)
def test_the_hours_the_work_the_lift_and_the_energy_each_forbid_a_short_cut(old, new, unmet):
    verdict = validate(P1, BEST_PLAN.replace(old, new))
    assert not verdict.valid
    assert unmet in verdict.reason


@pytest.mark.parametrize("planner", planners("kairos", "lpg"))
@pytest.mark.parametrize("problem", ["p1", "p2"])
def test_the_temporal_planners_solve_the_shipped_problems(problem, planner):
    result = solve(f"guided-museum/{problem}", planner=planner, mode="satisficing")
    assert result.status == "solved"
    assert result.value > 41


@pytest.mark.parametrize("planner", planners("kairos"))
@pytest.mark.parametrize(
    "settings",
    [
        [],
        ["floors=4", "guides=3", "talks=2"],
        ["rooms=2", "works=1", "guides=1", "talks=1", "opens=0"],
        ["opens=0", "closes=1", "reopens=500"],  # No talk fits before the break.
    ],
    ids=" ".join,
)
def test_a_generated_task_has_a_plan(settings, planner):
    task = generated(*settings)
    result = solve(task, planner=planner, mode="satisficing")
    assert result.status == "solved"
    assert validate(task, result.plan).value == result.value


@pytest.mark.parametrize("planner", planners("patterns"))
@pytest.mark.parametrize("task", [P1, generated("talks=2")], ids=["p1", "generated"])
def test_no_steps_need_to_overlap_so_a_sequential_planner_finds_a_plan(task, planner):
    result = solve(task, planner=planner, mode="satisficing")
    assert result.status == "solved"
    assert validate(task, result.plan).value == result.value


def test_the_lift_carries_one_group_at_a_time():
    first_ride = "0: (ride-lift guide1 group1 landing0 landing1) [3]\n"
    call = "(call-lift guide2 group2 landing1 landing0) [3]\n"
    ride = "(ride-lift guide2 group2 landing0 landing1) [3]\n"
    task = replace(generated(), goal=TRUE)

    assert validate(task, f"{first_ride} 4: {call} 8: {ride}").valid
    for too_early in (f"0: {ride}", f"1: {ride}", f"1: {call}", f"4: {ride}"):
        assert "(lift-at landing" in validate(task, first_ride + too_early).reason


@pytest.mark.parametrize("start, is_open", [(30, True), (43, False), (50, False), (61, True)])
def test_a_talk_must_lie_within_the_hours(start, is_open):
    task = replace(generated("rooms=2"), goal=TRUE)
    walk_minutes = task.values["walk-minutes"]["landing1", "room1-1"]
    talk_minutes = task.values["talk-minutes"]["work1",]
    plan = [
        TimedStep("ride-lift", ("guide1", "group1", "landing0", "landing1"), 0, 3),
        TimedStep("walk", ("guide1", "group1", "landing1", "room1-1"), 21, walk_minutes),
        TimedStep("talk", ("guide1", "group1", "work1", "room1-1"), start, talk_minutes),
    ]
    verdict = validate(task, plan)
    assert verdict.valid == is_open
    assert is_open or "(open room1-1)" in verdict.reason


def test_the_keys_set_the_sizes_and_the_hours():
    task = generated("floors=3", "rooms=4", "works=9", "guides=5", "talks=2", "closes=50")
    counts = {type_: len(task.objects_of((type_,))) for type_ in ("room", "work", "guide", "group")}
    assert counts == {"room": 12, "work": 9, "guide": 5, "group": 5}
    assert sum(part.name == "heard" for part in task.goal.parts) == 10
    assert [timed.time for timed in task.timed_initials] == [20] * 3 + [50] * 3 + [60] * 3


def test_a_seed_gives_the_same_files_and_they_read_back(tmp_path):
    def texts(folder, **options):
        return [file.read_text() for file in generate("guided", tmp_path / folder, **options)]

    five = texts("five")
    assert len(set(five)) == 5
    assert texts("two", seed=1, settings=["problems=2"]) == five[:2]
    assert texts("other", seed=2)[0] != five[0]
    assert read_task(tmp_path / "five/domain.pddl", tmp_path / "five/guided-1.pddl") == generated()


@pytest.mark.parametrize(
    "line, cause",
    [
        ("flors: 3", "unknown key 'flors'.*did you mean 'floors'"),
        ("floors: 1", "floors: .* greater than or equal to 2"),
        ("guides: 51", "guides: .* less than or equal to 50"),
        ("rooms: many", "rooms: .* integer"),
        ("talks: 7", "7 talks need as many works, but there are 6"),
        ("closes: 20", "closes: 20 must be later than opens"),
        ("reopens: 45", "reopens: 45 must be later than closes"),
    ],
)
def test_a_bad_recipe_is_refused_with_its_line(tmp_path, line, cause):
    recipe = tmp_path / "mine.yaml"
    recipe.write_text(f"family: guided\n{line}\n")
    with pytest.raises(InputError, match=f"mine.yaml:2:1: .*{cause}"):
        generate(recipe, tmp_path / "out")
    assert not (tmp_path / "out").exists()


def edited(file, old, new):
    """The small problem, with a text replaced in one of its two files."""
    folder = ROOT / "domains/guided-museum"
    texts = {name: (folder / f"{name}.pddl").read_text() for name in ("domain", "p1")}
    assert old in texts[file]
    texts[file] = texts[file].replace(old, new)
    return parse_task(texts["domain"], texts["p1"])


def test_renaming_a_variable_keeps_a_durative_domain_the_same():
    assert same_domain(P1, edited("domain", "?group", "?party"))


@pytest.mark.parametrize(
    "old, new",
    [
        ("(= ?duration 5)", "(= ?duration 6)"),
        ("(= ?duration 5)", "(>= ?duration 5)"),
        ("(over all (open ?to))", "(at start (open ?to))"),
        ("(over all (open ?to))", "(over all (open ?from))"),
        ("(at end (vacant ?work))", "(at start (vacant ?work))"),
    ],
)
def test_another_duration_moment_or_condition_makes_another_domain(old, new):
    assert not same_domain(P1, edited("domain", old, new))


def test_other_hours_make_another_problem():
    assert same_problem(P1, edited("p1", "(at 15 ", "(at 15.0 "))
    assert not same_problem(P1, edited("p1", "(at 15 ", "(at 16 "))
