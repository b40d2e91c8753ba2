"""Walking a tour in a real browser, at the width of a phone."""

import json
from urllib.parse import parse_qs, urlsplit

import pytest
from playwright.sync_api import expect

from museplan.touring import as_html, read_museum
from tests.museum.museums import guide_along
from tests.web.served import answer, join, paused_solvers

PHONE = {"width": 375, "height": 700}
WALK = ["hall", "court", "landing", "sea", "faces", "modern", "hall"]
WORKS = ["7", "14", "17"]

expect.set_options(timeout=60_000)


@pytest.fixture
def open_phone(browser, address):
    """Opens pages that must fit the phone, raise no error, and ask nobody but the server."""
    pages = []
    faults = []

    def note_request(request):
        if not request.url.startswith((f"http://{address}/", "file:", "data:")):
            faults.append(request.url)

    def open_page(url, **options):
        page = browser.new_page(viewport=PHONE, **options)
        pages.append(page)
        page.on("request", note_request)
        page.on("pageerror", lambda error: faults.append(error))
        page.goto(url)
        return page

    yield open_page
    for page in pages:
        assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]
        page.close()
    assert faults == []


@pytest.fixture
def saved(server, tmp_path):
    """The address of a page as `--html` writes it."""
    guide = guide_along(read_museum(server.folder), WALK, WORKS, minutes=30, must_see="14")
    file = tmp_path / "tour.html"
    file.write_text(as_html(guide, server=f"http://{server.address}/"))
    return file.as_uri()


def press(page, *keys):
    for key in keys:
        page.keyboard.press(key)


def heading(page):
    return page.locator(".stage:visible h2")


def works_of(page):
    return page.eval_on_selector_all(".works input", "boxes => boxes.map(box => box.value)")


def visitor_in(url):
    return json.loads(parse_qs(urlsplit(url).fragment)["visitor"][0])


def has_picture(page):
    picture = page.get_by_role("img", name="Picture of Storm over the Breakwater")
    expect(picture).to_have_js_property("naturalWidth", 1)
    return picture.is_visible()


def test_a_tour_is_walked_ticked_off_planned_again_and_reloaded(open_phone, address):
    page = open_phone(f"http://{address}/")
    page.clock.set_fixed_time("2030-05-06T14:00")
    page.get_by_label("Minutes", exact=True).fill("40")
    page.get_by_role("button", name="Plan my tour").click()

    # The first direction comes before any map, and needs no scrolling.
    expect(heading(page)).to_contain_text("Start · 14:00")
    expect(page.locator(".directions li").first).to_be_in_viewport()

    seen = []
    for number in (1, 2):
        page.get_by_role("button", name="Next").click()
        expect(heading(page)).to_contain_text(f"Stop {number} of")
        box = page.get_by_role("checkbox").first
        box.check()
        seen.append(box.input_value())
    here = page.locator(".stage:visible").get_attribute("data-room")

    first_tour = works_of(page)
    page.reload()
    expect(heading(page)).to_contain_text("Stop 2 of")
    expect(page.get_by_role("checkbox").first).to_be_checked()
    assert works_of(page) == first_tour

    page.clock.set_fixed_time("2030-05-06T14:15")
    page.get_by_text("Plan again from here").click()
    expect(page.get_by_label("Minutes left")).to_have_value("25")
    page.get_by_role("button", name="Plan again").click()
    expect(heading(page)).to_contain_text("14:15")
    assert page.locator(".stage:visible").get_attribute("data-room") == here
    assert visitor_in(page.url) == {"minutes": 25, "clock": "14:15", "start": here, "seen": seen}

    second_tour = works_of(page)
    assert second_tour
    assert not set(seen) & set(second_tour)
    page.reload()
    expect(heading(page)).to_contain_text("14:15")
    assert works_of(page) == second_tour

    page.go_back()
    expect(heading(page)).to_contain_text("Stop 2 of")
    assert works_of(page) == first_tour


def test_a_tour_is_planned_and_walked_by_keyboard_alone(open_phone, address):
    page = open_phone(f"http://{address}/")
    press(page, "Tab", *"12")  # Minutes.
    press(page, "Tab", "Space")  # Step-free.
    press(page, "Tab", "Tab", *"storm")  # Past the likes, to the search.
    expect(page.locator("#found button")).to_have_text(
        ["Add Storm over the Breakwater (Northern school; Sea Pieces)"]
    )
    press(page, "Enter", "Enter")  # To the work found, and add it.
    press(page, "Tab", "Tab", "Enter")  # Past the must-see, to the button that plans.

    expect(page.get_by_role("region", name="Your tour")).to_be_focused()
    route = page.locator(".walking").text_content()
    assert "Take the lift" in route
    assert "the stairs" not in route

    storm = page.get_by_role("checkbox", name="Storm over the Breakwater must-see")
    press(page, "Tab", "Tab", "Enter")  # Past Back, to Next.
    while not storm.is_visible():
        expect(heading(page)).to_contain_text("Stop")
        press(page, *["Tab"] * page.get_by_role("checkbox").count(), "Tab", "Tab", "Enter")
    expect(heading(page)).to_be_focused()
    press(page, "Tab", "Space")
    expect(storm).to_be_checked()
    expect(page.get_by_role("navigation").get_by_role("status")).to_contain_text("1 of")
    assert has_picture(page)


def test_a_link_brings_a_tour_that_this_server_never_planned(open_phone, server):
    code = guide_along(read_museum(server.folder), WALK, WORKS, minutes=45).code
    page = open_phone(f'http://{server.address}/#visitor={{"minutes":45}}&tour={code}')
    expect(heading(page)).to_contain_text("Start")
    assert works_of(page) == WORKS


def test_the_wait_is_shown_and_a_long_visit_is_offered_a_break(open_phone, server):
    page = open_phone(f"http://{server.address}/")
    page.get_by_label("Minutes", exact=True).fill("120")
    page.get_by_label("Plan a break of 15 minutes").check()
    with paused_solvers(server):
        others = [join(server.address, minutes=minutes, clock="8:03") for minutes in (5, 6)]
        page.get_by_role("button", name="Plan my tour").click()
        expect(page.locator("#status")).to_contain_text("You are number 1 in the queue: about")
    expect(page.locator(".summary")).to_contain_text("15 min resting")
    assert all(answer(response)["artworks"] for response, _ in others)


def test_a_failure_to_plan_again_keeps_the_tour(open_phone, server):
    visitor = {"minutes": 45, "must_see": ["14"]}
    code = guide_along(read_museum(server.folder), WALK, WORKS, **visitor).code
    page = open_phone(f"http://{server.address}/#visitor={json.dumps(visitor)}&tour={code}")
    page.get_by_text("Plan again from here").click()
    expect(page.get_by_label("Minutes left")).to_have_value("45")
    page.get_by_label("Minutes left").fill("2")
    page.get_by_role("button", name="Plan again").click()
    expect(page.locator(".notice")).to_contain_text("allow more time")
    assert works_of(page) == WORKS


def test_a_saved_page_needs_a_network_only_to_plan_again(open_phone, saved):
    page = open_phone(saved, offline=True)
    page.get_by_role("button", name="Sea Pieces").click()
    page.get_by_role("checkbox").check()
    page.reload()
    expect(page.get_by_role("checkbox")).to_be_checked()
    assert has_picture(page)
    expect(page.get_by_role("img", name="This part of the route, on floor 1")).to_be_visible()

    page.context.set_offline(False)
    page.get_by_text("Plan again from here").click()
    expect(page.get_by_label("Minutes left")).to_have_value("30")
    page.get_by_role("button", name="Plan again").click()
    expect(page.get_by_role("button", name="Copy a link")).to_be_visible()
    expect(heading(page)).to_contain_text("Sea Pieces")
    assert "14" not in works_of(page)


@pytest.mark.parametrize("way", ["in print", "without scripts"])
def test_every_stage_and_no_control_is_shown(open_phone, saved, way):
    page = open_phone(saved, java_script_enabled=way == "in print")
    if way == "in print":
        page.emulate_media(media="print")
    assert heading(page).count() == 5
    assert page.get_by_role("img", name="The whole route").count() == 2
    assert page.get_by_role("button").count() == 0
