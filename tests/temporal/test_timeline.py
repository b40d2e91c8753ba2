"""The timeline's data, its chart in a terminal, and its page."""

import shutil
from fractions import Fraction

import pytest

from museplan import Step, TimedStep, parse_plan, validate, write_timeline
from museplan.api.timelines import Screen, gantt_chart
from museplan.postprocess.timeline import rows
from museplan.postprocess.timeline.recording import timeline_of
from tests.support import task_of
from tests.temporal.tasks import CELLAR

# A tank fills and leaks continuously, and a scoop takes from it at once. The tap has opening hours.
TANKS = task_of(
    """(:types tank) (:predicates (tap-open) (rung)) (:functions (level ?t - tank) (price) (tally))
    (:durative-action fill :parameters (?t - tank) :duration (<= ?duration 20)
      :condition (and (over all (tap-open)) (over all (<= (level ?t) 20)))
      :effect (increase (level ?t) (* #t 3)))
    (:durative-action leak :parameters (?t - tank) :duration (<= ?duration 20)
      :effect (decrease (level ?t) (* #t 1)))
    (:action scoop :parameters (?t - tank) :effect (decrease (level ?t) 5))
    (:action ring :parameters () :effect (and (rung) (assign (tally) 1)))""",
    """(:objects t2 t10 idle - tank)
    (:init (= (level t2) 2) (= (level t10) 0) (= (level idle) 7) (= (price) 1)
           (at 1 (tap-open)) (at 11 (not (tap-open))) (at 50 (tap-open)) (at 4 (= (price) 2)))
    (:goal (rung))""",
)
TANKS_PLAN = """
    2: (fill t2) [4]
    4: (leak t2) [4]
    7: (fill t10) [0.01]
    9: (scoop t2) [1000]
    10: (ring)
"""
OVERFLOW = "2: (fill t2) [8]\n10: (ring)"

COUNTER = task_of(
    """(:functions (count))
    (:action add :parameters () :precondition (< (count) 2) :effect (increase (count) 1))""",
    "(:init (= (count) 0)) (:goal (= (count) 2))",
)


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


# The page.


@pytest.fixture(scope="module")
def browser():
    if not shutil.which("chromium"):
        pytest.skip("Chromium is not installed")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"))


@pytest.fixture(scope="module")
def tab(browser):
    return browser.new_page(viewport={"width": 390, "height": 900})


@pytest.fixture
def show(tab, tmp_path):
    """Open a plan's page at a phone's width. It must fit, ask for nothing and raise no error."""
    path = tmp_path / "plan.html"
    faults = []

    def opened(task, plan):
        write_timeline(task, plan, path)
        tab.goto(path.as_uri())
        assert tab.evaluate("document.documentElement.scrollWidth") <= 390
        return tab

    def note_request(request):
        if request.url != path.as_uri():
            faults.append(request.url)

    def note_error(error):
        faults.append(error)

    tab.on("request", note_request)
    tab.on("pageerror", note_error)
    yield opened
    tab.remove_listener("request", note_request)
    tab.remove_listener("pageerror", note_error)
    assert faults == []


def left_of(page, selector):
    return page.locator(selector).first.bounding_box()["x"]


def test_bars_plots_and_ticks_share_one_axis_at_any_zoom(show):
    page = show(TANKS, TANKS_PLAN)
    widths = []
    for _ in range(2):
        plot = page.locator("svg").first.bounding_box()
        # A scroll makes new ticks, so this one is found and measured at once.
        tick = page.evaluate(
            "[...axis.children].find((tick) => tick.textContent == 10).getBoundingClientRect()"
        )
        assert left_of(page, "[data-step='2']") == pytest.approx(
            plot["x"] + plot["width"] * 4 / 11, abs=1
        )
        assert tick["x"] + tick["width"] / 2 == pytest.approx(
            plot["x"] + plot["width"] * 10 / 11, abs=1
        )
        widths.append(plot["width"])
        page.press("#zoom-in", "Enter")
        page.evaluate("scroller.scrollLeft = 9999; drawView()")
    assert widths[1] == pytest.approx(2 * widths[0], abs=1)


def test_times_and_values_are_in_tips_and_in_the_table(show):
    page = show(TANKS, TANKS_PLAN)
    page.hover("[data-step='2']")
    assert page.inner_text("#tip") == "Step 2: (leak t2)\nfrom 4 to 8, duration 4"
    page.hover("[data-name='(price)']")
    assert page.inner_text("#tip").startswith("(price) = 2\n")
    assert page.inner_text("#step-4").split() == ["4", "C", "(scoop", "t2)", "9", "9", "instant"]
    assert page.inner_text(".window") == "true from 1 to 11"


def test_a_dense_lane_shows_its_bars_once_the_zoom_leaves_few_in_view(show):
    page = show(TANKS, [TimedStep("leak", ("t2",), time, 1) for time in range(150)])
    assert page.locator(".bar").count() == 0
    page.hover(".dense")
    assert "(leak t2)\nfrom 7" in page.inner_text("#tip")
    page.click("#zoom-in")
    assert 75 <= page.locator(".bar").count() < 90


def test_the_legend_picks_out_an_action(show):
    page = show(TANKS, TANKS_PLAN)
    page.get_by_role("button", name="fill").press("Enter")
    assert page.locator(".bar:not(.faded)").all_text_contents() == ["A fill t2", "A fill t10"]


def test_the_page_of_an_invalid_plan_marks_the_step_and_the_time(show):
    page = show(TANKS, "2: (leak t10) [9]\n10: (fill t2) [2]")
    assert "(tap-open) does not hold" in page.inner_text(".invalid")
    assert page.get_attribute(".bar.failed", "data-step") == "2"
    assert page.inner_text("#failure") == "fails at 11"
    assert left_of(page, "#failure") == pytest.approx(left_of(page, ".mark >> nth=1") + 5, abs=1)


def test_names_stay_text(show):
    name = "</script><img/src=x>&amp;\"'" + "y" * 200
    page = show(CELLAR, [TimedStep(name, (name,), 0, 5)])
    page.hover(".bar")
    assert f"({name} {name})" in page.inner_text("#tip")
    assert page.inner_text(".name") == name
    assert page.locator("img").count() == 0


@pytest.mark.parametrize(
    ("plan", "words"),
    [("", "the goal (rung) does not hold"), ([Step("ring")], "needs a start time")],
)
def test_a_plan_without_steps_or_times_has_a_page_too(tmp_path, plan, words):
    write_timeline(TANKS, plan, tmp_path / "plan.html")
    assert words in (tmp_path / "plan.html").read_text()


def test_the_page_says_what_its_limits_leave_out(tmp_path):
    plan = [TimedStep("strike", (f"m{number}",), 0, 5) for number in range(rows.MAX_ROWS + 2)]
    write_timeline(CELLAR, plan, tmp_path / "plan.html")
    text = (tmp_path / "plan.html").read_text()
    assert "leaves out 2 objects" in text
    assert text.count('<tr id="step-') == len(plan)
