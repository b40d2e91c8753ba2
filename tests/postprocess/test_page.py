"""The page of a plan, in a real browser: its chart, and stepping through its states."""

from dataclasses import replace

import pytest

from museplan import Step, TimedStep, validate, write_timeline
from museplan.api.timelines import timeline_page
from museplan.base.numbers import brief
from museplan.pddl import as_plan
from museplan.postprocess.timeline import rows, stepping
from tests.postprocess.shown_tasks import (
    COUNTER,
    HOUSE,
    HOUSE_FAULT,
    HOUSE_PLAN,
    OVERFLOW,
    TANKS,
    TANKS_PLAN,
    random_case,
    snapshots_of,
)
from tests.support import task_of
from tests.temporal.tasks import CELLAR


@pytest.fixture(scope="module")
def tab(browser):
    return browser.new_page(viewport={"width": 390, "height": 900})


@pytest.fixture
def show(tab, tmp_path):
    """Open a plan's page at a phone's width. It must fit, ask for nothing and raise no error."""
    pages = []
    faults = []

    def opened(task, plan, anchor="", seconds=60):
        steps = as_plan(plan)
        path = tmp_path / f"{len(pages)}.html"
        path.write_text(timeline_page(task, steps, validate(task, steps), seconds), "utf-8")
        pages.append(path.as_uri())
        tab.goto(path.as_uri() + anchor)
        assert tab.evaluate("document.documentElement.scrollWidth") <= 390
        return tab

    def note_request(request):
        if request.url.partition("#")[0] not in pages:
            faults.append(request.url)

    def note_error(error):
        faults.append(error)

    tab.on("request", note_request)
    tab.on("pageerror", note_error)
    yield opened
    tab.remove_listener("request", note_request)
    tab.remove_listener("pageerror", note_error)
    assert faults == []


# The chart.


def left_of(page, selector):
    return page.locator(selector).first.bounding_box()["x"]


def test_bars_plots_and_ticks_share_one_axis_at_any_zoom(show):
    page = show(TANKS, TANKS_PLAN)
    widths = []
    for _ in range(2):
        plot = page.locator("#chart svg").first.bounding_box()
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
    assert page.inner_text("#steps tr >> nth=4").split() == [
        "4",
        "C",
        "(scoop",
        "t2)",
        "9",
        "9",
        "instant",
    ]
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
    assert text.count('<li id="step-') == len(plan)


# Stepping.


def texts(page, selector):
    """The visible words of each element, with single spaces."""
    return [" ".join(text.split()) for text in page.locator(selector).all_inner_texts()]


def place(page):
    return page.text_content("#place")


def test_a_link_opens_at_a_step_with_its_suppliers_changes_and_goal(show):
    page = show(HOUSE, HOUSE_PLAN, "#step-4")
    assert texts(page, ".need .line:visible") == [
        "(dirty den) as in the initial state",
        "(not (asleep)) deleted by step 1 (wake)",
        "(or (torch) (live den))",
        "(live den) derived since step 3 (switch-on hall)",
        "(>= (charge) (effort den))",
        "(charge) = 5 as in the initial state",
        "(effort den) = 3.5 static",
    ]
    assert texts(page, "#state-panel :is(.changed, .deleted, .added)") == [
        "(charge) 5 → 1.5",
        "− (dirty den)",
    ]
    assert texts(page, "#goal-panel li") == [
        "✓ (not (dirty attic)) absent since the initial state",
        "✓ (not (dirty den)) deleted by step 4",
        "✗ (asleep) deleted by step 1",
        "✗ (not (dirty hall)) preference spotless as in the initial state",
    ]
    assert page.evaluate("stepper.offsetTop < chart.offsetTop")


def test_keys_buttons_the_slider_and_links_move_through_the_plan(show):
    page = show(HOUSE, HOUSE_PLAN)
    visited = [place(page)]
    for key in ["ArrowRight", "End", "ArrowLeft", "Home", "ArrowLeft"]:
        page.keyboard.press(key)
        visited.append(place(page))
    first, last = "Initial state", "End of the plan"
    assert visited == [first, "Step 1 (wake)", last, "Step 7 (sleep)", first, first]

    page.get_by_role("slider").fill("5")
    page.get_by_role("button", name="Previous").press("Enter")
    page.get_by_role("link", name="step 1 (wake)").press("Enter")
    assert place(page) == "Step 1 (wake)"
    assert page.evaluate("document.activeElement.id") == "step-heading"
    page.go_back()
    page.get_by_role("status").get_by_text("Step 4 (clean den)").wait_for()

    page.press("[aria-current]", "ArrowDown")
    assert page.evaluate("document.activeElement.hash") == "#step-5"


def test_a_click_on_a_step_a_bar_or_a_plot_moves_the_cursors(show):
    page = show(TANKS, TANKS_PLAN)
    assert page.evaluate("chart.offsetTop < stepper.offsetTop")
    page.click("#plan a[href='#step-2-end']")
    assert place(page) == "8: end of step 2 (leak t2)"
    page.click("[data-step='4']")
    assert place(page) == "9: step 4 (scoop t2)"

    page.click("[data-name='(price)']")  # Its middle is at 5.5.
    assert place(page) == "6: end of step 1 (fill t2)"
    for plot, cursor in [("#chart svg", "#cursor"), (".spark", ".spark .cursor")]:
        box = page.locator(plot).first.bounding_box()
        assert left_of(page, cursor) + 1 == pytest.approx(box["x"] + box["width"] * 6 / 11, abs=1)


def test_the_filter_narrows_the_state_and_the_static_facts_apart(show):
    page = show(HOUSE, HOUSE_PLAN, "#step-3")
    page.fill("#filter", "DEN i")
    page.press("#filter", "Home")  # In the field, this moves no step.
    page.press("#statics summary", "Enter")
    page.wait_for_selector("#statics li")
    assert texts(page, "#facts code") == ["(dirty den)", "(live den)"]
    assert texts(page, "#statics li") == ["(wire den hall)", "(wire hall den)"]


@pytest.mark.parametrize(
    ("task", "plan", "opening", "faults"),
    [
        (
            HOUSE,
            HOUSE_FAULT,
            "Step 6 (clean den) fails",
            [
                "(dirty den) deleted by step 4 (clean den)",
                "(or (torch) (live den))",
                "(torch) absent since the initial state",
                "(live den) not derived since step 5 (switch-off hall)",
                "(or (exists (?s - room) (and (wire ?s den) (live ?s))) (mains den))",
                "(exists (?s - room) (and (wire ?s den) (live ?s)))",
                "(live hall) not derived since step 5 (switch-off hall)",
                "(on hall) deleted by step 5 (switch-off hall)",
                "(mains den) static, and not in :init",
                "(>= (charge) (effort den))",
                "(charge) = 1.5 last changed by step 4 (clean den)",
                "(effort den) = 3.5 static",
            ],
        ),
        (HOUSE, "(wake) (fly den) (sleep)", "Step 2 (fly den) fails", []),
        (
            COUNTER,
            "",
            "End of the plan fails",
            ["(= (count) 2)", "(count) = 0 as in the initial state"],
        ),
        (
            TANKS,
            OVERFLOW,
            "240001/30000: during step 1 (fill t2) fails",
            ["(<= (level t2) 20)", "(level t2) = 20.0001 changed continuously by step 1"],
        ),
        (
            TANKS,
            "10: (fill t2) [2]",
            "11: during step 1 (fill t2) fails",
            ["(tap-open) deleted by timed initial (at 11 (not (tap-open)))"],
        ),
    ],
    ids=["preconditions", "unknown action", "empty plan", "continuous", "timed initial"],
)
def test_a_failed_plan_opens_at_the_failure_with_all_its_faults(show, task, plan, opening, faults):
    page = show(task, plan)
    assert place(page) == opening
    assert texts(page, ":is(.need, .at-goal #goal-parts) .unmet > .line:visible") == faults
    assert page.text_content(".fault") == validate(task, plan).reason


def test_names_that_mean_something_to_a_script_or_a_template_stay_text(show):
    names = ["__proto__", "constructor", "</script><img/src=x>", "<!--<script>", "{{1}}\"'&lt"]
    task = task_of(
        """(:predicates (__proto__ ?x)) (:functions (constructor ?x))
        (:action constructor :parameters (?x) :precondition (not (__proto__ ?x))
          :effect (and (__proto__ ?x) (assign (constructor ?x) 1)))""",
        "(:objects a) (:init) (:goal (forall (?x) (__proto__ ?x)))",
    )
    task = replace(task, name=names[2], objects=dict.fromkeys(names, ("object",)))
    page = show(task, [Step("constructor", (name,)) for name in names], "#constructor")
    page.keyboard.press("End")
    assert texts(page, "#goal-panel a") == [
        f"step {n} (constructor {name})" for n, name in enumerate(names, 1)
    ]
    assert texts(page, "#facts code") == sorted(f"(__proto__ {name})" for name in names)
    assert page.locator(".spark svg").count() == len(names)
    assert page.locator("img").count() == 0


def test_without_a_script_the_page_lists_the_steps(browser, tmp_path):
    write_timeline(HOUSE, HOUSE_FAULT, tmp_path / "plan.html")
    page = browser.new_page(java_script_enabled=False)
    page.goto((tmp_path / "plan.html").as_uri())
    assert texts(page, "#step-6, #step-7") == ["6 C (clean den) fails", "7 E (sleep)"]
    assert not page.is_visible("#controls")
    page.close()


def test_a_page_that_is_out_of_time_says_so_and_still_explains_the_failure(show):
    page = show(HOUSE, HOUSE_FAULT, seconds=0)
    assert page.locator(".need > ul > .unmet").count() == 3
    assert page.text_content("#goal-count") == "2 of 3 met"
    page.get_by_role("link", name="step 4 (clean den)").first.press("Enter")
    assert "leaves out the conditions of this step" in page.inner_text("#step-panel")
    assert "leaves out the goal" in page.inner_text("#goal-panel")
    assert texts(page, "#state-panel .deleted code") == ["(dirty den)"]


def test_in_a_large_state_the_changes_come_first_and_the_rest_on_request(show):
    rooms = [f"a{number}" for number in range(300)]
    task = replace(HOUSE, facts={**HOUSE.facts, "dirty": {(room,) for room in rooms}})
    page = show(task, "(switch-on hall)", "#step-1")
    assert texts(page, "#facts code")[:3] == ["(on hall)", "(live hall)", "(asleep)"]
    page.get_by_role("button", name="Show more (103 left)").press("Enter")
    assert page.locator("#facts code").count() == 303


def test_the_page_says_how_much_of_a_huge_initial_state_it_leaves_out():
    task = task_of(
        "(:predicates (sign ?x) (lit)) (:action douse :effect (not (lit)))",
        "(:init (lit)) (:goal (and))",
    )
    signs = {(str(number),) for number in range(stepping.MAX_BYSTANDERS + 4)}
    task = replace(task, facts={**task.facts, "sign": signs})
    text = timeline_page(task, (), validate(task, ()))
    assert "leaves out 5 facts and numbers" in text
    assert "(lit)" in text  # What can change is kept before what is static.


# The page against `trace`.

READ_EVERY_FRAME = """async () => {
  const all = (selector) => [...document.querySelectorAll(selector)];
  const codes = (selector) => all(`${selector} code`).map((code) => code.textContent);
  const links = (selector) => all(`${selector} .line:has(.source a)`).map((line) => [
    line.querySelector("code").textContent,
    [...line.querySelectorAll("a")].map((link) => link.hash),
    line.querySelector(".source").textContent.includes("continuously"),
    line.closest(".need")?.firstChild.textContent === "Conditions over all",
  ]);
  byId("statics").open = true;
  drawStatics();
  byId("first").click();
  return planFrames.map(() => {
    const seen = {
      facts: codes("#facts li:not(.deleted)"),
      added: codes("#facts .added"),
      deleted: codes("#facts .deleted"),
      numbers: all(".number").map((row) => `${row.firstChild.textContent} = ${row.querySelector("b").textContent}`),
      statics: all("#statics li").map((row) => row.textContent),
      needs: links("#entries"),
      goal: links("#goal-parts"),
    };
    byId("next").click();
    return seen;
  });
}"""


def anchors_of(snapshots):
    """For each snapshot, the links that lead to it."""
    timed_initials = 0
    found = [{"#initial"}]
    for snapshot in snapshots[1:]:
        found.append(set() if snapshot.events else {f"#step-{snapshot.number}"})
        for kind, _, number in snapshot.events:
            timed_initials += number is None
            name = f"step-{number}" if number else f"timed-{timed_initials}"
            found[-1].add(f"#{name}-end" if kind == "end" else f"#{name}")
    return found


def last_change(snapshots, written):
    """The number of the last snapshot that changes a literal's fact, or a fluent."""
    subject = written[len("(not ") : -1] if written.startswith("(not ") else written
    changing = [
        each.number for each in snapshots if subject in {*each.added, *each.deleted, *each.changed}
    ]
    return max(changing, default=0)


def check_against_trace(page, task, plan):
    """Return how many links to an earlier step were checked."""
    snapshots = snapshots_of(task, plan)
    anchors = anchors_of(snapshots)
    checked = 0
    # After the snapshots comes one more frame, for the goal or the failure.
    for snapshot, seen in zip(snapshots, page.evaluate(READ_EVERY_FRAME)[:-1], strict=True):
        values = [f"{fluent} = {brief(value)}" for fluent, value in snapshot.values.items()]
        state = seen["facts"] + seen["numbers"] + seen["statics"]
        assert sorted(state) == sorted([*snapshot.facts, *values])
        assert (set(seen["added"]), set(seen["deleted"])) == (snapshot.added, snapshot.deleted)

        for panel in ("needs", "goal"):
            for subject, links, is_continuous, is_over_all in seen[panel]:
                known = snapshot.number + (panel == "goal" or is_over_all)
                if not is_continuous:  # Such a link leads to a start, which changes nothing yet.
                    assert set(links) <= anchors[last_change(snapshots[:known], subject)]
                    checked += links != ["#initial"]
    return checked


def test_the_states_and_suppliers_of_random_plans_are_those_of_trace(show):
    cases = [(HOUSE, HOUSE_PLAN), *map(random_case, range(6))]
    checked = [check_against_trace(show(*case), *case) for case in cases]
    assert sum(checked) > 30
