"""Visits that a script describes: slips in their names, and why some have no tour."""

import warnings
from dataclasses import replace
from fractions import Fraction
from random import Random

import numpy as np
import pytest

from museplan import InputError, solve
from museplan.families.museum.infeasibility import EXACT_STOPS, infeasibility
from museplan.families.museum.itinerary import itinerary
from museplan.families.museum.recognition import match
from museplan.families.museum.visit import Tour
from museplan.museum import Visit, Work, floor_plan, random_visit, visit_task
from museplan.touring import Visitor, plan_tour, read_museum
from tests.museum.visits import DETOUR, best_utility, small_visit
from tests.support import ROOT

DOORS = {("hall", "gallery"): 1, ("gallery", "hall"): 1}
VASE = Work("vase", "gallery", 5, 1)


def warnings_of(visit):
    """Return the task's warnings, which must be those that Python was given too."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        task = visit_task(visit)
    assert tuple(str(warning.message) for warning in caught) == task.warnings
    return list(task.warnings)


def test_a_work_in_a_misspelt_room_warns_the_caller_and_shows_in_the_result():
    visit = Visit.between(["hall"], ["hall"], DOORS, [VASE, Work("bust", "galery", 9, 1)], 9)
    with pytest.warns(UserWarning) as caught:
        task = visit_task(visit)
    result = solve(task, planner="exhaustive")

    message = (
        "the work 'bust' is in the room 'galery', which has no door;"
        " the nearest known room is 'gallery'"
    )
    assert [(str(warning.message), warning.filename) for warning in caught] == [(message, __file__)]
    assert (result.value, result.warnings) == (5, (message,))


@pytest.mark.parametrize(
    ("visit", "roles"),
    [
        (Visit(DOORS, (VASE,), 9, "hal", "hall"), ["start"]),
        (Visit(DOORS, (VASE,), 9, "hall", "hal"), ["end"]),
        (Visit(DOORS, (VASE,), 9, "hal", "hal"), ["start", "end"]),
        (Visit.between(["gallery", "hal"], ["hall"], DOORS, [VASE], 9), ["entrance"]),
        (Visit.between(["hall"], ["gallery", "hal"], DOORS, [VASE], 9), ["exit"]),
        (Visit.between(["hal"], ["hal"], DOORS, [VASE], 9), ["entrance", "exit"]),
    ],
)
def test_a_misspelt_start_end_entrance_or_exit_is_named(visit, roles):
    tail = "is the room 'hal', which has no door; the nearest known room is 'hall'"
    assert warnings_of(visit) == [f"the {role} {tail}" for role in roles]


def test_a_forgotten_start_and_end_are_named():
    start, end = warnings_of(Visit(DOORS, (VASE,), 9))
    assert start.startswith("the start is the room 're', which has no door")
    assert end.startswith("the end is the room 'rs', which has no door")


@pytest.mark.parametrize("name", ["re", "rs"])
def test_a_real_room_with_a_virtual_rooms_name_is_reported(name):
    arcs = {**DOORS, ("hall", name): 1, (name, "hall"): 1}
    (warning,) = warnings_of(Visit.between(["hall"], ["hall"], arcs, [VASE], 9))
    assert f"'{name}', which is the virtual" in warning


def test_many_slips_are_counted_and_not_listed():
    works = [Work(f"w{number}", "galery", 1, 1) for number in range(500)]
    *listed, last = warnings_of(Visit.between(["hall"], ["hall"], DOORS, works, 9))
    assert len(listed) == 10
    assert last.startswith("and 490 more")


@pytest.mark.parametrize(
    "visit",
    [
        pytest.param(random_visit(floor_plan(1), 9), id="one room"),
        pytest.param(random_visit(floor_plan(1, works=0), 9), id="one empty room"),
        pytest.param(random_visit(floor_plan(30, entrances=3), 9), id="generated"),
        pytest.param(Visit({("gallery", "hall"): 1}, (VASE,), 9, "hall", "hall"), id="unreachable"),
        pytest.param(
            Visit.between(["hall", "shed"], ["hall", "shed"], DOORS, [Work("w", "shed", 1, 1)], 9),
            id="pavilion",
        ),
    ],
)
def test_a_visit_without_slips_gives_no_warning(visit):
    assert warnings_of(visit) == []


@pytest.mark.filterwarnings("error")
def test_a_real_tours_closed_room_is_no_slip():
    museum = read_museum(ROOT / "examples/museums/example")
    visitor = Visitor(minutes=30, closed=["finds"], must_see=["Bronze Anchor"])
    result = plan_tour(museum, visitor).result
    assert result.status == "unsolvable"
    assert not any("has no door" in warning for warning in result.warnings)


@pytest.mark.parametrize("name", ["vase", "hall"])
def test_a_repeated_name_is_refused(name):
    with pytest.raises(InputError, match=f"the name '{name}' is used twice"):
        visit_task(Visit(DOORS, (VASE, Work(name, "hall", 1, 1)), 9, "hall", "hall"))


@pytest.mark.parametrize("tenth", [0.1, np.float64(0.1)])
def test_a_float_stands_for_its_decimal_digits(tenth):
    assert match(visit_task(replace(DETOUR, budget=tenth))).visit.budget == Fraction(1, 10)


def test_there_is_a_reason_exactly_when_there_is_no_tour():
    verdicts = []
    for seed in range(400):
        random = Random(seed)
        visit = small_visit(seed, most_rooms=6, most_works=5)
        works = [work._replace(required=random.random() < 0.3) for work in visit.works]
        visit = replace(visit, works=tuple(works))

        has_tour = best_utility(visit) is not None
        assert (infeasibility(visit) == "") == has_tour, visit
        verdicts.append(has_tour)
    assert 100 < sum(verdicts) < 350


def test_a_short_budget_is_unsolvable_and_says_what_is_needed():
    result = solve(visit_task(replace(DETOUR, start="a", budget=0)))
    assert result.status == "unsolvable"
    assert result.message == "the shortest walk to an exit needs 1 time units, and the budget is 0"


def test_beyond_twelve_stops_the_time_needed_is_a_lower_bound():
    rooms = [f"r{number}" for number in range(EXACT_STOPS + 1)]
    arcs = {("hall", room): 1 for room in rooms} | {(room, "hall"): 1 for room in rooms}
    works = tuple(Work(f"in-{room}", room, 1, 0, required=True) for room in rooms)
    assert "need at least 24 time units" in infeasibility(Visit(arcs, works, 23, "hall", "hall"))


def test_the_itinerary_gives_each_rooms_time_of_arrival():
    found = match(visit_task(replace(DETOUR, budget=7)))
    plan = found.plan(Tour(("re", "hall", "a", "hall", "b", "hall", "rs"), ("wa", "wb")))
    assert itinerary(found, plan).splitlines() == [
        "Time  Room  Utility  Works",
        "   0  re",
        "   0  hall",
        "   1  a           5  wa",
        "   3  hall",
        "   4  b           5  wb",
        "   6  hall",
        "   6  rs",
        "Walking 4, looking 2, 1 of 7 to spare.",
    ]
