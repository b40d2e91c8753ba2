"""The server under the requests of a school class."""

import json

import psutil

from tests.support import wait_for
from tests.web.served import QUEUE, answer, join, paused_solvers, post

SOLVES = 2


def test_twenty_requests_wait_their_turn_and_the_next_is_refused(server, address):
    with paused_solvers(server):
        pupils = [join(address, minutes=5 + number, clock="8:00") for number in range(20)]
        twin, twins_news = join(address, minutes="24", clock="8 am")
        refused = post(address, "/api/tour", '{"minutes": 25, "clock": "8:00"}')

    waits = [news["wait"] for _, news in pupils]
    assert [wait["ahead"] for wait in waits] == [0] * SOLVES + list(range(1, QUEUE + 1))
    assert waits[-1]["seconds"] >= waits[0]["seconds"] >= 1
    assert twins_news["wait"]["ahead"] == QUEUE

    assert refused.status == 503
    assert "busy" in refused.json["error"]
    assert int(refused.headers["Retry-After"]) >= 1

    tours = [answer(response) for response, _ in pupils]
    assert all(tour["artworks"] and tour["value"] >= 0.99 * tour["bound"] for tour in tours)
    assert all(tour["minutes"] <= 5 + number for number, tour in enumerate(tours))
    assert answer(twin) == tours[-1]


def test_an_equal_request_is_answered_without_a_solver(server, address):
    first = post(address, "/api/tour", '{"minutes": 12, "likes": "map"}')
    with paused_solvers(server):
        second = post(address, "/api/tour", '{"likes": ["map"], "minutes": "12.0"}')
    assert first.json["artworks"]
    assert second.body == first.body


def test_a_visitor_who_leaves_gives_up_their_place(server, address):
    with paused_solvers(server):
        *first, (leaving, _), (staying, news) = [
            join(address, minutes=5 + number, clock="8:01") for number in range(SOLVES + 2)
        ]
        assert news["wait"]["ahead"] == 2
        leaving.close()
        wait_for(lambda: json.loads(staying.readline())["wait"]["ahead"] == 1)
    assert all(answer(response)["artworks"] for response in [staying, *(each for each, _ in first)])


def test_the_same_processes_plan_tour_after_tour(server, address):
    post(address, "/api/tour", '{"minutes": 7, "clock": "8:02"}')
    before = psutil.Process(server.pid).children()
    assert post(address, "/api/tour", '{"minutes": 8, "clock": "8:02"}').json["artworks"]
    assert before
    assert psutil.Process(server.pid).children() == before
