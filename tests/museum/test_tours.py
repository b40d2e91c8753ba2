"""Planning a real visit, by the command and by `plan_tour`, and showing it."""

import json
import re
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise

import pytest

from museplan import InputError, Status, solve
from museplan.families.museum.infeasibility import infeasibility
from museplan.families.museum.instance import Instance, Solution
from museplan.families.museum.solvers.exact import walking
from museplan.touring import Visitor, as_html, as_text, plan_tour
from tests.museum.museums import EXAMPLE, artwork, link, museum_of
from tests.museum.visits import all_tours, small_visit
from tests.support import museplan

# In 6 minutes, the hall's bust (5) and the jug (6.5) give 11.5, but the two cups give 12.
WINGS = museum_of(
    [link("hall", "east", seconds=30), link("hall", "west", seconds=60)],
    [
        artwork("bust", "hall", minutes=3, utility=5),
        artwork("jug", "east", minutes=2, utility=Fraction("6.5")),
        artwork("cup 1", "west", minutes=2, utility=6),
        artwork("cup 2", "west", minutes=2, utility=6),
    ],
)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("tour")


@pytest.fixture(scope="module")
def printed(folder):
    """The JSON of one run of the command, which writes its files into `folder`."""
    (folder / "me.yaml").write_text("Minutes: 10\nMust see: storm over the BREAKWATER\n")
    visitor = ["--visitor", "me.yaml", "--minutes", 20, "--must-see", "1", "--break", 2]
    files = ["--html", "tour.html", "--server", "https://museum.example/", "--export", "pddl"]
    done = museplan("tour", *visitor, *files, "--optimal", "--json", cwd=folder)
    return json.loads(done.stdout)


@pytest.fixture(scope="module")
def wings():
    return plan_tour(WINGS, Visitor(minutes=6, clock="23:59"), optimal=True)


# The command.


def test_flags_add_to_the_files_lists_and_replace_its_other_keys(printed):
    assert {"1", "14"} <= set(printed["artworks"])
    assert 10 < printed["minutes"] <= 20


def test_the_walk_follows_the_museums_links_from_the_entrance(printed):
    links = {(each.origin, each.target) for each in EXAMPLE.links}
    assert printed["walk"][0] == "hall"
    for one, other in pairwise(printed["walk"]):
        assert (one, other) in links or (other, one) in links


def test_another_planner_proves_the_same_optimum_of_the_exported_task(printed, folder):
    result = solve(folder / "pddl", planner="mip")
    assert printed["status"] == "optimal"
    assert result.status is Status.OPTIMAL
    assert printed["value"] == float(result.value)


def test_the_page_is_written(printed, folder):
    page = (folder / "tour.html").read_text()
    assert "Storm over the Breakwater" in page
    assert "Take a break of 2 min" in page
    assert 'data-server="https://museum.example/"' in page


def test_the_command_prints_an_itinerary_with_the_museums_note():
    done = museplan("tour", "--must-see", "panorama", "--clock", "9:30", "--planner", "greedy")
    assert "An invented museum" in done.stdout
    assert "09:30      Entrance Hall" in done.stdout
    assert "to floor 1" in done.stdout
    assert "* Panorama of the Estuary (Southern school, 1890), 4 min" in done.stdout


# plan_tour.


def test_the_best_tour_is_found_and_proven(wings):
    assert wings.result.status is Status.OPTIMAL
    assert wings.result.value == 12
    assert sorted(wings.artworks) == ["cup 1", "cup 2"]


def test_the_default_tour_is_one_a_person_would_enjoy():
    guide = plan_tour(EXAMPLE, Visitor(minutes=45))
    assert 8 <= len(guide.artworks) <= 22
    assert len(guide.stops) >= 5


def test_a_wheelchair_takes_the_lift_and_is_told_what_it_misses():
    guide = plan_tour(EXAMPLE, Visitor(type="wheelchair", must_see=["14"]), planner="greedy")
    changes = {passage.change for passage in guide.passages if passage.change}
    assert changes == {"take the lift to floor 1", "take the lift to floor 0"}
    assert "1 of 13 rooms, with 1 of the 24 works" in guide.result.warnings[0]


def test_planning_again_starts_here_and_leaves_out_what_was_seen():
    visitor = Visitor(start="sea pieces", end="shop", seen=["14"], must_see=["14"])
    guide = plan_tour(EXAMPLE, visitor, planner="greedy")
    assert guide.passages[0].room.id == "sea"
    assert guide.passages[-1].room.id == "shop"
    assert "15" in guide.artworks
    assert "14" not in guide.artworks


def test_the_inputs_may_be_given_as_the_command_takes_them(tmp_path):
    (tmp_path / "me.yaml").write_text("minutes: 5\n")
    (tmp_path / "others.csv").write_text("visitor,artwork,rating\na,3,10\n")
    guide = plan_tour("example", tmp_path / "me.yaml", tmp_path / "others.csv", planner="greedy")
    assert guide.artworks == ["3"]


def test_files_are_kept_and_progress_is_reported(tmp_path):
    reports = []
    guide = plan_tour(
        WINGS,
        {"minutes": 6},
        planner="greedy",
        keep=tmp_path / "kept",
        on_progress=reports.append,
    )
    assert reports[-1].value == guide.result.value
    assert any((tmp_path / "kept").iterdir())


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"memory_limit": 0}, "memory limit"),
        ({"time_limit": 0}, "time limit"),
        ({"seed": -1}, "seed"),
        ({"options": "-x"}, "auto takes no options"),
        ({"museum": Visitor()}, "must be a Museum or a path, not Visitor"),
        ({"visitor": 30}, "must be a Visitor, a mapping or a path, not int"),
    ],
)
def test_a_wrong_argument_is_an_input_error(arguments, message):
    with pytest.raises(InputError, match=message):
        plan_tour(**{"museum": WINGS, "visitor": Visitor(), **arguments})


@pytest.mark.parametrize("first_seed", [0, 100])
def test_among_the_best_tours_the_one_with_least_walking_is_found(first_seed):
    visits = [small_visit(seed) for seed in range(first_seed, first_seed + 100)]
    solvable = [visit for visit in visits if not infeasibility(visit)]
    assert len(solvable) > len(visits) / 2

    for visit in solvable:
        instance = Instance.of(visit)
        messages = []
        walking.solve(messages.append, instance, 0, False)
        solution = [message for message in messages if isinstance(message, Solution)][-1]
        utility = instance.utility(instance.points(solution.items))
        walked = sum(visit.arcs[arc] for arc in pairwise(instance.tour(solution).walk))

        best = max(all_tours(visit), key=lambda tour: (tour[0], -tour[1]))
        assert (utility, walked) == best


# The guide and its views.


def test_the_guide_keeps_the_time_past_midnight(wings):
    assert [passage.clock for passage in wings.passages] == ["23:59", "00:00", "00:05"]
    assert wings.summary == "2 works in 1 room: 4 min looking, 2 min walking, 0 min to spare."


def test_only_a_proven_tour_is_called_the_best(wings):
    unproven = replace(wings, result=replace(wings.result, status=Status.SOLVED, bound=None))
    assert "Proven best: no tour is worth more than its 12 points." in as_text(wings)
    assert "Worth 12 points; not proven best." in as_text(unproven)


def test_a_gap_is_rounded_up(wings):
    result = replace(wings.result, status=Status.SOLVED, bound=Fraction("12.0001"))
    assert "within 0.01% of the best" in replace(wings, result=result).verdict


def test_the_attributes_of_the_first_release_are_readable(wings):
    wishes = wings.wishes
    assert (wishes.museum, wishes.visitor.minutes, wishes.visit.budget) == (WINGS, 6, 360)
    assert (wishes.obstacle, wishes.warnings) == ("", ())
    assert wishes.ids["r1"] == "hall"
    assert wishes.ways["hall", "west"] == (60, "door")

    passed, stop = wings.legs[1]
    work, seconds, required = stop.works[0]
    assert (passed, work.room, seconds, required) == ([], "west", 120, False)


AWKWARD = '=<script>alert("x")</script> (a b);\n)'


@pytest.fixture(scope="module")
def awkward(folder):
    """A tour of a museum without coordinates, whose texts look like HTML and PDDL."""
    rooms = {
        room.id: room._replace(x=None, name=AWKWARD, floor=AWKWARD + room.floor)
        for room in EXAMPLE.rooms.values()
    }
    work = EXAMPLE.artworks["14"]._replace(id=AWKWARD, title=AWKWARD)
    museum = replace(EXAMPLE, rooms=rooms, artworks={AWKWARD: work}, name=AWKWARD)
    return plan_tour(museum, Visitor(), planner="greedy", export=folder / "awkward")


def test_users_text_stays_text_in_the_page(awkward):
    page = as_html(awkward)
    assert "&lt;script&gt;" in page
    assert page.count("<script") == 1  # The page's own.
    assert "<script" not in as_html(awkward, whole_page=False)


def test_users_text_stays_text_in_the_exported_task(awkward, folder):
    assert awkward.artworks == [AWKWARD]
    assert solve(folder / "awkward", planner="greedy").value == awkward.result.value


def test_each_floor_gets_a_map_even_without_coordinates(awkward):
    page = as_html(awkward)
    assert page.count("The whole route on") == 2
    assert not re.search(r"\bnan\b", page)
