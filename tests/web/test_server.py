"""`museplan serve`, started once on a free port of this machine."""

import json
import shutil
import subprocess
from concurrent.futures import ThreadPoolExecutor
from http.client import HTTPConnection
from typing import NamedTuple

import pytest

from tests.support import COMMAND

PHONE = {"width": 375, "height": 700}


class Reply(NamedTuple):
    status: int
    headers: object
    text: str

    @property
    def json(self):
        return json.loads(self.text)


@pytest.fixture(scope="module")
def address():
    command = [*COMMAND, "serve", "--port", "0"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as server:
        announcement = server.stderr.readline().strip()
        yield announcement.rpartition("http://")[2]
        server.terminate()


def send(address, method, path, body, headers):
    connection = HTTPConnection(address, timeout=60)
    connection.request(method, path, body, headers)
    response = connection.getresponse()
    reply = Reply(response.status, response.headers, response.read().decode())
    connection.close()
    return reply


def get(address, path, **headers):
    return send(address, "GET", path, None, headers)


def post_tour(address, body, content_type="application/json"):
    return send(address, "POST", "/api/tour", body, {"Content-Type": content_type})


def test_it_listens_on_loopback(address):
    assert address.startswith("127.0.0.1:")


def test_it_answers_only_to_its_own_name(address):
    assert get(address, "/api/museum", Host="localhost").status == 200
    assert get(address, "/api/museum", Host="other.test").status == 400


def test_the_museum_is_described(address):
    museum = get(address, "/api/museum").json
    assert (museum["name"], museum["rooms"], museum["artworks"]) == ("The Harbour Museum", 13, 24)


def test_search_ignores_case_and_accents(address):
    works = get(address, "/api/works?q=CAFE+self").json
    assert [work["id"] for work in works] == ["19"]


def test_search_gives_the_twenty_most_popular_works(address):
    works = get(address, "/api/works").json
    assert len(works) == 20
    assert works[0]["title"] == "Storm over the Breakwater"


@pytest.mark.parametrize(
    ("body", "status", "cause"),
    [
        pytest.param("{", 400, "not valid JSON", id="syntax"),
        pytest.param('{"minutes": -1}', 400, "minutes", id="range"),
        pytest.param(r'{"minutes": "\ud800"}', 400, "not valid Unicode", id="surrogate"),
        pytest.param('{"must_see": ["portrait"]}', 400, "could be any of", id="ambiguous"),
        pytest.param(json.dumps({"skip": ["1"] * 101}), 400, "at most 100", id="many names"),
        pytest.param(json.dumps({"likes": ["a"] * 11}), 400, "10 likes", id="many likes"),
        pytest.param(" " * 20_000, 413, "larger than", id="large"),
    ],
)
def test_a_bad_request_gets_its_cause(address, body, status, cause):
    reply = post_tour(address, body)
    assert reply.status == status
    assert cause in reply.json["error"]


def test_a_visitor_must_be_sent_as_json(address):
    assert post_tour(address, "{}", content_type="text/plain").status == 415


def test_an_impossible_visit_is_an_answer_and_no_error(address):
    reply = post_tour(address, '{"minutes": 1, "must_see": "24"}')
    assert reply.status == 200
    assert (reply.json["status"], reply.json["html"]) == ("unsolvable", None)
    assert "allow more time" in reply.json["message"]


def test_twenty_requests_at_once_each_get_a_tour_or_busy(address):
    with ThreadPoolExecutor(20) as pool:
        futures = [pool.submit(post_tour, address, '{"minutes": 20}') for _ in range(20)]
    replies = [future.result() for future in futures]

    assert {reply.status for reply in replies} == {200, 503}
    for reply in replies:
        if reply.status == 200:
            assert reply.json["artworks"]
        else:
            assert "busy" in reply.json["error"]
            assert reply.headers["Retry-After"] == "3"


def plan_by_keyboard(page):
    """Ask for a step-free tour of 30 minutes that sees the storm, and wait for it."""

    def press(*keys):
        for key in keys:
            page.keyboard.press(key)

    press("Tab", *"30")  # Minutes.
    press("Tab", "Space")  # Step-free.
    # A shorter query also finds one work, and the last answer would replace its focused button.
    with page.expect_response(lambda response: response.url.endswith("q=storm")) as last_answer:
        press("Tab", "Tab", *"storm")  # Past the likes, to the search.
    last_answer.value.body()
    page.wait_for_function("() => document.querySelectorAll('#found button').length == 1")
    press("Enter", "Enter")  # To the work found, and add it.
    press("Tab", "Tab", "Enter")  # Past the must-see, to the button that plans.
    page.wait_for_selector("#tour svg", timeout=60_000)


@pytest.mark.skipif(not shutil.which("chromium"), reason="Chromium is not installed")
def test_a_tour_is_planned_by_keyboard_alone_on_a_phone(address):
    from playwright.sync_api import sync_playwright

    requested = []
    script_errors = []
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport=PHONE)
        page.on("request", lambda request: requested.append(request.url))
        page.on("pageerror", lambda error: script_errors.append(error))
        page.goto(f"http://{address}/")
        plan_by_keyboard(page)
        text = page.inner_text("#tour").lower()
        width = page.evaluate("() => document.documentElement.scrollWidth")

    assert "storm over the breakwater ★ must-see" in text
    assert "take the lift" in text
    assert "the stairs" not in text
    assert width <= PHONE["width"]
    assert script_errors == []
    assert all(url.startswith(f"http://{address}/") for url in requested)
