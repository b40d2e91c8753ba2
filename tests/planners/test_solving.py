import pytest

from museplan import InputError, solve
from museplan.api.solving import load_task
from museplan.planners.enhsp.planner import GOAL_COUNT
from tests.support import case, task_of


@pytest.mark.parametrize(("name", "value"), [("book-cart/p1", 29), ("watering/p1", 27)])
def test_the_shipped_domains_are_solved_optimally(name, value):
    results = [solve(name, planner=planner, mode="optimal") for planner in ("enhsp", "exhaustive")]
    assert [(result.status, result.value) for result in results] == [("optimal", value)] * 2


def test_a_maximised_metric_improves_step_by_step_to_a_proof():
    task = task_of(
        """(:functions (gold) (days))
        (:action dig :precondition (< (days) 12) :effect (and (increase (gold) 3) (increase (days) 1)))""",
        "(:init (= (gold) 0) (= (days) 0)) (:goal (>= (days) 1)) (:metric maximize (gold))",
    )
    shown = []
    result = solve(task, planner="enhsp", on_progress=lambda progress: shown.append(progress.value))
    assert (result.status, result.value, result.bound) == ("optimal", 36, 36)
    assert shown == sorted(shown) and shown[0] < 36


def test_enhsp_searches_by_goal_count():
    result = solve("watering/p1", planner="enhsp", options=GOAL_COUNT, mode="satisficing")
    assert (result.status, result.log) == ("solved", "")


def test_a_crash_of_enhsp_is_an_error_with_its_log():
    result = solve(case("maximize"), planner="enhsp", options="-wh not-a-number")
    assert result.status == "error"
    assert "NumberFormatException" in result.log


def test_the_users_options_reach_the_planner_and_prove_nothing(tmp_path):
    options = "--search 'astar(blind(), bound=1)'"
    result = solve(
        case("whole-number-costs"), planner="fast-downward", options=options, keep=tmp_path
    )
    assert result.status == "unsupported"
    assert "bound=1" in next(tmp_path.glob("*/command.txt")).read_text()


def test_a_portfolio_alias_of_fast_downward_gets_the_time_limit():
    result = solve("book-cart/p1", planner="fast-downward", options="--alias seq-opt-fdss-1")
    assert (result.status, result.value, result.log) == ("solved", 29, "")


def test_fast_downward_names_the_numeric_fluents_it_cannot_read():
    result = solve("watering/p1", planner="fast-downward")
    assert result.status == "unsupported"
    assert "can, thirst" in result.message


def test_an_ignored_metric_is_warned_of_and_never_optimal():
    result = solve(case("maximize"), planner="fast-downward", mode="optimal")
    assert result.status == "solved"
    assert "ignores this metric" in result.warnings[0]


@pytest.mark.parametrize(
    ("name", "engine"), [("book-cart/p1", "fast-downward-opt"), ("watering/p1", "enhsp-opt")]
)
def test_any_other_engine_can_be_named_but_its_proof_is_not_passed_on(name, engine):
    result = solve(name, planner=engine)
    assert (result.status, result.planner) == ("solved", engine)
    assert result.value == solve(load_task(name), planner="exhaustive").value


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"planner": "enshp"}, "did you mean 'enhsp'"),
        ({"time_limit": float("nan")}, "time limit"),
        ({"mode": "best"}, "unknown mode"),
        ({"options": "-h hadd"}, "takes no options"),
    ],
)
def test_bad_arguments_are_input_errors(arguments, cause):
    with pytest.raises(InputError, match=cause):
        solve("watering", **arguments)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("-h hadddd", "no heuristic 'hadddd'; did you mean 'hadd'"),
        ("-h=HADD", "no heuristic 'HADD'"),
        ("-hhadddd", "no option '-hhadddd'"),
        ("-s wa_star_4", "no search 'wa_star_4'"),
        ("-planner opt-hmx", "did you mean 'opt-hmax'"),
        ("-ties large_g", "did you mean 'larger_g'"),
        ("--helpful-actions yes", "it has true, false"),
        ("-h hmax gbfs", "no option 'gbfs'"),
        ("-h hadd -h hmax", "given twice"),
        ("-s gbfs -h", "needs a value"),
    ],
)
def test_options_that_enhsp_would_ignore_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        solve(case("maximize"), planner="enhsp", options=options)


def test_enhsp_knows_the_options_that_we_let_through_in_any_spelling(tmp_path):
    options = "-s WAStar -hhrmax --grounding=naive -ties larger_g -dap"
    result = solve("watering/p1", planner="enhsp", options=options, keep=tmp_path)
    assert (result.status, result.value) == ("solved", 27)
    assert "Folding back" not in next(tmp_path.glob("*/log.txt")).read_text()
