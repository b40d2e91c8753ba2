"""The timeline's data, and its chart in a terminal."""

from fractions import Fraction

import pytest

from museplan import TimedStep, parse_plan, validate
from museplan.api.timelines import Screen, gantt_chart
from museplan.postprocess.timeline import rows
from museplan.postprocess.timeline.recording import timeline_of
from tests.postprocess.shown_tasks import COUNTER, OVERFLOW, TANKS, TANKS_PLAN
from tests.support import task_of
from tests.temporal.tasks import CELLAR


def timeline(task, text):
    plan = parse_plan(text)
    return timeline_of(task, plan, validate(task, plan))


def curves(shown):
    return dict(shown.curves)


# The data.


def test_a_curve_slopes_with_the_sum_of_its_rates_and_jumps_at_an_effect():
    level = curves(timeline(TANKS, TANKS_PLAN))["(level t2)"]
    assert level == [(0, 2), (2, 2), (4, 8), (6, 12), (8, 10), (9, 10), (9, 5), (11, 5)]


def test_only_fluents_that_change_have_curves_and_only_while_they_have_values():
    found = curves(timeline(TANKS, TANKS_PLAN))
    assert set(found) == {"(level t2)", "(level t10)", "(price)", "(tally)"}
    assert found["(tally)"] == [(10, 1), (11, 1)]


def test_the_axis_reaches_a_near_deadline_but_no_far_one():
    shown = timeline(TANKS, TANKS_PLAN)
    assert (shown.makespan, shown.end) == (10, 11)


def test_timed_literals_make_windows_and_timed_fluents_make_marks():
    tap, price = timeline(TANKS, TANKS_PLAN).timetables
    assert tap.windows == [(1, 11), (50, None)]
    assert (price.name, price.marks, price.windows) == ("(price)", [(4, "becomes 2")], [])


def test_a_fact_that_actions_change_too_has_no_window():
    task = task_of(
        "(:predicates (lit) (open)) (:action douse :parameters () :effect (not (lit)))",
        "(:init (lit) (open) (at 5 (not (lit))) (at 6 (not (open)))) (:goal (and))",
    )
    windows = {each.name: each.windows for each in timeline(task, "1: (douse)").timetables}
    assert windows == {"(lit)": [], "(open)": [(None, 6)]}


def test_curves_stop_where_a_plan_fails_between_two_happenings():
    shown = timeline(TANKS, OVERFLOW)
    assert 8 <= shown.failure_time < 10  # The tank is full at 8.
    assert curves(shown)["(level t2)"][-1] == (shown.failure_time, 3 * shown.failure_time - 4)


def test_a_sequential_step_takes_one_unit_whatever_its_stamp():
    shown = timeline(COUNTER, "0.5: (add) [7]\n9: (add)\n10: (add)")
    assert [(bar.start, bar.end) for bar in shown.bars] == [(0, 1), (1, 2), (2, 3)]
    assert shown.failure_time == 2
    assert curves(shown) == {"(count)": [(0, 0), (1, 0), (1, 1), (2, 1), (2, 2)]}


def test_overlapping_steps_get_lanes_and_steps_without_objects_a_row():
    found, _ = rows.rows_of(timeline(TANKS, TANKS_PLAN + "6: (leak t2) [1]"))
    lanes = [(row.name, [[bar.start for bar in lane] for lane in row.lanes]) for row in found]
    assert lanes == [("t2", [[2, 6], [4], [9]]), ("t10", [[7]]), ("", [[10]])]


def test_a_crowded_row_keeps_all_its_steps_and_says_so():
    [row], _ = rows.rows_of(timeline(TANKS, "0: (leak t2) [1]\n" * (rows.MAX_LANES + 1)))
    assert row.is_crowded
    assert len(row.lanes) == rows.MAX_LANES
    assert sum(map(len, row.lanes)) == rows.MAX_LANES + 1


# The terminal.


def test_the_chart_shows_long_short_and_instantaneous_steps():
    assert gantt_chart(TANKS, parse_plan(TANKS_PLAN), Screen(52, "ascii")).splitlines() == [
        "; fill t2  .       ################.       .      .",
        "; leak t2  .       .       ################.      .",
        "; fill t10 .       .       .       .   |   .      .",
        "; scoop t2 .       .       .       .       .   *  .",
        "; ring     .       .       .       .       .      *",
        ";          +-------+-------+-------+-------+------+",
        ";          0       2       4       6       8     10",
    ]


@pytest.mark.parametrize("encoding", ["utf-8", "ascii", "latin-1"])
def test_long_and_odd_names_keep_the_chart_aligned(encoding):
    names = ["x" * 300 + "-end", "é\x1b[2j", "館" * 40]
    plan = tuple(TimedStep("strike", (name,), 0, 5) for name in names)
    chart = gantt_chart(CELLAR, plan, Screen(60, encoding))
    lines = chart.encode(encoding).decode(encoding).replace("館", "ww").splitlines()
    assert [len(line) for line in lines[:-1]] == [59] * 4
    assert "-end " in lines[0]
    assert "\x1b" not in chart


def test_thousands_of_steps_get_a_row_for_each_action():
    plan = [TimedStep("strike", ("m1",), time, 5) for time in range(3000)]
    plan += [TimedStep("mend", ("f1", "m1"), Fraction(1, 3), 2)]
    strike, mend, _, _ = gantt_chart(CELLAR, tuple(plan), Screen(60)).splitlines()
    assert strike.startswith("; 3000 x strike ▌▌▌")
    assert mend.startswith(";    1 x mend   ▌  ")
