import json
import shutil
import subprocess
from concurrent.futures import ThreadPoolExecutor
from http.client import HTTPConnection

import pytest

from tests.support import COMMAND


@pytest.fixture(scope="module")
def address():
    with subprocess.Popen(
        [*COMMAND, "serve", "--port", "0"], stderr=subprocess.PIPE, text=True
    ) as server:
        yield server.stderr.readline().strip().rpartition("http://")[2]
        server.terminate()


def ask(address, path, body=None, **headers):
    connection = HTTPConnection(address, timeout=60)
    connection.request(
        "GET" if body is None else "POST",
        path,
        body,
        {"Content-Type": "application/json", **headers},
    )
    response = connection.getresponse()
    text = response.read().decode()
    return response.status, json.loads(text) if text[0] in "[{" else text


def test_it_listens_on_loopback_and_answers_only_to_its_own_name(address):
    assert address.startswith("127.0.0.1:")
    assert ask(address, "/api/museum")[1]["artworks"] == 24
    assert ask(address, "/api/museum", Host="other.test")[0] == 400


def test_search_ignores_case_and_accents(address):
    assert [work["id"] for work in ask(address, "/api/works?q=CAFE+self")[1]] == ["19"]


@pytest.mark.parametrize(
    ("body", "code", "cause"),
    [
        ("{", 400, "not valid JSON"),
        ('{"minutes": -1}', 400, "minutes"),
        ('{"must_see": ["portrait"]}', 400, "could be any of"),
        (" " * 20_000, 413, "larger than"),
    ],
    ids=["syntax", "range", "ambiguous", "large"],
)
def test_a_bad_request_gets_its_cause(address, body, code, cause):
    status, answer = ask(address, "/api/tour", body)
    assert status == code and cause in answer["error"]


def test_twenty_requests_at_once_each_get_a_tour_or_busy(address):
    with ThreadPoolExecutor(20) as pool:
        answers = list(pool.map(lambda _: ask(address, "/api/tour", '{"minutes": 20}'), range(20)))
    assert {status for status, _ in answers} == {200, 503}
    assert all(
        answer["artworks"] if status == 200 else "busy" in answer["error"]
        for status, answer in answers
    )


@pytest.mark.skipif(not shutil.which("chromium"), reason="Chromium is not installed")
def test_a_tour_is_planned_by_keyboard_alone_on_a_phone(address):
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page(
            viewport={"width": 375, "height": 700}
        )
        requested, errors = [], []
        page.on("request", lambda request: requested.append(request.url))
        page.on("pageerror", lambda error: errors.append(error))
        page.goto(f"http://{address}/")
        for keys in ("Tab", "3", "0", "Tab", "Space", "Tab", "Tab", *"storm"):
            page.keyboard.press(keys)
        page.wait_for_function("() => document.querySelectorAll('#found button').length == 1")
        for keys in ("Enter", "Enter", "Tab", "Tab", "Enter"):
            page.keyboard.press(keys)
        page.wait_for_selector("#tour svg", timeout=60_000)
        text = page.inner_text("#tour").lower()
        assert (
            "storm over the breakwater ★ must-see" in text
            and "lift" in text
            and "the stairs" not in text
        )
        assert page.evaluate("() => document.documentElement.scrollWidth") <= 375
    assert not errors and all(url.startswith(f"http://{address}/") for url in requested)
